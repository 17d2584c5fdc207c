package simulate

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/ms"
)

// A time course. Each compound's pool is replaced at a first-order rate by new
// molecules, whose labels have a distribution of their own. The spectra come from
// the formulas of those molecules, and share nothing with the correction's matrix.

// Labelling is how a compound takes up label.
type Labelling struct {
	Counts []chem.Labels // M0 first
	Final  []float64     // the share of each among new molecules
	Rate   float64       // per minute; infinite for a labelled standard, which has no M0 in any run
	early  float64       // how much sooner it elutes for each deuterium, in sigmas
}

// At returns the share of each count after a time on the tracer.
func (l *Labelling) At(minutes float64) []float64 {
	old := 0.0
	if !math.IsInf(l.Rate, 1) {
		old = math.Exp(-l.Rate * minutes)
	}
	shares := make([]float64, len(l.Final))
	for k, final := range l.Final {
		shares[k] = (1 - old) * final
	}
	shares[0] += old
	return shares
}

// drawTimes gives each set the same times: none, and then from a minute to two hours.
func (s *Study) drawTimes() {
	const first, last = 1.0, 120.0
	points := (s.Settings.Runs - s.Settings.Blanks + 1) / 2
	for i := 2; s.Tracers != nil && i < s.Settings.Runs-s.Settings.Blanks; i++ {
		s.Runs[i].Time = math.Round(last * math.Pow(first/last, float64(points-1-i/2)/float64(max(1, points-2))))
	}
}

// glucoseRoute returns how fast U-13C glucose reaches a central metabolite, and its
// final shares of 0, 1, 2 and more labels. Without shares it ends fully labelled.
func glucoseRoute(name string) (halfTime float64, final []float64, known bool) {
	acetyl, turned := []float64{0.2, 0.04, 0.4, 0.12, 0.16, 0.06, 0.02}, []float64{0.35, 0.06, 0.3, 0.19, 0.1}
	for _, route := range []struct {
		names    string
		halfTime float64
		final    []float64
	}{
		{"glucose", 0.5, nil}, {"glucose 6-phosphate", 0.8, nil}, {"fructose 1,6-bisphosphate", 1.2, nil},
		{"3-phosphoglycerate|6-phosphogluconate", 1.8, nil}, {"phosphoenolpyruvate", 2.2, nil}, {"pyruvate", 3, nil},
		{"lactate|glycerol 3-phosphate|ribose 5-phosphate", 5, nil}, {"Ala|sedoheptulose 7-phosphate", 7, nil},
		{"acetyl-CoA", 6, []float64{0.2, 0, 0.8}}, {"citrate|aconitate", 10, acetyl}, {"2-oxoglutarate", 16, acetyl}, {"Glu", 20, acetyl},
		{"succinate", 24, turned}, {"fumarate|malate", 28, turned}, {"Asp", 32, turned},
		{"Gln", 30, acetyl}, {"Pro", 60, acetyl}, {"Asn", 50, turned},
		{"Ser", 25, []float64{0.5, 0.1, 0.05, 0.35}}, {"Gly", 45, []float64{0.7, 0.02, 0.28}},
		{"Val|Leu|Thr|Lys|Met|His|Phe|Tyr|Trp|Arg|Cys", 1, []float64{1}},
	} {
		if slices.Contains(strings.Split(route.names, "|"), name) {
			return route.halfTime, route.final, true
		}
	}
	return 0, nil, false
}

func (s *Study) drawLabelling(r random, m molecule) *Labelling {
	const standards, unlabelled, complete = 0.05, 0.15, 0.2
	sites := s.Tracers.Atoms(m.formula)
	l := &Labelling{Counts: []chem.Labels{{}}, Final: []float64{0}, Rate: math.Ln2 / r.logUniform(span{2, 100}), early: r.uniform(span{0.03, 0.2})}
	add := func(labels chem.Labels, share float64) {
		if k := slices.Index(l.Counts, labels); k >= 0 {
			l.Final[k] += share
		} else if share > 0 {
			l.Counts, l.Final = append(l.Counts, labels), append(l.Final, share)
		}
	}
	halfTime, final, known := glucoseRoute(m.name)
	switch {
	case known && len(s.Tracers) == 1 && s.Tracers[0].Element == "C":
		if l.Rate = math.Ln2 / halfTime; final == nil {
			add(sites, 1)
		}
		for k, share := range final {
			add(chem.Labels{min(k, sites[0])}, share)
		}
	case r.chance(unlabelled):
		add(chem.Labels{}, 1)
	case r.chance(standards):
		l.Rate = math.Inf(1)
		add(sites, 1)
	case r.chance(complete):
		add(sites, 1)
	default: // a few building blocks are labelled, as the ribose of a nucleotide is
		left := 1.0
		for range 4 {
			share := left * r.uniform(span{0.2, 0.7})
			add(chem.Labels{r.IntN(min(sites[0], 12) + 1), r.IntN(min(sites[1], 12) + 1)}, share)
			left -= share
		}
		add(chem.Labels{}, left)
	}
	return l
}

