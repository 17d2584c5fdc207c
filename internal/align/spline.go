package align

import (
	"cmp"
	"math"
	"slices"

	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/ms"
)

// Fitting one run's warp, as a penalised linear spline (Eilers and Marx 1996,
// doi:10.1214/ss/1038425655) of its shift against raw time:
//
//  1. A running median of the shifts gives a start that wrong matches cannot move.
//  2. Weigh each match by Tukey's bisquare of its residual.
//  3. Solve for a range of penalties, and keep the best by generalised
//     cross-validation. Repeat from 2.
//  4. Hold the slope within bounds, which makes the warp monotonic.

const (
	knots      = 64
	reweighing = 3
	// caution is how much more each degree of freedom counts in cross-validation,
	// which left to itself follows the noise.
	caution = 1.4
	// leastSlope is the most that a stretch of a run may be squeezed.
	leastSlope = 0.25
	// leastShifted is the number of matches that must agree on a plain shift.
	leastShifted = 3
	// A peak's width over finestScatter is the least scale of residuals. That keeps
	// near-perfect data from having good matches rejected.
	finestScatter = 20
)

// fitWarp returns a run's warp, and whether it had to be a cautious one. chance
// is the scatter from which matches are taken to be chance ones, as in a failed injection.
func fitWarp(matches []match, span ms.Range, scales Scales, chance float64) (warp ms.Warp, cautious bool) {
	width := scales.Width
	plain := shifted(unchanged(span), matches, width)
	if scales.ShiftOnly {
		return plain, false
	}
	if shareWeights(matches, width) < enoughCompounds || span.Width() == 0 {
		return plain, true
	}
	s := spline{matches: matches, from: span.Min, step: span.Width() / (knots - 1)}
	residuals := runningMedianResiduals(matches)
	scale := 0.0
	for range reweighing {
		scale = max(dsp.Spread(slices.Clone(residuals)), width/finestScatter)
		s.fit(residuals, scale)
		for i, m := range matches {
			knot, part := s.place(m.raw)
			residuals[i] = m.target - m.raw - s.shifts[knot]*(1-part) - s.shifts[knot+1]*part
		}
	}
	if scale > chance {
		return plain, true
	}
	return warpOf(s.from, s.step, s.shifts), false
}

// shareWeights sorts matches by time, and returns the number of compounds among
// them. A compound's isotopes and adducts all have its own error in time, so
// they share one weight: otherwise a dozen compounds could pass for a consensus.
func shareWeights(matches []match, width float64) (compounds int) {
	slices.SortFunc(matches, func(a, b match) int {
		if a.raw != b.raw {
			return cmp.Compare(a.raw, b.raw)
		}
		return cmp.Compare(a.mz, b.mz)
	})
	for ; len(matches) > 0; compounds++ {
		n, total := 0, 0.0
		for ; n < len(matches) && matches[n].raw-matches[0].raw < width/6; n++ {
			total += matches[n].weight
		}
		// By the root, as a crowded moment may hold several compounds after all.
		for i := range matches[:n] {
			matches[i].weight /= math.Sqrt(total)
		}
		matches = matches[n:]
	}
	return compounds
}

// shifted moves a warp by the median residual of the matches, if they agree on one.
func shifted(warp ms.Warp, matches []match, width float64) ms.Warp {
	residuals := make([]float64, len(matches))
	for i, m := range matches {
		residuals[i] = m.target - warp.Apply(m.raw)
	}
	shift := dsp.Median(residuals)
	for i := range residuals {
		residuals[i] -= shift
	}
	uncertainty := dsp.Spread(residuals) / math.Sqrt(float64(len(matches))/caution)
	if len(matches) < leastShifted || uncertainty > max(math.Abs(shift), width/2) {
		return warp
	}
	moved := ms.Warp{Raw: warp.Raw}
	for _, rt := range warp.Aligned {
		moved.Aligned = append(moved.Aligned, rt+shift)
	}
	return moved
}

type spline struct {
	matches    []match // in ascending raw time
	from, step float64
	shifts     []float64 // at each knot
}

// place returns the knot before a time, and how far the time lies toward the next.
func (s *spline) place(rt float64) (knot int, part float64) {
	x := (rt - s.from) / s.step
	knot = min(max(int(x), 0), knots-2)
	return knot, x - float64(knot)
}

// runningMedianResiduals holds the shifts of matches, which ascend in time, against their neighbours'.
func runningMedianResiduals(matches []match) []float64 {
	n := len(matches)
	radius := max(7, n/25)
	residuals := make([]float64, n)
	var window []float64
	median := 0.0
	for i, m := range matches {
		if i%(radius/4) == 0 {
			window = window[:0]
			for _, near := range matches[max(0, i-radius):min(n, i+radius+1)] {
				window = append(window, near.target-near.raw)
			}
			median = dsp.Median(window)
		}
		residuals[i] = m.target - m.raw - median
	}
	return residuals
}

// fit sets the shifts, given each match's residual and their spread.
func (s *spline) fit(residuals []float64, scale float64) {
	var diagonal, first, right [knots]float64
	var total, squares float64
	for i, m := range s.matches {
		w := m.weight * bisquare(residuals[i], scale)
		knot, b := s.place(m.raw)
		a, shift := 1-b, m.target-m.raw
		diagonal[knot] += w * a * a
		diagonal[knot+1] += w * b * b
		first[knot] += w * a * b
		right[knot] += w * a * shift
		right[knot+1] += w * b * shift
		total, squares = total+w, squares+w*shift*shift
	}
	var system dsp.Pentadiagonal
	best := math.Inf(1)
	for lambda := 1e5; lambda > 0.05; lambda /= 5 {
		system.Reset(knots)
		copy(system.Diagonal, diagonal[:])
		copy(system.First, first[:])
		system.Penalise(lambda)
		// A slight penalty on slope levels the shift off beyond the last anchors.
		for k, tension := 0, min(lambda, 10)/10; k+1 < knots; k++ {
			system.Diagonal[k] += tension
			system.Diagonal[k+1] += tension
			system.First[k] -= tension
		}
		system.Factor()
		shifts := right
		system.Solve(shifts[:])
		misfit, freedom := squares, 0.0
		inverse, inverseFirst := system.InverseBand()
		for k, x := range shifts {
			misfit += x * (diagonal[k]*x - 2*right[k])
			freedom += diagonal[k]*inverse[k] + 2*first[k]*inverseFirst[k]
			if k+1 < knots {
				misfit += 2 * first[k] * x * shifts[k+1]
			}
		}
		left := max(total-caution*freedom, 1e-9)
		if score := max(misfit, 0) / (left * left); score < best || s.shifts == nil {
			best, s.shifts = score, shifts[:]
		}
	}
}
