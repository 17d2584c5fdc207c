package simulate

import (
	"math"
	"slices"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/ms"
)

func (s *Study) drawCompounds(r random, taken occupancy) {
	p := s.profile
	molecules, others := library()
	r.Shuffle(len(others), func(i, j int) { others[i], others[j] = others[j], others[i] })
	molecules = append(molecules, others...)
	for i := range s.Settings.Compounds {
		m := molecules[i%len(molecules)]
		shape := NewShape(r.logUniform(p.sigma)/60, r.uniform(p.tail))
		height := s.Settings.Floor * r.logUniform(p.heights)
		c := Compound{Name: m.name, Formula: m.formula, Shape: shape}
		if s.Tracers != nil {
			c.Labelling = s.drawLabelling(r, m)
			if _, _, central := glucoseRoute(m.name); central { // these are abundant
				height = math.Sqrt(height * s.Settings.Floor * p.heights.high)
			}
		}
		ions, gap := s.drawIons(r, &c), 0.0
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
func (s *Study) drawIons(r random, c *Compound) (ions []Ion) {
	formula := c.Formula
	for _, polarity := range s.Settings.polarities() {
		for i, adduct := range s.adducts[polarity] {
			share, atoms, mz := 1.0, adduct.Atoms(formula), adduct.MZ(formula.Mass())
			if i > 0 {
				share = r.logUniform(span{0.02, 0.6})
			}
			if i > 0 && !r.chance(0.35/float64(i)) || !atoms.Valid() || mz < scanFrom+1 || mz > scanTo-10 {
				continue
			}
			if c.Labelling != nil {
				ions = append(ions, s.labelledIons(c, adduct, Ion{MZ: mz, Polarity: polarity, Adduct: adduct.Name, Share: share})...)
				continue
			}
			// Lines merge within about two peak widths at a resolution of 70,000.
			gap := adduct.Charges() * max(mz*30e-6*math.Sqrt(mz/200), 20e-6*mz*s.Settings.PPM)
			for _, line := range atoms.Pattern(1e-3, gap) {
				ions = append(ions, Ion{
					MZ: mz + line.Shift/adduct.Charges(), Polarity: polarity, Adduct: adduct.Name, Isotope: line.Name,
					Share: share * line.Abundance, flicker: s.drawFlicker(r),
				})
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
	)
	p := s.profile
	c.Fold = 1
	inBlanks, only := r.chance(contaminants), -1
	if !inBlanks && r.chance(changed) {
		c.Fold = math.Pow(r.logUniform(span{2, 8}), float64(2*r.IntN(2)-1))
	}
	if !inBlanks && r.chance(p.lone) && s.Tracers == nil {
		c.Fold, only = 1, r.IntN(len(s.Runs)-s.Settings.Blanks)
	}
	if p.longTail > 0 && r.chance(0.3) {
		c.sticky = p.longTail * r.Float64()
	}
	absent := 0.0
	if r.chance(p.patchy) {
		absent = r.Float64()
	}
	tallest := 0.0
	for i := range s.Runs {
		run := &s.Runs[i]
		h := height * math.Exp(p.biological*r.NormFloat64())
		switch {
		case only >= 0 && i != only, run.Role == ms.RoleBlank && !inBlanks, r.chance(absent):
			h = 0
		case run.Set == "B":
			h *= c.Fold
		}
		tallest = max(tallest, h)
		c.Heights = append(c.Heights, h*(1-run.fault.lost))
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
			ion.Share = s.Settings.Floor * r.logUniform(s.profile.backgrounds)
			if r.chance(s.profile.underneath) && len(s.Compounds) > 0 {
				ions := s.Compounds[r.IntN(len(s.Compounds))].Ions
				ion = ions[r.IntN(len(ions))]
				ion.inRuns, ion.early = nil, 0
				ion.Share = s.Settings.Floor * r.logUniform(span{1.5, 30})
			}
			ions := []Ion{ion}
			if s.profile.ripple > 0 {
				ions[0].flicker = s.drawFlicker(r)
				if r.chance(0.15) { // unresolved chemical noise
					ions[0].blur = r.uniform(span{1, 6})
				}
				if r.chance(0.5) { // a background has isotopes too
					ions = append(ions, Ion{MZ: ion.MZ + chem.CarbonStep, Polarity: ion.Polarity, Share: ion.Share * ion.MZ / 1500})
				}
			}
			s.background = append(s.background, ions)
		}
	}
}

func (s *Study) drawFlicker(r random) float64 {
	if s.profile.flicker > 0 && r.chance(0.15) {
		return s.profile.flicker * r.Float64()
	}
	return 0
}
