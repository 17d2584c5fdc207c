package pipeline

import (
	"fmt"
	"strings"

	"github.com/elute-ms/elute/internal/align"
	"github.com/elute-ms/elute/internal/detect"
	"github.com/elute-ms/elute/internal/format/raw"
	"github.com/elute-ms/elute/internal/qc"
	"github.com/elute-ms/elute/internal/result"
	"github.com/elute-ms/elute/internal/setting"
	"github.com/elute-ms/elute/internal/spectra"
	"github.com/elute-ms/elute/internal/target"
	"github.com/elute-ms/elute/internal/tracer"
)

// Settings are all the settings of an analysis.
type Settings struct {
	Study struct {
		Samples     string `setting:"samples" path:"" help:"A sample sheet (CSV, TSV or xlsx) with the columns sample, set, role, order, scaling and time. Without one, a file whose name holds \"blank\" is a blank."`
		SkipBad     bool   `setting:"skip-bad" help:"Go on without the files that cannot be used, and list them in runs.csv."`
		SkipFlagged bool   `setting:"skip-flagged" help:"Leave out the runs that quality control flags, and list them in runs.csv."`
		Exclude     string `setting:"exclude" help:"Leave out these samples: their names, with commas."`
	} `group:"Study"`
	Target  target.Settings
	Tracer  tracer.Settings  `group:"Tracer"`
	Spectra spectra.Settings `group:"MS2 spectra"`
	Reading raw.Settings     `group:"Reading"`
	Align   align.Settings   `group:"Alignment"`
	Detect  detect.Settings
	Quality struct {
		Model string `setting:"model" path:"" help:"A quality model that elute train wrote, or one of El-MAVEN's, in place of the shipped one."`
	} `group:"Quality"`
	QC qc.Settings `group:"Quality control of runs"`
}

// Defaults returns the settings of a run with no flags.
func Defaults() Settings {
	return Settings{
		Target: target.Defaults(), Tracer: tracer.Defaults(), Spectra: spectra.Defaults(),
		Reading: raw.Defaults(), Align: align.Defaults(), Detect: detect.Defaults(), QC: qc.Defaults(),
	}
}

// SettingsOf returns those that made a stored table.
func SettingsOf(table *result.Table) (Settings, error) {
	return ParseSettings("the settings of "+table.Name, table.Settings)
}

// ParseSettings reads stored settings. What they do not state is at its default.
func ParseSettings(what, text string) (Settings, error) {
	settings := Defaults()
	err := setting.ReadTOML(setting.List(&settings), what, text)
	return settings, err
}

// TOML returns the settings as they are stored, with some marked as measured.
func (s *Settings) TOML(measured []string) string {
	var text strings.Builder
	setting.WriteTOML(&text, setting.List(s), measured)
	return text.String()
}

// SettingsError means that settings contradict each other.
type SettingsError struct{ Why string }

func (e *SettingsError) Error() string { return e.Why }

func (s *Settings) check() error {
	t, f := &s.Detect.Traces, &s.Detect.Filters
	for _, limits := range []struct {
		name      string
		low, high float64
	}{{"mz", t.MinMZ, t.MaxMZ}, {"rt", t.MinRT, t.MaxRT}, {"height", f.MinHeight, f.MaxHeight}} {
		if limits.high > 0 && limits.low > limits.high {
			return &SettingsError{fmt.Sprintf("min-%s (%g) is above max-%[1]s (%[3]g), which leaves nothing", limits.name, limits.low, limits.high)}
		}
	}
	if given := t.PPM == 0 || t.MDa == 0; given && !(t.PPM > 0 || t.MDa > 0) {
		return &SettingsError{"a tolerance of 0 leaves nothing: set ppm or mda above 0, or leave both out to have it measured"}
	}
	if _, err := s.QC.Choice(); err != nil {
		return &SettingsError{err.Error()}
	}
	list := &s.Target.List
	if _, err := s.Tracer.Parse(); err != nil {
		return &SettingsError{err.Error()}
	}
	switch {
	case s.Tracer.Tracer != "" && list.Compounds == "":
		return &SettingsError{"a tracer needs the compounds to follow it in: give --compounds a list, or the word common"}
	case s.Align.UsesAnchors() && s.Align.Anchors.Source != "features" && list.Compounds == "":
		return &SettingsError{"anchors = " + s.Align.Anchors.Source + " needs a list, given with --compounds"}
	case list.RTWindow > 0 && !list.MatchRT:
		return &SettingsError{"rt-window needs the listed times, which match-rt = false leaves unused"}
	}
	return nil
}
