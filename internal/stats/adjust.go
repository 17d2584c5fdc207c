package stats

import (
	"cmp"
	"math"
	"slices"
)

// Adjust corrects p values for their number, by "bh" (Benjamini and Hochberg 1995),
// "holm" (Holm 1979), "bonferroni" or "none". NaN is no test: it stays, and does not count.
func Adjust(p []float64, correction string) []float64 {
	var order []int
	for i := range p {
		if !math.IsNaN(p[i]) {
			order = append(order, i)
		}
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Compare(p[i], p[j]) })
	q, n := slices.Clone(p), float64(len(order))
	switch correction {
	case "bh":
		least := 1.0
		for rank, i := range slices.Backward(order) {
			least = min(least, p[i]*n/float64(rank+1))
			q[i] = least
		}
	case "holm":
		most := 0.0
		for rank, i := range order {
			most = max(most, p[i]*(n-float64(rank)))
			q[i] = min(most, 1)
		}
	case "bonferroni":
		for _, i := range order {
			q[i] = min(p[i]*n, 1)
		}
	}
	return q
}
