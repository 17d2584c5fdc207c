package qc

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/elute-ms/elute/internal/dsp"
)

// This file measures the peak of one chromatogram.

// measureChromatogram takes times in minutes, and gives them in seconds.
func measureChromatogram(rt, y []float64) []Value {
	var m measurer
	q, apex := quantiles(y, 0, 0.05, 0.1, 0.25, 0.5, 0.75, 1), floats.MaxIdx(y)
	base, top := q[2], y[apex]
	m.add("maxIntensity", none, "", nil, top)
	m.add("intensityMean", none, "", nil, mean(y))
	m.add("intensitySd", none, "", nil, deviation(y))
	m.add("intensityQuartiles", none, "", quartiles, q[3:6]...)
	m.add("intensityRange", none, "", ends, q[0], top)
	m.add("peakCount", none, "", nil, float64(len(y)))
	m.add("baselineIntensity", none, "", nil, q[1])
	m.add("signalToNoiseRatio", none, "", nil, over(top, dsp.Spread(shares(y, q[4], 1))))
	m.add("xicFwhm", none, "", nil, 60*(crossing(rt, y, apex, 1)-crossing(rt, y, apex, -1)))
	left, right := boundaries(y, apex, base+0.1*(top-base))
	m.add("peakBoundary", none, "", []string{"left", "right"}, 60*rt[left], 60*rt[right])
	m.add("peakWidth", none, "", nil, 60*(rt[right]-rt[left]))
	m.add("gaussianSimilarity", none, "", []string{"similarity", "residual"}, likenessToABell(rt[left:right+1], y[left:right+1])...)
	m.add("peakProminence", none, "", nil, over(top-base, base))
	return m.values
}

// over is a ratio that needs a divisor above zero.
func over(x, divisor float64) float64 {
	if divisor > 0 {
		return x / divisor
	}
	return missing
}

// crossing returns the time at which a peak has fallen to half, in a direction.
func crossing(rt, y []float64, apex, by int) float64 {
	for i := apex + by; i >= 0 && i < len(y) && y[apex] > 0; i += by {
		if half := y[apex] / 2; y[i] <= half {
			return rt[i] + (rt[i-by]-rt[i])*(half-y[i])/(y[i-by]-y[i])
		}
	}
	return missing
}

// boundaries returns the valleys beside an apex if both are low, and otherwise the nearest low points.
func boundaries(y []float64, apex int, low float64) (left, right int) {
	walk := func(by int, onward func(i int) bool) int {
		i := apex
		for i+by >= 0 && i+by < len(y) && onward(i) {
			i += by
		}
		return i
	}
	left, right = walk(-1, func(i int) bool { return y[i-1] < y[i] }), walk(1, func(i int) bool { return y[i+1] < y[i] })
	if y[left] <= low && y[right] <= low {
		return left, right
	}
	high := func(i int) bool { return y[i] > low }
	return walk(-1, high), walk(1, high)
}

// likenessToABell returns the best correlation with a Beta(a, 5) density, a being 3 to 5,
// and the standard deviation of their difference when both are scaled to a top of 1.
func likenessToABell(rt, y []float64) []float64 {
	const leastPoints = 5
	best, bell := []float64{missing, missing}, make([]float64, len(y))
	for a := 3.0; a <= 5 && len(y) >= leastPoints; a += 0.5 {
		for i, x := range shares(rt, rt[0], rt[len(rt)-1]-rt[0]) {
			bell[i] = math.Pow(x, a-1) * math.Pow(1-x, 4)
		}
		if r := dsp.Correlation(bell, y); !(r <= best[0]) {
			residuals := shares(y, 0, slices.Max(y))
			floats.AddScaled(residuals, -1/slices.Max(bell), bell)
			best = []float64{r, deviation(residuals)}
		}
	}
	return best
}
