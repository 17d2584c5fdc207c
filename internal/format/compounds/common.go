package compounds

import (
	_ "embed" // for the list
	"slices"
	"strings"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/format/table"
	"github.com/elute-ms/elute/internal/suggest"
)

// CommonCSV is our list of common metabolites, as a user's list would be written.
//
//go:embed common.csv
var CommonCSV string

// Common returns the common metabolites.
func Common() []chem.Compound {
	t, err := table.Parse("the common metabolites", []byte(CommonCSV), schema())
	if err != nil {
		panic(err) // a test parses it
	}
	list, _, _ := fromTable(t, Minutes)
	return list
}

// Index finds compounds by name, id or synonym.
type Index struct {
	exact, loose map[string]*chem.Compound
}

// NewIndex indexes a list. A name goes before another compound's synonym.
func NewIndex(list []chem.Compound) *Index {
	x := &Index{map[string]*chem.Compound{}, map[string]*chem.Compound{}}
	for i, c := range slices.Backward(list) {
		for _, name := range append([]string{c.ID}, c.Synonyms...) {
			x.loose[loosen(name)] = &list[i]
		}
	}
	for i, c := range slices.Backward(list) {
		x.exact[c.Name], x.loose[loosen(c.Name)] = &list[i], &list[i]
	}
	delete(x.loose, "")
	return x
}

// Find returns the compound that a name means, or nil.
func (x *Index) Find(name string) *chem.Compound {
	if c := x.exact[name]; c != nil {
		return c
	}
	return x.loose[loosen(name)]
}

// loosen makes one name of "L-Glutamic acid" and "glutamate".
func loosen(name string) string {
	name = strings.ToLower(strings.TrimSpace(name))
	for _, prefix := range []string{"(s)-", "alpha-d-", "beta-d-", "α-d-", "β-d-", "l-", "d-", "dl-"} {
		name = strings.TrimPrefix(name, prefix)
	}
	if stem, ok := strings.CutSuffix(suggest.Fold(name), "icacid"); ok {
		return stem + "ate"
	}
	return suggest.Fold(name)
}
