package stats

import (
	"math"
	"slices"
)

// mostExact is the size of the smaller set up to which p is exact, as in SciPy.
const mostExact = 8

// Ranker does rank tests, and keeps the exact distributions that it has worked out. The zero Ranker is ready.
type Ranker struct{ tails map[[2]int][]float64 }

// MannWhitney returns U, the number of pairs in which b is above a, and its
// two-sided p (Mann and Whitney 1947). That is exact for a small set without ties.
// Otherwise it is the normal approximation, corrected for ties and continuity.
func (r *Ranker) MannWhitney(a, b []float64) (u, p float64) {
	if len(a) == 0 || len(b) == 0 {
		return math.NaN(), math.NaN()
	}
	a, b = slices.Clone(a), slices.Clone(b)
	slices.Sort(a)
	slices.Sort(b)
	ties := 0.0
	for i, j := 0, 0; i < len(a) || j < len(b); {
		value, fromA, fromB := math.Inf(1), i, j
		if i < len(a) {
			value = a[i]
		}
		if j < len(b) {
			value = min(value, b[j])
		}
		if math.IsNaN(value) {
			return value, value
		}
		for i < len(a) && a[i] == value {
			i++
		}
		for j < len(b) && b[j] == value {
			j++
		}
		tied := float64(i - fromA + j - fromB)
		u, ties = u+float64(j-fromB)*float64(fromA+i)/2, ties+tied*tied*tied-tied
	}
	pairs, n := float64(len(a)*len(b)), float64(len(a)+len(b))
	if small := min(len(a), len(b)); ties == 0 && small <= mostExact {
		return u, min(1, 2*r.tail(small, max(len(a), len(b)))[int(min(u, pairs-u))])
	}
	variance := pairs / 12 * (n + 1 - ties/(n*(n-1)))
	return u, min(1, math.Erfc((math.Abs(u-pairs/2)-0.5)/math.Sqrt(2*variance)))
}

// tail returns the chance of at most each U, up to the middle. The counts of U
// are the coefficients of the product of (1 - x^(n+i)) / (1 - x^i), for i from 1 to m.
func (r *Ranker) tail(m, n int) []float64 {
	if known := r.tails[[2]int{m, n}]; known != nil {
		return known
	}
	counts, orders := make([]float64, m*n/2+1), 1.0
	counts[0] = 1
	for i := 1; i <= m; i++ {
		for u := len(counts) - 1; u >= n+i; u-- {
			counts[u] -= counts[u-n-i]
		}
		for u := i; u < len(counts); u++ {
			counts[u] += counts[u-i]
		}
		orders = orders * float64(n+i) / float64(i)
	}
	sum := 0.0
	for u, count := range counts {
		sum += count
		counts[u] = sum / orders
	}
	if r.tails == nil {
		r.tails = map[[2]int][]float64{}
	}
	r.tails[[2]int{m, n}] = counts
	return counts
}
