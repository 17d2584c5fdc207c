package target

import (
	"context"
	"math"
	"slices"
	"strings"

	"github.com/elute-ms/elute/internal/annotate"
	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/ms"
)

// report measures the peaks that a compound was given, with their adducts.
func (s *Searcher) report(ctx context.Context, c *claim) (f Finding, err error) {
	notes := c.notes
	if len(c.ions) == 0 || len(c.candidates) > 0 { // how it would be corrected is nothing to one that is absent
		notes = append(notes, c.note)
	}
	if len(c.candidates) == 0 {
		f.Rows = s.emptyRows(c)
	}
	for place := range c.candidates {
		candidate := &c.candidates[place]
		rows, labelling := s.measure(candidate)
		adducts, err := s.findAdducts(ctx, c.compound, candidate)
		if err != nil {
			return f, err
		}
		if place == 0 {
			if f.Labelling, notes = labelling, append(notes, candidate.search.note); labelling != nil {
				if labelling.MostlyMisfits() {
					c.status, notes = Ambiguous, append(notes, "no labelling explains its isotopologues in most samples")
				}
			}
		}
		if rows[0].Lead = true; candidate.ion.stream != monitored {
			rows[0].SumError = candidate.ion.ppm(candidate.MZ)
		}
		for _, row := range append(rows, adducts...) {
			row.Candidate = place + 1
			f.Rows = append(f.Rows, row)
		}
	}
	s.name(f.Rows, c)
	f.Rows[0].Note = strings.Join(slices.DeleteFunc(notes, func(note string) bool { return note == "" }), "; ")
	return f, nil
}

// name gives rows their compound and its status.
func (s *Study) name(rows []Row, c *claim) {
	for i := range rows {
		row := &rows[i]
		if row.Compound, row.Status, row.Unnamed = c.compound, c.status, c.unlisted; row.Candidate > 1 {
			row.Status = Ambiguous
		}
		// A listed m/z says nothing of the molecule.
		if c.compound.Formula == (chem.Formula{}) && c.compound.MZ > 0 && c.compound.Adduct == nil && len(s.Related) == 0 {
			row.Adduct, row.Charge, row.Mass = "", 0, 0
		}
	}
}

// emptyRows returns the row of a compound without a peak, or one for each of its transitions.
// A cell is zero where the sample shows it to be absent, and otherwise empty.
func (s *Study) emptyRows(c *claim) (rows []Row) {
	none := math.NaN()
	row := Row{Listing: Listing{Lead: true}}
	row.Feature.Feature = ms.Feature{MZ: none, RT: none, RTMin: none, RTMax: none, SignalToBlank: none, Rank: none, Peaks: make([]ms.Peak, len(s.Sources))}
	if len(c.ions) == 0 {
		if c.compound.Transitions != nil {
			row.Transition = pair(c.compound.Transitions[0])
			row.MZ = row.Transition.Q1
		}
		return []Row{row}
	}
	n := c.ions[0]
	row.MZ, row.Polarity, row.Adduct, row.Charge, row.Mass = n.mz, n.polarity, n.adduct.Name, int(n.adduct.Charges()), n.mass
	absent := func(scanned func(sample int) bool) []ms.Peak {
		peaks := make([]ms.Peak, len(s.Sources))
		for i := range peaks {
			if c.status == Absent && !c.unscanned && scanned(i) {
				peaks[i].Origin = ms.Absent
			}
		}
		return peaks
	}
	if n.stream != monitored {
		plan := s.Streams[n.stream].Plan
		row.ExpectedMZ, row.Peaks = n.mz, absent(func(i int) bool { return len(plan.Source(i).RT) > 0 && plan.Source(i).Sees(n.mz) })
		return []Row{row}
	}
	for _, t := range n.transitions {
		row.MZ, row.Transition, row.Peaks = t.Q1, t.Transition, absent(func(i int) bool { return t.acquisition != nil && t.acquisition.Places[i] >= 0 })
		row.Reading = s.readingOf(&t)
		rows, row.Lead = append(rows, row), false
	}
	return rows
}

// findAdducts returns the rows of the chosen adducts that elute and vary with a peak.
func (s *Searcher) findAdducts(ctx context.Context, compound *chem.Compound, parent *candidate) (rows []Row, err error) {
	if parent.ion.stream == monitored || compound.Charged {
		return nil, nil
	}
	for stream := range s.Streams {
		for _, a := range s.Related {
			polarity := s.Streams[stream].Plan.Polarity
			sign := a.Charge * int(polarity)
			if polarity == ms.UnknownPolarity || compound.MZ > 0 && compound.Formula == (chem.Formula{}) {
				sign = min(sign, a.Charge*parent.ion.adduct.Charge)
			}
			if sign < 0 || a.Name == parent.ion.adduct.Name {
				continue
			}
			n := s.newIon(compound, a, parent.ion.adduct, stream)
			if n == nil || math.Abs(n.mz-parent.ion.mz) < n.window {
				continue
			}
			r, err := s.search(ctx, n, nil)
			if err != nil {
				return nil, err
			}
			best := candidate{ion: n, search: r}
			for i := range r.features {
				if f := &r.features[i]; annotate.Together(&parent.Feature.Feature, &f.Feature) && (best.Feature == nil || f.Rank < best.Rank) {
					best.Feature = f
				}
			}
			if best.Feature != nil {
				found, _ := s.measure(&best)
				rows = append(rows, found...)
			}
		}
	}
	return rows, nil
}
