// Package compounds reads lists of compounds and transitions, such as El-MAVEN's,
// and holds our own list of common metabolites.
package compounds

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/format/table"
)

// The units of a list's times, in minutes.
const (
	Minutes = 1.0
	Seconds = 1.0 / 60
)

func schema() table.Schema {
	return table.Schema{Spaces: true, Columns: []table.Column{
		{Key: true, Names: []string{"compound", "name", "compound name", "metabolite", "metabolite name", "names", "molecule name", "molecule", "analyte", "transition group id"}},
		{Key: true, Names: []string{"formula", "molecular formula", "chemical formula", "sum formula", "molecule formula", "elemental composition"}},
		{Key: true, Numeric: true, Names: []string{"mz", "mz0", "expected mz"}},
		{Key: true, Numeric: true, Names: []string{"mass", "monoisotopic mass", "exact mass", "neutral mass"}},
		{Key: true, Numeric: true, Names: []string{"precursorMz", "Q1", "Q1 mass", "precursor", "precursor ion", "precursor mass", "parent mz"}},
		{Numeric: true, Names: []string{"productMz", "Q3", "Q3 mass", "product", "product ion", "product mass", "fragment mz"}},
		{Numeric: true, Names: []string{"collisionEnergy", "CE", "energy"}},
		{Names: []string{"productFormula", "fragment formula"}},
		{Names: []string{"id", "compound id"}},
		{Numeric: true, Names: []string{"expectedRt", "rt", "retention time", "explicit retention time", "rt min", "rt minutes", "rt s", "rt sec", "rt seconds", "rt in seconds"}},
		{Numeric: true, Names: []string{"rt_window", "rt tolerance"}},
		{Names: []string{"category", "class", "classes", "pathway"}},
		{Names: []string{"polarity", "ion mode", "ionization mode", "mode"}},
		{Names: []string{"charge", "z", "precursor charge"}},
		{Names: []string{"adduct", "adduct name", "precursor adduct", "precursor type"}},
		{Names: []string{"synonyms", "synonym"}},
		{Names: []string{"sites", "tracer atoms", "labelable atoms", "fragment"}},
	}}
}

// Read reads a list. Its times are in a unit, unless its header names another.
// The transitions under one name, polarity and time are one compound's.
func Read(path string, unit float64) (list []chem.Compound, warnings []string, err error) {
	t, err := table.Read(path, schema())
	if err != nil {
		return nil, nil, err
	}
	return fromTable(t, unit)
}

// mostFaults is how many bad rows are told of at once.
const mostFaults = 10

func fromTable(t *table.Table, unit float64) (list []chem.Compound, warnings []string, err error) {
	r := reader{unit: unit, warnings: t.Warnings}
	byName := map[string][]int{}
	var faults []error
	for _, row := range t.Rows {
		c, ok := r.read(row)
		if faults = append(faults, r.faults...); len(faults) >= mostFaults {
			break
		}
		if !ok {
			continue
		}
		namesakes := byName[c.Name]
		if i := slices.IndexFunc(namesakes, func(i int) bool { return absorbs(&list[i], &c) }); i < 0 {
			byName[c.Name], list = append(namesakes, len(list)), append(list, c)
		}
	}
	if len(list) == 0 && len(faults) == 0 {
		faults = append(faults, fmt.Errorf("%s: it lists no compound with a formula, an m/z, a mass or a transition", t.Path))
	}
	if len(r.warnings) > mostFaults {
		r.warnings = append(r.warnings[:mostFaults], fmt.Sprintf("%s: %d more warnings are not shown", t.Path, len(r.warnings)-mostFaults))
	}
	names := Names{}
	for i := range list {
		list[i].Name = names.Unique(list[i].Name)
	}
	return list, r.warnings, errors.Join(faults...)
}

// absorbs reports whether a row only repeats a compound, or adds a transition to it, which it then does.
func absorbs(first, next *chem.Compound) bool {
	if len(first.Transitions) == 0 || len(next.Transitions) == 0 {
		return reflect.DeepEqual(first, next)
	}
	// Lists often give each transition's own apex, a moment apart.
	const sameTime = 0.2
	if first.Sign*next.Sign < 0 || first.RT > 0 && next.RT > 0 && math.Abs(first.RT-next.RT) > sameTime {
		return false
	}
	if !slices.Contains(first.Transitions, next.Transitions[0]) {
		first.Transitions = append(first.Transitions, next.Transitions[0])
	}
	first.RT, first.RTWindow, first.Sites = cmp.Or(first.RT, next.RT), cmp.Or(first.RTWindow, next.RTWindow), cmp.Or(first.Sites, next.Sites)
	first.Adduct, first.Sign, first.Charge = cmp.Or(first.Adduct, next.Adduct), cmp.Or(first.Sign, next.Sign), cmp.Or(first.Charge, next.Charge)
	first.ID, first.Category = cmp.Or(first.ID, next.ID), cmp.Or(first.Category, next.Category)
	if first.Formula == (chem.Formula{}) {
		first.Formula, first.Charged = next.Formula, next.Charged
	}
	return true
}

// Names hands out names that differ.
type Names map[string]bool

// Unique returns the name or, if that is taken, the name with a number, as El-MAVEN gives one.
func (n Names) Unique(name string) string {
	unique := name
	for k := 2; n[unique]; k++ {
		unique = fmt.Sprintf("%s (%d)", name, k)
	}
	n[unique] = true
	return unique
}
