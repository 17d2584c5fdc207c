// Package align brings runs to a common time and m/z. This file is the method
// "auto". The others (see method.go) begin from it: it corrects m/z for them, and
// its landmarks are what they are judged by.
//
// No run is the reference; each is fitted to the consensus of all:
//
//  1. Group the runs' landmarks by m/z. A run's median distance from its groups
//     is its m/z offset. Take that out, and group again.
//  2. Within a group, landmarks close in aligned time form an anchor, whose time
//     is the mean of their middle half. The first round allows for any believable drift.
//  3. Fit each run's shift to its anchors with a robust smoothing spline.
//  4. Narrow the window to what the residuals call for, and repeat from 2 until
//     the warps settle.
//  5. Polish the warps, by a small part of a peak's width.
package align

import (
	"context"
	"math"

	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/parallel"
)

const (
	maxRounds = 8
	// settled is the change of the warps, in peak widths, that ends the rounds.
	settled = 0.02
	// enoughCompounds is the number of matched compounds below which a warp is cautious.
	enoughCompounds = 15
)

// Run is what alignment needs to know of a run.
type Run struct {
	Landmarks []ms.Landmark
	Span      ms.Range // its first and last time
	Order     int      // in the injection sequence; 0 when unknown
}

// Fit is the correction of one run.
type Fit struct {
	Warp    ms.Warp
	Offsets map[ms.Polarity]ms.Offset
	Anchors int // what the method fitted it to
	// Before and After are the median distance of its matched Landmarks from those of the other runs.
	Landmarks     int
	Before, After float64
	// Worse says that the warp has clearly moved them apart.
	Worse bool
	// Astray is a stretch of raw time in which they still lie AstrayBy apart: more than a peak's width. It is zero if there is none.
	Astray   ms.Range
	AstrayBy float64
	// Cautious marks a run with too few anchors, whose warp is only a shift.
	Cautious bool
	// Borrowed is the run whose warp a cautious one builds on, or -1.
	Borrowed int
}

// Alignment is the alignment of a study.
type Alignment struct {
	Fits []Fit
	// Reference is the run that the others were aligned to, or -1.
	Reference int
	// Jitter is the standard deviation in time that is left between runs.
	Jitter float64
	// Scatter is the one in m/z.
	Scatter ms.Tolerance

	runs     []Run
	scales   Scales
	settings Settings
	widest   float64 // the largest drift
	matches  [][]match
}

// Scales are the measured sizes that alignment works with.
type Scales struct {
	Tolerance       ms.Tolerance
	Width, Interval float64 // of a peak, and between scans
	// ShiftOnly is for flow injection, where all landmarks have one time.
	ShiftOnly bool
}

// Align aligns the runs. With the method "none" it changes nothing, and only
// measures how far apart they are.
func Align(ctx context.Context, runs []Run, scales Scales, settings Settings, workers int) (*Alignment, error) {
	result := &Alignment{Fits: make([]Fit, len(runs)), Reference: -1, runs: runs, scales: scales, settings: settings}
	length := 0.0
	for i, run := range runs {
		result.Fits[i] = Fit{Warp: unchanged(run.Span), Borrowed: -1}
		length = max(length, run.Span.Width())
	}
	widest := settings.MaxDrift
	if widest == 0 {
		widest = max(length/10, 10*scales.Width)
	}
	c := newConsensus(runs, widest, workers)
	correct := settings.Method != "none" && len(runs) > 1
	if correct {
		c.findOffsets(scales.Tolerance, widest, result.Fits)
	}
	c.group(scales.Tolerance)
	window := widest
	for round := 0; correct && round < maxRounds; round++ {
		// Only the first window is wide enough to show which matches are chance ones.
		chance := 3 * scales.Width
		if round == 0 {
			chance = min(chance, window/6)
		}
		change, err := refit(ctx, runs, c.match(window), scales, chance, result.Fits, workers)
		if err != nil {
			return result, err
		}
		recentre(result.Fits)
		c.applyWarps(result.Fits)
		// Narrow by steps, so that a stretch fitted badly at first can still be caught.
		needed := min(widest, 2*scales.Width+6*jitter(c.match(window), result.Fits))
		if change < settled*scales.Width && window < 1.5*needed {
			break
		}
		window = max(needed, window/3)
	}
	matches := c.match(window)
	// Measured now: polishing brings the landmarks closer than it does other peaks.
	result.Jitter = jitter(matches, result.Fits)
	for round := 0; correct && settings.Method == "auto" && !scales.ShiftOnly && round < polishings; round++ {
		err := parallel.Each(ctx, workers, len(runs), func(_, i int) error {
			if f := &result.Fits[i]; !f.Cautious {
				f.Warp = polished(f.Warp, matches[i], scales.Width)
			}
			return nil
		})
		if err != nil {
			return result, err
		}
		c.applyWarps(result.Fits)
		matches = c.match(window)
	}
	if correct {
		borrow(runs, matches, scales.Width, result.Fits)
	}
	for i := range result.Fits {
		result.Fits[i].Anchors = len(matches[i])
	}
	result.widest, result.matches, result.Scatter = widest, matches, scatter(matches, scales.Tolerance)
	result.judge()
	return result, nil
}

