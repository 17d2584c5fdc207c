package peak

import (
	"math"

	"github.com/elute-ms/elute/internal/dsp"
)

// Measuring the noise of a smoothed trace. A model of scan-to-scan noise misses
// what wanders over several scans, and that is just what passes for a peak:
//
//  1. Compare each point with the mean of the two that lie a peak width away.
//  2. In each block of the trace, leave out the differences that are far above
//     the usual ones, which are peaks, and take the mean square of the rest.

// blockWidths is the length of a block in peak widths: long enough for a few
// peaks not to fill it, and short enough to follow a gradient.
const blockWidths = 24

// Unrest is the measured noise of a stretch of smoothed trace.
type Unrest struct {
	Variance float64
	Level    float64 // the mean intensity of the stretch
}

// At returns the variance at an intensity. Noise that was measured on a tall,
// broad peak does not hold for a low one beside it.
func (u Unrest) At(y float64) float64 {
	if y < u.Level {
		return u.Variance * y * y / (u.Level * u.Level)
	}
	return u.Variance
}

// Scale returns the unrest of a sum of n times as many traces.
func (u Unrest) Scale(n float64) Unrest { return Unrest{u.Variance * n, u.Level * n} }

// UnrestMeter measures a trace's unrest, block by block.
type UnrestMeter struct {
	blocks []Unrest
	size   int
	work   []float64
}

// Measure takes a trace, the peak width in points, and the size of a noise
// spike, up to which nothing is left out. quiet is the number of empty points
// known to lie around the trace.
func (u *UnrestMeter) Measure(y []float64, width, spike float64, quiet int) {
	// Four tenths of normal deviates are under 0.524 standard deviations.
	const share, perSigma, outlier = 0.4, 0.524, 3
	// A scheduled transition is a few widths long, and one peak would fill every difference.
	// So the lag is shortened, and some of what the trace lacks is taken to be quiet.
	const leastLags = 16
	lag := max(2, min(int(width+0.5), (len(y)+quiet)/leastLags))
	quiet = max(quiet, min(int(leastLags*width)-len(y), len(y))/2)
	stride := max(1, lag/3)
	u.size, u.blocks = len(y)/max(1, len(y)/(blockWidths*lag))+1, u.blocks[:0]
	difference := func(i int) float64 { return math.Abs(y[i] - (y[i-lag]+y[i+lag])/2) }
	for start := 0; start < len(y); start += u.size {
		from, to := max(start, lag), min(start+u.size, len(y)-lag)
		n := max(0, min(quiet, blockWidths*lag-u.size)) / stride
		u.work = u.work[:0]
		for i := from; i < to; i += stride {
			u.work = append(u.work, difference(i))
		}
		limit := spike
		if rank := share*float64(len(u.work)+n) - float64(n); rank > 0 {
			limit = max(limit, outlier/perSigma*dsp.Quantile(u.work, rank/float64(len(u.work))))
		}
		var squares, level float64
		for i := from; i < to; i += stride {
			if d := difference(i); d <= limit {
				squares, level, n = squares+d*d, level+y[i], n+1
			}
		}
		// The difference has one and a half times a point's variance.
		u.blocks = append(u.blocks, Unrest{squares / 1.5 / float64(max(n, 1)), level / float64(max(n, 1))})
	}
}

// Near returns the unrest around a point.
func (u *UnrestMeter) Near(i int) Unrest { return u.blocks[i/u.size] }
