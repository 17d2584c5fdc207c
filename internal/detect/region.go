package detect

import (
	"math"
	"slices"

	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/peak"
)

// sampleZ is the least rise and fall of a sample's own peak, in standard
// deviations. It can be low, as the merged trace has said where to look.
const sampleZ = 2.5

// region is a stretch of a slice that holds neighbouring candidates.
type region struct {
	span    ms.Range
	unrest  peak.Unrest // of a typical sample's smoothed trace
	samples []sampleTrace
	groups  []group
	places  []peak.Place // of the groups

	template, smooth, baseline []float64
}

// sampleTrace is one sample's trace over a region.
type sampleTrace struct {
	peak.Trace
	first int // the scan that it begins at
	sum   float32
	// flicker is the relative variance from points that are missing at any
	// height, as some ions' are. Each gap would pass for a valley.
	flicker float64
	smooth  []float64
	gain    float64 // what smoothing leaves of the variance of white noise
	unrest  peak.Unrest
	// Its own peaks, by points and by time.
	spans  []peak.Span
	places []peak.Place
	// For each group: its peak or -1, its bounds, and that peak's shape.
	chosen []int
	bounds []peak.Bounds
	shapes []peak.Shape
}

// scanned reports whether the sample has scans in the region.
func (t *sampleTrace) scanned() bool { return len(t.Y) >= 2 }

func (d *Detector) searchRegion(candidates []candidate) {
	r := &d.region
	r.span = ms.Range{Min: math.Inf(1), Max: math.Inf(-1)}
	r.groups = r.groups[:0]
	narrowest := math.Inf(1)
	r.unrest = candidates[0].unrest
	for i := range candidates {
		c := &candidates[i]
		r.span = ms.Range{Min: min(r.span.Min, c.Bounds.Min-d.margin(c)), Max: max(r.span.Max, c.Bounds.Max+d.margin(c))}
		r.groups = append(r.groups, group{Place: c.Place, wanted: c.wanted, standing: c.standing})
		if narrowest = min(narrowest, c.Width); c.unrest.Variance < r.unrest.Variance {
			r.unrest = c.unrest
		}
	}
	d.cutTraces()
	width := d.pilotWidth(narrowest)
	for i := range r.samples {
		r.foresee(i)
		d.findOwnPeaks(&r.samples[i], width, sampleZ)
	}
	d.formGroups()
	if len(r.groups) > 0 {
		d.measureGroups()
	}
}

// foresee fetches the trace of a later sample.
func (r *region) foresee(sample int) {
	if sample+ahead < len(r.samples) {
		t := &r.samples[sample+ahead]
		for _, values := range [...][]float64{t.Y, t.smooth, t.Baseline, t.RT} {
			dsp.Prefetch(values, 0, len(t.Y))
		}
	}
}

// cutTraces copies each sample's part of the region out of the slice.
func (d *Detector) cutTraces() {
	for i := range d.sources {
		if next := i + ahead; next < len(d.sources) {
			const slack = 8
			s := &d.sources[next]
			from, to := s.guess(d.region.span.Min)-slack, s.guess(d.region.span.Max)+slack
			dsp.Prefetch(s.aligned, from, to)
			dsp.Prefetch(d.merged.samples[next].y, from, to)
			dsp.Prefetch(d.region.samples[next].Y, 0, to-from)
		}
		s, t := &d.sources[i], &d.region.samples[i]
		t.first = max(0, s.scanAt(d.region.span.Min)-1)
		end := min(len(s.aligned), s.scanAt(d.region.span.Max)+1)
		t.RT, t.Aligned = s.RT[t.first:end], s.aligned[t.first:end]
		t.Y = dsp.Resize(t.Y, end-t.first)
		var sum float32
		own, starts, held := t.Y, 0, 0
		for j, y := range d.merged.samples[i].y[t.first:end] {
			now := dsp.One(y != 0)
			own[j], sum, starts, held = float64(y), sum+y, starts+now&^held, now
		}
		if t.sum, t.flicker = sum, 0; starts > 1 {
			bridge(t.Y, d.Noise.Level)
			t.flicker = flicker(t.Y)
		}
	}
}

