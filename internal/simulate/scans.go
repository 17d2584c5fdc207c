package simulate

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"slices"
	"sort"

	"github.com/elute-ms/elute/internal/ms"
)

// detector turns true intensities into recorded points.
type detector struct {
	random
	floor, ppm, offset float64
	closest            float64 // that two points of a scan can be, as a share of their m/z
	profile            profile
	polarity           ms.Polarity
	points             [][2]float64
}

// recordAll records ions at a multiple of their shares.
func (d *detector) recordAll(ions []Ion, y float64) {
	for i := range ions {
		if ion := &ions[i]; ion.Polarity == d.polarity && (ion.flicker == 0 || !d.chance(ion.flicker)) {
			d.record(ion.MZ*(1+ion.blur*1e-6*d.ppm*d.NormFloat64()), y*ion.Share)
		}
	}
}

// recordLabelled records a compound of a time course, at a time from its apex.
func (d *detector) recordLabelled(c *Compound, run int, dt, gain float64) {
	early, y := 0.0, c.Shape.At(dt)
	for i := range c.Ions {
		if ion := &c.Ions[i]; ion.Polarity == d.polarity {
			if ion.early != early {
				early, y = ion.early, c.Shape.At(dt+ion.early)
			}
			d.record(ion.inRuns[run].mz, gain*c.Heights[run]*y*ion.inRuns[run].share)
		}
	}
}

func (d *detector) record(mz, y float64) {
	if y < d.floor/3 {
		return
	}
	// Beside noise in proportion to the signal, there is that of counting ions.
	const ionsAtFloor = 100
	sigma := math.Sqrt(d.profile.noise*d.profile.noise + d.floor/y/ionsAtFloor)
	y *= math.Exp(sigma*d.NormFloat64() - sigma*sigma/2)
	if y < d.floor || d.chance(d.profile.dropouts*d.floor*d.floor/(y*y)) {
		return
	}
	scatter := d.ppm * math.Sqrt(1+3*d.floor/y)
	d.add(mz*(1+1e-6*(d.offset+scatter*d.NormFloat64())), y)
}

// add keeps m/z to 32 bits, as Thermo's instruments do.
func (d *detector) add(mz, y float64) {
	d.points = append(d.points, [2]float64{float64(float32(mz)), y})
}

// spectrum sorts the points. Those too close to resolve become one.
func (d *detector) spectrum(s *ms.Spectrum) {
	slices.SortFunc(d.points, func(a, b [2]float64) int { return cmp.Or(cmp.Compare(a[0], b[0]), cmp.Compare(a[1], b[1])) })
	s.MZ, s.Intensity = s.MZ[:0], s.Intensity[:0]
	for _, p := range d.points {
		if n := len(s.MZ) - 1; n >= 0 && p[0]-s.MZ[n] < d.closest*p[0] {
			s.Intensity[n] += p[1]
			s.MZ[n] += (p[0] - s.MZ[n]) * p[1] / s.Intensity[n]
			continue
		}
		s.MZ, s.Intensity = append(s.MZ, p[0]), append(s.Intensity, p[1])
	}
	d.points = d.points[:0]
}

// wander is a background ion's slow course through one run.
type wander struct {
	level          float64
	periods, phase [2]float64
}

func newWander(r random) wander {
	w := wander{level: math.Exp(0.1 * r.NormFloat64())}
	for i := range w.periods {
		w.periods[i], w.phase[i] = r.logUniform(span{2, 12}), r.uniform(span{0, 2 * math.Pi})
	}
	return w
}

func (w wander) at(rt, size float64) float64 {
	swing := math.Sin(2*math.Pi*rt/w.periods[0]+w.phase[0]) + math.Sin(2*math.Pi*rt/w.periods[1]+w.phase[1])
	return w.level * math.Exp(size*swing)
}

