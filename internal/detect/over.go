package detect

import (
	"math"
	"slices"
	"sort"

	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/peak"
)

// Trace is one sample's points in one channel, such as an isotopologue or a transition.
type Trace struct {
	RT     []float64 // of its scans, in the run's own time
	Points []ms.Point
	// Sum adds a scan's points up, whatever the settings say: they are lines of one channel.
	Sum bool
	// Before is the peak whose bounds a person is moving, or nil. A bound that stays within it keeps its baseline.
	Before *ms.Peak
}

// LayOut writes the trace into y, which is all zeros and begins at a scan.
func (t *Trace) LayOut(y []float64, first int) {
	for _, p := range t.Points {
		switch i := int(p.Scan) - first; {
		case i < 0 || i >= len(y):
		case t.Sum:
			y[i] += float64(p.Intensity)
		default:
			y[i] = max(y[i], float64(p.Intensity))
		}
	}
}

// AddTo adds the trace, as it is a time later, to a sum. Beyond its ends it stays level.
func (t *Trace) AddTo(sum *ms.Chromatogram, later float64) {
	if len(t.RT) < 2 {
		return
	}
	y := make([]float64, len(t.RT))
	t.LayOut(y, 0)
	k := 0
	for i, rt := range sum.RT {
		for k+2 < len(t.RT) && t.RT[k+1] <= rt+later {
			k++
		}
		part := min(max((rt+later-t.RT[k])/(t.RT[k+1]-t.RT[k]), 0), 1)
		sum.Intensity[i] += y[k]*(1-part) + y[k+1]*part
	}
}

// Integral is what a trace holds within a feature's bounds.
type Integral struct {
	ms.Peak
	MZ float64 // weighted by intensity; 0 without any
	// Clipped says that its top is flat, as where a detector is saturated.
	Clipped bool
	// Profile is the signal above the baseline, at even steps from bound to bound.
	Profile [24]float64
}

// Over integrates a trace over the bounds that a feature has in a sample, moved
// by a time. The cell is Filled or Absent, or Unscanned if the trace does not cover the peak.
func (d *Detector) Over(plan *Plan, f *Feature, sample int, trace Trace, move float64) (in Integral) {
	d.use(plan)
	own, warp := &f.Peaks[sample], d.sources[sample].Warp
	if own.Origin == ms.Unscanned || len(trace.RT) < 2 {
		return in
	}
	centre, back := f.RT+move, warp.Inverse()
	if own.Origin == ms.Detected {
		centre = own.Centre + move
	}
	bounds := ms.Range{Min: own.RTMin + move, Max: own.RTMax + move}
	// The trace must cover the peak's upper half, give or take a scan.
	upper := ms.Range{Min: back.Apply(max(bounds.Min, centre-f.Width/2)), Max: back.Apply(min(bounds.Max, centre+f.Width/2))}
	if d.Injection == (ms.Range{}) && (upper.Min < trace.RT[0]-d.grid.step || upper.Max > trace.RT[len(trace.RT)-1]+d.grid.step) {
		return in
	}
	// Most of a large molecule's isotopologues hold nothing at all.
	within := ms.Range{Min: back.Apply(bounds.Min) - d.grid.step, Max: back.Apply(bounds.Max) + d.grid.step}
	if !slices.ContainsFunc(trace.Points, func(p ms.Point) bool { return within.Contains(trace.RT[p.Scan]) }) {
		return Integral{Peak: ms.Peak{Origin: ms.Absent, RT: centre, RTMin: bounds.Min, RTMax: bounds.Max}}
	}
	// The baseline is drawn under the whole chain of touching peaks, from the level beside it.
	chain := ms.Range{Min: bounds.Min - f.crowd.before, Max: bounds.Max + f.crowd.after}
	flank := chain.Width()/2 + 4*d.grid.step
	first, end := 0, len(trace.RT)
	if d.tools.IsLocal() && d.Injection == (ms.Range{}) {
		first = min(sort.SearchFloat64s(trace.RT, back.Apply(chain.Min-flank)), end-2)
		end = max(sort.SearchFloat64s(trace.RT, back.Apply(chain.Max+flank)), first+2)
	}
	t := d.layOut(trace, warp, first, end)
	b := peak.Bounds{Lo: t.nearest(bounds.Min), Hi: t.nearest(bounds.Max)}
	d.drawUnder(t, b, chain, f.Width)
	if trace.Before != nil && d.tools.IsLocal() {
		keepBaseline(&t.Trace, b, trace.Before, d.grid.step/4)
	}
	in.Peak, in.MZ = t.Integrate(b), meanMZ(trace.Points, first+b.Lo, first+b.Hi)
	if in.Origin = ms.Absent; in.Area > 0 {
		in.Origin = ms.Filled
	}
	in.Clipped = in.Height > clippedFrom*d.Noise.Level && isFlat(t.Y[b.Lo:b.Hi+1], in.Height)
	for k := range in.Profile {
		x := placeOf(t.Aligned, bounds.Min+bounds.Width()*float64(k)/float64(len(in.Profile)-1))
		x = min(max(x, float64(b.Lo)), float64(b.Hi))
		in.Profile[k] = valueAt(t.Y, x) - valueAt(t.Baseline, x)
	}
	return in
}

