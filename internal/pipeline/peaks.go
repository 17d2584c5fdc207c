package pipeline

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/detect"
	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/result"
	"github.com/elute-ms/elute/internal/target"
)

// This file finds the peaks of what a person looks at, and measures those that they draw.

// Found is one peak of a subject, as rows that could be added to a table. Their ids count from 0.
type Found struct {
	Rows      []result.Feature
	Peaks     [][]ms.Peak // of each row
	labelling *result.Labelling
	compound  *chem.Compound
}

// mostCandidates is as many as a person would look through.
const mostCandidates = 12

// Candidates returns the peaks that detection finds for a subject, the likeliest first. tuning may be nil.
func (e *Explorer) Candidates(ctx context.Context, s Subject, tuning *Tuning) (all []Found, err error) {
	err = e.withEngine(ctx, tuning, func(g *engine) error {
		if s.Compound != nil {
			anywhere := *s.Compound
			anywhere.RTWindow = 0
			findings, err := g.searcher.Candidates(ctx, &anywhere, mostCandidates)
			for _, f := range findings {
				all = append(all, g.foundOf(f, s.Compound))
			}
			return err
		}
		_, features, err := e.detectIn(ctx, g, &s.Rows[0])
		slices.SortStableFunc(features, func(a, b detect.Feature) int { return cmp.Compare(a.Rank, b.Rank) })
		for _, f := range features[:min(len(features), mostCandidates)] {
			all = append(all, Found{Rows: []result.Feature{placed(s.Rows[0], &f.Feature)}, Peaks: [][]ms.Peak{f.Peaks}})
		}
		return err
	})
	return all, err
}

func (g *engine) foundOf(f target.Finding, c *chem.Compound) Found {
	found := Found{Rows: g.featuresOf(f.Rows, listedLabels(f.Rows), nil, 0), compound: c}
	for _, row := range f.Rows {
		found.Peaks = append(found.Peaks, row.Peaks)
	}
	if f.Labelling != nil {
		found.labelling = labellingOf(f.Labelling)
	}
	return found
}

// placed returns a new row in the trace of another. It keeps what a list or a method says of that, and nothing that was learnt of its peak.
func placed(like result.Feature, f *ms.Feature) result.Feature {
	row := result.Feature{
		MZ: f.MZ, RT: f.RT, RTMin: f.RTMin, RTMax: f.RTMax, Width: f.Width, Polarity: like.Polarity, Quality: f.Quality, Rank: f.Rank, SignalToBlank: f.SignalToBlank,
		Transition: like.Transition, Purity: math.NaN(), MatchScore: math.NaN(),
	}
	if row.Transition.Q1 > 0 || f.MZ == like.MZ {
		row.MZ, row.Reading = like.MZ, like.Reading
	}
	if isNamed(&like) {
		row.Compound, row.CompoundID, row.Formula, row.Category, row.Status = like.Compound, like.CompoundID, like.Formula, like.Category, like.Status
		row.Isotope, row.Adduct, row.Charge, row.NeutralMass, row.ExpectedMZ, row.ExpectedRT = like.Isotope, like.Adduct, like.Charge, like.NeutralMass, like.ExpectedMZ, like.ExpectedRT
	}
	return row
}

var errUnscanned = errors.New("no run was scanned there")

// detectIn returns the peaks in the trace of one row, with the plan that they were found by.
func (e *Explorer) detectIn(ctx context.Context, g *engine, row *result.Feature) (*detect.Plan, []detect.Feature, error) {
	if row.Transition.Q1 == 0 {
		i := slices.IndexFunc(g.segments, func(s segment) bool { return s.plan.Polarity*row.Polarity >= 0 && s.mz.Contains(row.MZ) })
		if i < 0 {
			return nil, nil, errUnscanned
		}
		b := stretch{segment: g.segments[i]}
		b.mz = cmp.Or(row.Reading.Window, g.Settings.Detect.Traces.Tolerance().Window(row.MZ))
		b.bands = []ms.Range{b.mz}
		r, err := g.slicer.search(ctx, &b, g.runs)
		return b.plan, r.features, err
	}
	sources, points := slices.Clone(g.searcher.Sources), make([][]ms.Point, len(g.runs))
	for i := range sources {
		trace, err := e.Sum(i, []result.Feature{*row})
		if err != nil {
			return nil, nil, err
		}
		sources[i].RT, points[i] = trace.RT, trace.AppendPoints(nil, row.MZ)
	}
	if !slices.ContainsFunc(sources, func(s detect.Source) bool { return len(s.RT) > 1 }) {
		return nil, nil, errUnscanned
	}
	study := g.searcher.Monitored
	study.Polarity = row.Polarity
	plan := detect.NewPlan(study, sources)
	features, _, err := g.slicer.detector.Detect(ctx, plan, ms.Range{Min: row.MZ - 1, Max: row.MZ + 1}, points)
	return plan, features, err
}

