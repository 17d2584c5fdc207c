package ms

import (
	"math"
	"slices"

	"github.com/elute-ms/elute/internal/dsp"
)

// Splitting a run's MS2 scans into the series that traces can be drawn from:
//
//  1. Scans of one polarity, precursor, energy and method belong together.
//  2. A long pause ends one acquisition of them, and begins another.
//  3. Those that come at a steady pace are a series, as in SRM, PRM and SWATH.
//     The rest were chosen as the run went (DDA), and are spectra only.
//  4. A series whose signal zigzags is two acquisitions that the file does not mark.
//  5. A series that lists the same few m/z throughout is SRM, and becomes chromatograms.

// Fragmentation is an MS2 scan, without its points.
type Fragmentation struct {
	RT float64
	Precursor
	Intensity float32 // of all its points
	Polarity  Polarity
}

// Series is the MS2 scans that follow one precursor window through time.
type Series struct {
	Polarity Polarity
	Precursor
	Scans []int32   // as numbered by Fragments.Add, ascending
	RT    []float64 // strictly ascending
}

const (
	// leastSeries is the fewest scans that could show a peak.
	leastSeries = 8
	// mostProducts is more transitions than any method has for one precursor.
	mostProducts = 32
	// pauseSteps is the length of a pause that ends an acquisition, in usual steps.
	pauseSteps = 20
	// leastPause, in minutes, keeps a few lost cycles of a quick method from being one.
	leastPause = 0.5
)

type seriesKey struct {
	polarity       Polarity
	centre, energy float64
	method         string
}

type acquisition struct {
	key   seriesKey
	scans []int32
	base  float64 // the m/z of its last scan's tallest point
	// products holds every m/z that it lists, and points each scan's by the place
	// of their m/z there. Both are nil once there are too many for SRM.
	products []float64
	points   map[int32][]productPoint
}

type productPoint struct {
	place     int
	intensity float64
}

// Fragments gathers a run's MS2 scans. Its zero value is ready.
type Fragments struct {
	Scans          []Fragmentation
	acquisitions   []*acquisition
	byKey          map[seriesKey]*acquisition
	jumps, heights []float64 // of the tallest point's m/z from scan to scan; of one point a scan
}

// Add notes an MS2 scan and returns its number, or -1 for one without time or precursor.
func (f *Fragments) Add(s *Spectrum) int32 {
	if !s.HasTime() || s.Precursor.MZ <= 0 {
		return -1
	}
	number, sum, tallest := int32(len(f.Scans)), 0.0, 0
	for i, y := range s.Intensity {
		if sum += y; y > s.Intensity[tallest] {
			tallest = i
		}
	}
	f.Scans = append(f.Scans, Fragmentation{s.RT, s.Precursor, float32(sum), s.Polarity})
	a := f.acquisitionOf(s)
	a.scans = append(a.scans, number)
	if len(s.MZ) > 0 {
		if jump := math.Abs(s.MZ[tallest] - a.base); jump < 0.5 { // the same fragment again
			f.jumps = append(f.jumps, jump)
		}
		a.base = s.MZ[tallest]
		if y := s.Intensity[int(number)%len(s.MZ)]; y > 0 {
			f.heights = append(f.heights, y)
		}
	}
	a.notePoints(number, s)
	return number
}

func (f *Fragments) acquisitionOf(s *Spectrum) *acquisition {
	// The selected ion of a fixed window can wander; the window does not.
	centre := s.Precursor.MZ
	if w := s.Precursor.Isolation; w.Width() > 0 {
		centre = (w.Min + w.Max) / 2
	}
	key := seriesKey{s.Polarity, math.Round(1000 * centre), s.Precursor.Energy, s.Filter}
	if s.Filter == "" {
		key.method = s.Mode
	}
	if f.byKey == nil {
		f.byKey = map[seriesKey]*acquisition{}
	}
	if f.byKey[key] == nil {
		f.byKey[key] = &acquisition{key: key, points: map[int32][]productPoint{}}
		f.acquisitions = append(f.acquisitions, f.byKey[key])
	}
	return f.byKey[key]
}

func (a *acquisition) notePoints(scan int32, s *Spectrum) {
	for i := 0; i < len(s.MZ) && a.points != nil; i++ {
		place := slices.Index(a.products, s.MZ[i])
		if place < 0 {
			place, a.products = len(a.products), append(a.products, s.MZ[i])
		}
		if a.points[scan] = append(a.points[scan], productPoint{place, s.Intensity[i]}); len(a.products) > mostProducts {
			a.products, a.points = nil, nil
		}
	}
}

// Scatter returns how far a fragment's m/z typically moves from one scan to the next, or NaN.
func (f *Fragments) Scatter() float64 {
	if len(f.jumps) < leastSeries {
		return math.NaN()
	}
	return dsp.Median(f.jumps)
}

// Quantile returns a quantile of the intensities, from a sample of them.
func (f *Fragments) Quantile(q float64) float64 { return dsp.Quantile(f.heights, q) }

// Series returns the series, and the transitions of those that are SRM.
func (f *Fragments) Series() (series []Series, transitions []Chromatogram) {
	for _, a := range f.acquisitions {
		if len(a.scans) < leastSeries {
			continue
		}
		if srm := f.transitions(a); srm != nil {
			transitions = append(transitions, srm...)
			continue
		}
		rt, y := make([]float64, len(a.scans)), make([]float64, len(a.scans))
		for i, scan := range a.scans {
			rt[i], y[i] = f.Scans[scan].RT, float64(f.Scans[scan].Intensity)
		}
		for _, part := range acquisitions(rt, y) {
			s := Series{Polarity: a.key.polarity, Precursor: f.Scans[a.scans[0]].Precursor, Scans: pick(a.scans, part), RT: pick(rt, part)}
			if isSteady(s.RT) && slices.IsSorted(s.Scans) {
				series = append(series, s)
			}
		}
	}
	return series, transitions
}

// transitions returns the chromatograms of an SRM acquisition, or nil if it is none.
func (f *Fragments) transitions(a *acquisition) (all []Chromatogram) {
	points, byTurns := 0, len(a.products) > 1
	for _, scan := range a.scans {
		points, byTurns = points+len(a.points[scan]), byTurns && len(a.points[scan]) <= 1
	}
	// Measured m/z never repeat exactly; those of a method do.
	if points < leastSeries/2*len(a.products) {
		return nil
	}
	for place, mz := range a.products {
		c := Chromatogram{Polarity: a.key.polarity, Transition: Transition{f.Scans[a.scans[0]].MZ, mz, a.key.energy}}
		for _, scan := range a.scans {
			if i := slices.IndexFunc(a.points[scan], func(p productPoint) bool { return p.place == place }); i >= 0 {
				c.RT, c.Intensity = append(c.RT, f.Scans[scan].RT), append(c.Intensity, a.points[scan][i].intensity)
			} else if !byTurns { // some writers leave the zeros out
				c.RT, c.Intensity = append(c.RT, f.Scans[scan].RT), append(c.Intensity, 0)
			}
		}
		all = append(all, slices.DeleteFunc(c.Acquisitions(), func(c Chromatogram) bool { return !isSteady(c.RT) })...)
	}
	if len(all) == 0 {
		return nil
	}
	return all
}
