package detect

import (
	"math"

	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/peak"
)

// merged holds the traces of one slice. Between slices, all are zero.
type merged struct {
	mz      float64
	samples []scanTrace
	// On the grid:
	sum    []float64 // the merged trace
	moment []float64 // its points' distances from mz, weighted by intensity
	// tallest is the highest that any one sample is, where it has three points
	// running. It shows a peak of one sample, which a sum of many can drown.
	tallest []float64

	smooth, baseline, signal []float64
	unrest                   peak.UnrestMeter
}

// scanTrace is one sample's trace, by scan.
type scanTrace struct {
	y, moment []float32
	touched   []int32
	// baseline is that of the whole trace, worked out when first needed.
	baseline []float64
	maven    mavenTrace
	// bookmarks holds where the last slice began among the sample's points, and its two isotopes.
	bookmarks [3]int
}

// from returns the points from an m/z on. Slices go in order, so it looks near a bookmark, where the points are in the cache.
func (t *scanTrace) from(bookmark int, points []ms.Point, mz float64) []ms.Point {
	t.bookmarks[bookmark] = ms.SearchNear(points, mz, t.bookmarks[bookmark])
	return points[t.bookmarks[bookmark]:]
}

func (m *merged) reset(p *Plan) {
	m.samples = make([]scanTrace, len(p.sources))
	var arena dsp.Arena[float32]
	for i, s := range p.sources {
		m.samples[i] = scanTrace{y: arena.Take(len(s.RT)), moment: arena.Take(len(s.RT))}
	}
	m.sum, m.moment, m.tallest = dsp.Zeros(m.sum, p.grid.n), dsp.Zeros(m.moment, p.grid.n), dsp.Zeros(m.tallest, p.grid.n)
}

func (m *merged) load(p *Plan, points [][]ms.Point, mz float64) {
	m.mz = mz
	window, add := p.tolerance.Window(mz), p.Settings.Traces.Mode == "sum"
	for i := range m.samples {
		t := &m.samples[i]
		m.foresee(p, points, i, window.Min)
		for _, point := range t.from(0, points[i], window.Min) {
			if point.MZ > window.Max {
				break
			}
			y, moment := point.Intensity, point.Intensity*float32(point.MZ-mz)
			switch old := t.y[point.Scan]; {
			case old == 0:
				t.touched = append(t.touched, point.Scan)
			case add:
				y, moment = y+old, moment+t.moment[point.Scan]
			case y <= old:
				continue
			}
			t.y[point.Scan], t.moment[point.Scan] = y, moment
		}
		if 2*len(t.touched) > len(t.y) && len(t.y) > 2 {
			m.addDense(&p.sources[i], t)
		} else {
			m.add(&p.sources[i], t)
		}
	}
}

// ahead is how many samples ahead their memory is asked for. The traces of a large
// study do not fit the caches, and waiting for them would take most of its time.
const ahead = 2

// About so many points and scans make a peak.
const somePoints, someScans = 40, 24

// foresee fetches the points of one later sample, and where those of a nearer one will go.
func (m *merged) foresee(p *Plan, points [][]ms.Point, sample int, mz float64) {
	if i := sample + 2*ahead; i < len(points) {
		at := m.samples[i].bookmarks[0]
		dsp.Prefetch(points[i], at, at+2*somePoints)
	}
	if i := sample + ahead; i < len(points) {
		t, s := &m.samples[i], &p.sources[i]
		if own := t.from(0, points[i], mz); len(own) > somePoints/4 {
			scan := int(own[somePoints/4].Scan)
			from, to := scan-someScans, scan+someScans
			dsp.Prefetch(t.y, from, to)
			dsp.Prefetch(t.moment, from, to)
			dsp.Prefetch(s.first, from, to)
			dsp.Prefetch(s.steps, from, to)
			dsp.Prefetch(s.part, from, to)
		}
	}
}

