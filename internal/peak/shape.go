package peak

import (
	"math"

	"github.com/elute-ms/elute/internal/dsp"
)

// Shape describes how much a stretch of trace looks like a chromatographic peak.
type Shape struct {
	// Height is that of the fitted bell, above the baseline.
	Height float64
	// Fit is the correlation with a bell that has the peak's two half widths.
	Fit float64
	// Residual is the standard deviation about that bell.
	Residual float64
	// Flank is the standard deviation of the trace beside the peak.
	Flank float64
	// Raggedness is 0 for a trace that only rises and then falls; it grows by 1
	// for each further rise and fall of the full height (as in MassCube).
	Raggedness float64
	// Gaps is the share of its upper half's scans that hold nothing.
	Gaps float64
	// Unbroken is the longest series of points above the baseline.
	Unbroken int
}

// Describe measures the shape within bounds, given the peak's centre and half
// widths. beside is the free stretch around the bounds, in which noise shows.
func Describe(y, baseline []float64, b, beside Bounds, centre, left, right float64) Shape {
	var s Shape
	var sumY, sumB, sumYY, sumBB, sumYB, travel, top float64
	// What noise decides is counted without a branch.
	last, series, unbroken, core, gaps := 0.0, 0, 0, 0, 0
	for i := b.Lo; i <= b.Hi; i++ {
		v, m := y[i]-baseline[i], Bell(float64(i)-centre, left, right)
		sumY, sumB, sumYY, sumBB, sumYB = sumY+v, sumB+m, sumYY+v*v, sumBB+m*m, sumYB+v*m
		travel, last, top = travel+math.Abs(v-last), v, max(top, v)
		core, gaps = core+dsp.One(m >= 0.5), gaps+dsp.One(m >= 0.5)&dsp.One(y[i] == 0)
		series = (series + 1) & -dsp.One(v > 0)
		unbroken = max(unbroken, series)
	}
	s.Unbroken, s.Gaps = unbroken, float64(gaps)/float64(max(core, 1))
	n := float64(b.Hi - b.Lo + 1)
	varY, varB, cov := sumYY-sumY*sumY/n, sumBB-sumB*sumB/n, sumYB-sumY*sumB/n
	if varY <= 0 || varB <= 0 || top <= 0 {
		return s
	}
	s.Height, s.Fit = max(0, cov/varB), cov/math.Sqrt(varY*varB)
	s.Residual = math.Sqrt(max(0, varY-cov*cov/varB) / max(1, n-2))
	s.Raggedness = (travel+math.Abs(last))/(2*top) - 1
	// The quieter side counts, as the other may hold a neighbour.
	quietest := math.Inf(1)
	for _, side := range [2]struct{ from, to, edge int }{{beside.Lo, b.Lo, b.Lo}, {b.Hi + 1, beside.Hi + 1, b.Hi}} {
		squares := 0.0
		for _, v := range y[side.from:side.to] {
			squares += (v - baseline[side.edge]) * (v - baseline[side.edge])
		}
		if count := side.to - side.from; count >= 3 {
			quietest = min(quietest, squares/float64(count))
			s.Flank = math.Sqrt(quietest)
		}
	}
	return s
}

// Bell is a peak of height 1 at x = 0, with a half width for each side. It is a
// Gaussian to within 0.015, with slightly longer feet, as real peaks have; and
// it needs no exponential.
func Bell(x, left, right float64) float64 {
	if x < 0 {
		x /= left
	} else {
		x /= right
	}
	const eighthRootOfTwo = 1.0905077326652577
	v := 1 + (eighthRootOfTwo-1)*x*x
	v *= v
	v *= v
	return 1 / (v * v)
}
