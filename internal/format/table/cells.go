package table

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/elute-ms/elute/internal/suggest"
)

// Has reports whether the table has a column, given by its first name.
func (t *Table) Has(column string) bool {
	_, ok := t.places[column]
	return ok
}

// Text returns a cell. It is empty if the table lacks the column.
func (r Row) Text(column string) string {
	if place, ok := r.table.places[column]; ok && place < len(r.cells) {
		return r.cells[place]
	}
	return ""
}

// Errorf returns an error that names a cell's file, row and column.
func (r Row) Errorf(column, format string, args ...any) error {
	place := r.table.places[column]
	return fmt.Errorf("%s, row %d, column %d (%s): %s", r.table.Path, r.Number, place+1, r.table.header[place], fmt.Sprintf(format, args...))
}

// Has reports whether the row's table has a column.
func (r Row) Has(column string) bool { return r.table.Has(column) }

// Header returns what the row's table calls a column, or nothing if it lacks it.
func (r Row) Header(column string) string {
	if place, ok := r.table.places[column]; ok {
		return r.table.header[place]
	}
	return ""
}

// Path returns the row's file.
func (r Row) Path() string { return r.table.Path }

// Others takes the columns that the schema does not name as numbers, but for
// some that are left out. It returns the keys to read them by, and their headers.
func (t *Table) Others(except []string) (columns, headers []string, err error) {
	taken := map[int]bool{}
	for _, place := range t.places {
		taken[place] = true
	}
	for place, header := range t.header {
		if taken[place] || header == "" || slices.ContainsFunc(except, func(name string) bool { return suggest.Fold(name) == suggest.Fold(header) }) {
			continue
		}
		holds := func(is func(string) bool) bool {
			return slices.ContainsFunc(t.Rows, func(r Row) bool { return place < len(r.cells) && is(r.cells[place]) })
		}
		if !holds(func(cell string) bool { return plain.MatchString(ungroup(cell)) }) && holds(func(cell string) bool { return !IsMissing(cell) }) {
			t.Warnings = append(t.Warnings, fmt.Sprintf("%s: the column %q holds no number, and is not used", t.Path, header))
			continue
		}
		if slices.Contains(headers, header) {
			return nil, nil, fmt.Errorf("%s: two columns are called %q; rename one", t.Path, header)
		}
		key := "\x00" + strconv.Itoa(place)
		t.places[key], columns, headers = place, append(columns, key), append(headers, header)
	}
	t.numeric = append(t.numeric, columns...)
	t.findMarks()
	return columns, headers, nil
}
