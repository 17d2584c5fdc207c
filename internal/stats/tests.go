package stats

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// moments returns the mean and the sum of squares about it. They are taken
// from the first value, so that equal values have a spread of exactly 0.
func moments(x []float64) (mean, squares float64) {
	if len(x) == 0 {
		return math.NaN(), math.NaN()
	}
	for _, v := range x {
		mean += v - x[0]
	}
	mean /= float64(len(x))
	for _, v := range x {
		d := v - x[0] - mean
		squares += d * d
	}
	return x[0] + mean, squares
}

// meanAndError returns the mean and its squared standard error, which is NaN for fewer than two values.
func meanAndError(x []float64) (mean, variance float64) {
	mean, squares := moments(x)
	return mean, squares / float64(len(x)*(len(x)-1))
}

// tailOfF returns the chance of an F above f. It keeps its digits far out, where 1 - CDF is 0.
func tailOfF(f, above, below float64) float64 {
	return mathext.RegIncBeta(below/2, above/2, below/(below+above*f))
}

// Welch returns t for b less a, and its two-sided p, without assuming equal
// variances (Welch 1947). Both are NaN if a set has under two values, or neither has a spread.
func Welch(a, b []float64) (t, p float64) {
	meanA, va := meanAndError(a)
	meanB, vb := meanAndError(b)
	if !(va+vb > 0) {
		return math.NaN(), math.NaN()
	}
	t = (meanB - meanA) / math.Sqrt(va+vb)
	share := va / (va + vb)
	freedom := 1 / (share*share/float64(len(a)-1) + (1-share)*(1-share)/float64(len(b)-1))
	return t, tailOfF(t*t, 1, freedom)
}

// Paired returns t for the differences b[i] - a[i], and its two-sided p. Both are NaN if those have no spread.
func Paired(a, b []float64) (t, p float64) {
	differences := make([]float64, len(a))
	for i := range a {
		differences[i] = b[i] - a[i]
	}
	mean, variance := meanAndError(differences)
	// Equal differences still differ by their rounding.
	if !(math.Sqrt(variance) > 1e-12*math.Abs(mean)) {
		return math.NaN(), math.NaN()
	}
	t = mean / math.Sqrt(variance)
	return t, tailOfF(t*t, 1, float64(len(a)-1))
}

// ANOVA returns F and p of the one-way analysis of variance. Both are NaN if a set is empty, or none has a spread.
func ANOVA(sets ...[]float64) (f, p float64) {
	var n, total, within, between float64
	means := make([]float64, len(sets))
	for i, x := range sets {
		mean, squares := moments(x)
		means[i], n, total, within = mean, n+float64(len(x)), total+mean*float64(len(x)), within+squares
	}
	if len(sets) < 2 || !(within > 0) {
		return math.NaN(), math.NaN()
	}
	for i, x := range sets {
		between += float64(len(x)) * math.Pow(means[i]-total/n, 2)
	}
	k := float64(len(sets))
	f = between / (k - 1) / (within / (n - k))
	return f, tailOfF(f, k-1, n-k)
}