// refit fits every run anew, and returns the largest typical change of a warp.
func refit(ctx context.Context, runs []Run, matches [][]match, scales Scales, chance float64, fits []Fit, workers int) (float64, error) {
	changes := make([]float64, len(runs))
	err := parallel.Each(ctx, workers, len(runs), func(_, i int) error {
		before := fits[i].Warp
		fits[i].Warp, fits[i].Cautious = fitWarp(matches[i], runs[i].Span, scales, chance)
		moves := make([]float64, len(matches[i]))
		for j, m := range matches[i] {
			moves[j] = math.Abs(fits[i].Warp.Apply(m.raw) - before.Apply(m.raw))
		}
		changes[i] = dsp.Quantile(moves, 0.9)
		return nil
	})
	return dsp.Quantile(changes, 1), err
}

// recentre makes the study's time the typical run's own. Nothing else holds it:
// runs would agree just as well on a time that had crept or shrunk.
func recentre(fits []Fit) {
	from, to := math.Inf(1), math.Inf(-1)
	for _, f := range fits {
		from, to = min(from, f.Warp.Aligned[0]), max(to, f.Warp.Aligned[len(f.Warp.Aligned)-1])
	}
	var typical ms.Warp
	var raws []float64
	for k := 0; k < knots && to > from; k++ {
		rt := from + (to-from)*float64(k)/(knots-1)
		raws = raws[:0]
		for _, f := range fits {
			if !f.Cautious {
				raws = append(raws, f.Warp.Inverse().Apply(rt))
			}
		}
		if len(raws) < 2 {
			return
		}
		typical.Raw, typical.Aligned = append(typical.Raw, rt), append(typical.Aligned, dsp.MidMean(raws))
	}
	for i := range fits {
		if w := &fits[i].Warp; !fits[i].Cautious {
			aligned := make([]float64, len(w.Aligned))
			for k, rt := range w.Aligned {
				aligned[k] = typical.Apply(rt)
			}
			w.Aligned = aligned
		}
	}
}

// borrow gives a cautious run the warp of the sound run injected nearest to it,
// since drift builds up over a sequence, and then its own shift on top.
func borrow(runs []Run, matches [][]match, width float64, fits []Fit) {
	// Further apart than this in the sequence, runs say little about each other.
	const furthest = 3
	for i, run := range runs {
		nearest, distance := -1, furthest+1
		for j := 0; j < len(runs) && fits[i].Cautious && run.Order > 0; j++ {
			if d := max(runs[j].Order-run.Order, run.Order-runs[j].Order); runs[j].Order > 0 && !fits[j].Cautious && d < distance {
				nearest, distance = j, d
			}
		}
		if nearest < 0 {
			continue
		}
		// Its own few anchors may show that the neighbour is no guide.
		lent := shifted(fits[nearest].Warp, matches[i], width)
		if medianDistance(matches[i], lent) <= medianDistance(matches[i], fits[i].Warp) {
			fits[i].Warp, fits[i].Borrowed = lent, nearest
		}
	}
}
