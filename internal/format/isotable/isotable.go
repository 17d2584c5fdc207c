// Package isotable reads tables of measured isotopologues: El-MAVEN's export,
// and the inputs of AccuCor, IsoCor and IsoCorrectoR. It tells them by their headers.
package isotable

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/format/table"
)

// Table holds the isotopologues of some compounds in some samples.
type Table struct {
	Samples  []string
	Groups   []*Group
	Warnings []string
	// OmitsZeros says that an isotopologue without a row was looked for and not found.
	OmitsZeros bool
}

// Part is a molecule, or what a transition keeps or loses of one.
type Part struct {
	Formula chem.Formula
	Sites   chem.Labels // the atoms that can be labelled
}

// Group is one compound's isotopologues.
type Group struct {
	Name, ID string
	Part
	Loss    *Part // for transitions, of which Part is then the product
	Charges float64
	Rows    []Row
}

// Row is one isotopologue.
type Row struct {
	Labels, Product chem.Labels
	Values          []float64 // for each sample; NaN where none is given
}

// Sources name what a table may need beside itself.
type Sources struct {
	Tracers chem.Tracers
	// Molecules and Derivatives are files of formulas. They may be empty.
	Molecules, Derivatives string
}

const (
	compoundColumn = "compound"
	labelColumn    = "isotopeLabel"
	isoCorColumn   = "isotopologue"
	correctorKey   = "Measurements/Samples"
)

func schema() table.Schema {
	return table.Schema{Columns: []table.Column{
		{Key: true, Names: []string{labelColumn, "isotope label", "isotope"}},
		{Key: true, Names: []string{isoCorColumn}, Numeric: true},
		{Key: true, Names: []string{correctorKey}},
		{Names: []string{compoundColumn, "metabolite", "compound name", "name"}},
		{Names: []string{"formula"}},
		{Names: []string{"metaGroupId"}},
		{Names: []string{"adductName", "adduct"}},
		{Names: []string{"sample"}},
		{Names: []string{"derivative"}},
		{Names: []string{"area", "peakAreaCorrected", "peakArea"}, Numeric: true},
	}, Open: true}
}

// Read reads a table of any of the kinds.
func Read(path string, sources Sources) (*Table, error) {
	t, err := table.Read(path, schema())
	if err != nil {
		return nil, err
	}
	r := reader{Sources: sources, in: t}
	switch {
	case t.Has(correctorKey):
		err = r.readIsoCorrectoR()
	case !t.Has(compoundColumn):
		err = fmt.Errorf("%s: it has no column %q; add one that names each row's compound", path, compoundColumn)
	case t.Has(isoCorColumn):
		err = r.readIsoCor()
	default:
		err = r.readMaven()
	}
	if err == nil && (len(r.Groups) == 0 || len(r.Samples) == 0) {
		err = fmt.Errorf("%s: it holds no isotopologues, or no samples", path)
	}
	r.Warnings = append(t.Warnings, r.Warnings...)
	return &r.Table, err
}

type reader struct {
	Sources
	Table
	in *table.Table
}

// wideRow reads a row that has a column for each sample.
func wideRow(row table.Row, columns []string) (values []float64, err error) {
	for _, column := range columns {
		x, fault := signal(row, column)
		values, err = append(values, x), errors.Join(err, fault)
	}
	return values, err
}

func signal(row table.Row, column string) (float64, error) {
	const most = 1e30
	x, err := row.Float(column)
	if err == nil && (x < 0 || x > most) {
		err = row.Errorf(column, "%q cannot be a signal; write 0 for none", row.Text(column))
	}
	return x, err
}

// check faults a row with more labels than its compound has room for.
func (r *reader) check(g *Group, row Row, place table.Row, column string) error {
	for i, t := range r.Tracers {
		kept, lost := row.Labels[i], 0
		if g.Loss != nil {
			kept, lost = row.Product[i], row.Labels[i]-row.Product[i]
		}
		if kept > g.Sites[i] || lost < 0 || g.Loss != nil && lost > g.Loss.Sites[i] {
			return place.Errorf(column, "%q has more %s than %s has atoms that can be labelled; check its formula, and --tracer", place.Text(column), t.Name, g.Name)
		}
	}
	return nil
}

func (g *Group) find(row Row) int {
	return slices.IndexFunc(g.Rows, func(o Row) bool { return o.Labels == row.Labels && o.Product == row.Product })
}

// longRows gathers a table that has a row for each sample.
type longRows struct {
	*reader
	samples map[string]int
}

func (r *reader) long() (longRows, error) {
	l := longRows{r, map[string]int{}}
	if !r.in.Has("sample") || !r.in.Has("area") {
		return l, fmt.Errorf("%s: a table with a row for each sample needs the columns sample and area", r.in.Path)
	}
	for _, row := range r.in.Rows {
		if _, seen := l.samples[row.Text("sample")]; !seen {
			l.samples[row.Text("sample")], r.Samples = len(r.Samples), append(r.Samples, row.Text("sample"))
		}
	}
	return l, nil
}

func (l longRows) add(g *Group, labels chem.Labels, row table.Row, column string) error {
	x, err := signal(row, "area")
	if err := errors.Join(err, l.check(g, Row{Labels: labels}, row, column)); err != nil {
		return err
	}
	i := g.find(Row{Labels: labels})
	if i < 0 {
		i, g.Rows = len(g.Rows), append(g.Rows, Row{Labels: labels, Values: slices.Repeat([]float64{math.NaN()}, len(l.Samples))})
	}
	value := &g.Rows[i].Values[l.samples[row.Text("sample")]]
	if !math.IsNaN(*value) {
		return row.Errorf(column, "%s has this isotopologue twice in the sample %q; keep one", g.Name, row.Text("sample"))
	}
	*value = x
	return nil
}
