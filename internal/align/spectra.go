package align

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/elute-ms/elute/internal/align/sfams"
	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/parallel"
)

// This file lays runs out as matrices of binned spectra, for the methods that compare those.

// A matrix takes 32 MB at the most. A longer run gets a coarser step, and the bins that vary least are left out.
const (
	mostRows  = 16_000
	mostCells = 8 << 20
	mostBins  = 1024
)

type bin struct {
	polarity ms.Polarity
	number   int
}

// grid is the even times and the bins of every run's matrix. Times count from zero, so all runs share them.
type grid struct {
	step    float64
	columns map[bin]int
}

// rows returns the first row that a run covers, and how many.
func (g *grid) rows(span ms.Range) (first, n int) {
	first = int(math.Ceil(span.Min / g.step))
	return first, max(1, int(math.Floor(span.Max/g.step))-first+1)
}

// eachBin hands over a run's trace in each bin: the highest point of each scan. It is valid during the call.
func (j *job) eachBin(run int, use func(b bin, rt, y []float64)) error {
	var current bin
	var times, y []float64
	flush := func() {
		if times != nil {
			use(current, times, y)
		}
	}
	err := j.Traces(run, func(polarity ms.Polarity, rt []float64, points []ms.Point) {
		for _, p := range points {
			if b := (bin{polarity, int(p.MZ / j.settings.Bin)}); b != current || times == nil || &times[0] != &rt[0] {
				flush()
				current, times, y = b, rt, dsp.Zeros(y, len(rt))
			}
			y[p.Scan] = max(y[p.Scan], float64(p.Intensity))
		}
	})
	flush()
	return err
}

// newGrid picks the bins in which the reference has the tallest peaks.
func (j *job) newGrid() (*grid, error) {
	g, longest := &grid{step: j.scales.Interval, columns: map[bin]int{}}, 0.0
	for _, run := range j.runs {
		longest = max(longest, run.Span.Width())
	}
	g.step = max(g.step, longest/mostRows, 1e-6)
	rises := map[bin]float64{}
	var bins []bin
	err := j.eachBin(j.Reference, func(b bin, _, y []float64) {
		if _, seen := rises[b]; !seen {
			bins = append(bins, b)
		}
		rises[b] = max(rises[b], slices.Max(y)-dsp.Median(y))
	})
	slices.SortStableFunc(bins, func(a, b bin) int { return cmp.Compare(rises[b], rises[a]) })
	for i, b := range bins[:min(len(bins), mostBins, int(mostCells*g.step/(longest+g.step)))] {
		g.columns[b] = i
	}
	return g, err
}

// layOut returns a run's matrix, and the sum of the bins that a test picks, whether the matrix has them or not.
func (j *job) layOut(g *grid, run int, picked func(bin) bool) (sfams.Run, error) {
	first, n := g.rows(j.runs[run].Span)
	out, column := sfams.Run{Spectra: dsp.NewMatrix(n, max(1, len(g.columns))), Trace: make([]float64, n)}, make([]float64, n)
	return out, j.eachBin(run, func(b bin, rt, y []float64) {
		place, kept := g.columns[b]
		summed := picked != nil && picked(b)
		if !kept && !summed {
			return
		}
		resample(column, float64(first)*g.step, g.step, rt, y)
		for i, v := range column {
			if v > 0 && kept {
				out.Spectra.Row(i)[place] += float32(v)
			}
			if summed {
				out.Trace[i] += v
			}
		}
	})
}

// resample interpolates a trace at even steps. Beyond its own times it is zero.
func resample(dst []float64, from, step float64, rt, y []float64) {
	k := 0
	for i := range dst {
		t := from + float64(i)*step
		for k+2 < len(rt) && rt[k+1] < t {
			k++
		}
		if dst[i] = 0; len(rt) > 1 && y[k]+y[k+1] > 0 && t > rt[0]-step && t < rt[len(rt)-1]+step {
			dst[i] = y[k] + min(max((t-rt[k])/(rt[k+1]-rt[k]), 0), 1)*(y[k+1]-y[k])
		}
	}
}

// eachOther fits every run but the reference.
func (j *job) eachOther(ctx context.Context, fit func(run int) error) error {
	return parallel.Each(ctx, j.workers, len(j.runs), func(_, run int) error {
		if run == j.Reference {
			return nil
		}
		return fit(run)
	})
}

// rigidMoves is SFA-MS, for runs.
type rigidMoves struct {
	sfams.Settings
	mz float64
}

func (m rigidMoves) fit(ctx context.Context, j *job, fits []Fit) error {
	g, err := j.newGrid()
	if err != nil {
		return err
	}
	// The two bins nearest to an ion, as it may lie on their border.
	picked := func(b bin) bool { return m.mz == 0 || math.Abs(float64(b.number)+0.5-m.mz/j.settings.Bin) < 1 }
	laidOut, err := j.layOut(g, j.Reference, picked)
	if err != nil {
		return err
	}
	if m.MaxShift == 0 {
		m.MaxShift = int(math.Ceil(j.largestDrift() / g.step))
	}
	reference := sfams.NewReference(laidOut, m.Settings)
	origin, _ := g.rows(j.runs[j.Reference].Span)
	return j.eachOther(ctx, func(run int) error {
		sample, err := j.layOut(g, run, picked)
		if err != nil {
			return err
		}
		first, _ := g.rows(j.runs[run].Span)
		sample.Start = first - origin
		result, err := reference.Align(ctx, sample)
		f := &fits[run]
		if f.Anchors = len(result.Warp.Raw) / 2; f.Anchors == 0 {
			f.Cautious = true
			return err
		}
		f.Warp = ms.Warp{}
		for k, scan := range result.Warp.Raw {
			f.Warp.Raw = append(f.Warp.Raw, (scan+float64(first))*g.step)
			f.Warp.Aligned = append(f.Warp.Aligned, (result.Warp.Aligned[k]+float64(origin))*g.step)
		}
		return err
	})
}

// largestDrift bounds a shift by what the landmarks have shown. Further off, a like spectrum is an isomer's.
func (j *job) largestDrift() float64 {
	const margin = 2 // peak widths, for a compound that drifts in its own way
	reference, largest := j.Fits[j.Reference], 0.0
	if reference.Cautious {
		return j.widest
	}
	back := reference.Warp.Inverse()
	for _, f := range j.Fits {
		for k := 0; k < len(f.Warp.Raw) && !f.Cautious; k++ {
			largest = max(largest, math.Abs(back.Apply(f.Warp.Aligned[k])-f.Warp.Raw[k]))
		}
	}
	return min(j.widest, largest+margin*j.scales.Width)
}
