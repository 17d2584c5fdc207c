package score

import (
	"cmp"
	"math"
	"slices"
	"sort"
)

// Target is something that a table should have a row for.
type Target struct {
	MZ, RT             float64
	MZWindow, RTWindow float64 // to each side
	Polarity           string
}

// Match pairs targets with a table's rows one to one, the closest pairs first.
// It returns each target's row, or -1.
func Match(targets []Target, t *Table) []int {
	mz, rt, polarity := t.Numbers("mz"), t.Numbers("rt"), t.Texts("polarity")
	byMZ := make([]int, len(mz))
	for i := range byMZ {
		byMZ[i] = i
	}
	slices.SortFunc(byMZ, func(a, b int) int { return cmp.Compare(mz[a], mz[b]) })
	type pair struct {
		target, row int
		distance    float64
	}
	var pairs []pair
	for i, target := range targets {
		first := sort.Search(len(byMZ), func(j int) bool { return mz[byMZ[j]] >= target.MZ-target.MZWindow })
		for _, row := range byMZ[first:] {
			x, y := (mz[row]-target.MZ)/target.MZWindow, (rt[row]-target.RT)/target.RTWindow
			if x > 1 {
				break
			}
			if math.Abs(y) <= 1 && (polarity[row] == "" || target.Polarity == "" || polarity[row] == target.Polarity) {
				pairs = append(pairs, pair{i, row, x*x + y*y})
			}
		}
	}
	slices.SortStableFunc(pairs, func(a, b pair) int { return cmp.Compare(a.distance, b.distance) })
	rows, taken := slices.Repeat([]int{-1}, len(targets)), make([]bool, len(mz))
	for _, p := range pairs {
		if rows[p.target] < 0 && !taken[p.row] {
			rows[p.target], taken[p.row] = p.row, true
		}
	}
	return rows
}

// Share is a count of successes among trials.
type Share struct{ Hits, Of int }

// Add counts one trial.
func (s *Share) Add(hit bool) {
	if s.Of++; hit {
		s.Hits++
	}
}

// Value returns the share, or NaN without trials.
func (s Share) Value() float64 { return float64(s.Hits) / float64(s.Of) }

// Quantile returns a quantile of values, or NaN if there are none.
func Quantile(values []float64, q float64) float64 {
	if len(values) == 0 {
		return math.NaN()
	}
	sorted := slices.Sorted(slices.Values(values))
	place := q * float64(len(sorted)-1)
	below, part := math.Modf(place)
	return sorted[int(below)]*(1-part) + sorted[int(math.Ceil(place))]*part
}
