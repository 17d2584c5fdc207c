package simulate

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/ms"
)

// Study is the truth of a simulated study.
type Study struct {
	Settings  Settings
	Runs      []Run
	Compounds []Compound
	Tracers   chem.Tracers
	profile   profile
	adducts   map[ms.Polarity][]chem.Adduct
	// background holds sets of ions whose Share is their steady intensity.
	background [][]Ion
}

// Run is one simulated injection. Its Time is that on the tracer.
type Run struct {
	ms.Sample
	PPM   float64 // its m/z offset
	drift drift
	fault fault
}

// Compound is one chromatographic peak, and the ions that show it.
type Compound struct {
	Name      string
	Formula   chem.Formula
	Shape     Shape
	RT        float64 // of its apex, without drift
	Fold      float64 // set B over set A
	Ions      []Ion
	Heights   []float64  // of its main ion, in each run
	Apexes    []float64  // its raw time in each run
	Labelling *Labelling // nil without a tracer
	sticky    float64    // the height of its slow tail, as a share of its own
	level     float64    // of the real noise that it was planted in, if it was
}

// Ion is one isotopologue of one adduct.
type Ion struct {
	MZ              float64
	Polarity        ms.Polarity
	Adduct, Isotope string
	Share           float64 // its height as against the main ion's
	// inRuns holds its m/z and share in each run, where a tracer changes them.
	inRuns  []line
	early   float64 // how much sooner deuterium makes it elute
	flicker float64 // the share of its points that go missing
	blur    float64 // its further scatter in m/z, in the instrument's standard deviations
}

// random adds the distributions that we draw from.
type random struct{ *rand.Rand }

// newRandom gives each part of a study its own stream, so that runs can be drawn in any order.
func newRandom(seed, stream int) random {
	return random{rand.New(rand.NewPCG(uint64(seed), uint64(stream)))}
}

func (r random) uniform(s span) float64    { return s.low + r.Float64()*(s.high-s.low) }
func (r random) logUniform(s span) float64 { return s.low * math.Pow(s.high/s.low, r.Float64()) }
func (r random) chance(p float64) bool     { return r.Float64() < p }

// drift is a run's error in time: an offset, a slope and two slow waves.
type drift struct {
	length        float64
	offset, slope float64
	waves         [2]struct{ size, cycles, phase float64 }
}

func newDrift(r random, size, length float64) drift {
	size = min(size, length/15) // more could make a short run's time go backward
	d := drift{length: length, offset: size * r.uniform(span{-0.6, 0.6}), slope: size * r.uniform(span{-0.6, 0.6})}
	for i := range d.waves {
		d.waves[i].size = size * r.uniform(span{0.1, 0.5}) / float64(i+1)
		d.waves[i].cycles = r.uniform(span{0.5, 1.2}) * float64(i+1)
		d.waves[i].phase = r.uniform(span{0, 2 * math.Pi})
	}
	return d
}

// Raw returns the time at which the run shows what belongs at the true time rt.
func (r *Run) Raw(rt float64) float64 {
	x := rt / r.drift.length
	if x >= r.fault.onset {
		rt += r.fault.jump
	}
	rt += r.drift.offset + r.drift.slope*(2*x-1)
	for _, w := range r.drift.waves {
		rt += w.size * math.Sin(2*math.Pi*w.cycles*x+w.phase)
	}
	return rt
}

func (s Settings) length() float64 { return float64(s.Scans) * s.Interval / 60 }

func (s Settings) polarities() []ms.Polarity {
	switch s.Polarity {
	case "negative":
		return []ms.Polarity{ms.Negative}
	case "switching":
		return []ms.Polarity{ms.Positive, ms.Negative}
	}
	return []ms.Polarity{ms.Positive}
}

// New draws a study.
func New(settings Settings) (*Study, error) {
	if settings.Blanks >= settings.Runs {
		return nil, fmt.Errorf("%d blanks among %d runs leave no sample; ask for fewer blanks", settings.Blanks, settings.Runs)
	}
	s := &Study{Settings: settings, profile: settings.profile()}
	s.adducts = map[ms.Polarity][]chem.Adduct{ms.Positive: chem.Adducts(1), ms.Negative: chem.Adducts(-1)}
	var err error
	if s.Tracers, err = chem.ParseTracers(settings.Tracer); err != nil {
		return nil, err
	}
	r := newRandom(settings.Seed, 0)
	s.drawRuns(r)
	if err := s.drawFaults(); err != nil {
		return nil, err
	}
	taken := occupancy{cell: 15e-6 * max(settings.PPM, 0.5), times: map[[2]int][]ms.Range{}}
	s.drawTimes()
	s.drawCompounds(r, taken)
	s.drawBackground(r, taken)
	return s, nil
}

func (s *Study) drawRuns(r random) {
	n := s.Settings.Runs
	digits := max(2, len(strconv.Itoa(n)))
	order := r.Perm(n)
	for i := range n {
		sample := ms.Sample{Set: string(rune('A' + i%2)), Role: ms.RoleSample, Order: order[i] + 1, Scaling: 1}
		number := i/2 + 1
		if samples := n - s.Settings.Blanks; i >= samples {
			sample.Set, sample.Role, number = "blank", ms.RoleBlank, i-samples+1
		}
		sample.Name = fmt.Sprintf("%s_%0*d", sample.Set, digits, number)
		s.Runs = append(s.Runs, Run{
			Sample: sample, PPM: 1.5 * s.Settings.PPM * r.NormFloat64(),
			drift: newDrift(r, s.profile.drift/60, s.Settings.length()),
		})
	}
}