// Scans draws the spectra of one run. Each is valid until the next.
func (s *Study) Scans(run int) iter.Seq[*ms.Spectrum] {
	return func(yield func(*ms.Spectrum) bool) {
		set := s.Settings
		d := detector{random: newRandom(set.Seed, 1+run), ppm: set.PPM, profile: s.profile, closest: 10e-6 * set.PPM}
		if s.Tracers != nil { // its lines are merged already, by the resolution
			d.closest = min(d.closest, 0.5/set.Resolution)
		}
		times := make([]float64, set.Scans)
		for i := range times {
			times[i] = (float64(i) + d.uniform(span{0.48, 0.52})) * set.Interval / 60
		}
		eluting := s.eluting(run, times)
		width := s.profile.sigma.high / set.Interval
		busy := newRandom(set.Seed, -2).bumps(set.Scans, 4, span{width / 2, 3 * width})
		spray, tails := d.unrest(set.Scans, d.logUniform(span{1, 6})), d.unrest(set.Scans, width/2)
		backgrounds := make([]background, len(s.background))
		for i := range backgrounds {
			backgrounds[i].wander = newWander(d.random)
			if s.profile.ripple > 0 {
				backgrounds[i].course = s.course(i, d.random, busy)
			}
		}
		polarities := set.polarities()
		spectrum := ms.Spectrum{Scan: ms.Scan{Level: 1, Shape: ms.Centroid, Window: ms.Range{Min: scanFrom, Max: scanTo}}}
		fault := &s.Runs[run].fault
		for i, rt := range times[:fault.scans(set.Scans)] {
			d.offset = s.Runs[run].PPM + fault.ppm(rt/set.length())
			d.polarity, d.floor = polarities[i%len(polarities)], set.Floor*(1+s.profile.crowding*busy[i])
			gain := math.Exp(s.profile.spray*spray[i]) * fault.gain(rt/set.length())
			for _, c := range eluting[i] {
				dt := rt - c.Apexes[run]
				if c.Labelling != nil {
					d.recordLabelled(c, run, dt, gain)
					continue
				}
				d.recordAll(c.Ions, gain*c.Heights[run]*(c.Shape.At(dt)+c.slowTail(dt)*math.Exp(0.3*tails[i])))
			}
			// The shared part of a course belongs to the study's time, and drifts with the run.
			place := min(max(i-int((s.Runs[run].Raw(rt)-rt)*60/set.Interval), 0), set.Scans-1)
			for j, b := range backgrounds {
				y := gain * b.at(rt, s.profile.wander)
				if b.course != nil {
					y *= b.course[place]
				}
				d.recordAll(s.background[j], y)
			}
			for range set.Spikes {
				d.add(d.uniform(span{scanFrom, scanTo}), d.floor*(1+0.7*d.ExpFloat64()))
			}
			spectrum.ID, spectrum.RT, spectrum.Polarity = fmt.Sprintf("scan=%d", i+1), rt, d.polarity
			if d.spectrum(&spectrum); !yield(&spectrum) {
				return
			}
		}
	}
}

// background is a background ion's course through one run.
type background struct {
	wander
	course []float64
}

// slowTailLength is the time constant of a slow tail, in sigmas.
const slowTailLength = 15

// slowTail returns what a sticky compound adds behind its peak, as a share of its height.
func (c *Compound) slowTail(dt float64) float64 {
	if z := dt / c.Shape.Sigma; c.sticky > 0 && z > 0 {
		return c.sticky * math.Exp(-z/slowTailLength) * (1 - math.Exp(-z))
	}
	return 0
}

// eluting lists the compounds that each scan may show.
func (s *Study) eluting(run int, times []float64) [][]*Compound {
	eluting := make([][]*Compound, len(times))
	for i := range s.Compounds {
		c := &s.Compounds[i]
		before, after := c.Shape.Reach()
		for _, ion := range c.Ions {
			before = max(before, 6*c.Shape.Sigma+ion.early)
		}
		if c.sticky > 0 {
			after = 7 * slowTailLength * c.Shape.Sigma
		}
		scan := sort.SearchFloat64s(times, c.Apexes[run]-before)
		for ; c.Heights[run] > 0 && scan < len(times) && times[scan] < c.Apexes[run]+after; scan++ {
			eluting[scan] = append(eluting[scan], c)
		}
	}
	return eluting
}
