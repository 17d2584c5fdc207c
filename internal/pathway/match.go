package pathway

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/format/compounds"
	"github.com/elute-ms/elute/internal/result"
	"github.com/elute-ms/elute/internal/suggest"
	"github.com/elute-ms/elute/internal/target"
)

// Matching a study's compounds to a map's metabolites:
//
//  1. Each compound is stood for by its best row.
//  2. A match that a person has settled holds.
//  3. Otherwise a compound is a metabolite's if its name, id or a synonym is one of that's, unless their formulas differ.
//  4. What is left is offered to the metabolites that have its formula or, without one, its m/z.

// offerPPM is wide, as an offer is only looked at.
const offerPPM = 15

// Source is a table of a study.
type Source struct {
	*result.View
	NoiseLevel float64 // of survey scans, if it is known
	// Part reads a part of a row, and reports whether there is one.
	Part func(id int, part result.Part) (bool, error)
}

// Match ties a metabolite to a compound.
type Match struct {
	Row     *result.Feature // nil if there is none
	Settled bool            // by a person
	// Why says why there is none, and Offers names the compounds that may be it.
	Why    string
	Offers []string
}

// Compounds returns the row that stands for each named compound, in the table's order.
func (s *Source) Compounds() (rows []*result.Feature) {
	places := map[string]int{}
	for i := range s.Whole {
		f := &s.Whole[i]
		if f.Compound == "" || !f.Leads() {
			continue
		}
		if k, seen := places[f.Compound]; !seen {
			places[f.Compound], rows = len(rows), append(rows, f)
		} else if compareRows(f, rows[k]) < 0 {
			rows[k] = f
		}
	}
	return rows
}

// compareRows puts first what a person has called good, and then what the search chose.
func compareRows(a, b *result.Feature) int {
	worth := func(f *result.Feature) []bool {
		return []bool{f.Mark != result.Bad, f.Mark == result.Good, !math.IsNaN(f.RT), f.Candidate <= 1, f.Status == target.Sure.String()}
	}
	ours, theirs := worth(a), worth(b)
	for i := range ours {
		if ours[i] && !theirs[i] {
			return -1
		} else if theirs[i] && !ours[i] {
			return 1
		}
	}
	return cmp.Compare(b.AreaTop, a.AreaTop)
}

// Settle makes a compound that of a metabolite, or with no name none.
func (s *Source) Settle(edits *result.MapEdits, metabolite, compound string) error {
	var names []string
	for _, f := range s.Compounds() {
		names = append(names, f.Compound)
	}
	if compound != "" && !slices.Contains(names, compound) {
		nearest, _ := suggest.Nearest(compound, names)
		return fmt.Errorf("the table has no compound %q; the nearest is %q", compound, nearest)
	}
	if edits.Matches == nil {
		edits.Matches = map[string]string{}
	}
	edits.Matches[metabolite] = compound
	return nil
}

// match returns a match for each metabolite. settled is as in result.MapEdits.
func (s *Source) match(metabolites []result.Metabolite, settled map[string]string) ([]Match, error) {
	rows, matches := s.Compounds(), make([]Match, len(metabolites))
	named, err := s.byName(metabolites, rows)
	taken := map[*result.Feature]bool{}
	for i := range metabolites {
		m, match := &metabolites[i], &matches[i]
		name, isSettled := settled[m.ID]
		switch k := slices.IndexFunc(rows, func(f *result.Feature) bool { return f.Compound == name }); {
		case k >= 0:
			match.Row, match.Settled = rows[k], true
		case isSettled && name == "":
			match.Settled, match.Why = true, "it is set to match nothing"
		default:
			match.take(m, named[m.ID])
		}
		if taken[match.Row] = true; match.Row != nil && match.Row.Mark == result.Bad {
			match.Row, match.Why = nil, fmt.Sprintf("the peak of %s is marked bad", match.Row.Compound)
		}
	}
	offer(matches, metabolites, slices.DeleteFunc(rows, func(f *result.Feature) bool { return taken[f] || f.Mark == result.Bad }))
	return matches, err
}

