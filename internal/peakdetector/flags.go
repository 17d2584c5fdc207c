package peakdetector

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/elute-ms/elute/internal/pipeline"
	"github.com/elute-ms/elute/internal/suggest"
)

// Parse reads a command line from left to right, and a config file where its -x stands, so that the later value wins.
func Parse(args []string) (*Command, error) {
	c := newCommand()
	c.Help = len(args) == 0
	for len(args) > 0 && isFlag(args[0]) && !c.Help && !c.Template {
		var err error
		if args, err = c.readFlag(args[0], args[1:]); err != nil {
			return nil, err
		}
	}
	if c.Help || c.Template {
		return c, nil
	}
	if len(args) > 0 && args[0] == "--" {
		args = args[1:]
	} else if i := slices.IndexFunc(args, isFlag); i >= 0 {
		return nil, fmt.Errorf("%s stands after the sample %s; put all options first", args[i], args[0])
	}
	c.Samples = append(c.Samples, args...)
	return c, c.finish()
}

// isFlag is false for a negative number, which is a value.
func isFlag(word string) bool {
	_, err := strconv.ParseFloat(word, 64)
	return len(word) > 1 && word[0] == '-' && word != "--" && err != nil
}

// readFlag reads one in any of the forms -f 1, -f1, --pullIsotopes 1 and --pullIsotopes=1, and returns the words after it.
func (c *Command) readFlag(word string, rest []string) ([]string, error) {
	flag, value, attached := word[:2], strings.TrimPrefix(word[2:], "="), len(word) > 2
	if flag == "--" {
		flag, value, attached = strings.Cut(word, "=")
	}
	name := strings.TrimLeft(flag, "-")
	c.Help, c.Template = name == "h" || name == "help", name == "X" || name == "defaultXml"
	if c.Help || c.Template {
		return rest, nil
	}
	o, bare := c.findFlag(name)
	if o == nil {
		return nil, unknownFlag(flag)
	}
	if !attached && bare != "true" && len(rest) > 0 && !isFlag(rest[0]) {
		value, rest = rest[0], rest[1:]
	}
	if value = cmp.Or(value, bare); value == "" {
		return nil, fmt.Errorf("%s needs a value", flag)
	}
	if err := c.set(o, flag, value); err != nil {
		return nil, fmt.Errorf("%s %s: %w", flag, value, err)
	}
	return rest, nil
}

// findFlag looks among El-MAVEN's flags, and then among those of elute run. bare is its value when none is given.
func (c *Command) findFlag(name string) (o *option, bare string) {
	for _, o := range options() {
		if slices.Contains(strings.Fields(o.flag), name) {
			return &o, ""
		}
	}
	switch name {
	case "x", "xml":
		return &option{apply: readXML}, "config.xml"
	case "threads":
		return &option{apply: amount(func(c *Command, x float64) { c.Threads = int(x) })}, ""
	}
	scratch := pipeline.Defaults()
	own := find(&scratch, name)
	if own == nil {
		return nil, ""
	}
	if own.Type() == "bool" {
		bare = "true"
	}
	return &option{apply: func(c *Command, value string) error {
		c.own = append(c.own, [2]string{name, value})
		return own.Set(value)
	}}, bare
}

func unknownFlag(flag string) error {
	names := []string{"xml", "defaultXml"}
	for _, o := range options() {
		if _, long, ok := strings.Cut(o.flag, " "); ok {
			names = append(names, long)
		}
	}
	if nearest, likely := suggest.Nearest(strings.TrimLeft(flag, "-"), names); likely && len(flag) > 2 {
		return fmt.Errorf("there is no option %s; did you mean --%s?", flag, nearest)
	}
	return fmt.Errorf("there is no option %s", flag)
}

// Usage describes the flags, with their defaults in brackets.
func Usage() string {
	var b strings.Builder
	for _, o := range append(options(),
		option{flag: "x xml", help: "A config or settings file, read where it stands among the options (config.xml)."},
		option{flag: "X defaultXml", help: "Write a template config.xml, and stop."}) {
		if letter, long, ok := strings.Cut(o.flag, " "); ok {
			fmt.Fprintf(&b, "  -%s, --%-23s %s\n", letter, long, o.help)
		}
	}
	return b.String()
}
