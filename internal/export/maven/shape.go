package maven

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/result"
)

// LeastNoise is the floor that El-MAVEN puts under the noise in a ratio of signal to it.
const LeastNoise = 10

// shape is what El-MAVEN reports of a peak, and only its trace shows. Without one it is NaN.
type shape struct {
	apexMZ, medianMZ, meanMZ, lowMZ, highMZ float64
	// signalToBaseline is the height over the highest of LeastNoise, the baseline and the trace at the bounds.
	signalToBaseline float64
}

// shapeOf takes a peak that is scaled, and a trace that is not.
func shapeOf(p *ms.Peak, c *result.Column, trace *result.Trace) shape {
	none := math.NaN()
	s := shape{cmp.Or(p.MZ, none), none, none, none, none, none}
	if n := len(trace.RT); n == 0 || !(trace.RT[0] <= p.RTMax && p.RTMin <= trace.RT[n-1] && p.RTMin <= p.RTMax) {
		return s
	}
	// The bounds are scans, but a project's alignment brings them back only roughly.
	first, last := nearest(trace.RT, p.RTMin), nearest(trace.RT, p.RTMax)
	y, mz, height := trace.Intensity[first:last+1], trace.MZ[first:last+1], p.Height/scaling(c)
	apex := nearest(y, height)
	if imported := p.MZ > 0; imported && !(math.Abs(y[apex]-height) <= 0.01*height) {
		return s // it is not the trace that the peak was drawn on, as when the alignment was not stored
	}
	s.apexMZ = cmp.Or(p.MZ, mz[apex], none)
	s.signalToBaseline = p.Height / max(LeastNoise, p.Baseline, scaling(c)*y[0], scaling(c)*y[len(y)-1])
	if points := slices.DeleteFunc(slices.Clone(mz), func(x float64) bool { return x == 0 }); len(points) > 0 {
		s.medianMZ, s.meanMZ, s.lowMZ, s.highMZ = dsp.Median(points), stat.Mean(points, nil), slices.Min(points), slices.Max(points)
	}
	return s
}

// nearest returns the place of the value that is nearest to x.
func nearest(values []float64, x float64) (place int) {
	for i, v := range values {
		if math.Abs(v-x) < math.Abs(values[place]-x) {
			place = i
		}
	}
	return place
}

// traceMargin is how far a trace reaches beyond its group or peak, in minutes.
const traceMargin = 2
