package target

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/elute-ms/elute/internal/annotate"
	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/dsp"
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
				labelling.Ambiguous = c.status != Sure
			}
		}
		if rows[0].Lead = true; candidate.ion.stream != monitored {
			rows[0].SumError = 1e6 * (candidate.MZ - candidate.ion.mz) / candidate.ion.mz
		}
		for _, row := range append(rows, adducts...) {
			row.Candidate = place + 1
			f.Rows = append(f.Rows, row)
		}
	}
	for i := range f.Rows {
		row := &f.Rows[i]
		if row.Compound, row.Status = c.compound, c.status; row.Candidate > 1 {
			row.Status = Ambiguous
		}
		// A listed m/z says nothing of the molecule.
		if c.compound.Formula == (chem.Formula{}) && c.compound.MZ > 0 && c.compound.Adduct == nil && len(s.Related) == 0 {
			row.Adduct, row.Charge, row.Mass = "", 0, 0
		}
	}
	f.Rows[0].Note = strings.Join(slices.DeleteFunc(notes, func(note string) bool { return note == "" }), "; ")
	return f, nil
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
			if c.status == Absent && scanned(i) {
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
			n := s.newIon(compound, a, stream, false)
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

// Error returns a row's error of m/z in ppm, or NaN.
func (l *Listing) Error(mz float64) float64 {
	if !l.Measured {
		return math.NaN()
	}
	return 1e6 * (mz - l.ExpectedMZ) / l.ExpectedMZ
}

// Review doubts the compounds whose error of m/z is unlike the others', which only
// the whole list can show. It returns the usual error in ppm, or NaN.
func Review(rows []Row, tolerance ms.Tolerance) (usual float64) {
	// An instrument's calibration is good to this, and so is the median of a few compounds.
	const leastPPM, leastCompounds = 5, 5
	errors := map[ms.Polarity][]float64{}
	var all []float64
	exact := func(r *Row) bool {
		return r.Lead && r.Candidate == 1 && r.SumError != 0 && (r.Compound.Formula != chem.Formula{} || r.Compound.Rounding < 1e-3)
	}
	for i := range rows {
		if r := &rows[i]; exact(r) {
			errors[r.Polarity], all = append(errors[r.Polarity], r.SumError), append(all, r.SumError)
		}
	}
	centres := map[ms.Polarity]float64{}
	for polarity, e := range errors {
		if len(e) >= leastCompounds {
			centres[polarity] = dsp.Median(e)
		}
	}
	for i := range rows {
		r := &rows[i]
		if !exact(r) || math.Abs(r.SumError-centres[r.Polarity]) <= max(leastPPM, 1e6*tolerance.At(r.MZ)/r.MZ) {
			continue
		}
		r.Note = strings.TrimPrefix(fmt.Sprintf("%s; its m/z is %.1f ppm off", r.Note, r.SumError), "; ")
		for k := i; k < len(rows) && rows[k].Compound == r.Compound; k++ {
			rows[k].Status = Ambiguous
		}
	}
	if len(all) < leastCompounds {
		return math.NaN()
	}
	return dsp.Median(all)
}
