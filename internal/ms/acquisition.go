package ms

import (
	"cmp"
	"math"
	"slices"

	"github.com/elute-ms/elute/internal/dsp"
)

// This file cuts a trace into the acquisitions that it holds: steps 2 to 4 of series.go.

// Acquisitions returns the acquisitions that a chromatogram holds, in order of time and without senseless points.
func (c *Chromatogram) Acquisitions() (all []Chromatogram) {
	const mostSignal = 1e30 // as for a spectrum's points
	y := make([]float64, len(c.Intensity))
	for i, v := range c.Intensity {
		if v > 0 && v < mostSignal {
			y[i] = v
		}
	}
	for _, part := range acquisitions(c.RT, y) {
		all = append(all, Chromatogram{c.ID, c.Polarity, c.Transition, pick(c.RT, part), pick(y, part)})
	}
	return all
}

// acquisitions returns the places of each acquisition's points.
func acquisitions(rt, y []float64) (parts [][]int) {
	var order []int
	for i, t := range rt {
		if math.Abs(t) <= LongestRun {
			order = append(order, i)
		}
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(rt[i], rt[j]) })
	turns := [][]int{order}
	if zigzags(pick(y, order)) {
		turns = make([][]int, 2)
		for k, i := range order {
			turns[k%2] = append(turns[k%2], i)
		}
	}
	for _, turn := range turns {
		turn = slices.CompactFunc(turn, func(i, j int) bool { return rt[i] == rt[j] })
		pause := max(pauseSteps*dsp.MedianStep(pick(rt, turn)), leastPause)
		for from, k := 0, 1; k <= len(turn); k++ {
			if k == len(turn) || rt[turn[k]]-rt[turn[k-1]] > pause {
				if k-from > 2 {
					parts = append(parts, turn[from:k])
				}
				from = k
			}
		}
	}
	return parts
}

// zigzags reports whether a trace's points are far more like their next but one than their next.
func zigzags(y []float64) bool {
	var next, beyond float64
	for i := 2; i < len(y); i++ {
		next, beyond = next+math.Abs(y[i]-y[i-1]), beyond+math.Abs(y[i]-y[i-2])
	}
	// In noise the two sums are alike, and over a peak the first is half of the second.
	return len(y) >= 3*leastSeries && next > 1.6*beyond && countAbove(y, 0) >= leastSeries
}

func countAbove(y []float64, level float64) (n int) {
	for _, v := range y {
		if v > level {
			n++
		}
	}
	return n
}

// isSteady reports whether scans come at the pace of a cycle. A scheduled method's
// cycle grows and shrinks, but slowly.
func isSteady(rt []float64) bool {
	const slowest = 10.0 / 60 // minutes; DDA comes back to a lasting ion less often
	steady := 0
	for i := 2; i+1 < len(rt); i++ {
		// Over two steps, as a method may take one precursor twice in a cycle.
		if a, b := rt[i]-rt[i-2], rt[i+1]-rt[i-1]; a < 1.5*b && b < 1.5*a {
			steady++
		}
	}
	return len(rt) >= leastSeries && 10*steady >= 8*(len(rt)-3) && dsp.MedianStep(rt) < slowest
}

func pick[T any](values []T, places []int) []T {
	picked := make([]T, len(places))
	for k, i := range places {
		picked[k] = values[i]
	}
	return picked
}
