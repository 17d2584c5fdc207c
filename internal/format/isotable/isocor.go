package isotable

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/format/compounds"
	"github.com/elute-ms/elute/internal/format/table"
)

// readIsoCor reads IsoCor's long table, whose formulas stand in files of their own.
func (r *reader) readIsoCor() error {
	if len(r.Tracers) > 1 {
		return fmt.Errorf("%s: IsoCor's table counts the labels of one tracer, and --tracer names two", r.in.Path)
	}
	long, err := r.long()
	if err != nil {
		return err
	}
	molecules := r.newFormulas(r.beside(r.Molecules, "Metabolites.dat"), "--molecules")
	derivatives := r.newFormulas(r.beside(r.Derivatives, "Derivatives.dat"), "--derivatives")
	groups := map[string]*Group{}
	for _, row := range r.in.Rows {
		name := strings.TrimSpace(row.Text(compoundColumn) + " " + row.Text("derivative"))
		if groups[name] == nil {
			if groups[name], err = r.newIsoCorGroup(name, row, molecules, derivatives); err != nil {
				return err
			}
			r.Groups = append(r.Groups, groups[name])
		}
		n, err := row.Float(isoCorColumn)
		if err != nil || !(n >= 0 && n < math.MaxInt32) || n != math.Trunc(n) {
			return row.Errorf(isoCorColumn, "%q is not a number of labels", row.Text(isoCorColumn))
		}
		if err := long.add(groups[name], chem.Labels{int(n)}, row, isoCorColumn); err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) newIsoCorGroup(name string, row table.Row, molecules, derivatives *formulas) (g *Group, err error) {
	g = &Group{Name: name}
	var charge int
	if text := row.Text("formula"); table.IsMissing(text) {
		g.Formula, charge, err = molecules.of(row, compoundColumn)
	} else if g.Formula, charge, err = chem.Parse(text); err != nil {
		err = row.Errorf("formula", "%v", err)
	}
	g.Sites, g.Charges = r.Tracers.Atoms(g.Formula), float64(max(1, charge, -charge))
	if row.Text("derivative") != "" {
		added, _, fault := derivatives.of(row, "derivative")
		g.Formula, err = g.Formula.Plus(1, added), errors.Join(err, fault)
	}
	return g, err
}

// beside returns a path that the user gave, or else that of a file of the usual name beside the table.
func (r *reader) beside(given, name string) string {
	path := filepath.Join(filepath.Dir(r.in.Path), name)
	if _, err := os.Stat(path); given == "" && err == nil {
		return path
	}
	return given
}

// formulas looks names up in a user's list or, without one, among the common metabolites.
type formulas struct {
	*reader
	path, flag string
	list       *compounds.Index
}

func (r *reader) newFormulas(path, flag string) *formulas {
	return &formulas{reader: r, path: path, flag: flag}
}

func (f *formulas) of(row table.Row, column string) (formula chem.Formula, charge int, err error) {
	if f.list == nil {
		list := compounds.Common()
		if f.path != "" {
			if list, _, err = compounds.Read(f.path, compounds.Minutes); err != nil {
				return formula, 0, err
			}
		}
		f.list = compounds.NewIndex(list)
	}
	c := f.list.Find(row.Text(column))
	if c == nil || c.Formula == (chem.Formula{}) {
		return formula, 0, row.Errorf(column, "the formula of %q is not known; list it in a table with the columns name and formula, and give that with %s", row.Text(column), f.flag)
	}
	return c.Formula, c.Charge, nil
}
