package pathways

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/format/compounds"
	"github.com/elute-ms/elute/internal/format/table"
	"github.com/elute-ms/elute/internal/result"
)

// catalogue holds the metabolites that we know: those of our maps, and the common ones.
type catalogue struct {
	index   *compounds.Index
	entries map[string]*entry // by name
	byID    map[string]*entry
}

type entry struct {
	result.Metabolite
	cofactor bool
}

func newCatalogue() *catalogue {
	c := &catalogue{entries: map[string]*entry{}, byID: map[string]*entry{}}
	common := compounds.Common()
	for _, k := range common {
		c.entries[k.Name] = &entry{Metabolite: result.Metabolite{ID: k.Name, Name: k.Name, Label: k.Name, Synonyms: k.Synonyms}}
		if !k.Charged {
			c.entries[k.Name].Formula = k.Formula
		}
	}
	var list []chem.Compound
	columns := []table.Column{{Key: true, Names: []string{"id"}}}
	for _, name := range []string{"name", "label", "synonyms", "formula", "cofactor"} {
		columns = append(columns, table.Column{Names: []string{name}})
	}
	for _, row := range embeddedTable("metabolites.csv", columns).Rows {
		name := row.Text("name")
		e := c.entries[name]
		if e == nil {
			e = new(entry)
			e.Formula, _, _ = chem.Parse(row.Text("formula"))
		}
		e.ID, e.Name, e.Label, e.cofactor = row.Text("id"), name, cmp.Or(row.Text("label"), name), row.Text("cofactor") != ""
		e.Synonyms = slices.AppendSeq(e.Synonyms, strings.FieldsFuncSeq(row.Text("synonyms"), func(c rune) bool { return c == ';' }))
		c.entries[name], c.byID[e.ID], list = e, e, append(list, e.Compound())
	}
	c.index = compounds.NewIndex(append(list, common...))
	return c
}

// twoMeanings holds the short names that are in use for two metabolites.
var twoMeanings = map[string]string{
	"Cit": "citrate or citrulline", "CIT": "citrate or citrulline", "G3P": "glyceraldehyde or glycerol 3-phosphate", "PI": "phosphate or phosphatidylinositol",
}

// find returns the metabolite that an id or a name means, or nil.
func (c *catalogue) find(name string) *entry {
	if e := c.byID[name]; e != nil {
		return e
	}
	if k := c.index.Find(name); k != nil && twoMeanings[name] == "" {
		return c.entries[k.Name]
	}
	return nil
}

// complete gives a user's metabolite the other names and the formula of ours, unless its own formula says that it is another.
func (c *catalogue) complete(m result.Metabolite) result.Metabolite {
	if e := cmp.Or(c.find(m.ID), c.find(m.Name)); e != nil && (m.Formula == chem.Formula{} || m.Formula == e.Formula) {
		m.Synonyms, m.Formula = slices.Concat(m.Synonyms, []string{e.Name, e.ID}, e.Synonyms), e.Formula
	}
	return m
}

var compartment = regexp.MustCompile(`(?:_[a-z]\d?|\[[a-z]{1,2}\d?\])$`)

// withoutCompartment makes glc__D of glc__D_c and of glc__D[c].
func withoutCompartment(id string) string { return cmp.Or(compartment.ReplaceAllString(id, ""), id) }
