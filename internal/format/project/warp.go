package project

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/elute-ms/elute/internal/ms"
)

type knot struct{ raw, aligned float64 }

// warp returns a sample's alignment. El-MAVEN lets one run backwards, which a warp may not.
func (c *contents) warp(s *sample) (w ms.Warp) {
	knots := s.knots
	if slices.ContainsFunc(s.polynomial, func(a float64) bool { return a != 0 }) {
		knots = knotsOf(s.polynomial, latest(c.groups))
	}
	knots = slices.DeleteFunc(knots, func(k knot) bool { return !(max(math.Abs(k.raw), math.Abs(k.aligned)) < ms.LongestRun) })
	if !slices.ContainsFunc(knots, func(k knot) bool { return k.raw != k.aligned }) {
		return w
	}
	slices.SortStableFunc(knots, func(a, b knot) int { return cmp.Compare(a.raw, b.raw) })
	knots = slices.CompactFunc(knots, func(a, b knot) bool { return a.raw == b.raw })
	kept := ascending(knots)
	if len(kept) < len(knots) {
		c.warn("the alignment of %s stands still or runs backwards at %d of its %d knots, which are left out; its peaks keep their times", s.Name, len(knots)-len(kept), len(knots))
	}
	for _, k := range kept {
		w.Raw, w.Aligned = append(w.Raw, k.raw), append(w.Aligned, k.aligned)
	}
	return w
}

// latest returns the time at which the last peak ends.
func latest(groups []*group) (rt float64) {
	for _, g := range groups {
		rt = max(rt, latest(g.children))
		for i := range g.peaks {
			if end := g.peaks[i].RTMax; end > rt {
				rt = end
			}
		}
	}
	return rt
}

// knotsOf follows a polynomial until it is a minute past an aligned time.
func knotsOf(polynomial []float64, end float64) (knots []knot) {
	const steps = 500 // up to the end; a run that lags needs more
	end++
	for i := 0; i <= 2*steps && (i == 0 || knots[i-1].aligned < end); i++ {
		k := knot{raw: end * float64(i) / steps}
		for _, a := range slices.Backward(polynomial) {
			k.aligned = k.aligned*k.raw + a
		}
		knots = append(knots, k)
	}
	return knots
}

// ascending returns the longest subsequence that ascends strictly in aligned time, so that a stray knot costs no others.
func ascending(knots []knot) []knot {
	var ends []int // of the best subsequence of each length
	before := make([]int, len(knots))
	for i, k := range knots {
		n := sort.Search(len(ends), func(j int) bool { return knots[ends[j]].aligned >= k.aligned })
		if n > 0 {
			before[i] = ends[n-1]
		}
		if n == len(ends) {
			ends = append(ends, i)
		}
		ends[n] = i
	}
	kept := make([]knot, len(ends))
	for n, i := len(ends)-1, ends[len(ends)-1]; n >= 0; n, i = n-1, before[i] {
		kept[n] = knots[i]
	}
	return kept
}
