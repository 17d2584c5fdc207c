// Package adducts reads a user's list of adducts, such as El-MAVEN's ADDUCTS.csv.
package adducts

import (
	"errors"
	"fmt"
	"math"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/format/table"
)

// Read reads a table with the column name, and perhaps nmol, charge and mass.
// The numbers hold where they are given; otherwise the name must say them.
func Read(path string) (list []chem.Adduct, warnings []string, err error) {
	t, err := table.Read(path, table.Schema{Columns: []table.Column{
		{Names: []string{"name", "adduct", "adduct name", "ion"}, Key: true},
		{Names: []string{"nmol", "molecules", "multiplier"}, Numeric: true},
		{Names: []string{"charge", "z"}, Numeric: true},
		{Names: []string{"mass", "mass shift", "delta mass"}, Numeric: true},
	}})
	if err != nil {
		return nil, nil, err
	}
	warnings = t.Warnings
	for _, row := range t.Rows {
		a, warning, fault := readRow(row)
		if list, err = append(list, a), errors.Join(err, fault); warning != nil {
			warnings = append(warnings, warning.Error())
		}
	}
	if len(list) == 0 {
		err = fmt.Errorf("%s: it lists no adduct", path)
	}
	return list, warnings, err
}

func readRow(row table.Row) (a chem.Adduct, warning, err error) {
	// Lists round their masses, and some forget the electrons.
	const roughly, most = 0.002, 100
	molecules, moleculesErr := row.Float("nmol")
	charge, chargeErr := row.Float("charge")
	mass, massErr := row.Float("mass")
	if err := errors.Join(moleculesErr, chargeErr, massErr); err != nil {
		return a, nil, err
	}
	named, nameErr := chem.ParseAdduct(row.Text("name"))
	if nameErr != nil && (math.IsNaN(mass) || math.IsNaN(charge) || row.Text("name") == "") {
		return a, nil, row.Errorf("name", "%v; or give a name with its nmol, charge and mass", nameErr)
	}
	a = named
	a.Name, a.Molecules = row.Text("name"), max(a.Molecules, 1)
	for _, field := range []struct {
		column string
		given  float64
		value  *int
	}{{"nmol", molecules, &a.Molecules}, {"charge", charge, &a.Charge}} {
		switch x := field.given; {
		case math.IsNaN(x):
		case x != math.Trunc(x) || x == 0 || math.Abs(x) > most || x < 0 && field.column == "nmol":
			return a, nil, row.Errorf(field.column, "%q must be a small whole number, and not 0", row.Text(field.column))
		default:
			*field.value = int(x)
		}
	}
	if !math.IsNaN(mass) {
		a.Mass = mass
	}
	if nameErr == nil && (a.Molecules != named.Molecules || a.Charge != named.Charge || math.Abs(a.Mass-named.Mass) > roughly) {
		a.Change = chem.Formula{}
		warning = row.Errorf("name", "%s stands for nmol %d, charge %d and mass %.6f, but the row's own numbers are used",
			a.Name, named.Molecules, named.Charge, named.Mass)
	}
	return a, warning, nil
}