// add interpolates a sample's trace onto the grid. Each point adds its share to
// the grid points on both sides of it, so the work follows the points, not the scans.
func (m *merged) add(s *source, t *scanTrace) {
	last := int32(len(t.y) - 1)
	for _, scan := range t.touched {
		y := t.y[scan]
		from, to := s.first[scan], s.first[scan+1]
		m.moment[from] += float64(t.moment[scan] * s.steps[scan])
		// Most scans have one grid point on each side. Whether they have neighbours cannot be foreseen.
		if scan > 0 && scan < last && to == from+1 && s.first[scan-1] == from-1 {
			before, after := t.y[scan-1], t.y[scan+1]
			m.sum[from] += float64(y * (1 - s.part[from]))
			m.sum[from-1] += float64(y * s.part[from-1])
			level := math.Float64bits(float64(before+2*y+after)/4) & -uint64(dsp.One(before != 0)&dsp.One(after != 0))
			m.tallest[from] = higher(m.tallest[from], math.Float64frombits(level))
			continue
		}
		for g := from; g < to; g++ {
			m.sum[g] += float64(y * (1 - s.part[g]))
		}
		if scan == 0 {
			continue
		}
		for g := s.first[scan-1]; g < from; g++ {
			m.sum[g] += float64(y * s.part[g])
		}
		if scan == last || t.y[scan-1] == 0 || t.y[scan+1] == 0 {
			continue
		}
		level := float64(t.y[scan-1]+2*y+t.y[scan+1]) / 4
		for g := from; g == from || g < to; g++ {
			m.tallest[g] = higher(m.tallest[g], level)
		}
	}
}

// addDense does as add does, for a trace with signal in most scans. Going in
// order of time makes its branches predictable, which is several times quicker.
func (m *merged) addDense(s *source, t *scanTrace) {
	sum, y, scan := m.sum, t.y, 0
	for _, even := range s.even {
		if dsp.HasVectors {
			m.addScans(s, t, scan, even.from)
			g := s.first[even.from]
			addEvenAVX2(&sum[g], &m.moment[g], &m.tallest[g], &s.part[g], &y[even.from], &t.moment[even.from], &s.steps[even.from], even.to-even.from)
			scan = even.to
		}
	}
	m.addScans(s, t, scan, len(y)-1)
	last := len(y) - 1
	m.moment[s.first[last]] += float64(t.moment[last] * s.steps[last])
	// Runs begin and end at different times. A background is carried on beyond
	// them, or the sum would climb and fall there like a peak.
	for g := range s.first[0] {
		sum[g] += float64(y[0]+y[1]+y[2]) / 3
	}
	for g := int(s.first[last]); g < len(sum); g++ {
		sum[g] += float64(y[last]+y[last-1]+y[last-2]) / 3
	}
}

// addScans adds what lies from one scan up to another.
func (m *merged) addScans(s *source, t *scanTrace, first, end int) {
	for scan := first; scan < end; scan++ {
		now, after, from, to := t.y[scan], t.y[scan+1], s.first[scan], s.first[scan+1]
		m.moment[from] += float64(t.moment[scan] * s.steps[scan])
		level := 0.0
		if scan > 0 && t.y[scan-1] > 0 && now > 0 && after > 0 {
			level = float64(t.y[scan-1]+2*now+after) / 4
		}
		m.tallest[from] = higher(m.tallest[from], level)
		for g := from; g < to; g++ {
			m.sum[g] += float64(now + s.part[g]*(after-now))
			m.tallest[g] = higher(m.tallest[g], level)
		}
	}
}

// higher is max for numbers that are not negative, without a branch.
func higher(a, b float64) float64 {
	return math.Float64frombits(max(math.Float64bits(a), math.Float64bits(b)))
}

func (m *merged) unload() {
	for i := range m.samples {
		t := &m.samples[i]
		if 8*len(t.touched) > len(t.y) {
			clear(t.y)
			clear(t.moment)
		} else {
			for _, scan := range t.touched {
				t.y[scan], t.moment[scan] = 0, 0
			}
		}
		t.touched, t.baseline, t.maven.known = t.touched[:0], t.baseline[:0], false
	}
	clear(m.sum)
	clear(m.moment)
	clear(m.tallest)
}

// mzWithin returns the intensity-weighted m/z between two grid points.
func (m *merged) mzWithin(from, to int) float64 {
	var weight, moment float64
	for g := from; g <= to; g++ {
		weight, moment = weight+m.sum[g], moment+m.moment[g]
	}
	if weight == 0 {
		return m.mz
	}
	return m.mz + moment/weight
}
