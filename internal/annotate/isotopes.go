package annotate

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/ms"
)

const (
	mostCharges = 3
	mostCarbons = 6
	// widestForCharges is the tolerance, in Da, beyond which a half or third of a step cannot be told.
	widestForCharges = 0.05
)

// heavy is one or two atoms of a heavy isotope other than 13C.
type heavy struct {
	isotope string
	atoms   int
	// The most that it can be against the monoisotopic ion, as a fixed part and
	// a part for each 100 Da; and the least, where one atom already shows clearly.
	fixed, per100, least float64
	rarity               float64 // counts against it, as a squared mass error does
}

func heavies() []heavy {
	return []heavy{
		{"15N", 1, 0, 0.02, 0, 1}, {"18O", 1, 0, 0.012, 0, 1}, {"34S", 1, 0.2, 0, 0.015, 1}, {"34S", 2, 0.02, 0, 0, 3},
		{"37Cl", 1, 2, 0, 0.15, 2}, {"37Cl", 2, 1.5, 0, 0, 3}, {"41K", 1, 0.15, 0, 0.03, 2}, {"81Br", 1, 3, 0, 0.5, 4},
		{"2H", 1, 0, 0.003, 0, 2}, {"33S", 1, 0.03, 0, 0, 3}, {"17O", 1, 0, 0.003, 0, 3},
	}
}

// line is an isotopologue that an ion may have.
type line struct {
	name    string
	carbons int
	heavy   *heavy // or nil
	shift   float64
}

func lines() (list []line) {
	others := heavies()
	for carbons := 0; carbons <= mostCarbons; carbons++ {
		name, shift := "", float64(carbons)*chem.CarbonStep
		if carbons > 0 {
			name = fmt.Sprint("13C", carbons)
			list = append(list, line{name, carbons, nil, shift})
		}
		for i := 0; i < len(others) && carbons <= 3; i++ {
			h := &others[i]
			list = append(list, line{strings.TrimSpace(fmt.Sprintf("%s %s%d", name, h.isotope, h.atoms)), carbons, h, shift + float64(h.atoms)*chem.Shift(h.isotope)})
		}
	}
	return list
}

// plausible reports whether a line can have a ratio to the monoisotopic ion, at
// a mass. Labelled compounds exceed these, and are the business of tracing.
func (l *line) plausible(ratio, mass float64) bool {
	// At most four fifths of a molecule's mass is carbon; noise adds the rest.
	const perCarbon, room = 0.0108, 1.6
	most := room
	for k := 1; k <= l.carbons; k++ {
		most *= perCarbon * 0.8 * mass / 12 / float64(k)
	}
	if l.heavy == nil {
		// Beyond the first line, other isotopes that the instrument cannot part add to it.
		return ratio < most+0.12*float64(min(l.carbons-1, 1))/float64(l.carbons) && (l.carbons > 1 || ratio > most/40)
	}
	return ratio < most*(l.heavy.fixed+l.heavy.per100*mass/100) && (l.carbons > 0 || ratio > l.heavy.least)
}

// mostCost is that of a miss by the whole tolerance.
const mostCost = 36

// cost says how badly a line fits an ion's shift and ratio, given the ratio of the first 13C line.
func (l *line) cost(shift, ratio, first, tolerance float64) float64 {
	// A feature's m/z is a mean of many points, and far surer than the tolerance.
	squared := func(miss, slack float64) float64 { return mostCost * math.Pow(miss/(tolerance+slack), 2) }
	// Most instruments cannot part the lines of one nominal mass. The ion is then a
	// mixture, named after its larger part; carbon's share follows from its first line.
	const unparted = 0.01 // Da, by which the lesser parts can pull it
	nominal := math.Round(l.shift)
	carbon := min(1, math.Pow(first, nominal)/math.Gamma(nominal+1)/ratio)
	alone := squared(shift-l.shift, 0)
	switch {
	case l.heavy == nil && carbon > 0.5 && nominal > 1:
		return min(alone, 1+squared(shift-l.shift, unparted))
	case l.heavy == nil:
		return alone
	case carbon > 0.5:
		return l.heavy.rarity + 2 + alone
	}
	return l.heavy.rarity + min(alone, 1+squared(shift-carbon*nominal*chem.CarbonStep-(1-carbon)*l.shift, unparted/3))
}

