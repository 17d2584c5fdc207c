package align

import (
	"cmp"
	"math"
	"slices"

	"github.com/elute-ms/elute/internal/ms"
)

// On a real column each class of compounds drifts in its own way, which a smooth
// warp cannot follow. So the last step moves each knot toward the landmarks right
// beside it. That follows single compounds, so it is kept too small to mix up peaks.

const (
	polishings = 2
	// furthestMove of a knot in one polishing, in peak widths. Landmarks twice as far off have no say.
	furthestMove = 0.1
	// inertia is the weight of a vote to stay: that of one typical landmark.
	inertia = 1
)

type vote struct{ move, weight float64 }

// polished moves each knot of a spline's warp by the weighted median of the residuals around it.
func polished(warp ms.Warp, matches []match, width float64) ms.Warp {
	s, limit := spline{from: warp.Raw[0], step: warp.Raw[1] - warp.Raw[0]}, furthestMove*width
	var votes [knots][]vote
	for _, m := range matches {
		if residual := m.target - warp.Apply(m.raw); math.Abs(residual) < 2*limit {
			knot, part := s.place(m.raw)
			votes[knot] = append(votes[knot], vote{residual, m.weight * (1 - part)})
			votes[knot+1] = append(votes[knot+1], vote{residual, m.weight * part})
		}
	}
	shifts := make([]float64, knots)
	for k := range shifts {
		move := weightedMedian(append(votes[k], vote{0, inertia}))
		shifts[k] = warp.Aligned[k] - warp.Raw[k] + min(max(move, -limit), limit)
	}
	return warpOf(s.from, s.step, shifts)
}

func weightedMedian(votes []vote) float64 {
	slices.SortStableFunc(votes, func(a, b vote) int { return cmp.Compare(a.move, b.move) })
	left := 0.0
	for _, v := range votes {
		left += v.weight / 2
	}
	for _, v := range votes {
		if left -= v.weight; left <= 0 {
			return v.move
		}
	}
	return 0
}