// clippedFrom is the height, in noise levels, from which equal points are no chance.
const clippedFrom = 100

func isFlat(y []float64, top float64) bool {
	const least = 3
	level := 0
	for _, v := range y {
		if v >= top {
			level++
		}
	}
	return level >= least
}

// layOut returns a trace's scans from first up to end.
func (d *Detector) layOut(trace Trace, warp ms.Warp, first, end int) *sampleTrace {
	t := &d.channel
	t.RT, t.Aligned, t.Y = trace.RT[first:end], t.Aligned[:0], dsp.Zeros(t.Y, end-first)
	for _, rt := range t.RT {
		t.Aligned = append(t.Aligned, warp.Apply(rt))
	}
	trace.Sum = trace.Sum || d.Settings.Traces.Mode == "sum"
	trace.LayOut(t.Y, first)
	bridge(t.Y, d.Noise.Level)
	return t
}

// nearest returns the point that is nearest to an aligned time.
func (t *sampleTrace) nearest(rt float64) int {
	return min(max(int(math.Round(placeOf(t.Aligned, rt))), 0), len(t.Y)-1)
}

func (d *Detector) drawUnder(t *sampleTrace, b peak.Bounds, chain ms.Range, width float64) {
	switch {
	case d.Injection != ms.Range{}:
		d.drawSolvent(t, d.injectionIn(t))
		return
	case !d.tools.IsLocal():
		t.Baseline = d.tools.TraceBaseline(t.Baseline, t.Y, 0)
		return
	}
	t.bounds = t.bounds[:0]
	if lo := t.nearest(chain.Min); lo < b.Lo {
		t.bounds = append(t.bounds, peak.Bounds{Lo: lo, Hi: b.Lo})
	}
	t.bounds = append(t.bounds, b)
	if hi := t.nearest(chain.Max); hi > b.Hi {
		t.bounds = append(t.bounds, peak.Bounds{Lo: b.Hi, Hi: hi})
	}
	kernel := d.tools.Kernel(width / t.interval())
	t.gain, t.smooth = kernel.Gain(), d.tools.Smooth(kernel, t.smooth, t.Y)
	d.tools.LocalBaseline(&t.Trace, t.smooth, func(y float64) float64 { return d.sampleVariance(t, y) }, t.bounds)
}

func meanMZ(points []ms.Point, from, to int) float64 {
	var weight, moment float64
	for _, p := range points {
		if scan := int(p.Scan); scan >= from && scan <= to {
			weight, moment = weight+float64(p.Intensity), moment+float64(p.Intensity)*p.MZ
		}
	}
	if weight == 0 {
		return 0
	}
	return moment / weight
}

// crowd is how far the peaks that touch a feature, and those that touch them, reach beyond its bounds.
type crowd struct{ before, after float64 }

func crowdAround(features []found, g int) crowd {
	touch := func(a, b *found) bool { return b.RTMin-a.RTMax < min(a.RTMax-a.RTMin, b.RTMax-b.RTMin)/4 }
	first, last := g, g
	for first > 0 && touch(&features[first-1], &features[first]) {
		first--
	}
	for last+1 < len(features) && touch(&features[last], &features[last+1]) {
		last++
	}
	return crowd{max(0, features[g].RTMin-features[first].RTMin), max(0, features[last].RTMax-features[g].RTMax)}
}