// draw measures every row of a subject over a person's bounds in each column; see detect.Drawn.
// It returns a row for each of the subject's, in their order, or for one without a peak so far all that its compound has.
// before holds each row's peaks if it is their bounds that are moved, and otherwise nil.
func (e *Explorer) draw(ctx context.Context, s Subject, before [][]ms.Peak, bounds []ms.Range) (found Found, err error) {
	err = e.withEngine(ctx, nil, func(g *engine) error {
		if found, err = g.drawListed(ctx, s, before, bounds); err != nil || math.IsNaN(s.Rows[0].RT) && found.Rows != nil {
			return err
		}
		listed := found
		found.Rows, found.Peaks = make([]result.Feature, len(s.Rows)), make([][]ms.Peak, len(s.Rows))
		var plan *detect.Plan
		var near []detect.Feature
		for k := range s.Rows {
			row := &s.Rows[k]
			if j := slices.IndexFunc(listed.Rows, func(o result.Feature) bool { return row.IsListed() && listingOf(&o).IsChannelOf(listingOf(row)) }); j >= 0 {
				found.Rows[k], found.Peaks[k] = listed.Rows[j], listed.Peaks[j]
				continue
			}
			if plan == nil {
				if plan, near, err = e.detectIn(ctx, g, &s.Rows[0]); err != nil {
					return err
				}
			}
			if found.Rows[k], found.Peaks[k], err = e.drawRow(g, plan, row, before[k], near, bounds); err != nil {
				return err
			}
		}
		return nil
	})
	if err == nil && !slices.ContainsFunc(slices.Concat(found.Peaks...), func(p ms.Peak) bool { return p.Origin != ms.Unscanned }) {
		err = errUnscanned
	}
	return found, err
}

func listingOf(f *result.Feature) *target.Listing {
	return &target.Listing{Adduct: f.Adduct, ExpectedMZ: f.ExpectedMZ, Transition: f.Transition, Reading: f.Reading}
}

func (g *engine) drawListed(ctx context.Context, s Subject, before [][]ms.Peak, bounds []ms.Range) (Found, error) {
	if s.Compound == nil {
		return Found{}, nil
	}
	rows := make([]target.Row, len(s.Rows))
	for k := range rows {
		rows[k].Listing, rows[k].Polarity, rows[k].Peaks = *listingOf(&s.Rows[k]), s.Rows[k].Polarity, before[k]
	}
	finding, ok, err := g.searcher.Draw(ctx, s.Compound, rows, bounds)
	if !ok {
		return Found{}, err
	}
	return g.foundOf(finding, s.Compound), nil
}

func (e *Explorer) drawRow(g *engine, plan *detect.Plan, row *result.Feature, before []ms.Peak, near []detect.Feature, bounds []ms.Range) (result.Feature, []ms.Peak, error) {
	f, read := detect.Drawn(plan, row.MZ, near, bounds), *row
	// A row of the table stays at its m/z. What was typed takes that of the peak.
	if row.ID > 0 || row.Transition.Q1 > 0 {
		f.MZ = row.MZ
	} else if f.MZ != row.MZ {
		read.MZ, read.Reading = f.MZ, ms.Reading{}
	}
	var fault error
	g.slicer.detector.Settle(plan, &f, func(column int) detect.Trace {
		trace, err := e.read(column, &read)
		if fault = cmp.Or(fault, err); before != nil {
			trace.Before = &before[column]
		}
		return trace
	})
	return placed(*row, &f.Feature), f.Peaks, fault
}

// inTableUnits makes sums over scans of the areas, for a table that came from El-MAVEN.
func (e *Explorer) inTableUnits(ctx context.Context, found Found) error {
	for k := 0; k < len(found.Rows) && e.table.ScanSums; k++ {
		for i := range found.Peaks[k] {
			if p := &found.Peaks[k][i]; p.AreaNotCorrected > 0 {
				trace, err := e.Trace(ctx, i, &found.Rows[k], ms.Range{Min: p.RTMin - 1e-6, Max: p.RTMax + 1e-6})
				if err != nil {
					return err
				}
				seconds := 60 * dsp.MedianStep(trace.Raw)
				p.Area, p.AreaNotCorrected = p.Area/seconds, p.AreaNotCorrected/seconds
			}
		}
	}
	return nil
}
