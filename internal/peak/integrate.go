package peak

import (
	"math"

	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/ms"
)

// Trace is a stretch of one sample's intensities. All slices have one length.
type Trace struct {
	RT, Aligned []float64 // the run's own time, and the study's
	Y, Baseline []float64
}

// Bounds are the first and last point of a peak.
type Bounds struct{ Lo, Hi int }

// Integrate measures what lies within bounds. It is the one integrator: a
// detected peak and a filled window differ only in how their bounds were found.
// Areas are trapezoid sums, so neighbours that share a bound share no signal.
func (t *Trace) Integrate(b Bounds) ms.Peak {
	p := ms.Peak{RTMin: t.Aligned[b.Lo], RTMax: t.Aligned[b.Hi], BaselineEnds: [2]float64{t.Baseline[b.Lo], t.Baseline[b.Hi]}}
	rt, y, baseline := t.RT[b.Lo:b.Hi+1], t.Y[b.Lo:b.Hi+1], t.Baseline[b.Lo:b.Hi+1]
	var area, under float64
	apex, points, before := (b.Hi-b.Lo)/2, 0, rt[0]
	top := y[apex] - baseline[apex]
	for i, v := range y {
		seconds := 60 * (rt[min(i+1, len(rt)-1)] - before) / 2
		area, under, points, before = area+seconds*v, under+seconds*baseline[i], points+dsp.One(v > baseline[i]), rt[i]
		if v-baseline[i] > top {
			apex, top = i, v-baseline[i]
		}
	}
	p.AreaNotCorrected, p.Points, apex = area, points, b.Lo+apex
	p.RT, p.Height, p.Baseline = t.Aligned[apex], t.Y[apex], t.Baseline[apex]
	p.Area = max(0, p.AreaNotCorrected-under)
	from, to := max(apex-1, 0), min(apex+1, len(t.Y)-1)
	for i := from; i <= to; i++ {
		p.AreaTopNotCorrected += t.Y[i] / float64(to-from+1)
		p.AreaTop += (t.Y[i] - t.Baseline[min(max(i, b.Lo), b.Hi)]) / float64(to-from+1)
	}
	// Noise always has a highest point, even where it adds up to nothing.
	if p.AreaTop < 0 || p.Area == 0 {
		p.AreaTop = 0
	}
	return p
}

// Flank returns how many points beside a peak show the level there.
func (b Bounds) Flank() int { return max(3, (b.Hi-b.Lo)/4) }

// LocalBaseline draws the baseline under peaks, which must be in order and must
// not overlap. Peaks too close for a level to show between them form a chain.
// A chain's baseline is a line between the levels on its two sides, bent down
// wherever the smoothed trace at an inner bound is lower still. variance gives
// the noise of a smoothed intensity.
func (t *Tools) LocalBaseline(trace *Trace, smooth []float64, variance func(y float64) float64, peaks []Bounds) {
	// A level far above the trace at the bound is some other peak's flank.
	capped := func(level float64, bound int) float64 {
		if level <= smooth[bound] {
			return level
		}
		return min(level, max(smooth[bound], 0)+3*math.Sqrt(variance(smooth[bound])))
	}
	trace.Baseline = dsp.Zeros(trace.Baseline, len(trace.Y))
	free := 0 // the first point after the last chain
	for len(peaks) > 0 {
		n := 1
		for n < len(peaks) && peaks[n].Lo-peaks[n-1].Hi < min(peaks[n].Flank(), peaks[n-1].Flank()) {
			n++
		}
		first, last, next := peaks[0], peaks[n-1], len(trace.Y)
		if n < len(peaks) {
			next = peaks[n].Lo + 1
		}
		left := capped(t.level(trace.Y[max(free, first.Lo-first.Flank()):first.Lo+1]), first.Lo)
		right := capped(t.level(trace.Y[last.Hi:min(next, last.Hi+last.Flank()+1)]), last.Hi)
		// Where the run's edge cuts a peak or its flank, the trace there may not be at its level.
		if first.Lo < first.Flank() {
			left = min(left, right)
		}
		if last.Hi+last.Flank() >= len(trace.Y) {
			right = min(left, right)
		}
		from, level := first.Lo, left
		for _, p := range peaks[:n-1] {
			onLine := left + (right-left)*float64(p.Hi-first.Lo)/float64(max(1, last.Hi-first.Lo))
			if low := math.Max(smooth[p.Hi], 0); low < onLine {
				drawLine(trace.Baseline[from:p.Hi+1], level, low)
				from, level = p.Hi, low
			}
		}
		drawLine(trace.Baseline[from:last.Hi+1], level, right)
		peaks, free = peaks[n:], last.Hi
	}
}

func (t *Tools) level(y []float64) float64 {
	empty := 0
	for _, v := range y {
		empty += dsp.One(v == 0)
	}
	if empty >= len(y)-len(y)/4 { // the usual case, and the same result
		return 0
	}
	t.work = append(t.work[:0], y...)
	return dsp.MidMean(t.work)
}

func drawLine(dst []float64, from, to float64) {
	if from == 0 && to == 0 {
		return
	}
	slope := (to - from) / float64(max(1, len(dst)-1))
	for i := range dst {
		dst[i] = from + slope*float64(i)
	}
}