type tie struct {
	ion         int
	line        *line
	ratio, cost float64
}

func (a *annotator) tieIsotopes() {
	all := lines()
	var kin []tie
	for _, i := range a.byMZ {
		if a.labels[i].light != i {
			continue
		}
		ion := &a.ions[i]
		kin = kin[:0]
		for _, j := range a.within(ms.Range{Min: ion.MZ + 0.9/mostCharges, Max: ion.MZ + mostCarbons + 0.1}) {
			if other := &a.ions[j]; a.labels[j].light == j && other.Polarity == ion.Polarity {
				if ratio, related := kinship(ion, other); related {
					kin = append(kin, tie{ion: j, ratio: ratio})
				}
			}
		}
		for charge := mostCharges; charge >= 1 && len(kin) > 0; charge-- {
			if charge > 1 && a.tolerance.At(ion.MZ) > widestForCharges {
				continue
			}
			if ties := a.pattern(ion, charge, kin, all); len(ties) > 0 {
				a.labels[i].Isotope, a.labels[i].Charge = chem.Monoisotopic, charge
				for _, t := range ties {
					a.labels[t.ion].Isotope, a.labels[t.ion].light = t.line.name, i
				}
				break
			}
		}
	}
}

// pattern reads an ion's kin as its isotopologues at a charge, the best fits first.
func (a *annotator) pattern(ion *Ion, charge int, kin []tie, all []line) (ties []tie) {
	z := float64(charge)
	// The first 13C line says how much the later ones must be.
	first := 0.0
	for _, t := range kin {
		if other := &a.ions[t.ion]; math.Abs(other.MZ-ion.MZ-chem.CarbonStep/z) < max(a.tolerance.At(other.MZ), 0.002) {
			first = max(first, t.ratio)
		}
	}
	var options []tie
	for _, t := range kin {
		other := &a.ions[t.ion]
		for k := range all {
			if t.line = &all[k]; math.Abs((other.MZ-ion.MZ)*z-t.line.shift) > 0.5 || !t.line.plausible(t.ratio, z*ion.MZ) {
				continue
			}
			if t.cost = t.line.cost((other.MZ-ion.MZ)*z, t.ratio, first, z*a.tolerance.At(other.MZ)); t.cost < mostCost {
				options = append(options, t)
			}
		}
	}
	slices.SortStableFunc(options, func(a, b tie) int { return cmp.Compare(a.cost, b.cost) })
	has := func(carbons int, h *heavy) bool {
		return slices.ContainsFunc(ties, func(t tie) bool { return t.line.carbons == carbons && t.line.heavy == h })
	}
	for {
		next := slices.IndexFunc(options, func(o tie) bool {
			// A line cannot show without a stronger one a carbon lighter.
			l := o.line
			built := l.carbons == 0 || l.carbons == 1 && l.heavy == nil ||
				slices.ContainsFunc(ties, func(t tie) bool { return math.Round(l.shift-t.line.shift) == 1 })
			return built && !has(l.carbons, l.heavy) && !slices.ContainsFunc(ties, func(t tie) bool { return t.ion == o.ion })
		})
		if next < 0 {
			break
		}
		ties = append(ties, options[next])
	}
	// Only 13C is sure enough to tell a charge, or to stand alone; sulfur, potassium and halogens are too strong to miss.
	sure := has(1, nil) || charge == 1 && slices.ContainsFunc(ties, func(t tie) bool { return t.line.heavy != nil && t.line.heavy.least > 0 })
	if !sure {
		return nil
	}
	return ties
}