// offer gives the metabolites without a match the rows that have their formula, or their name as a first word.
func offer(matches []Match, metabolites []result.Metabolite, rows []*result.Feature) {
	common := compounds.NewIndex(compounds.Common())
	for i := range matches {
		match, own := &matches[i], compounds.NewIndex(listOf(metabolites[i:i+1]))
		for k := 0; k < len(rows) && match.Row == nil && !match.Settled; k++ {
			f := rows[k]
			word, _, _ := strings.Cut(f.Compound, "_")
			// One that is known as another compound is no candidate, whatever its formula.
			known := common.Find(f.Compound)
			if (own.Find(word) != nil || hasFormula(f, metabolites[i].Formula) && (known == nil || own.Find(known.Name) != nil)) && !slices.Contains(match.Offers, f.Compound) {
				match.Offers = append(match.Offers, f.Compound)
			}
		}
	}
}

// take chooses among the rows that bear a metabolite's name.
func (m *Match) take(metabolite *result.Metabolite, rows []*result.Feature) {
	slices.SortStableFunc(rows, compareRows)
	for _, f := range rows {
		// A short name may mean two things, as G3P does. Silicon marks a derivative for GC.
		if f.Formula == "" || strings.Contains(f.Formula, "Si") || metabolite.Formula == (chem.Formula{}) || hasFormula(f, metabolite.Formula) {
			*m = Match{Row: f}
			return
		}
		m.Why, m.Offers = fmt.Sprintf("%s has its name, but the formula %s", f.Compound, f.Formula), append(m.Offers, f.Compound)
	}
}

func listOf(metabolites []result.Metabolite) (list []chem.Compound) {
	for i := range metabolites {
		list = append(list, metabolites[i].Compound())
	}
	return list
}

// Find returns the metabolite of a map that a name, an id or a synonym means.
func Find(m *result.Map, name string) (int, error) {
	list := listOf(m.Metabolites)
	found := compounds.NewIndex(list).Find(name)
	var names []string
	for i := range list {
		if names = append(names, list[i].Name); &list[i] == found {
			return i, nil
		}
	}
	nearest, _ := suggest.Nearest(name, names)
	return 0, fmt.Errorf("the map has no metabolite %q; the nearest is %q", name, nearest)
}

// indexFor leaves out the mirror images of a compound's hand. For one without, it prefers L.
func indexFor(metabolites []result.Metabolite, hand string) *compounds.Index {
	own := slices.DeleteFunc(slices.Clone(metabolites), func(m result.Metabolite) bool { return hand != "" && m.Hand() != "" && m.Hand() != hand })
	slices.SortStableFunc(own, func(a, b result.Metabolite) int { return strings.Count(a.Hand(), "D") - strings.Count(b.Hand(), "D") })
	return compounds.NewIndex(listOf(own))
}

// byName returns the rows that name each metabolite, by its id.
func (s *Source) byName(metabolites []result.Metabolite, rows []*result.Feature) (map[string][]*result.Feature, error) {
	list, named := listOf(metabolites), map[string][]*result.Feature{}
	indexes := map[string]*compounds.Index{"": indexFor(metabolites, ""), "L": indexFor(metabolites, "L"), "D": indexFor(metabolites, "D")}
	for _, f := range rows {
		index := indexes[(&result.Metabolite{Name: f.Compound, ID: f.Compound}).Hand()]
		found := index.Find(f.Compound)
		for id := range strings.FieldsFuncSeq(f.CompoundID, func(c rune) bool { return c == '|' || c == ';' }) {
			found = cmp.Or(found, index.Find(id))
		}
		// The synonyms have to be read, so that is done only where they could help.
		if found == nil && (f.Formula == "" || slices.ContainsFunc(list, func(c chem.Compound) bool { return c.Formula == chem.Formula{} || hasFormula(f, c.Formula) })) {
			var listed result.Listed
			if _, err := s.Part(f.ID, &listed); err != nil {
				return nil, err
			}
			for _, name := range listed.Synonyms {
				found = cmp.Or(found, index.Find(name))
			}
		}
		if found != nil {
			named[found.ID] = append(named[found.ID], f)
		}
	}
	return named, nil
}

// hasFormula reports whether a row has a formula or, if it has none, the m/z of that with a proton more or less.
func hasFormula(f *result.Feature, formula chem.Formula) bool {
	if formula == (chem.Formula{}) || f.Formula != "" {
		return f.Formula != "" && f.Formula == formula.String()
	}
	mz := cmp.Or(f.Transition.Q1, f.ExpectedMZ, f.MZ)
	reach := offerPPM * 1e-6 * mz
	if f.Transition.Q1 > 0 {
		reach = 0.5
	}
	return slices.ContainsFunc([]int{-1, 1}, func(charge int) bool {
		return charge*int(f.Polarity) >= 0 && math.Abs(chem.Protonated(charge).MZ(formula.Mass())-mz) <= reach
	})
}
