package stats

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/result"
)

// Set is a set of samples as it was compared. In a paired test, samples in the same place are a pair.
type Set struct {
	Name    string
	Samples []string
	// LeftOut are its blanks, QCs and standards, its samples without a partner, and those that a person left out.
	LeftOut []string
	columns []int
}

func chooseSets(columns []result.Column, t *Testing) (sets []Set, err error) {
	for _, name := range commaList(t.Sets) {
		members := membersOf(columns, name)
		if members == nil {
			return nil, noSuchSet(columns, name)
		}
		sets = append(sets, Set{Name: name, columns: members})
	}
	if t.Pairs != "" {
		if err := pairUp(columns, sets, t.Pairs); err != nil {
			return nil, err
		}
	}
	for k := range sets {
		set := &sets[k]
		for _, i := range set.columns {
			set.Samples = append(set.Samples, columns[i].Name)
		}
		for i, c := range columns {
			if c.Set == set.Name && !slices.Contains(set.columns, i) {
				set.LeftOut = append(set.LeftOut, c.Name)
			}
		}
		if len(set.columns) < 2 {
			return nil, fmt.Errorf("the set %q has only %s to compare; a test needs two samples or more in each set", set.Name, set.Samples[0])
		}
	}
	if a, b := sets[0], sets[1]; t.Test == "paired" && len(a.columns) != len(b.columns) {
		return nil, fmt.Errorf("%q has %d samples and %q has %d, so they do not pair up; name the pairs with --pairs", a.Name, len(a.columns), b.Name, len(b.columns))
	}
	return sets, nil
}

// membersOf returns a set's columns in order of name. Blanks, QCs and standards count only in a set without ordinary samples.
func membersOf(columns []result.Column, set string) (members []int) {
	for i := range columns {
		if columns[i].Set == set && !columns[i].LeftOut {
			members = append(members, i)
		}
	}
	ordinary := slices.DeleteFunc(slices.Clone(members), func(i int) bool { return columns[i].Role != ms.RoleSample })
	if len(ordinary) > 0 {
		members = ordinary
	}
	slices.SortFunc(members, func(i, j int) int { return ms.CompareNames(columns[i].Name, columns[j].Name) })
	return members
}

func noSuchSet(columns []result.Column, name string) error {
	var known []string
	for _, c := range columns {
		if c.Set != "" && !slices.Contains(known, c.Set) {
			known = append(known, c.Set)
		}
	}
	if known == nil {
		return errors.New("no sample has a set; give a sheet with the columns sample and set, with --samples")
	}
	return fmt.Errorf("no sample is in the set %q; the sets are %s", name, strings.Join(known, ", "))
}

// pairUp narrows two sets to the listed pairs, each of which may be written either way round.
func pairUp(columns []result.Column, sets []Set, list string) error {
	find := func(set int, name string) int {
		return slices.IndexFunc(sets[set].columns, func(i int) bool { return columns[i].Name == strings.TrimSpace(name) })
	}
	var first, second []int
	for _, pair := range commaList(list) {
		a, b, _ := strings.Cut(pair, ":")
		if find(0, a) < 0 {
			a, b = b, a
		}
		if find(0, a) < 0 || find(1, b) < 0 {
			return fmt.Errorf("the pair %q is not a sample of %q and one of %q; write it like %s:%s",
				pair, sets[0].Name, sets[1].Name, columns[sets[0].columns[0]].Name, columns[sets[1].columns[0]].Name)
		}
		i, j := sets[0].columns[find(0, a)], sets[1].columns[find(1, b)]
		if slices.Contains(first, i) || slices.Contains(second, j) {
			return fmt.Errorf("the pair %q has a sample of an earlier pair; use each once", pair)
		}
		first, second = append(first, i), append(second, j)
	}
	if len(first) < 2 {
		return errors.New("--pairs must name two pairs or more")
	}
	sets[0].columns, sets[1].columns = first, second
	return nil
}
