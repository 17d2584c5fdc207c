package pathways

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/elute-ms/elute/internal/format/table"
	"github.com/elute-ms/elute/internal/result"
)

// This file reads a table of reactions.

// mostNodes is as many as can be laid out in some seconds, and far more than can be read.
const mostNodes = 500

func reactionColumns() []table.Column {
	return []table.Column{
		{Key: true, Names: []string{"equation", "reaction equation", "reaction formula", "reaction string", "formula", "reaction"}},
		{Key: true, Names: []string{"substrates", "substrate", "reactants", "reactant", "from", "source"}},
		{Names: []string{"products", "product", "to", "target"}},
		{Names: []string{"enzyme", "name", "enzyme name", "reaction name", "gene"}},
		{Names: []string{"id", "reaction id", "abbreviation"}},
		{Names: []string{"reversible", "reversibility"}},
	}
}

type term struct {
	name, count string
	// It was written in brackets, or with an exclamation mark.
	cofactor, disc bool
}

type equation struct {
	sides      [2][]term
	reversible bool
}

var (
	arrow = regexp.MustCompile(`<[-=–—]*>|[⇌⇄↔⇔]|[-=–—]+>|[→⟶⇒]|<[-=–—]+|←|=`)
	// plus leaves NAD+ and (+)-catechin whole.
	plus = regexp.MustCompile(`\s\+|\+\b|;`)
	// Without a space, only a cofactor has a count: 2PG is a name.
	count = regexp.MustCompile(`^\(?(\d+(?:\.\d+)?)\)?(?:\s+(\S.*)|([AG][TDM]P|NAD.*|P?Pi|H\+|H2O|CO2))$`)
	// wholly is how older models name the compartment of a reaction.
	wholly = regexp.MustCompile(`^\[\w+\]\s*:\s*`)
)

func equationOf(row table.Row) (e equation, err error) {
	sides := []string{row.Text("substrates"), row.Text("products")}
	if !row.Has("substrates") || !row.Has("products") {
		text := wholly.ReplaceAllString(row.Text("equation"), "")
		arrows := arrow.FindAllString(text, -1)
		if len(arrows) != 1 {
			return e, row.Errorf("equation", "%.80q has %d arrows; write one reaction, as in A + B -> C, or with <=> if it goes both ways", text, len(arrows))
		}
		sides = arrow.Split(text, 2)
		if left, right := strings.ContainsAny(arrows[0], "<←"), strings.ContainsAny(arrows[0], ">→⟶⇒"); left == right {
			e.reversible = true
		} else if left {
			slices.Reverse(sides)
		}
	}
	switch word := strings.ToLower(row.Text("reversible")); {
	case slices.Contains([]string{"yes", "y", "true", "1", "x", "reversible"}, word):
		e.reversible = true
	case slices.Contains([]string{"no", "n", "false", "0", "irreversible"}, word):
		e.reversible = false
	case !table.IsMissing(word):
		return e, row.Errorf("reversible", "write yes or no, and not %.40q", word)
	}
	for k, side := range sides {
		for _, text := range plus.Split(side, -1) {
			t := term{name: strings.TrimSpace(text)}
			if parts := count.FindStringSubmatch(t.name); parts != nil {
				t.count, t.name = parts[1], parts[2]+parts[3]
			}
			t.name, t.disc = strings.CutSuffix(t.name, "!")
			if t.cofactor = strings.HasPrefix(t.name, "[") && strings.Index(t.name, "]") == len(t.name)-1; t.cofactor {
				t.name = strings.TrimSpace(t.name[1 : len(t.name)-1])
			}
			if t.name != "" {
				e.sides[k] = append(e.sides[k], t)
			}
		}
	}
	return e, nil
}

// reaction gives each term its node, or else makes a cofactor of it.
func (e *equation) reaction(known *catalogue, nodeOf func(term) (int, bool)) result.Reaction {
	var nodes [2][]int
	var cofactors [2][]string
	for k, side := range e.sides {
		for _, t := range side {
			if node, placed := nodeOf(t); placed {
				nodes[k] = append(nodes[k], node)
				continue
			}
			name := t.name
			if c := known.find(withoutCompartment(name)); c != nil {
				name = c.short()
			}
			cofactors[k] = append(cofactors[k], strings.TrimPrefix(strings.TrimSpace(t.count+" "+name), "1 "))
		}
	}
	return result.Reaction{Reversible: e.reversible, From: nodes[0], To: nodes[1], Takes: cofactors[0], Gives: cofactors[1]}
}

