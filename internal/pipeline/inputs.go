package pipeline

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/format/adducts"
	"github.com/elute-ms/elute/internal/format/compounds"
	"github.com/elute-ms/elute/internal/format/library"
	"github.com/elute-ms/elute/internal/format/raw"
	"github.com/elute-ms/elute/internal/format/sheet"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/setting"
	"github.com/elute-ms/elute/internal/spectra"
	"github.com/elute-ms/elute/internal/suggest"
	"github.com/elute-ms/elute/internal/target"
)

// listRuns makes a run of each raw file that is not excluded.
func (s *study) listRuns() error {
	if s.Samples != nil {
		for _, given := range s.Samples {
			r := &run{Sample: given.Sample, excluded: given.LeftOut}
			if s.runs = append(s.runs, r); r.excluded {
				r.omitted = "left out in the workbench"
			}
		}
		return s.setAsideOmitted()
	}
	files, err := raw.List(s.Paths)
	if err != nil {
		return err
	}
	samples := sheet.Samples(files, ReservedNames())
	if path := s.Settings.Study.Samples; path != "" {
		warnings, err := sheet.Apply(path, samples)
		if warnAll(s.Observer, warnings); err != nil {
			return err
		}
	}
	for _, sample := range samples {
		s.runs = append(s.runs, &run{Sample: sample})
	}
	for name := range strings.FieldsFuncSeq(s.Settings.Study.Exclude, func(c rune) bool { return c == ',' }) {
		i, err := s.findRun(strings.TrimSpace(name), "the excluded sample")
		if err != nil {
			return err
		}
		s.runs[i].omitted, s.runs[i].excluded = "excluded by the setting exclude", true
	}
	return s.setAsideOmitted()
}

// findRun returns the place of the run that a setting names, by its sample or its file.
func (s *study) findRun(name, what string) (int, error) {
	for _, form := range []string{name, raw.Name(name)} {
		if i := slices.Index(s.names(), form); i >= 0 {
			return i, nil
		}
	}
	nearest, _ := suggest.Nearest(raw.Name(name), s.names())
	return -1, &SettingsError{fmt.Sprintf("%s %q is none of the usable runs; the nearest is %q", what, name, nearest)}
}

// readInputs reads all but the raw files, so that a slip shows before the long work.
func (s *study) readInputs() (err error) {
	if err := s.listRuns(); err != nil {
		return err
	}
	if err := s.readIdentifications(); err != nil {
		return err
	}
	if s.model, err = readModel(s.Settings.Quality.Model); err != nil {
		return err
	}
	if err := s.readList(); err != nil {
		return err
	}
	if s.library, err = readLibrary(s.Settings.Spectra.Library, s.Observer); err != nil {
		return err
	}
	// settings.toml must find these files from wherever it is used.
	for _, d := range setting.List(&s.Settings) {
		if path, err := filepath.Abs(d.String()); d.NamesFile(d.String()) && err == nil {
			_, s.inputPaths = d.Set(path), append(s.inputPaths, path)
		}
	}
	s.warnOfIdleSettings()
	_, err = s.findReference()
	return err
}

func warnAll(o Observer, warnings []string) {
	for _, warning := range warnings {
		o.Warn(warning)
	}
}

// Compounds reads the list that the settings name, if any.
func (s *Settings) Compounds() (list []chem.Compound, warnings []string, err error) {
	switch l := &s.Target.List; {
	case l.Compounds == "":
		return nil, nil, nil
	case l.Compounds == target.Common:
		return compounds.Common(), nil, nil
	case l.RTUnit == "seconds":
		return compounds.Read(l.Compounds, compounds.Seconds)
	}
	return compounds.Read(s.Target.List.Compounds, compounds.Minutes)
}

func (s *study) readList() (err error) {
	if s.Settings.Target.List.Compounds == "" {
		return nil
	}
	var warnings []string
	s.list, warnings, err = s.Settings.Compounds()
	if warnAll(s.Observer, warnings); err != nil {
		return err
	}
	return s.readAdducts()
}

