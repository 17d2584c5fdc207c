package maven

import (
	"cmp"
	"math"
	"slices"

	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/result"
)

// slack allows for the rounding of stored times, in minutes.
const slack = 1e-4

// shape is what El-MAVEN reports of a peak, and only its trace shows. Without one it is NaN.
type shape struct {
	apexMZ, medianMZ, meanMZ, lowMZ, highMZ float64
	// signalToBaseline is the height over the highest of 10, the baseline and the trace at the bounds.
	signalToBaseline float64
}

// shapeOf takes a peak that is scaled, and a trace that is not.
func shapeOf(p *ms.Peak, c *result.Column, trace *result.Trace) shape {
	none := math.NaN()
	s := shape{cmp.Or(p.MZ, none), none, none, none, none, none}
	first, _ := slices.BinarySearch(trace.RT, p.RTMin-slack)
	end, _ := slices.BinarySearch(trace.RT, p.RTMax+slack)
	if end <= first {
		return s
	}
	s.signalToBaseline = p.Height / max(10, p.Baseline, scaling(c)*trace.Intensity[first], scaling(c)*trace.Intensity[end-1])
	var points []float64
	var sum float64
	for i := first; i < end; i++ {
		if mz := trace.MZ[i]; mz > 0 {
			points, sum = append(points, mz), sum+mz
			if math.Abs(trace.RT[i]-p.RT) <= slack {
				s.apexMZ = cmp.Or(p.MZ, mz)
			}
		}
	}
	if points != nil {
		s.medianMZ, s.meanMZ, s.lowMZ, s.highMZ = dsp.Median(points), sum/float64(len(points)), slices.Min(points), slices.Max(points)
	}
	return s
}