// short returns the name of a cofactor, which has little room.
func (e *entry) short() string {
	const room = 7
	if i := slices.IndexFunc(e.Synonyms, func(s string) bool { return len(s) == 3 }); i >= 0 && len(e.Label) > room && e.Label == e.Name {
		return e.Synonyms[i]
	}
	return e.Label
}

// markCofactors marks the usual ones, but leaves each side a metabolite.
func (e *equation) markCofactors(known *catalogue) {
	for _, side := range e.sides {
		first := max(0, slices.IndexFunc(side, func(t term) bool { return !t.cofactor }))
		for i := range side {
			c := known.find(withoutCompartment(side[i].name))
			side[i].cofactor = side[i].cofactor || c != nil && c.cofactor && !side[i].disc
		}
		if !slices.ContainsFunc(side, func(t term) bool { return !t.cofactor }) {
			side[first].cofactor = false
		}
	}
}

func readTable(path string, data []byte) (*result.Map, []string, error) {
	t, err := table.Parse(path, data, table.Schema{Columns: reactionColumns()})
	if err != nil {
		return nil, nil, err
	}
	if !t.Has("equation") && !t.Has("products") {
		return nil, nil, fmt.Errorf("%s: it has substrates, but no column of products; add one, or a column \"equation\"", path)
	}
	b := builder{Map: new(result.Map), known: newCatalogue(), nodes: map[string]int{}}
	var faults []error
	for _, row := range t.Rows {
		e, err := equationOf(row)
		if err != nil {
			faults = append(faults, err)
			continue
		}
		if e.sides[0] != nil && e.sides[1] != nil {
			e.markCofactors(b.known)
			if r := e.reaction(b.known, b.node); r.From[0] != r.To[0] {
				r.Enzyme = cmp.Or(row.Text("enzyme"), row.Text("id"))
				b.Reactions = append(b.Reactions, r)
				continue
			}
		}
		t.Warnings = append(t.Warnings, fmt.Sprintf("%s, row %d: it does not lead from one metabolite to another, and is not drawn", path, row.Number))
	}
	switch {
	case faults != nil:
		return nil, nil, errors.Join(faults[:min(len(faults), 5)]...)
	case b.Reactions == nil:
		return nil, nil, fmt.Errorf("%s: it has no reaction; write each in a row, as in A + B -> C", path)
	case len(b.Nodes) > mostNodes:
		return nil, nil, fmt.Errorf("%s: it has %d metabolites, and %d can be laid out; keep one pathway, or draw the map in Escher", path, len(b.Nodes), mostNodes)
	}
	for _, warning := range b.warnings {
		t.Warnings = append(t.Warnings, path+": "+warning)
	}
	return b.Map, t.Warnings, nil
}

// builder makes a map of a table.
type builder struct {
	*result.Map
	known    *catalogue
	nodes    map[string]int // by key
	warnings []string
}

// node gives two names of one metabolite one node, in each compartment.
func (b *builder) node(t term) (int, bool) {
	if t.cofactor {
		return 0, false
	}
	name := withoutCompartment(t.name)
	m := b.known.complete(result.Metabolite{ID: name, Name: name, Label: t.name})
	// The names of compounds pass over L- and D-, which a map may well part.
	c, hand := b.known.find(name), m.Hand()
	if c != nil && (hand == "" || hand == c.Hand() || hand == "D" && c.Hand() == "" && b.known.byID[c.ID] != nil) {
		if m.ID = c.ID; name == c.ID {
			m.Name = c.Name
		}
	}
	key := strings.ToLower(m.ID) + t.name[len(name):]
	if node, found := b.nodes[key]; found {
		return node, true
	}
	if meanings := twoMeanings[name]; meanings != "" {
		b.warnings = append(b.warnings, fmt.Sprintf("%s may be %s, so it matches only a compound of that very name; write it out", name, meanings))
	}
	b.nodes[key] = len(b.Nodes)
	b.Nodes, b.Metabolites = append(b.Nodes, result.Node{Key: key, Metabolite: len(b.Metabolites)}), append(b.Metabolites, m)
	return b.nodes[key], true
}
