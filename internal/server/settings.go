package server

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/elute-ms/elute/internal/format/table"
	"github.com/elute-ms/elute/internal/pipeline"
	"github.com/elute-ms/elute/internal/result"
	"github.com/elute-ms/elute/internal/setting"
	"github.com/elute-ms/elute/internal/stats"
	"github.com/elute-ms/elute/internal/store"
)

// field is a setting, as a form shows it.
type field struct {
	Name     string   `json:"name"`
	Help     string   `json:"help"`
	Group    string   `json:"group"`
	Kind     string   `json:"kind"` // bool, choice, FILE, TEXT or N
	Choices  []string `json:"choices"`
	Measured bool     `json:"measured"`
	Value    string   `json:"value"`
	Default  string   `json:"default"`
	// Used is the value that the table was made with.
	Used string `json:"used"`
}

// fieldsOf takes three settings structs of one type.
func fieldsOf(now, usual, used any) (fields []field) {
	defaults, last := setting.List(usual), setting.List(used)
	for i, d := range setting.List(now) {
		f := field{d.Name, d.Help, d.Group, d.Type(), some(d.Choices), d.Measured, d.String(), defaults[i].String(), last[i].String()}
		if d.Choices != nil {
			f.Kind = "choice"
		}
		fields = append(fields, f)
	}
	return fields
}

// setValues sets settings by name, as their flags would.
func setValues(target any, values map[string]string) error {
	list := setting.List(target)
	for _, name := range slices.Sorted(maps.Keys(values)) {
		i := slices.IndexFunc(list, func(d *setting.Setting) bool { return d.Name == name })
		if i < 0 {
			return fmt.Errorf("there is no setting %q", name)
		}
		value := values[name]
		if list[i].IsPath {
			value = typedPath(value)
		}
		if err := list[i].Set(value); err != nil {
			return fmt.Errorf("%s cannot be %q: %w", name, value, err)
		}
		if list[i].NamesFile(value) {
			if _, err := os.Stat(value); err != nil || !filepath.IsAbs(value) {
				return fmt.Errorf("%s: there is no such file; give its whole path", value)
			}
		}
	}
	return nil
}

// setup returns the settings of the next analysis.
func (s *session) setup() (pipeline.Settings, result.Setup, error) {
	setup, err := s.file.Setup()
	settings, err2 := pipeline.ParseSettings("the study's settings", setup.Settings)
	return settings, setup, errors.Join(err, err2)
}

type tableRequest struct {
	Table string `json:"table"`
}

type forms struct {
	Run        []field `json:"run"`
	Statistics []field `json:"statistics"`
	Choice     []field `json:"choice"`
	// Tuning names the settings whose effect shows on a trace at once.
	Tuning []string `json:"tuning"`
}

func (s *session) settings(_ context.Context, r *tableRequest) (f forms, err error) {
	now, _, err := s.setup()
	members, err2 := s.file.Members()
	if err := errors.Join(err, err2); err != nil {
		return f, err
	}
	var out []string
	for _, m := range members {
		if m.LeftOut {
			out = append(out, m.Name)
		}
	}
	now.Study.Exclude = strings.Join(out, ",")
	usual, used, comparison, choice := pipeline.Defaults(), pipeline.Defaults(), stats.Defaults(), result.DefaultChoice()
	if v, err := s.view(r.Table); err == nil {
		used, _ = pipeline.SettingsOf(&v.Table) // they only stand beside the fields
	}
	f = forms{Run: fieldsOf(&now, &usual, &used), Statistics: fieldsOf(&comparison, &comparison, &comparison), Choice: fieldsOf(&choice, &choice, &choice)}
	for _, d := range setting.List(now.Tuning()) {
		f.Tuning = append(f.Tuning, d.Name)
	}
	return f, nil
}

type settingsRequest struct {
	Values map[string]string `json:"values"`
	// File is a settings file, which is read over the defaults. Reset goes back to those alone.
	File  string `json:"file"`
	Reset bool   `json:"reset"`
}

// setSettings keeps neither samples nor exclude as a setting: the samples themselves take what those say.
func (s *session) setSettings(_ context.Context, r *settingsRequest) (n notice, err error) {
	defer s.forgetList()
	settings, setup, err := s.setup()
	members, err2 := s.file.Members()
	if r.Reset || r.File != "" {
		settings, err = pipeline.Defaults(), nil
	}
	if r.File != "" {
		var text string
		if text, err = table.ReadText(r.File); err == nil {
			err = setting.ReadTOML(setting.List(&settings), r.File, text)
		}
	}
	if err := errors.Join(err, err2, setValues(&settings, r.Values)); err != nil {
		return n, err
	}
	if _, given := r.Values["compounds"]; given {
		if _, n.Warnings, err = settings.Compounds(); err != nil {
			return n, err
		}
	}
	sheet, exclude := settings.Study.Samples, settings.Study.Exclude
	settings.Study.Samples, settings.Study.Exclude = "", ""
	setup.Settings = settings.TOML(nil)
	err = s.change("changing settings", func(c *store.Change) error {
		if sheet != "" {
			warnings, err := applySheet(c, members, sheet)
			if n.Warnings = append(n.Warnings, warnings...); err != nil {
				return err
			}
		}
		if _, given := r.Values["exclude"]; given || exclude != "" {
			if err := leaveOut(c, members, exclude); err != nil {
				return err
			}
		}
		return c.SetSetup(setup)
	})
	return n, err
}

func leaveOut(c *store.Change, members []result.Sample, names string) error {
	out := map[string]bool{}
	for name := range strings.FieldsFuncSeq(names, func(c rune) bool { return c == ',' }) {
		name = strings.TrimSpace(name)
		if out[name] = true; !slices.ContainsFunc(members, func(m result.Sample) bool { return m.Name == name }) {
			return fmt.Errorf("it has no sample %q to leave out", name)
		}
	}
	for i := range members {
		members[i].LeftOut = out[members[i].Name]
		if err := c.Describe(&members[i]); err != nil {
			return err
		}
	}
	return nil
}
