package table

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/elute-ms/elute/internal/suggest"
)

// This file finds the header among a file's rows, and the columns in it.

// headerRows is how far down a header may stand.
const headerRows = 100

var unit = regexp.MustCompile(`\s*[(\[][^)\]]*[)\]]$`)

// place returns where a header names a column, or -1.
func (c Column) place(header []string) int {
	for _, name := range c.Names {
		name = suggest.Fold(name)
		if i := slices.IndexFunc(header, func(cell string) bool { return suggest.Fold(unit.ReplaceAllString(cell, "")) == name }); i >= 0 {
			return i
		}
	}
	return -1
}

// findHeader returns the grid and the line that name the most columns.
func (s Schema) findHeader(grids []grid) (best grid, header int) {
	// One more column outweighs being no comment, and that outweighs being wide.
	const perColumn, noComment = 1 << 16, 1 << 15
	header, most := -1, 0
	for _, g := range grids {
		for i, l := range g.lines[:min(len(g.lines), headerRows)] {
			score, hasKey := 0, false
			for _, c := range s.Columns {
				if c.place(l.cells) >= 0 {
					score, hasKey = score+perColumn, hasKey || c.Key
				}
			}
			// Among equals, a row beats a comment, and a wide one a title. Only the
			// first rows compete so: a cell further down may well read "sample".
			if !isComment(l.cells[0]) {
				score += noComment
			}
			if i < 3 {
				score += min(len(l.cells), 2)
			}
			// A row of data may hold one word that is also a column's name.
			isData := score < 2*perColumn && slices.ContainsFunc(l.cells, plain.MatchString)
			if hasKey && !isData && score > most {
				best, header, most = g, i, score
			}
		}
	}
	return best, header
}

func (s Schema) noHeader(path string, grids []grid) error {
	var widest line
	for _, g := range grids {
		if g.err != nil && len(g.lines) == 0 {
			return fmt.Errorf("%s, %w", path, g.err)
		}
		for _, l := range g.lines[:min(len(g.lines), 5)] {
			if len(l.cells) > len(widest.cells) {
				widest = l
			}
		}
	}
	if widest.cells == nil {
		return fmt.Errorf("%s: the table is empty", path)
	}
	key := s.Columns[slices.IndexFunc(s.Columns, func(c Column) bool { return c.Key })].Names[0]
	return fmt.Errorf("%s: no row is a header with the column %q; row %d holds %.120q. Add a header, or rename that column",
		path, key, widest.number, strings.Join(widest.cells, ", "))
}

// warnOfMistypedColumns catches a column that would otherwise be ignored in silence.
func (t *Table) warnOfMistypedColumns(schema Schema) {
	for i, cell := range t.header {
		used := slices.ContainsFunc(schema.Columns, func(c Column) bool { return c.place(t.header[i:i+1]) == 0 })
		for _, c := range schema.Columns {
			if suggest.IsSlip(cell, c.Names[0]) && !used && !c.Key && !t.Has(c.Names[0]) && len(cell) > 3 &&
				strings.EqualFold(cell[:1], c.Names[0][:1]) {
				t.Warnings = append(t.Warnings, fmt.Sprintf("%s: the column %q is not used; did you mean %q?", t.Path, cell, c.Names[0]))
			}
		}
	}
}
