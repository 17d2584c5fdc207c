package export

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/pipeline"
	"github.com/elute-ms/elute/internal/result"
)

// writeIsoCor writes every isotopologue of each compound of which any row is chosen. IsoCor
// needs them all, and one that was not measured must not pass for zero, so a compound with a gap is left out.
func writeIsoCor(w *bufio.Writer, s *Source) error {
	writeTabbed(w, "sample", "metabolite", "derivative", "isotopologue", "area")
	isotopologues, seen, written := s.Isotopologues(), map[int]bool{}, map[string]bool{}
	monitored, derivatised := false, 0
	var gap error // of the first compound that is left out
	for i := range s.Features {
		f := &s.Features[i]
		rows := isotopologues[f.ID]
		if !s.isTraced(f) || f.Candidate > 1 || rows == nil || seen[rows[0].ID] {
			continue
		}
		seen[rows[0].ID] = true
		name := bare(f.Compound)
		sites, err := s.Sites(f)
		if err != nil {
			return err
		}
		channels, unlabelable, err := s.byLabels(rows, sites)
		if err == nil && written[name] {
			err = errors.New("an earlier one has its name")
		}
		if err != nil {
			s.Warn(fmt.Sprintf("%s (feature %d) is left out: %v", f.Compound, f.ID, err))
			gap = cmp.Or(gap, fmt.Errorf("%s, as %w", f.Compound, err))
			continue
		}
		if err := s.writeAreas(w, name, channels); err != nil {
			return err
		}
		written[name], monitored = true, monitored || f.Transition.Q1 > 0
		if unlabelable > 0 {
			derivatised++
		}
	}
	switch {
	case len(written) == 0 && gap != nil:
		return fmt.Errorf("every compound is left out, such as %w; if not all of its atoms can be labelled, say how many in the list's column sites, and run again", gap)
	case len(written) == 0:
		return errors.New("no chosen row is an isotopologue of a traced compound; run with --compounds and --tracer")
	case derivatised > 0:
		s.Warn(fmt.Sprintf("for %s, only some atoms can be labelled; give IsoCor those as the metabolite, and name the rest of the ion in the column derivative",
			pipeline.Count(derivatised, "compound")))
	}
	if monitored {
		s.Warn("transitions are summed by the labels of their precursor; IsoCor's correction holds only if every product was monitored")
	}
	return nil
}

// byLabels sorts a compound's rows by their number of labels, from none to all of its sites, which are
// by default all atoms of the tracer's element. It also counts the atoms of that element that are no sites.
func (s *Source) byLabels(rows []*result.Feature, sites int) (channels [][]*result.Feature, unlabelable int, err error) {
	channels, tracer := make([][]*result.Feature, 1), chem.Label{}
	for _, f := range rows {
		if !s.isTraced(f) {
			continue
		}
		labels := 0
		if !isLight(f) {
			own := chem.ParseLabels(f.Isotope)
			if len(own) != 1 || tracer.Element != "" && tracer.Isotope() != own[0].Isotope() {
				return nil, 0, errors.New("IsoCor takes one tracer at a time")
			}
			tracer, labels = own[0], own[0].Count
		}
		channels = append(channels, make([][]*result.Feature, max(0, labels+1-len(channels)))...)
		channels[labels] = append(channels[labels], f)
	}
	if tracer.Element == "" {
		return nil, 0, errors.New("it has no labelled isotopologue")
	}
	missing := slices.IndexFunc(channels, func(rows []*result.Feature) bool { return rows == nil })
	if formula, _, err := chem.Parse(rows[0].Formula); err == nil {
		atoms := formula.Count(tracer.Element)
		sites = min(cmp.Or(sites, atoms), atoms)
		unlabelable = atoms - sites
	}
	if missing < 0 && sites >= len(channels) {
		missing = len(channels)
	}
	if missing >= 0 {
		return nil, 0, fmt.Errorf("its isotopologue M+%d was not measured", missing)
	}
	return channels, unlabelable, nil
}

func (s *Source) writeAreas(w *bufio.Writer, name string, channels [][]*result.Feature) (err error) {
	areas := make([][]float64, len(channels))
	for labels, rows := range channels {
		if areas[labels], err = s.Sum(rows); err != nil {
			return err
		}
	}
	for i := range s.Columns {
		if slices.ContainsFunc(areas, func(row []float64) bool { return math.IsNaN(row[i]) }) {
			continue
		}
		sample := bare(s.Columns[i].Name)
		for labels := range areas {
			writeTabbed(w, sample, name, "", strconv.Itoa(labels), decimal(areas[labels][i]))
		}
	}
	return nil
}
