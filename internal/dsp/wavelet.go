package dsp

import (
	"math"
	"slices"
)

// daubechies8 is the low-pass filter that takes a signal apart (Daubechies 1992, table 6.1).
var daubechies8 = [...]float64{
	-0.00011747678412476953, 0.0006754494064505693, -0.00039174037337694705, -0.004870352993451574,
	0.008746094047405777, 0.013981027917398282, -0.044088253930794755, -0.017369301001807547,
	0.12874742662047847, 0.0004724845739132828, -0.2840155429615469, -0.015829105256349306,
	0.5853546836542067, 0.6756307362972898, 0.31287159091429995, 0.05441584224310401,
}

const taps = len(daubechies8)

func highPass(k int) float64 { return float64(2*(k%2)-1) * daubechies8[taps-1-k] }

// Denoise shrinks a signal's wavelet details toward zero (Donoho 1995, doi:10.1109/18.382009),
// down to a number of levels. The threshold is so many standard deviations of the finest details.
func Denoise(y []float64, levels int, sigmas float64) []float64 {
	threshold := math.NaN()
	var denoise func(y []float64, levels int) []float64
	denoise = func(y []float64, levels int) []float64 {
		if levels == 0 || len(y) < taps {
			return slices.Clone(y)
		}
		coarse, details := split(y)
		if math.IsNaN(threshold) {
			threshold = sigmas * Spread(slices.Clone(details))
		}
		for i, d := range details {
			details[i] = math.Copysign(max(math.Abs(d)-threshold, 0), d)
		}
		return join(denoise(coarse, levels-1), details, len(y))
	}
	return denoise(y, levels)
}

// split takes a signal one level apart. Beyond its ends it is mirrored.
func split(y []float64) (coarse, details []float64) {
	n := len(y)
	coarse, details = make([]float64, (n+taps-1)/2), make([]float64, (n+taps-1)/2)
	for i := range coarse {
		for k := range taps {
			at := 2*i + 1 - k
			v := y[min(max(at, -1-at), 2*n-1-at)]
			coarse[i], details[i] = coarse[i]+daubechies8[k]*v, details[i]+highPass(k)*v
		}
	}
	return coarse, details
}

// join is the inverse of split, for a signal of n points.
func join(coarse, details []float64, n int) []float64 {
	y := make([]float64, n)
	for i := range coarse {
		for k := range taps {
			if at := 2*i + 1 - k; at >= 0 && at < n {
				y[at] += daubechies8[k]*coarse[i] + highPass(k)*details[i]
			}
		}
	}
	return y
}

// Haar returns a signal's Haar wavelet transform at the scale 2k, which is a smoothed
// slope: the sum of the k points from each on, less that of the k before it.
func Haar(y []float64, k int) []float64 {
	slope := make([]float64, len(y))
	for i := range y {
		for j := range k {
			slope[i] += y[min(i+j, len(y)-1)] - y[max(i-1-j, 0)]
		}
	}
	return slope
}
