package detect

import (
	"cmp"
	"math"
	"slices"
)

// dropDuplicates leaves one row for an ion that two slices have both seen. It
// leaves the features in order of m/z.
func (d *Detector) dropDuplicates() {
	// An ion's outlying points can make a faint copy of it just beyond the tolerance.
	const copyReach, copyShare = 1.4, 0.2
	// Two views of one peak lie within so many of its widths.
	const sameTime = 0.7
	slices.SortStableFunc(d.found, func(a, b found) int { return cmp.Compare(a.MZ, b.MZ) })
	// The slice that holds an ion whole has the most of its signal. But one that
	// lies between two ions has more still, and gives itself away by its quality.
	merit := func(i int) float64 { return d.found[i].signal * (0.01 + d.found[i].Quality) }
	order := make([]int, len(d.found))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(merit(j), merit(i)) })
	duplicate, settled := make([]bool, len(d.found)), make([]bool, len(d.found))
	for _, i := range order {
		best := &d.found[i]
		settled[i] = true
		tolerance := d.tolerance.At(best.MZ)
		for _, step := range []int{-1, 1} {
			for j := i + step; !duplicate[i] && j >= 0 && j < len(d.found) && math.Abs(d.found[j].MZ-best.MZ) < copyReach*tolerance; j += step {
				other := &d.found[j]
				if settled[j] {
					continue
				}
				together := math.Abs(other.RT-best.RT) <= max(sameTime*best.Width, d.grid.step)
				sameIon := math.Abs(other.MZ-best.MZ) < tolerance || other.signal < copyShare*best.signal
				if together && sameIon && other.search != best.search || d.repeats(other, best) {
					duplicate[j] = true
				}
			}
		}
	}
	kept := d.found[:0]
	for i, f := range d.found {
		if !duplicate[i] {
			kept = append(kept, f)
		}
	}
	d.found = kept
}

// repeats reports whether most of a feature's signal is in cells that have the very same apex in another. Their times
// can be far apart: of a rare ion in a large study, it is the noise of the many that says where the feature lies.
func (d *Detector) repeats(f, other *found) bool {
	if drift := 2 * d.Settings.Grouping.Limit(max(f.Width, other.Width)); f.RTMin > other.RTMax+drift || other.RTMin > f.RTMax+drift {
		return false
	}
	shared := 0.0
	for i := range f.Peaks {
		if p, q := &f.Peaks[i], &other.Peaks[i]; p.RT == q.RT && p.Height == q.Height && q.Area >= p.Area/2 {
			shared += p.Area
		}
	}
	return shared > f.signal/2
}
