package isotable

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/format/table"
)

const (
	productColumn = "MS ion or MS/MS product ion"
	lossColumn    = "MS/MS neutral loss"
)

var (
	// In a molecule file, C9N1LabC2LabN1 has nine carbons, of which two can be labelled.
	sitesPattern = regexp.MustCompile(`Lab([A-Z][a-z]?)(\d{0,4})`)
	// A row is Ala_2, for a transition Ala_2.1, or at high resolution Ala_C2.N1.
	plainSuffix   = regexp.MustCompile(`^(\d{1,4})(?:\.(\d{1,4}))?$`)
	elementSuffix = regexp.MustCompile(`^([A-Z][a-z]?)(\d{1,4})$`)
)

// readIsoCorrectoR reads IsoCorrectoR's measurement file, with its molecule file.
func (r *reader) readIsoCorrectoR() error {
	path := r.beside(r.Molecules, "MoleculeFile.csv")
	if path == "" {
		return fmt.Errorf("%s: IsoCorrectoR's measurements need its molecule file; name that with --molecules", r.in.Path)
	}
	groups, err := r.readMolecules(path)
	if err != nil {
		return err
	}
	var columns []string
	if columns, r.Samples, err = r.in.Others(nil); err != nil {
		return err
	}
	for _, row := range r.in.Rows {
		text := row.Text(correctorKey)
		cut := max(0, strings.LastIndexByte(text, '_'))
		g := groups[text[:cut]]
		if g == nil {
			return row.Errorf(correctorKey, "%q is not a molecule of %s with a suffix such as _2", text, path)
		}
		own, ok := r.parseSuffix(text[cut+1:], g.Loss != nil)
		if !ok {
			return row.Errorf(correctorKey, "the end of %q does not count the labels of --tracer, as _2, _2.1 for a transition, or _C2.N1 do", text)
		}
		if g.Rows == nil {
			r.Groups = append(r.Groups, g)
		}
		if err := r.addWide(g, own, row, correctorKey, columns); err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) parseSuffix(suffix string, tandem bool) (row Row, ok bool) {
	if m := plainSuffix.FindStringSubmatch(suffix); m != nil {
		row.Labels[0], _ = strconv.Atoi(m[1])
		row.Product[0], _ = strconv.Atoi(m[2])
		return row, len(r.Tracers) == 1 && tandem == (m[2] != "")
	}
	for part := range strings.SplitSeq(suffix, ".") {
		m := elementSuffix.FindStringSubmatch(part)
		if m == nil || r.tracerOf(m[1]) < 0 {
			return row, false
		}
		row.Labels[r.tracerOf(m[1])], _ = strconv.Atoi(m[2])
	}
	return row, !tandem
}

func (r *reader) tracerOf(element string) int {
	return slices.IndexFunc(r.Tracers, func(t chem.Tracer) bool { return t.Element == element })
}

func (r *reader) readMolecules(path string) (map[string]*Group, error) {
	t, err := table.Read(path, table.Schema{Columns: []table.Column{
		{Names: []string{productColumn, "formula"}, Key: true}, {Names: []string{"Molecule", "name"}}, {Names: []string{lossColumn}},
	}})
	if err != nil {
		return nil, err
	}
	groups := map[string]*Group{}
	for _, row := range t.Rows {
		g := &Group{Name: row.Text("Molecule"), Charges: 1}
		var fault error
		g.Part, fault = r.parsePart(row, productColumn)
		if err = errors.Join(err, fault); row.Text(lossColumn) != "" {
			g.Loss = new(Part)
			*g.Loss, fault = r.parsePart(row, lossColumn)
			err = errors.Join(err, fault)
		}
		groups[g.Name] = g
	}
	return groups, err
}

func (r *reader) parsePart(row table.Row, column string) (p Part, err error) {
	if p.Formula, _, err = chem.Parse(sitesPattern.ReplaceAllString(row.Text(column), "")); err != nil {
		return p, row.Errorf(column, "%v", err)
	}
	for _, m := range sitesPattern.FindAllStringSubmatch(row.Text(column), -1) {
		i := r.tracerOf(m[1])
		if i < 0 {
			return p, row.Errorf(column, "its %s can be labelled, but --tracer names no isotope of that element", m[1])
		}
		if p.Sites[i] = 1; m[2] != "" {
			p.Sites[i], _ = strconv.Atoi(m[2])
		}
		if p.Sites[i] > p.Formula.Count(m[1]) {
			return p, row.Errorf(column, "more of its %s is to be labelled than it has", m[1])
		}
	}
	return p, nil
}
