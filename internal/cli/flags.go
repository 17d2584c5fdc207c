package cli

import (
	"errors"
	"fmt"
	"runtime"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/elute-ms/elute/internal/setting"
	"github.com/elute-ms/elute/internal/suggest"
)

// addSettings gives a command a flag for each setting, and a help that lists
// them under their headings.
func addSettings(cmd *cobra.Command, settings []*setting.Setting) {
	for _, s := range settings {
		flag := cmd.Flags().VarPF(s, s.Name, "", s.Help)
		flag.Annotations = map[string][]string{"group": {s.Group}}
		if s.Type() == "bool" {
			flag.NoOptDefVal = "true"
		}
	}
	cmd.Flags().SortFlags = false
	cmd.SetUsageFunc(func(cmd *cobra.Command) error {
		_, err := fmt.Fprint(cmd.OutOrStdout(), usage(cmd))
		return err
	})
}

func usage(cmd *cobra.Command) string {
	var b strings.Builder
	fmt.Fprintf(&b, "Usage:\n  %s\n\nExamples:\n%s\n", cmd.UseLine(), cmd.Example)
	heading := ""
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		if f.Name == "help" || f.Hidden {
			return
		}
		group := "Flags"
		if titles := f.Annotations["group"]; len(titles) > 0 && titles[0] != "" {
			group = titles[0]
		}
		if group != heading {
			heading = group
			fmt.Fprintf(&b, "\n%s:\n", heading)
		}
		b.WriteString(describeFlag(f))
	})
	return b.String()
}

func describeFlag(f *pflag.Flag) string {
	const width, indent = 100, "        "
	kind, help := pflag.UnquoteUsage(f)
	line := "  --" + f.Name
	if f.Shorthand != "" {
		line = "  -" + f.Shorthand + ", --" + f.Name
	}
	if f.Value.Type() != "bool" {
		line += " " + kind
	}
	switch s, isSetting := f.Value.(*setting.Setting); {
	case isSetting && s.Measured:
		line += "  (default: measured)"
	case f.DefValue == "true":
		line += "  (on; --" + f.Name + "=false turns it off)"
	case f.DefValue != "" && f.DefValue != "0" && f.DefValue != "false" && f.DefValue != "[]":
		line += "  (default: " + f.DefValue + ")"
	}
	text := line + "\n"
	line = indent
	for word := range strings.FieldsSeq(help) {
		if len(line)+len(word) > width {
			text, line = text+strings.TrimRight(line, " ")+"\n", indent
		}
		line += word + " "
	}
	return text + strings.TrimRight(line, " ") + "\n"
}

// suggestFlag adds the likely intent to the error for an unknown flag.
func suggestFlag(cmd *cobra.Command, err error) error {
	var unknown *pflag.NotExistError
	if !errors.As(err, &unknown) {
		return err
	}
	var names []string
	cmd.Flags().VisitAll(func(f *pflag.Flag) { names = append(names, f.Name) })
	if nearest, likely := suggest.Nearest(unknown.GetSpecifiedName(), names); likely && unknown.GetSpecifiedShortnames() == "" {
		return fmt.Errorf("%w; did you mean --%s?", err, nearest)
	}
	return err
}

// common holds the flags of every command that does work.
type common struct {
	out     string
	threads int
}

func (c *common) register(cmd *cobra.Command, out, help string) {
	cmd.Flags().StringVarP(&c.out, "out", "o", out, help)
	c.registerThreads(cmd)
}

func (c *common) registerThreads(cmd *cobra.Command) {
	cmd.Flags().IntVar(&c.threads, "threads", 0, "Use `N` cores; 0 is all. The result is the same for any number.")
}

// check completes the flags, or says what is wrong with them.
func (c *common) check() error {
	const mostThreads = 1024
	switch {
	case c.out == "":
		return errors.New("say where to write, with -o FOLDER")
	case c.threads < 0 || c.threads > mostThreads:
		return fmt.Errorf("--threads must lie between 0 and %d", mostThreads)
	case c.threads == 0:
		c.threads = runtime.GOMAXPROCS(0)
	}
	return nil
}

// takes checks the number of a command's arguments.
func takes(least, most int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		call := strings.TrimSuffix(cmd.UseLine(), " [flags]")
		switch {
		case len(args) < least:
			return fmt.Errorf("something is missing; the call is: %s", call)
		case len(args) > most:
			return fmt.Errorf("%q is one argument too many; the call is: %s\nPut a name that has spaces in quotes", args[most], call)
		}
		return nil
	}
}