func (s *study) readAdducts() (err error) {
	list := &s.Settings.Target.List
	var own []chem.Adduct
	if list.Adducts != "" {
		var warnings []string
		own, warnings, err = adducts.Read(list.Adducts)
		if warnAll(s.Observer, warnings); err != nil {
			return err
		}
	}
	if s.mainAdducts, err = chooseAdducts(list.Adduct, own); err != nil {
		return err
	}
	if s.relatedAdducts = own; list.Related != "" {
		s.relatedAdducts, err = chooseAdducts(list.Related, own)
	}
	return err
}

// chooseAdducts reads names with commas. Those in the user's own table go first.
func chooseAdducts(names string, own []chem.Adduct) (chosen []chem.Adduct, err error) {
	for name := range strings.FieldsFuncSeq(names, func(c rune) bool { return c == ',' || c == ';' }) {
		name = strings.TrimSpace(name)
		var more []chem.Adduct
		switch i := slices.IndexFunc(own, func(a chem.Adduct) bool { return a.Name == name }); {
		case i >= 0:
			more = own[i : i+1]
		case name == "all" && own != nil:
			more = own
		case name == "all":
			more = chem.AllAdducts()
		case name == "common":
			more = append(chem.Adducts(1), chem.Adducts(-1)...)
		default:
			a, err := chem.ParseAdduct(name)
			if err != nil {
				return nil, &SettingsError{err.Error()}
			}
			more = []chem.Adduct{a}
		}
		for _, a := range more {
			if !slices.Contains(chosen, a) {
				chosen = append(chosen, a)
			}
		}
	}
	return chosen, nil
}

// readLibrary returns nil without a path.
func readLibrary(path string, o Observer) (*spectra.Library, error) {
	if path == "" {
		return nil, nil
	}
	references, warnings, err := library.Read(path)
	if warnAll(o, warnings); err != nil {
		return nil, err
	}
	note, without := "The library holds "+Count(len(references), "spectrum"), 0
	for i := range references {
		if references[i].Precursor == 0 {
			without++
		}
	}
	if without > 0 {
		note += fmt.Sprintf("; %s without a precursor can match only spectra without one", Count(without, "spectrum"))
	}
	o.Note(note)
	return spectra.NewLibrary(references), nil
}

// warnOfIdleSettings tells of those that were changed to no effect.
func (s *study) warnOfIdleSettings() {
	if f := &s.Settings.Detect.Filters; f.MinSignalToBlank > 0 && !slices.ContainsFunc(s.runs, func(r *run) bool { return r.Role == ms.RoleBlank }) {
		s.Observer.Warn("min-signal-to-blank filters nothing, as no run is a blank; give the blanks that role with --samples")
	} else if f.BlankPercent > 0 && f.MinSignalToBlank == 0 {
		s.Observer.Warn("min-signal-to-blank-percent filters nothing without min-signal-to-blank")
	}
	defaults := Defaults()
	idle := func(own, usual any, needs string) {
		for i, d := range setting.List(own) {
			if d.String() != setting.List(usual)[i].String() && d.Name != "untargeted" {
				s.Observer.Warn(d.Name + " does nothing without --" + needs)
			}
		}
	}
	if s.list == nil {
		idle(&s.Settings.Target.List, &defaults.Target.List, "compounds")
	}
	a := &s.Settings.Align
	if !a.UsesAnchors() {
		idle(&a.Anchors, &defaults.Align.Anchors, "align poly or loess")
	}
	if a.Method != "obiwarp" {
		idle(&a.OBIWarp, &defaults.Align.OBIWarp, "align obiwarp")
	}
	if a.Method != "sfams" {
		idle(&a.SFAMS, &defaults.Align.SFAMS, "align sfams")
	}
	if !a.UsesReference() && (a.Reference != "" || a.Bin != defaults.Align.Bin) {
		s.Observer.Warn("reference and bin-width do nothing without --align obiwarp or sfams")
	}
	// The tolerances serve the consensus spectra too.
	if search := s.Settings.Spectra; s.library == nil {
		search.PPM, search.MDa = defaults.Spectra.PPM, defaults.Spectra.MDa
		idle(&search, &defaults.Spectra, "library")
	}
	if s.Settings.Tracer.Tracer == "" {
		idle(&s.Settings.Tracer, &defaults.Tracer, "tracer")
		idle(&s.Settings.Target.Isotopes, &defaults.Target.Isotopes, "tracer")
	}
}

func absolute(path string) string {
	if full, err := filepath.Abs(path); err == nil {
		return full
	}
	return path
}
