// Package annotate ties the ions of one compound together. Two ions are tied when
// their masses differ as chemistry allows, they elute together in each sample,
// and their amounts vary together across the samples:
//
//  1. isotopes.go: from light to heavy, each ion takes its natural isotopologues,
//     whose spacing gives its charge.
//  2. adducts.go: among the monoisotopic ions, each reading of an ion as an adduct
//     gives a neutral mass. The readings that explain the most are taken first.
package annotate

import (
	"cmp"
	"slices"
	"sort"

	"github.com/elute-ms/elute/internal/ms"
)

// Label says what an ion is. A field is zero where the data does not say.
type Label struct {
	Isotope string // "M0", "13C1", "13C1 34S1"
	Adduct  string
	Charge  int // its magnitude
	Mass    float64
	// Parent is the ion that heads its cluster: itself, if it is tied to none.
	Parent int
	// light is its monoisotopic ion.
	light int
}

type annotator struct {
	ions      []Ion
	labels    []Label
	byMZ      []int
	tolerance ms.Tolerance
}

// Relate labels the ions. Without chromatography, any two ions elute together
// and adducts would be tied by chance; withAdducts is then false.
func Relate(ions []Ion, tolerance ms.Tolerance, withAdducts bool) []Label {
	a := annotator{ions: ions, labels: make([]Label, len(ions)), byMZ: make([]int, len(ions)), tolerance: tolerance}
	for i := range ions {
		a.labels[i], a.byMZ[i] = Label{Parent: i, light: i}, i
	}
	slices.SortStableFunc(a.byMZ, func(i, j int) int { return cmp.Compare(ions[i].MZ, ions[j].MZ) })
	a.tieIsotopes()
	if withAdducts {
		a.tieAdducts()
	}
	for i := range a.labels {
		l := &a.labels[i]
		light := a.labels[l.light]
		l.Adduct, l.Charge, l.Mass, l.Parent = light.Adduct, light.Charge, light.Mass, light.Parent
	}
	return a.labels
}

// within returns the ions in a range of m/z, in ascending m/z.
func (a *annotator) within(r ms.Range) []int {
	from := sort.Search(len(a.byMZ), func(k int) bool { return a.ions[a.byMZ[k]].MZ >= r.Min })
	to := from
	for to < len(a.byMZ) && a.ions[a.byMZ[to]].MZ <= r.Max {
		to++
	}
	return a.byMZ[from:to]
}
