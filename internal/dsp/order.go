// Package dsp holds the numerical tools for signals: smoothers, baselines,
// centroiding and robust statistics. It knows nothing of mass spectrometry's files.
package dsp

import (
	"math"
	"slices"
)

// MADToSigma turns a median absolute deviation into a normal standard deviation.
const MADToSigma = 1.4826

// Quantile returns the q-quantile of x, interpolating between neighbours, or 0
// if x is empty. It reorders x.
func Quantile(x []float64, q float64) float64 {
	if len(x) == 0 {
		return 0
	}
	place := q * float64(len(x)-1)
	k := int(place)
	selectQuickly(x, k)
	if part := place - float64(k); part > 0 {
		return x[k] + part*(slices.Min(x[k+1:])-x[k])
	}
	return x[k]
}

// Median returns the median of x, or 0 if x is empty. It reorders x.
func Median(x []float64) float64 { return Quantile(x, 0.5) }

// Spread returns a robust standard deviation of x about zero. It overwrites x.
func Spread(x []float64) float64 {
	for i, v := range x {
		x[i] = math.Abs(v)
	}
	return MADToSigma * Median(x)
}

// selectQuickly is selectNth by Lomuto's partition, which needs no branch: the processor
// cannot foresee a comparison with the pivot. It leaves the other values in another order.
func selectQuickly(x []float64, k int) {
	const few = 8
	for len(x) > few {
		a, b, c := x[len(x)/4], x[len(x)/2], x[len(x)*3/4]
		pivot, below := max(min(a, b), min(max(a, b), c)), 0
		for i, v := range x {
			x[i], x[below] = x[below], v
			below += One(v < pivot)
		}
		switch {
		case k < below:
			x = x[:below]
		case below > len(x)/16:
			x, k = x[below:], k-below
		default: // many are equal
			selectNth(x, k)
			return
		}
	}
	selectNth(x, k)
}

// selectNth puts the value of rank k at x[k], and none that is less after it (Hoare).
func selectNth(x []float64, k int) {
	for lo, hi := 0, len(x)-1; lo < hi; {
		a, b, c := x[lo], x[(lo+hi)/2], x[hi]
		if b < a {
			a, b = b, a
		}
		pivot := b
		if c < b {
			if pivot = a; c > a {
				pivot = c
			}
		}
		i, j := lo, hi
		for i <= j {
			for x[i] < pivot {
				i++
			}
			for x[j] > pivot {
				j--
			}
			if i <= j {
				x[i], x[j] = x[j], x[i]
				i, j = i+1, j-1
			}
		}
		switch {
		case k <= j:
			hi = j
		case k >= i:
			lo = i
		default:
			return
		}
	}
}

// MedianStep returns the typical distance between neighbours of an ascending x.
func MedianStep(x []float64) float64 {
	var steps []float64
	for i := 1; i < len(x); i++ {
		steps = append(steps, x[i]-x[i-1])
	}
	return Median(steps)
}

// Round returns x with a number of significant digits.
func Round(x float64, digits int) float64 {
	if x == 0 {
		return 0
	}
	places := digits - 1 - int(math.Floor(math.Log10(math.Abs(x))))
	if places < 0 {
		return math.Round(x/math.Pow10(-places)) * math.Pow10(-places)
	}
	return math.Round(x*math.Pow10(places)) / math.Pow10(places)
}

// MidMean returns the mean of the middle half of x, or 0 if x is empty. It
// resists outliers as the median does, but does not jump. It reorders x.
func MidMean(x []float64) float64 {
	if len(x) == 0 {
		return 0
	}
	if cut := len(x) / 4; cut > 0 {
		selectNth(x, cut)
		x = x[cut:]
		selectNth(x, len(x)-cut)
		x = x[:len(x)-cut]
	}
	sum := 0.0
	for _, v := range x {
		sum += v
	}
	return sum / float64(len(x))
}

// Correlation returns Pearson's correlation, or 0 if either series is constant.
func Correlation(x, y []float64) float64 {
	var sx, sy, sxx, syy, sxy float64
	for i, a := range x {
		b := y[i]
		sx, sy, sxx, syy, sxy = sx+a, sy+b, sxx+a*a, syy+b*b, sxy+a*b
	}
	n := float64(len(x))
	if vx, vy := n*sxx-sx*sx, n*syy-sy*sy; vx > 1e-12*n*sxx && vy > 1e-12*n*syy {
		return (n*sxy - sx*sy) / math.Sqrt(vx*vy)
	}
	return 0
}
