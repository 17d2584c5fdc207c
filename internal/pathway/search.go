package pathway

import (
	"cmp"
	"slices"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/format/compounds"
	"github.com/elute-ms/elute/internal/result"
)

// This file says what to search for, for a map.

// Unsearched returns the metabolites that nothing is known of or offered for, and that have a formula to search for.
func (c *Chart) Unsearched() (list []chem.Compound) {
	for i, e := range c.Entries {
		m := &c.Metabolites[i]
		if e.Row == nil && e.Why == "" && e.Offers == nil && m.Formula.Count("C") > 0 && !slices.ContainsFunc(list, func(o chem.Compound) bool { return o.ID == m.ID || o.Name == m.Name }) {
			list = append(list, m.Compound())
		}
	}
	return list
}

// Wanted is Unsearched, followed by their isomers that the table has a peak of, with its time.
func (c *Chart) Wanted(s *Source) []chem.Compound {
	// A single peak goes to the first of some isomers, and the common list has the abundant ones first.
	list, common := c.Unsearched(), compounds.Common()
	place := func(c chem.Compound) uint { // unsigned, so that the -1 of one that is not there comes last
		return uint(slices.IndexFunc(common, func(o chem.Compound) bool { return o.Name == c.Name || slices.Contains(c.Synonyms, o.Name) }))
	}
	slices.SortStableFunc(list, func(a, b chem.Compound) int { return cmp.Compare(place(a), place(b)) })
	for _, f := range s.Compounds() {
		if i := slices.IndexFunc(list, func(o chem.Compound) bool { return f.Formula == o.Formula.String() }); i >= 0 && f.RT > 0 && f.Mark != result.Bad {
			list = append(list, chem.Compound{Name: f.Compound, Formula: list[i].Formula, Mass: list[i].Mass, RT: f.RT})
		}
	}
	return list
}
