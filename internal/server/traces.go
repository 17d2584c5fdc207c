package server

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sort"

	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/parallel"
)

type tracesRequest struct {
	look
	// Times is the range that is wanted. Without it, that is the peak's surroundings if Near is set, or else all.
	Times   *[2]float64 `json:"times"`
	Near    bool        `json:"near"`
	Raw     bool        `json:"raw"` // each run's own time, and not the study's
	Smooth  bool        `json:"smooth"`
	Columns []int       `json:"columns"`
	Points  int         `json:"points"` // about how many a trace may have
}

type tracesAnswer struct {
	MZ         number      `json:"mz"`
	Window     [2]number   `json:"window"` // of m/z, or of a series' products
	Product    float64     `json:"product"`
	Polarity   ms.Polarity `json:"polarity"`
	Compound   string      `json:"compound"`
	Adduct     string      `json:"adduct"`
	Channels   int         `json:"channels"`
	ExpectedRT float64     `json:"expectedRt"`
	Times      [2]number   `json:"times"`
	Traces     []trace     `json:"traces"`
}

type trace struct {
	Column   int    `json:"column"`
	RT       brief  `json:"rt"`
	Y        brief  `json:"y"`
	Smooth   brief  `json:"smooth,omitempty"`
	Baseline brief  `json:"baseline,omitempty"`
	Peak     *shade `json:"peak,omitempty"`
}

// shade is a peak, as a plot shows it.
type shade struct {
	From     number `json:"from"`
	To       number `json:"to"`
	Baseline brief  `json:"baseline"` // at those two
	Quality  number `json:"quality"`
	Origin   string `json:"origin"`
}

// shadeOf returns nil for a peak without bounds. back takes the study's time to that of the plot.
func shadeOf(p *ms.Peak, back ms.Warp) *shade {
	if p.Origin == ms.Unscanned || !(p.RTMax > p.RTMin) {
		return nil
	}
	return &shade{number(back.Apply(p.RTMin)), number(back.Apply(p.RTMax)), p.BaselineEnds[:], number(p.Quality), p.Origin.String()}
}

func (s *session) traces(ctx context.Context, r *tracesRequest) (a tracesAnswer, err error) {
	g, err := s.see(ctx, &r.look)
	if err != nil {
		return a, err
	}
	a, times := g.describe(r)
	peaks := make([]ms.Peak, len(g.Columns))
	if r.ID != 0 && g.shown[0].ID != 0 {
		if peaks, err = sumOfRows(g.View, g.shown); err != nil {
			return a, err
		}
	}
	// More readers than cores, as they mostly wait for the disk.
	const readers = 8
	a.Traces = make([]trace, len(r.Columns))
	err = parallel.Each(ctx, readers, len(r.Columns), func(_, k int) (err error) {
		i := r.Columns[k]
		if i < 0 || i >= len(g.Columns) {
			return fmt.Errorf("the table has no column %d", i)
		}
		a.Traces[k], err = g.trace(r, i, &peaks[i], times)
		return err
	})
	a.Traces = slices.DeleteFunc(a.Traces, func(t trace) bool { return t.RT == nil })
	return a, err
}

func (g *sight) trace(r *tracesRequest, column int, peak *ms.Peak, times ms.Range) (t trace, err error) {
	const leastPoints = 20
	var whole ms.Chromatogram
	var smooth, baseline []float64
	if g.shown == nil {
		whole, err = g.explorer.Total(column, r.Polarity)
	} else {
		whole, err = g.explorer.Sum(column, g.shown)
		smooth, baseline = g.explorer.Outline(g.tuning, whole, r.Smooth)
	}
	forth, back := g.Columns[column].Warp, ms.Warp{}
	if r.Raw {
		forth, back = back, forth.Inverse()
	}
	t = cut(whole, smooth, baseline, forth, times, max(r.Points, leastPoints))
	t.Column, t.Peak = column, shadeOf(peak, back)
	return t, err
}

