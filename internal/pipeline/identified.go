package pipeline

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/elute-ms/elute/internal/format/identified"
	"github.com/elute-ms/elute/internal/format/raw"
	"github.com/elute-ms/elute/internal/qc"
)

// readIdentifications gives each run the scans that the identifications name for it.
func (s *study) readIdentifications() error {
	path := s.Settings.QC.Identifications
	if path == "" {
		return nil
	}
	all, warnings, err := identified.Read(path)
	if warnAll(s.Observer, warnings); err != nil {
		return err
	}
	runs := map[string]*run{}
	for _, r := range slices.Concat(s.runs, s.skipped) {
		runs[strings.ToLower(r.Name)] = r
	}
	var strays []string
	for _, scans := range all {
		// The search may have run on the vendor's file, or on a peak list.
		name := strings.ToLower(scans.Run)
		forms := []string{name, raw.Name(name), strings.TrimSuffix(raw.Name(name), filepath.Ext(raw.Name(name)))}
		switch i := slices.IndexFunc(forms, func(form string) bool { return runs[form] != nil }); {
		case name == "" && len(s.runs) > 1:
			return fmt.Errorf("%s: it does not say which of the %d runs its scans are in; give it a column sample", scans.File, len(s.runs))
		case name == "":
			s.runs[0].identified = append(s.runs[0].identified, scans)
		case i >= 0:
			runs[forms[i]].identified = append(runs[forms[i]].identified, scans)
		case len(all) == 1 && len(s.runs) == 1:
			s.Observer.Warn(fmt.Sprintf("%s is of the run %q, and is taken to be of %s", scans.File, scans.Run, s.runs[0].Name))
			s.runs[0].identified = all
		default:
			strays = append(strays, scans.Run)
		}
	}
	if len(strays) == len(all) {
		return fmt.Errorf("%s: it has identifications of none of these runs, but of %.200q; the files must have the same names", path, strings.Join(strays, ", "))
	}
	if len(strays) > 0 {
		s.Observer.Warn(fmt.Sprintf("%s also names runs that are not here: %.200s", path, strings.Join(strays, ", ")))
	}
	return nil
}

// identify returns the places of a run's identified scans, or nil if none are known, and the files that say so.
func (c *control) identify(r *run, l loaded, a *assessed) (map[int]bool, []qc.Input) {
	var ids []string
	var sources []qc.Input
	for _, scans := range r.identified {
		ids, sources = append(ids, scans.IDs...), append(sources, qc.Input{Path: absolute(scans.File), Format: scans.Format})
	}
	switch {
	case sources == nil && l.matched != nil:
		return l.matched, []qc.Input{{Path: absolute(c.Settings.Spectra.Library)}}
	case sources == nil && c.Settings.QC.Identifications != "":
		a.warnings = append(a.warnings, r.Name+": the identifications do not name it, so it has no metrics of identified scans")
		fallthrough
	case sources == nil:
		return nil, nil
	}
	places, unknown := l.Identify(ids)
	// Numbers that belong to another run would still hit many of this one's scans.
	const mostUnknown = 0.05
	if float64(unknown) > mostUnknown*float64(len(ids)) {
		a.warnings = append(a.warnings, fmt.Sprintf("%s: %d of its %d identified scans are no MS2 scans of it, so they are taken to be another run's, and left out", r.Name, unknown, len(ids)))
		return nil, nil
	}
	if unknown > 0 {
		a.warnings = append(a.warnings, fmt.Sprintf("%s: %d of its %d identified scans are no MS2 scans of it", r.Name, unknown, len(ids)))
	}
	return places, slices.Compact(sources)
}
