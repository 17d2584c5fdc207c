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
)

// heavy is a heavy isotope other than 13C, with the most that it can be against
// the monoisotopic ion: a fixed part, and a part for each 100 Da.
type heavy struct {
	name          string
	shift         float64
	fixed, per100 float64
	least         float64 // that one atom of it would give, with room for error
}

// heavies come in order of likelihood, which decides between equally near ones.
func heavies() []heavy {
	list := []heavy{
		{name: "15N1", per100: 0.02}, {name: "18O1", per100: 0.012}, {name: "34S1", fixed: 0.2, least: 0.015},
		{name: "37Cl1", fixed: 2, least: 0.15}, {name: "41K1", fixed: 0.15, least: 0.03}, {name: "81Br1", fixed: 3, least: 0.5},
		{name: "2H1", per100: 0.003}, {name: "33S1", fixed: 0.03}, {name: "17O1", per100: 0.003},
	}
	for i := range list {
		list[i].shift = chem.Shift(strings.TrimSuffix(list[i].name, "1"))
	}
	return list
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
		name, shift := "", float64(carbons)*chem.Shift("13C")
		if carbons > 0 {
			name = fmt.Sprint("13C", carbons)
			list = append(list, line{name, carbons, nil, shift})
		}
		for i := 0; i < len(others) && carbons <= 3; i++ {
			list = append(list, line{strings.TrimSpace(name + " " + others[i].name), carbons, &others[i], shift + others[i].shift})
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

type tie struct {
	ion   int
	line  *line
	ratio float64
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
		// At unit resolution, a third of a step is no step at all.
		for charge := mostCharges; charge >= 1 && len(kin) > 0; charge-- {
			if charge > 1 && a.tolerance.At(ion.MZ) > 0.05 {
				continue
			}
			if ties := a.pattern(ion, charge, kin, all); len(ties) > 0 {
				a.labels[i].Isotope, a.labels[i].Charge = "M0", charge
				for _, t := range ties {
					a.labels[t.ion].Isotope, a.labels[t.ion].light = t.line.name, i
				}
				break
			}
		}
	}
}

// pattern reads an ion's kin as its isotopologues at a charge.
func (a *annotator) pattern(ion *Ion, charge int, kin []tie, all []line) (ties []tie) {
	z := float64(charge)
	has := func(carbons int, h *heavy) bool {
		return slices.ContainsFunc(ties, func(t tie) bool { return t.line.carbons == carbons && t.line.heavy == h })
	}
	for _, t := range kin {
		other, best := &a.ions[t.ion], math.Inf(1)
		for k := range all {
			l := &all[k]
			// A faint ion's m/z is less sure, and lines that are not parted pull each other.
			miss := math.Abs(other.MZ-ion.MZ-l.shift/z) / max(a.tolerance.At(other.MZ), 0.0015*float64(l.carbons))
			// A line cannot show without the stronger one that it builds on.
			built := l.carbons == 0 || l.carbons == 1 && l.heavy == nil || has(l.carbons-1, l.heavy)
			if l.heavy != nil {
				miss += 0.25 // carbon is the likelier cause
			}
			if miss < best && miss <= 1.25 && built && !has(l.carbons, l.heavy) && l.plausible(t.ratio, z*ion.MZ) {
				best, t.line = miss, l
			}
		}
		if t.line != nil {
			ties = append(ties, t)
		}
	}
	// Only 13C is sure enough to tell a charge, or to stand alone; a halogen is too strong to miss.
	sure := has(1, nil) || charge == 1 && slices.ContainsFunc(ties, func(t tie) bool { return t.line.heavy != nil && t.line.heavy.least > 0 })
	if !sure {
		return nil
	}
	slices.SortFunc(ties, func(a, b tie) int { return cmp.Compare(a.ion, b.ion) })
	return ties
}