// describe returns all of an answer but its traces, and their range.
func (g *sight) describe(r *tracesRequest) (a tracesAnswer, times ms.Range) {
	span := g.explorer.Span(g.shown)
	times, a.Polarity = span, r.Polarity
	if g.shown != nil {
		f := &g.subject.Rows[g.row]
		window := f.Reading.Window
		if f.Transition.Q1 == 0 {
			window = cmp.Or(window, g.explorer.Settings.Detect.Traces.Tolerance().Window(f.MZ))
		}
		a = tracesAnswer{
			MZ: number(f.MZ), Window: [2]number{number(window.Min), number(window.Max)}, Product: finite(f.Transition.Q3), Polarity: f.Polarity,
			Compound: f.Compound, Adduct: f.Adduct, Channels: len(g.shown), ExpectedRT: finite(f.ExpectedRT),
		}
		// Enough to each side to see the baseline, and any neighbour.
		const widths, aroundListed = 1.25, 1.5
		if width := f.RTMax - f.RTMin; r.Near && width > 0 {
			times = ms.Range{Min: max(f.RTMin-widths*width, min(span.Min, f.RTMin)), Max: min(f.RTMax+widths*width, max(span.Max, f.RTMax))}
		} else if r.Near && f.ExpectedRT > 0 && span.Contains(f.ExpectedRT) {
			times = ms.Range{Min: max(f.ExpectedRT-aroundListed, span.Min), Max: min(f.ExpectedRT+aroundListed, span.Max)}
		}
	}
	if aligned := times; r.Raw {
		for _, c := range g.Columns {
			times = ms.Range{Min: min(times.Min, c.Warp.Inverse().Apply(aligned.Min)), Max: max(times.Max, c.Warp.Inverse().Apply(aligned.Max))}
		}
	}
	if r.Times != nil && min(r.Times[1], span.Max) > max(r.Times[0], span.Min) {
		times = ms.Range{Min: max(r.Times[0], span.Min), Max: min(r.Times[1], span.Max)}
	}
	a.Times = [2]number{number(times.Min), number(times.Max)}
	return a, times
}

// cut returns what a plot needs of a trace: the points within some times and the next on each side, without those
// between zeros. Of more than it can show, each stretch keeps its lowest and its highest, so that no spike is lost.
func cut(whole ms.Chromatogram, smooth, baseline []float64, warp ms.Warp, times ms.Range, points int) (t trace) {
	y := whole.Intensity
	first := max(0, sort.SearchFloat64s(whole.RT, warp.Inverse().Apply(times.Min))-1)
	end := min(len(y), sort.SearchFloat64s(whole.RT, warp.Inverse().Apply(times.Max))+1)
	empty := func(i int) bool {
		return i >= first && i < end && y[i] == 0 && (smooth == nil || smooth[i] == 0) && (baseline == nil || baseline[i] == 0)
	}
	keep := func(i int) {
		if empty(i-1) && empty(i) && empty(i+1) {
			return
		}
		if t.RT, t.Y = append(t.RT, warp.Apply(whole.RT[i])), append(t.Y, y[i]); smooth != nil {
			t.Smooth = append(t.Smooth, smooth[i])
		}
		if baseline != nil {
			t.Baseline = append(t.Baseline, baseline[i])
		}
	}
	step := 1
	if end-first > points {
		step = 2 * (end - first + points - 1) / points
	}
	for from := first; from < end; from += step {
		to := min(from+step, end)
		low, high := from, from
		for i := from; i < to; i++ {
			if y[i] > y[high] {
				high = i
			} else if y[i] < y[low] {
				low = i
			}
		}
		for i := from; i < to; i++ {
			// The feet of a gap are kept too, or a line would be drawn across it.
			if i == low || i == high || i == end-1 || y[i] == 0 && i > first && y[i-1] != 0 && empty(i+1) || y[i] == 0 && i+1 < end && y[i+1] != 0 && empty(i-1) {
				keep(i)
			}
		}
	}
	return t
}
