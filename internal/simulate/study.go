package simulate

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/ms"
)

// Study is the truth of a simulated study.
type Study struct {
	Settings  Settings
	Runs      []Run
	Compounds []Compound
	// background holds ions whose Share is their steady intensity.
	background []Ion
}

// Run is one simulated injection.
type Run struct {
	ms.Sample
	PPM   float64 // its m/z offset
	drift drift
}

// Compound is one chromatographic peak, and the ions that show it.
type Compound struct {
	Name    string
	Formula chem.Formula
	Shape   Shape
	RT      float64 // of its apex, without drift
	Fold    float64 // set B over set A
	Ions    []Ion
	Heights []float64 // of its main ion, in each run
	Apexes  []float64 // its raw time in each run
}

// Ion is one isotopologue of one adduct.
type Ion struct {
	MZ              float64
	Polarity        ms.Polarity
	Adduct, Isotope string
	Share           float64 // its height as against the main ion's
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
	s := &Study{Settings: settings}
	r := newRandom(settings.Seed, 0)
	s.drawRuns(r)
	taken := occupancy{cell: 15e-6 * max(settings.PPM, 0.5), times: map[[2]int][]ms.Range{}}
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
			drift: newDrift(r, s.Settings.profile().drift/60, s.Settings.length()),
		})
	}
}

func (s *Study) drawCompounds(r random, taken occupancy) {
	p := s.Settings.profile()
	molecules, others := library()
	r.Shuffle(len(others), func(i, j int) { others[i], others[j] = others[j], others[i] })
	molecules = append(molecules, others...)
	for i := range s.Settings.Compounds {
		m := molecules[i%len(molecules)]
		shape := NewShape(r.logUniform(p.sigma)/60, r.uniform(p.tail))
		height := s.Settings.Floor * r.logUniform(span{4, 4e4})
		c := Compound{Name: m.name, Formula: m.formula, Shape: shape}
		ions, gap := s.drawIons(r, m.formula), 0.0
		if r.chance(p.isomers) {
			gap = min(shape.Sigma*r.uniform(p.isomerGap), s.Settings.length()/4)
		}
		// Two compounds that share both m/z and time are one peak to any
		// instrument, and would make the truth untrue. So draw until there is room.
		for range 20 {
			c.RT = r.uniform(span{0.09 * s.Settings.length(), 0.88*s.Settings.length() - gap})
			if taken.claim(ions, ms.Range{Min: c.RT - 5*shape.Sigma, Max: c.RT + gap + (5+4*shape.Tail)*shape.Sigma}) {
				s.add(r, c, ions, height)
				if c.Name, c.RT = m.name+" isomer", c.RT+gap; gap > 0 {
					s.add(r, c, ions, height*r.logUniform(span{0.2, 5}))
				}
				break
			}
		}
	}
}

// occupancy holds the times at which each m/z is taken, in cells of log m/z.
type occupancy struct {
	cell  float64
	times map[[2]int][]ms.Range
}

// claim takes a stretch of time at the ions' m/z, if all of it is free.
func (o occupancy) claim(ions []Ion, time ms.Range) bool {
	key := func(ion Ion, step int) [2]int { return [2]int{int(ion.Polarity), int(math.Log(ion.MZ)/o.cell) + step} }
	for _, ion := range ions {
		for step := -1; step <= 1; step++ {
			if slices.ContainsFunc(o.times[key(ion, step)], func(t ms.Range) bool { return t.Overlap(time) > 0 }) {
				return false
			}
		}
	}
	for _, ion := range ions {
		o.times[key(ion, 0)] = append(o.times[key(ion, 0)], time)
	}
	return true
}

// drawIons gives a molecule its main ion, some other adducts, and their isotopologues.
func (s *Study) drawIons(r random, formula chem.Formula) (ions []Ion) {
	for _, polarity := range s.Settings.polarities() {
		for i, adduct := range chem.Adducts(int(polarity)) {
			share, atoms, mz := 1.0, adduct.Atoms(formula), adduct.MZ(formula.Mass())
			if i > 0 {
				share = r.logUniform(span{0.02, 0.6})
			}
			if i > 0 && !r.chance(0.35/float64(i)) || !atoms.Valid() || mz < scanFrom+1 || mz > scanTo-10 {
				continue
			}
			// Lines merge within about two peak widths at a resolution of 70,000.
			gap := adduct.Charges() * max(mz*30e-6*math.Sqrt(mz/200), 20e-6*mz*s.Settings.PPM)
			for _, line := range atoms.Pattern(1e-3, gap) {
				ions = append(ions, Ion{mz + line.Shift/adduct.Charges(), polarity, adduct.Name, line.Name, share * line.Abundance})
			}
		}
	}
	return ions
}

// add draws a compound's amount and time in each run.
func (s *Study) add(r random, c Compound, ions []Ion, height float64) {
	const (
		changed      = 0.2  // the share of compounds that differ between the sets
		contaminants = 0.05 // the share that the blanks hold too
		biological   = 0.25 // the spread between samples of a set, on the log scale
	)
	p := s.Settings.profile()
	c.Fold = 1
	inBlanks, only := r.chance(contaminants), -1
	if !inBlanks && r.chance(changed) {
		c.Fold = math.Pow(r.logUniform(span{2, 8}), float64(2*r.IntN(2)-1))
	}
	if !inBlanks && r.chance(p.lone) {
		c.Fold, only = 1, r.IntN(len(s.Runs)-s.Settings.Blanks)
	}
	tallest := 0.0
	for i := range s.Runs {
		run := &s.Runs[i]
		h := height * math.Exp(biological*r.NormFloat64())
		switch {
		case only >= 0 && i != only, run.Role == ms.RoleBlank && !inBlanks:
			h = 0
		case run.Set == "B":
			h *= c.Fold
		}
		tallest = max(tallest, h)
		c.Heights = append(c.Heights, h)
		c.Apexes = append(c.Apexes, run.Raw(c.RT)+p.jitter/60*r.NormFloat64())
	}
	for _, ion := range ions {
		if ion.Share*tallest >= s.Settings.Floor/2 { // noise could not lift a weaker one over the floor
			c.Ions = append(c.Ions, ion)
		}
	}
	if len(c.Ions) > 0 {
		s.Compounds = append(s.Compounds, c)
	}
}

func (s *Study) drawBackground(r random, taken occupancy) {
	for _, polarity := range s.Settings.polarities() {
		for range s.Settings.Background {
			ion := Ion{MZ: r.uniform(span{scanFrom + 1, scanTo - 1}), Polarity: polarity}
			for try := 0; try < 20 && !taken.claim([]Ion{ion}, ms.Range{Max: s.Settings.length()}); try++ {
				ion.MZ = r.uniform(span{scanFrom + 1, scanTo - 1})
			}
			ion.Share = s.Settings.Floor * r.logUniform(span{1.5, 300})
			if r.chance(s.Settings.profile().underneath) && len(s.Compounds) > 0 {
				ions := s.Compounds[r.IntN(len(s.Compounds))].Ions
				ion = ions[r.IntN(len(ions))]
				ion.Share = s.Settings.Floor * r.logUniform(span{1.5, 30})
			}
			s.background = append(s.background, ion)
		}
	}
}