// bridge gives a lone hole in a tall signal the mean of its neighbours. The ion was there, but its point
// strayed beyond the tolerance; as a zero it would cut the peak in two, and could cost a quarter of its area.
func bridge(y []float64, noise float64) {
	const (
		tall  = 20 // noise levels, which no point falls from to the threshold
		sound = 3  // the points on each side; a signal with more holes flickers, and is left so
	)
	for i := sound; i+sound < len(y); i++ {
		if y[i] == 0 && min(y[i-1], y[i+1]) >= tall*noise && !slices.Contains(y[i-sound:i], 0) && !slices.Contains(y[i+1:i+1+sound], 0) {
			y[i] = (y[i-1] + y[i+1]) / 2
		}
	}
}

// flicker weighs what the short gaps in a trace lack against what it holds.
func flicker(y []float64) float64 {
	const longestGap = 3
	var squares, missing float64
	last := -longestGap - 2
	for i, v := range y {
		if v == 0 {
			continue
		}
		if gap := i - last - 1; gap > 0 && gap <= longestGap {
			missing += square(min(v, y[last]))
		}
		squares, last = squares+v*v, i
	}
	if missing == 0 {
		return 0
	}
	return 2 * missing / squares
}

// pilotWidth returns the width to smooth the samples for. The merged peaks are
// blurred by the drift that is left, and smoothing for their width could fuse
// narrow isomers; so the two strongest samples are asked, with little smoothing.
func (d *Detector) pilotWidth(merged float64) float64 {
	const (
		pilotZ     = 4.0
		leastShare = 0.25 // of the merged width, and of a sample's tallest peak
	)
	var pilots [2]*sampleTrace
	for i := range d.region.samples {
		t := &d.region.samples[i]
		for k := range pilots {
			if t != nil && (pilots[k] == nil || t.sum > pilots[k].sum) {
				pilots[k], t = t, pilots[k]
			}
		}
	}
	width := merged
	for _, t := range pilots {
		if t == nil {
			continue
		}
		d.findOwnPeaks(t, leastShare*merged, pilotZ)
		tallest := 0.0
		for _, p := range t.places {
			tallest = max(tallest, p.Height)
		}
		for i, p := range t.places {
			if t.spans[i].Prominence >= leastShare*tallest {
				width = min(width, p.Width)
			}
		}
	}
	return max(width, leastShare*merged)
}

// findOwnPeaks smooths a sample's trace for peaks of a width, and finds them.
func (d *Detector) findOwnPeaks(t *sampleTrace, width, z float64) {
	t.spans, t.places = t.spans[:0], t.places[:0]
	if t.sum == 0 || !t.scanned() {
		t.smooth = dsp.Zeros(t.smooth, len(t.Y))
		return
	}
	interval := t.interval()
	// Gaps make a peak look narrower than it is.
	kernel := d.tools.Kernel(max(width, min(1, 4*t.flicker)*d.Settings.Traces.PeakWidth) / interval)
	t.gain, t.unrest = kernel.Gain(), d.region.unrest
	// More smoothing calms noise that wanders less than it does white noise.
	t.unrest.Variance *= math.Sqrt(t.gain / d.mergedGain)
	t.smooth = d.tools.Smooth(kernel, t.smooth, t.Y)
	t.spans = peak.Find(t.spans, t.smooth, func(i int) float64 { return d.sampleVariance(t, t.smooth[i]) }, z)
	for _, s := range t.spans {
		t.places = append(t.places, t.place(s))
	}
}

func (t *sampleTrace) place(s peak.Span) peak.Place {
	return peak.Place{
		Bounds: ms.Range{Min: t.Aligned[s.Lo], Max: t.Aligned[s.Hi]},
		Centre: valueAt(t.Aligned, s.Centre), Width: s.Width() * t.interval(), Height: s.Height,
	}
}

// interval returns the mean time between the trace's scans.
func (t *sampleTrace) interval() float64 {
	return (t.Aligned[len(t.Y)-1] - t.Aligned[0]) / float64(len(t.Y)-1)
}

// sampleVariance returns the noise of a sample's smoothed trace at an intensity.
func (d *Detector) sampleVariance(t *sampleTrace, y float64) float64 {
	return max(t.gain*(d.Noise.Variance(y)+t.flicker*y*y), t.unrest.At(y)) + rippleVariance(y, sampleZ)
}
