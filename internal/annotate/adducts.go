package annotate

import (
	"cmp"
	"math"
	"slices"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/ms"
)

// form is an adduct, with how common it is.
type form struct {
	chem.Adduct
	polarity ms.Polarity
	weight   float64
	// leads marks the commonest forms, of which any cluster holds one.
	leads bool
}

func forms() (list []form) {
	const leading = 3
	for _, polarity := range []ms.Polarity{ms.Positive, ms.Negative} {
		for i, adduct := range chem.Adducts(int(polarity)) {
			// The list begins with the commonest.
			list = append(list, form{adduct, polarity, 1 + 2/float64(1+i), i < leading})
		}
	}
	return list
}

// reading takes some ions for adducts of one neutral mass.
type reading struct {
	mass  float64
	ions  []int // the one that gave the mass comes first
	forms []*form
	score float64
}

func (a *annotator) tieAdducts() {
	all := forms()
	var readings []reading
	for i := range a.ions {
		for k := range all {
			if f := &all[k]; f.leads && a.fits(i, f) {
				if r := a.read(i, f, all); len(r.ions) > 1 {
					readings = append(readings, r)
				}
			}
		}
	}
	slices.SortStableFunc(readings, func(x, y reading) int { return cmp.Compare(y.score, x.score) })
	for _, r := range readings {
		free := func(ion int) bool { return a.labels[ion].Adduct == "" }
		if !free(r.ions[0]) || !slices.ContainsFunc(r.ions[1:], free) {
			continue
		}
		for k, ion := range r.ions {
			if l := &a.labels[ion]; free(ion) {
				l.Adduct, l.Charge, l.Mass, l.Parent = r.forms[k].Name, int(r.forms[k].Charges()), r.mass, r.ions[0]
				l.Isotope = chem.Monoisotopic
			}
		}
	}
}

// fits reports whether an ion can have a form, for all that its isotopes have shown.
func (a *annotator) fits(i int, f *form) bool {
	l := &a.labels[i]
	return l.light == i && a.ions[i].Polarity == f.polarity && (l.Charge == 0 || float64(l.Charge) == f.Charges())
}

// read takes an ion for one form, and looks for the others.
func (a *annotator) read(i int, base *form, all []form) reading {
	ion := &a.ions[i]
	r := reading{mass: base.Neutral(ion.MZ), score: base.weight}
	strongest := true
	for k := range all {
		f := &all[k]
		mz := f.MZ(r.mass)
		nearest := -1
		for _, j := range a.within(a.tolerance.Window(mz)) {
			if f == base || j == i || !a.fits(j, f) || nearest >= 0 && math.Abs(a.ions[j].RT-ion.RT) >= math.Abs(a.ions[nearest].RT-ion.RT) {
				continue
			}
			if _, related := kinship(ion, &a.ions[j]); related && !slices.Contains(r.ions, j) {
				nearest = j
			}
		}
		if nearest < 0 {
			continue
		}
		if r.ions == nil {
			r.ions, r.forms = []int{i}, []*form{base}
		}
		r.ions, r.forms, r.score = append(r.ions, nearest), append(r.forms, f), r.score+f.weight
		strongest = strongest && a.ions[nearest].total <= ion.total
	}
	// An ammonium adduct and a loss of ammonia differ alike from their parents.
	// The protonated molecule is more often the strongest ion than not.
	if r.score += base.weight / 100; strongest && base.weight == all[0].weight {
		r.score++
	}
	return r
}
