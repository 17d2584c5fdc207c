package target

import (
	"context"
	"math"
	"slices"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/detect"
	"github.com/elute-ms/elute/internal/ms"
)

// This file lets a person choose a compound's peak, or draw it.

// Ions returns a row without peaks for each channel of each ion that a compound may show as, and otherwise why there is none.
func (s *Searcher) Ions(ctx context.Context, c *chem.Compound) (ions [][]Row, why string, err error) {
	t := s.Targets([]chem.Compound{*c})[0][0]
	for _, n := range t.ions {
		s.points = s.points[:0]
		r, err := s.search(ctx, n, nil)
		if err != nil {
			return nil, "", err
		}
		var rows []Row
		for k := range r.channels {
			row := Row{Listing: s.describe(n, r, k, 0)}
			row.MZ, row.Polarity = max(row.ExpectedMZ, row.Transition.Q1), n.polarity
			rows = append(rows, row)
		}
		if rows != nil {
			ions = append(ions, rows)
		}
	}
	return ions, t.note, nil
}

// Candidates returns each peak that a compound could have as if it had been chosen, the likeliest first.
func (s *Searcher) Candidates(ctx context.Context, c *chem.Compound, most int) (findings []Finding, err error) {
	s.points = s.points[:0]
	claims := []claim{{Target: s.Targets([]chem.Compound{*c})[0][0]}}
	all := &claims[0]
	for _, n := range all.ions {
		r, err := s.search(ctx, n, nil)
		if err != nil {
			return nil, err
		}
		s.addCandidates(all, n, r)
	}
	s.numberPeaks(claims)
	for i := range min(most, len(all.candidates)) {
		f, err := s.report(ctx, &claim{Target: all.Target, candidates: all.candidates[i : i+1], status: Sure})
		if err != nil {
			return nil, err
		}
		findings = append(findings, f)
	}
	return findings, nil
}

// Draw measures a compound over a person's bounds in each sample; see detect.Drawn. It takes
// the ion that has a channel like the first of some rows, and reports whether there is one.
// The rows have peaks if it is their bounds that are moved.
func (s *Searcher) Draw(ctx context.Context, c *chem.Compound, rows []Row, bounds []ms.Range) (Finding, bool, error) {
	t, like := s.Targets([]chem.Compound{*c})[0][0], &rows[0]
	for _, n := range s.withRelated(t) {
		if n.polarity != like.Polarity || like.Adduct != "" && n.adduct.Name != like.Adduct {
			continue
		}
		s.points = s.points[:0]
		r, err := s.search(ctx, n, nil)
		if err != nil {
			return Finding{}, false, err
		}
		same := false
		for k := 0; k < len(r.channels) && r.plan != nil; k++ {
			l := s.describe(n, r, k, 0)
			if j := slices.IndexFunc(rows, func(row Row) bool { return l.IsChannelOf(&row.Listing) }); j >= 0 {
				r.channels[k].before, same = rows[j].Peaks, same || j == 0
			}
		}
		if same {
			return s.drawIon(t, n, r, bounds), true, nil
		}
	}
	return Finding{}, false, nil
}

// IsChannelOf reports whether two rows of one compound and polarity are measured in the same channel.
func (l *Listing) IsChannelOf(o *Listing) bool {
	const rounding = 1e-6
	a, b := l.Reading.Acquisition, o.Reading.Acquisition
	return math.Abs(l.ExpectedMZ-o.ExpectedMZ) < rounding && l.Transition.Q1 == o.Transition.Q1 && l.Transition.Q3 == o.Transition.Q3 && (a == b || a*b == 0)
}

// withRelated returns a target's ions, and then those of the adducts that may be tied to them.
func (s *Study) withRelated(t *Target) []*ion {
	ions := slices.Clone(t.ions)
	for _, main := range t.ions {
		for stream := 0; stream < len(s.Streams) && main.stream != monitored; stream++ {
			for _, a := range s.Related {
				if n := s.newIon(t.compound, a, main.adduct, stream); n != nil {
					ions = append(ions, n)
				}
			}
		}
	}
	return ions
}

func (s *Searcher) drawIon(t *Target, n *ion, r *search, bounds []ms.Range) (found Finding) {
	f := detect.Drawn(r.plan, n.mz*(1+1e-6*s.Calibration[n.polarity]), r.features, bounds)
	if n.stream == monitored {
		f.MZ = n.mz
	}
	s.detector.Settle(r.plan, &f, func(i int) detect.Trace {
		trace := detect.Trace{RT: r.plan.Source(i).RT, Points: ms.Within(r.pooled[i], r.plan.Settings.Traces.Tolerance().Window(f.MZ)), Sum: len(r.channels) > 1}
		if len(r.channels) == 1 {
			trace.Before = r.channels[0].peakBefore(i)
		}
		return trace
	})
	found.Rows, found.Labelling = s.measure(&candidate{Feature: &f, ion: n, search: r})
	found.Rows[0].Lead = true
	for i := range found.Rows {
		found.Rows[i].Candidate = 1
	}
	s.name(found.Rows, &claim{Target: t, status: Sure})
	return found
}