// line is an m/z with a share of the compound's signal.
type line struct{ mz, share float64 }

// fineLine is one isotopic composition, with its share of the molecules of one count of labels.
type fineLine struct {
	chem.Isotopologue
	count, deuterium int
}

// fineStructure returns the lines of an ion's molecules with each count of labels.
func (s *Study) fineStructure(atoms chem.Formula, l *Labelling) (lines []fineLine) {
	const least = 1e-5
	pure := func(heavy, n int) float64 { // the chance that so many of n labels are heavy
		chance := math.Pow(s.Settings.Purity, float64(heavy)) * math.Pow(1-s.Settings.Purity, float64(n-heavy))
		for k := range heavy {
			chance *= float64(n-k) / float64(k+1)
		}
		return chance
	}
	have := s.Tracers.Atoms(atoms)
	for count, labels := range l.Counts {
		// An adduct may have lost some of the labelled atoms.
		labels = chem.Labels{min(labels[0], have[0]), min(labels[1], have[1])}
		rest, deuterium := atoms, -1
		for i, t := range s.Tracers {
			if rest = rest.Plus(-labels[i], t.Light()); t.Element == "H" {
				deuterium = i
			}
		}
		natural, total := rest.Pattern(least, 0), 0.0
		for _, n := range natural {
			total += n.Abundance
		}
		for a := range labels[0] + 1 {
			for b := range labels[1] + 1 {
				heavy := chem.Labels{a, b}
				for _, n := range natural {
					next := fineLine{Isotopologue: n, count: count}
					next.Shift, next.Abundance = n.Shift+s.Tracers.Shift(heavy), n.Abundance/total*pure(a, labels[0])*pure(b, labels[1])
					if next.Name = cmp.Or(strings.TrimSpace(strings.ReplaceAll(s.Tracers.Name(heavy)+" "+n.Name, "M0", "")), "M0"); deuterium >= 0 {
						next.deuterium = heavy[deuterium]
					}
					if next.Abundance >= least {
						lines = append(lines, next)
					}
				}
			}
		}
	}
	return lines
}

// labelledIons returns the lines of an adduct that the instrument shows. From the
// strongest down, a line takes in those that it is not parted from.
func (s *Study) labelledIons(c *Compound, adduct chem.Adduct, base Ion) (ions []Ion) {
	const leastShare = 2e-4
	lines, gap := s.fineStructure(adduct.Atoms(c.Formula), c.Labelling), chem.OrbitrapGap(base.MZ, s.Settings.Resolution)
	slices.SortStableFunc(lines, func(a, b fineLine) int { return cmp.Compare(b.Abundance, a.Abundance) })
	shares := make([][]float64, len(s.Runs))
	for run := range s.Runs {
		shares[run] = c.Labelling.At(s.Runs[run].Time)
	}
	for _, fine := range lines {
		mz := base.MZ + fine.Shift/adduct.Charges()
		k := slices.IndexFunc(ions, func(ion Ion) bool { return math.Abs(ion.MZ-mz) < gap })
		if k < 0 {
			ion := base
			ion.MZ, ion.Isotope, ion.Share, ion.inRuns = mz, fine.Name, 0, make([]line, len(s.Runs))
			ion.early = c.Labelling.early * c.Shape.Sigma * float64(fine.deuterium)
			k, ions = len(ions), append(ions, ion)
		}
		for run := range s.Runs {
			if in, more := &ions[k].inRuns[run], base.Share*fine.Abundance*shares[run][fine.count]; more > 0 {
				in.share += more
				in.mz += (mz - in.mz) * more / in.share
				ions[k].Share = max(ions[k].Share, in.share)
			}
		}
	}
	return slices.DeleteFunc(ions, func(ion Ion) bool {
		return ion.Share < leastShare*base.Share || !(ms.Range{Min: scanFrom, Max: scanTo}).Contains(ion.MZ)
	})
}
