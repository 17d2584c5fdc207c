package detect

import (
	"math"
	"slices"

	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/ms"
)

// Cutting a band into mass slices:
//
//  1. Sweep each sample's points in ascending m/z, remembering the latest one in
//     every scan. A point whose neighbours in time have just gone by completes a
//     trail: one m/z in three scans running, which a noise spike never makes.
//  2. Keep the strongest trail in each narrow cell of m/z.
//  3. From the strongest down, a trail centres a slice unless one is near already.

type slicer struct {
	latest []ms.Point
	// For each cell: the sum of its strongest trail or else what that must pass, the trail's m/z, and whether it centres a slice.
	bars  []float32
	cells []float64
	taken []bool
	order []uint64
}

// trailShare is the least mean of a trail, as a share of the least height. The
// points beside a narrow peak's apex are much lower than it.
const trailShare = 0.5

// sliceSpacing is the least distance between slices, in tolerances. They overlap,
// so that every ion lies well inside one.
const sliceSpacing = 0.7

// centres returns the m/z of the band's slices, in ascending order.
func (s *slicer) centres(p *Plan, band ms.Range, points [][]ms.Point) []float64 {
	from, to := math.Inf(1), math.Inf(-1)
	reach := p.widen(band, pointMargin-searchMargin)
	for _, sample := range points {
		sample = between(sample, reach)
		if n := len(sample); n > 0 {
			from, to = min(from, sample[0].MZ), max(to, sample[n-1].MZ)
		}
	}
	if from > to {
		return nil
	}
	// A sparse band can span all of the m/z range, so its cells are on a log
	// scale, on which the tolerance is narrowest at the top.
	relative := max(sliceSpacing*p.tolerance.At(to)/to, 1e-7)
	cells := cellScale{origin: math.Float64bits(from), shift: uint(min(max(0, 52+math.Ilogb(relative)), 63))}
	s.cells = dsp.Resize(s.cells, cells.of(to)+1)
	s.bars = dsp.Resize(s.bars, len(s.cells))
	least := max(0, math.Nextafter32(float32(3*trailShare*p.LeastHeight), -1))
	for i := range s.bars {
		s.bars[i] = least
	}
	for i, sample := range points {
		s.sweep(p, between(sample, reach), len(p.sources[i].RT), cells)
	}
	// Most cells are empty, and their memory is never touched.
	s.order = s.order[:0]
	for i, bar := range s.bars {
		if bar > least {
			s.order = append(s.order, uint64(^math.Float32bits(bar))<<32|uint64(i))
		}
	}
	slices.Sort(s.order) // the strongest first, and then by m/z
	s.taken = dsp.Zeros(s.taken, len(s.cells))
	var centres []float64
	for _, key := range s.order {
		cell := uint32(key)
		mz, crowded := s.cells[cell], false
		window := p.tolerance.Scale(sliceSpacing).Window(mz)
		for near := cells.of(max(from, window.Min)); near <= cells.of(min(to, window.Max)); near++ {
			crowded = crowded || s.taken[near] && window.Contains(s.cells[near])
		}
		if s.taken[cell] = !crowded; !crowded && band.Contains(mz) {
			centres = append(centres, mz)
		}
	}
	slices.Sort(centres)
	return centres
}

// between is ms.Within for a wide range.
func between(points []ms.Point, r ms.Range) []ms.Point {
	return points[ms.SearchMZ(points, r.Min):ms.SearchMZ(points, r.Max)]
}

// cellScale numbers cells by the leading bits of m/z, which grow as its logarithm does.
type cellScale struct {
	origin uint64
	shift  uint
}

func (c cellScale) of(mz float64) int {
	return int(math.Float64bits(mz)>>(c.shift&63) - c.origin>>(c.shift&63))
}

// trails gives the two scans that make a trail with the middle one of five, by a bit for each of the other four that has the ion.
var trails = [16]struct {
	a, b uint8
	is   float32
}{
	{2, 2, 0}, {2, 2, 0}, {2, 2, 0}, {1, 0, 1}, {2, 2, 0}, {2, 2, 0}, {1, 3, 1}, {1, 3, 1},
	{2, 2, 0}, {2, 2, 0}, {2, 2, 0}, {1, 0, 1}, {3, 4, 1}, {3, 4, 1}, {1, 3, 1}, {1, 3, 1},
}

func (s *slicer) sweep(p *Plan, points []ms.Point, scans int, cells cellScale) {
	const pad = 2 // scans of nothing at both ends spare the checks of bounds
	s.latest = dsp.Resize(s.latest, scans+2*pad)
	for i := range s.latest {
		s.latest[i] = ms.Point{MZ: math.Inf(-1)}
	}
	relative, absolute := p.tolerance.PPM*1e-6, p.tolerance.MDa*1e-3
	latest, bars := s.latest, s.bars
	for i, point := range points {
		width := relative * point.MZ
		if width < absolute {
			width = absolute
		}
		reach := point.MZ - width
		near := (*[2*pad + 1]ms.Point)(latest[point.Scan:])
		// A weak point must not hide a strong one of the same ion and scan.
		if near[pad].MZ >= reach && near[pad].Intensity > point.Intensity {
			continue
		}
		if near[pad] = point; i < 2 || points[i-2].MZ < reach { // as for most spikes
			continue
		}
		// Both neighbours make a trail, or else two on one side. Which it is cannot be foreseen, so a table tells.
		seen := dsp.One(near[0].MZ >= reach) | dsp.One(near[1].MZ >= reach)<<1 | dsp.One(near[3].MZ >= reach)<<2 | dsp.One(near[4].MZ >= reach)<<3
		pair := &trails[seen&15]
		a, b := &near[pair.a], &near[pair.b]
		sum := point.Intensity + a.Intensity + b.Intensity
		// Counted from the highest of the three, rounding cannot leave the band.
		below := (float64(a.Intensity)*(point.MZ-a.MZ) + float64(b.Intensity)*(point.MZ-b.MZ)) / float64(sum)
		mz := point.MZ - below
		if cell := min(max(0, cells.of(mz)), len(bars)-1); sum*pair.is > bars[cell] {
			s.cells[cell], bars[cell] = mz, sum
		}
	}
}
