package setting

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"github.com/elute-ms/elute/internal/suggest"
)

// ReadTOML sets settings from the text of a settings file. A key is a flag's
// name; tables may group keys in any way. A relative path counts from the file's
// folder. It reports every fault at once.
func ReadTOML(settings []*Setting, path, text string) error {
	text = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\u00a0", " ").Replace(text)
	var values map[string]any
	if err := toml.Unmarshal([]byte(text), &values); err != nil {
		place := ""
		if syntax := new(toml.DecodeError); errors.As(err, &syntax) {
			row, column := syntax.Position()
			place = fmt.Sprintf(", line %d, column %d", row, column)
		}
		return fmt.Errorf(`%s%s: %s; a line must read like ppm = 7.5 or align = "none", with a Windows path in single quotes`,
			path, place, strings.TrimPrefix(err.Error(), "toml: "))
	}
	f := file{settings: settings, path: path, lines: strings.Split(text, "\n"), seen: map[*Setting]bool{}}
	f.apply(values)
	return errors.Join(f.faults...)
}

type file struct {
	settings []*Setting
	path     string
	lines    []string
	seen     map[*Setting]bool
	faults   []error
}

func (f *file) apply(values map[string]any) {
	for _, key := range slices.Sorted(maps.Keys(values)) {
		if inner, ok := values[key].(map[string]any); ok {
			f.apply(inner)
		} else if err := f.set(key, values[key]); err != nil {
			f.faults = append(f.faults, fmt.Errorf("%s%s: %w", f.path, f.lineOf(key), err))
		}
	}
}

func (f *file) lineOf(key string) string {
	for i, line := range f.lines {
		if name, _, ok := strings.Cut(line, "="); ok && strings.Trim(name, " \t\"'") == key {
			return fmt.Sprintf(", line %d", i+1)
		}
	}
	return ""
}

func (f *file) set(key string, value any) error {
	i := slices.IndexFunc(f.settings, func(s *Setting) bool { return suggest.Fold(s.Name) == suggest.Fold(key) })
	if i < 0 {
		return fmt.Errorf("there is no setting %q; %s", key, adviceOn(f.settings, key))
	}
	s, text := f.settings[i], fmt.Sprint(value)
	if f.seen[s] {
		return fmt.Errorf("%s is set twice; keep one", s.Name)
	}
	f.seen[s] = true
	if _, isList := value.([]any); isList {
		return fmt.Errorf("%s takes one value, not a list", key)
	}
	if on, isBool := value.(bool); isBool && slices.Contains(s.Choices, "yes") {
		text = map[bool]string{true: "yes", false: "no"}[on]
	}
	if s.NamesFile(text) && !filepath.IsAbs(text) {
		text = filepath.Join(filepath.Dir(f.path), text)
	}
	if err := s.Set(text); err != nil {
		return fmt.Errorf("%s cannot be %q: %w", key, text, err)
	}
	return nil
}

// adviceOn says which setting a mistyped name comes nearest to.
func adviceOn(settings []*Setting, name string) string {
	var names []string
	for _, s := range settings {
		names = append(names, s.Name)
	}
	nearest, likely := suggest.Nearest(name, names)
	if likely {
		return fmt.Sprintf("did you mean %q?", nearest)
	}
	return fmt.Sprintf("the nearest is %q, and --help lists them all", nearest)
}

const measuredNote = " # measured"

// Measured returns the names of the settings that WriteTOML has marked as such.
func Measured(text string) (names []string) {
	for line := range strings.SplitSeq(text, "\n") {
		if name, _, _ := strings.Cut(line, " = "); strings.HasSuffix(line, measuredNote) {
			names = append(names, name)
		}
	}
	return names
}

// WriteTOML writes every setting with its explanation. Those named in measured
// are marked as such.
func WriteTOML(w io.Writer, settings []*Setting, measured []string) {
	group := ""
	for _, s := range settings {
		if s.Group != group {
			group = s.Group
			fmt.Fprintf(w, "\n## %s\n", group)
		}
		value, note := s.String(), ""
		if s.field.Kind() == reflect.String || s.IsAuto() {
			line, _ := toml.Marshal(map[string]string{"v": strings.ToValidUTF8(value, "\uFFFD")})
			value = strings.TrimSpace(strings.TrimPrefix(string(line), "v = "))
		}
		if slices.Contains(measured, s.Name) {
			note = measuredNote
		}
		fmt.Fprintf(w, "\n# %s\n%s = %s%s\n", s.Help, s.Name, value, note)
	}
}

// WriteMarkdown writes the settings as tables for the manual, one for each group.
func WriteMarkdown(w io.Writer, settings []*Setting) {
	group := "\x00"
	for _, s := range settings {
		if s.Group != group {
			group = s.Group
			fmt.Fprintf(w, "\n## %s\n\n| Setting | Default | Meaning |\n|---|---|---|\n", group)
		}
		value, help := "`"+s.String()+"`", s.Help
		if s.IsAuto() {
			value = "measured"
		} else if s.String() == "" {
			value = "none"
		}
		if s.Choices != nil {
			help += " One of `" + strings.Join(s.Choices, "`, `") + "`."
		}
		fmt.Fprintf(w, "| `%s` | %s | %s |\n", s.Name, value, help)
	}
}
