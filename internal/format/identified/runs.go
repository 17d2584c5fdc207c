package identified

import (
	"fmt"
	"maps"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/elute-ms/elute/internal/format/table"
)

// source is what kind of file a search ran on.
type source int8

const (
	unknown  source = iota
	wholeRun        // it holds every scan, so a place in it is a place in the run
	peakList
)

var (
	wholeRunName = regexp.MustCompile(`(?i)\.(mzml|mzxml|mzdata|mzdata\.xml)(\.gz)?$`)
	peakListName = regexp.MustCompile(`(?i)\.(mgf|[bc]?ms2|dta|pkl|apl|msp|msalign)(\.gz|\.zip)?$`)
	// The PSI-MS terms for mzML, mzXML and mzData, and for MGF, MS2, DTA and PKL.
	wholeRunTerm = regexp.MustCompile(`MS:(1000584|1000566|1000564)`)
	peakListTerm = regexp.MustCompile(`MS:(1001062|1001466|1000613|1000565)`)
)

// run gathers the identified scans of one searched file.
type run struct {
	name   string
	source source
	origin string // the raw file that its spectrum titles name
	ids    map[string]bool
}

// setFormat takes note of a file format's term. A peak list wins over other
// signs, as some programs call every file mzML.
func (r *run) setFormat(term string) {
	switch {
	case peakListTerm.MatchString(term):
		r.source = peakList
	case wholeRunTerm.MatchString(term) && r.source == unknown:
		r.source = wholeRun
	}
}

// results gathers what one file says.
type results struct {
	runs       []*run
	byLocation map[string]*run
	decoys     int // matches that would count, were they not decoys
}

// at returns the run at a location. Runs without one are never taken for the same.
func (s *results) at(location string) *run {
	if r := s.byLocation[location]; r != nil {
		return r
	}
	r := &run{name: baseName(location), ids: map[string]bool{}}
	switch {
	case peakListName.MatchString(r.name):
		r.source = peakList
	case wholeRunName.MatchString(r.name):
		r.source = wholeRun
	}
	if s.byLocation == nil {
		s.byLocation = map[string]*run{}
	}
	if s.runs = append(s.runs, r); r.name != "" {
		s.byLocation[location] = r
	}
	return r
}

func (s *results) finish(path, format string) (all []Scans, warnings []string) {
	found := 0
	for _, r := range s.runs {
		all = append(all, Scans{Run: r.name, File: path, Format: format, IDs: slices.Sorted(maps.Keys(r.ids))})
		found += len(r.ids)
	}
	switch {
	case s.decoys > 0:
		warnings = append(warnings, fmt.Sprintf(
			"%s: it accepts decoys (%d, beside %d identified scans), so it may be unfiltered; decoys are not counted, but filter it by false discovery rate if that was not done",
			path, s.decoys, found))
	case found == 0:
		warnings = append(warnings, path+": it holds no accepted identification")
	}
	return all, warnings
}

// baseName returns the last part of a path or URL from any system.
func baseName(location string) string {
	// Plain paths are common where a URL is due, and "10%ACN" holds no escape.
	if plain, err := url.PathUnescape(location); err == nil && utf8.ValidString(plain) {
		location = plain
	}
	location = strings.TrimRight(strings.TrimPrefix(location, "file:"), `/\`)
	name := location[strings.LastIndexAny(location, `/\`)+1:]
	if table.IsMissing(name) || name == "UNKNOWN" { // as OpenMS writes it
		return ""
	}
	return name
}

// isDecoy reads a cell of a decoy column.
func isDecoy(cell string) (bool, error) {
	switch strings.ToLower(cell) {
	case "1", "true", "yes", "+", "decoy":
		return true, nil
	case "0", "false", "no", "target", "target+decoy":
		return false, nil
	}
	if table.IsMissing(cell) {
		return false, nil
	}
	return false, fmt.Errorf("%.40q does not say whether the match is a decoy; write 1 or 0", cell)
}
