package survey

import (
	"cmp"
	"math"
	"slices"

	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/ms"
)

const (
	// narrowestPPM is the least tolerance. Below it, the slow wander of any
	// instrument's calibration would break traces.
	narrowestPPM = 3
	// leastUnitTolerance, in Da, allows for an ion's m/z being pulled by its
	// unresolved neighbours, which landmarks are too tall to show.
	leastUnitTolerance = 0.3
	// gridSteps is the least tolerance where m/z is rounded, in steps of the rounding.
	gridSteps = 2.5
)

// deviation is how far a point lies from its landmark's m/z.
type deviation struct {
	mz, distance, intensity float64
}

// provisionalTolerance is wide enough to hold a strong ion's points.
func (s *Surveyor) provisionalTolerance(points []ms.Point, strong float32) ms.Tolerance {
	const usualPPM, doubtfulPPM = 10, 50
	probes := min(100, 2*s.tracks) // a large run has many bands, and each probe costs more
	tops := s.placesFrom(points, strong)
	var relative, masses []float64
	for k := 0; k < len(tops); k += len(tops)/probes + 1 {
		has := func(offsets ...int32) bool {
			return !slices.ContainsFunc(offsets, func(offset int32) bool {
				_, ok := gapToScan(points, int(tops[k]), offset, 4*len(s.rt))
				return !ok
			})
		}
		// Noise has a neighbour in one scan often enough, but not in three.
		gap, ok := gapToScan(points, int(tops[k]), 1, 4*len(s.rt))
		if !ok && !has(-1) && has(-2, 2, 4) {
			s.skipping++
		}
		if ok && has(-1, 2) {
			s.running++
			relative, masses = append(relative, gap/points[tops[k]].MZ), append(masses, points[tops[k]].MZ)
		}
	}
	// Seven tenths of the gaps lie within 1.5 standard deviations of one point.
	ppm := max(narrowestPPM, 1e6*8*dsp.Quantile(relative, 0.7))
	if len(relative) == 0 { // nothing but noise here; the other bands know better
		ppm = cmp.Or(medianOf(s.provisional, func(t ms.Tolerance) float64 { return t.PPM }), usualPPM)
	}
	// Where even the strongest points are noise, the gaps say nothing. But an
	// instrument that parts two ions is more accurate than their distance.
	if ppm > doubtfulPPM {
		ppm = min(ppm, max(doubtfulPPM, 0.6*s.closestPPM(points)))
	}
	t := ms.Tolerance{PPM: ppm}
	if grid := gridStep(points); grid > 0 {
		s.grids = append(s.grids, grid)
		t.MDa = 1000 * gridSteps * grid
	}
	if width := t.At(dsp.Median(masses)); width > ms.UnitResolution {
		t = ms.Tolerance{MDa: 1000 * widestTolerance}
	}
	s.provisional = append(s.provisional, t)
	return t
}

// gapToScan returns the distance from a point to the nearest of like
// intensity in a scan nearby, looking at a limited number of points.
func gapToScan(points []ms.Point, i int, offset int32, furthest int) (gap float64, ok bool) {
	p := points[i]
	gap = widestTolerance
	for _, step := range []int{-1, 1} {
		for j := i + step; j >= max(0, i-furthest) && j < min(len(points), i+furthest); j += step {
			q := points[j]
			distance := math.Abs(q.MZ - p.MZ)
			if distance >= gap {
				break
			}
			if q.Scan == p.Scan+offset && q.Intensity < 4*p.Intensity && p.Intensity < 4*q.Intensity {
				gap, ok = distance, true
			}
		}
	}
	return gap, ok
}

// closestPPM returns how close together two points of one scan commonly come.
func (s *Surveyor) closestPPM(points []ms.Point) float64 {
	latest := make([]float64, len(s.rt))
	s.work = s.work[:0]
	for i, p := range points {
		if i%8 == 0 {
			s.work = append(s.work, 1e6*(p.MZ-latest[p.Scan])/p.MZ)
		}
		latest[p.Scan] = p.MZ
	}
	return dsp.Quantile(s.work, 0.02)
}

// gridStep returns the step to which m/z has been rounded, if that is coarse
// enough to hide the scatter, or else 0.
func gridStep(points []ms.Point) float64 {
	// Fewer distinct values could all be round by chance.
	const probes, leastDistinct = 200, 5
	for _, step := range []float64{0.1, 0.05, 0.01} {
		distinct, off, last := 0, 0, 0.0
		for i := 0; i < len(points); i += len(points)/probes + 1 {
			if mz := points[i].MZ; mz != last {
				distinct, last = distinct+1, mz
				if math.Abs(math.Remainder(mz, step)) > 2e-7*mz { // the error of 32 bits
					off++
				}
			}
		}
		if distinct >= leastDistinct && 20*off <= distinct {
			return step
		}
	}
	return 0
}

// tolerance returns a window that holds nearly all of an ion's weak points.
func (s *Surveyor) tolerance() ms.Tolerance {
	const leastDeviations = 60
	t := ms.Tolerance{
		PPM: medianOf(s.provisional, func(t ms.Tolerance) float64 { return t.PPM }),
		MDa: medianOf(s.provisional, func(t ms.Tolerance) float64 { return t.MDa }),
	}
	if len(s.deviations) < leastDeviations {
		return t
	}
	// The very weakest are as often noise as the ion's own.
	intensity := func(d deviation) float64 { return d.intensity }
	levels := ms.Range{Min: quantileOf(s.deviations, 0.1, intensity), Max: quantileOf(s.deviations, 0.45, intensity)}
	weak := slices.DeleteFunc(s.deviations, func(d deviation) bool { return !levels.Contains(d.intensity) })
	// The deviations come band by band, so they ascend in m/z.
	light, heavy := weak[:len(weak)/3], weak[len(weak)/3:]
	grid := gridSteps * dsp.Median(s.grids)
	inDa, inPPM := func(d deviation) float64 { return d.distance }, func(d deviation) float64 { return 1e6 * d.distance / d.mz }
	if width := max(grid, reach(weak, inDa)); width > ms.UnitResolution {
		return ms.Tolerance{MDa: 1000 * min(max(width, leastUnitTolerance), widestTolerance)}
	}
	t = ms.Tolerance{PPM: max(narrowestPPM, reach(heavy, inPPM)), MDa: 1000 * max(grid, reach(light, inDa))}
	// A least width in mDa is kept only where light ions clearly need one.
	if grid == 0 && reach(light, inPPM) < 1.3*t.PPM {
		t.MDa = 0
	}
	return t
}

// reach returns four standard deviations of the deviations. Real errors have
// longer tails than normal ones, so it goes by the ninth tenth of them; but not
// far beyond what their median says, since the tail holds noise points too.
func reach(deviations []deviation, size func(deviation) float64) float64 {
	const ninthTenth = 1.645 // of the sizes of normal errors, in standard deviations
	return 4 * min(quantileOf(deviations, 0.9, size)/ninthTenth, 1.1*dsp.MADToSigma*medianOf(deviations, size))
}
