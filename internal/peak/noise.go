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

// Unrest is the measured variance of a smoothed trace, block by block.
type Unrest struct {
	variances []float64
	size      int
	work      []float64
}

// Measure takes a trace, the peak width in points, and the size of a noise
// spike, up to which nothing is left out. quiet is the number of empty points
// known to lie around the trace.
func (u *Unrest) Measure(y []float64, width, spike float64, quiet int) {
	lag := max(2, int(width+0.5))
	blocks := max(1, len(y)/(blockWidths*lag))
	u.size, u.variances = len(y)/blocks+1, u.variances[:0]
	stride := max(1, lag/3)
	for from := 0; from < len(y); from += u.size {
		u.work = u.work[:0]
		for i := max(from, lag); i < min(from+u.size, len(y)-lag); i += stride {
			u.work = append(u.work, math.Abs(y[i]-(y[i-lag]+y[i+lag])/2))
		}
		zeros := max(0, min(quiet, blockWidths*lag-u.size)) / stride
		u.variances = append(u.variances, trimmedSquare(u.work, zeros, spike)/1.5)
	}
}

// trimmedSquare returns the mean square of the sizes that are not outliers, with
// a number of zeros added to them.
func trimmedSquare(sizes []float64, zeros int, kept float64) float64 {
	// Four tenths of normal deviates are under 0.52 standard deviations.
	const share, perSigma, outlier = 0.4, 0.524, 3
	if rank := share*float64(len(sizes)+zeros) - float64(zeros); rank > 0 {
		kept = max(kept, outlier/perSigma*dsp.Quantile(sizes, rank/float64(len(sizes))))
	}
	sum, n := 0.0, zeros
	for _, v := range sizes {
		if v <= kept {
			sum, n = sum+v*v, n+1
		}
	}
	return sum / float64(max(n, 1))
}

// At returns the variance at a point.
func (u *Unrest) At(i int) float64 { return u.variances[i/u.size] }
