package dsp

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

func cheapest(costs [][]float64, taken uint) float64 {
	if len(costs) == 0 {
		return 0
	}
	best := math.Inf(1)
	for j, cost := range costs[0] {
		if taken>>j&1 == 0 {
			best = min(best, cost+cheapest(costs[1:], taken|1<<j))
		}
	}
	return best
}

func TestAssignIsAsCheapAsTryingAll(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rows := rapid.IntRange(1, 5).Draw(t, "rows")
		n := rows + rapid.IntRange(0, 2).Draw(t, "spare")
		costs := rapid.SliceOfN(rapid.SliceOfN(rapid.Float64Range(-9, 9), n, n), rows, rows).Draw(t, "costs")
		total, taken := 0.0, map[int]bool{}
		for i, j := range Assign(costs) {
			total, taken[j] = total+costs[i][j], true
		}
		if want := cheapest(costs, 0); len(taken) != rows || math.Abs(total-want) > 1e-9 {
			t.Fatalf("got %v in %d columns, want %v", total, len(taken), want)
		}
	})
}
