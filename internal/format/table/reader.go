// Package table reads the tables that people type, and writes CSV.
//
// A table may be CSV, TSV or xlsx, in any usual encoding, with a title and
// comments around it. The reader tries each delimiter, or each sheet, and takes
// the row that names the most expected columns as the header. Where a file can
// be read in two ways it gives an error or a warning, never a silent guess.
package table

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strings"
)

// Column is a column that a table may have.
type Column struct {
	// Names holds its name and then its synonyms, best first. Case, spaces and
	// punctuation do not count.
	Names []string
	// Key marks the columns of which a table must have at least one.
	Key bool
	// Numeric marks the columns whose cells show which decimal mark the file uses.
	Numeric bool
}

// Schema says what to expect of a table.
type Schema struct {
	Columns []Column
	// Known lists names that the table is likely to hold. They tell its code
	// page, and tell a name that begins with # from a comment.
	Known []string
	// Spaces allows cells that are parted by spaces alone, as in some lists for R.
	Spaces bool
	// Open says that the other columns are used too; see Table.Others.
	Open bool
}

// Table is a table that has been read.
type Table struct {
	Path      string
	Rows      []Row
	Warnings  []string
	header    []string
	places    map[string]int // of each column, by its first name
	delimiter byte
	numeric   []string // the columns of numbers
	marks     decimalMarks
}

// Row is one row of data.
type Row struct {
	Number int // as an editor or spreadsheet counts
	cells  []string
	table  *Table
}

// Read reads the table in a file.
func Read(path string, schema Schema) (*Table, error) {
	data, err := readFile(path)
	if err != nil {
		return nil, err
	}
	return Parse(path, data, schema)
}

// Parse reads a table from the contents of a file.
func Parse(path string, data []byte, schema Schema) (*Table, error) {
	t := &Table{Path: path}
	var grids []grid
	var text string
	var guessed bool
	switch {
	case bytes.HasPrefix(data, []byte("PK\x03\x04")):
		var err error
		if grids, err = sheetGrids(data); err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
	case bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")):
		return nil, fmt.Errorf("%s: it is an old or encrypted Excel file; save it as xlsx or CSV, without a password", path)
	default:
		if text, guessed = decode(data, schema.Known); strings.ContainsRune(strings.TrimRight(text, "\x00"), 0) {
			return nil, fmt.Errorf("%s: it is not a table; save it as CSV or xlsx", path)
		}
		text = strings.TrimRight(text, "\x00")
		for _, delimiter := range []byte(delimiters) {
			grids = append(grids, splitText(text, delimiter, headerRows))
		}
		if schema.Spaces && !strings.ContainsAny(text, delimiters) {
			grids = append(grids, splitText(text, ' ', headerRows))
		}
	}
	g, header := schema.findHeader(grids)
	if header < 0 {
		return nil, schema.noHeader(path, grids)
	}
	if g.delimiter != 0 {
		g = splitText(text, g.delimiter, math.MaxInt)
	}
	if g.err != nil {
		return nil, fmt.Errorf("%s, %w", path, g.err)
	}
	if err := t.fill(g, header, schema); err != nil {
		return nil, err
	}
	if guessed {
		t.warnOfCodePage()
	}
	return t, nil
}

func (t *Table) fill(g grid, header int, schema Schema) error {
	t.header, t.places = g.lines[header].cells, map[string]int{}
	for _, c := range schema.Columns {
		place := c.place(t.header)
		if place < 0 {
			continue
		}
		t.places[c.Names[0]] = place
		if again := (Column{Names: []string{t.header[place]}}).place(t.header[place+1:]); again >= 0 {
			return fmt.Errorf("%s, row %d: columns %d and %d are both called %q; keep one",
				t.Path, g.lines[header].number, place+1, place+again+2, t.header[place])
		}
	}
	if !schema.Open {
		t.warnOfMistypedColumns(schema)
	}
	for _, l := range g.lines[header+1:] {
		if slices.Equal(l.cells, t.header) || isComment(l.cells[0]) && !slices.Contains(schema.Known, l.cells[0]) {
			continue
		}
		// With commas, a surplus cell means that the cells before it have slid.
		if g.delimiter == ',' && len(l.cells) > len(t.header) && !isComment(l.cells[len(t.header)]) {
			return fmt.Errorf("%s, row %d, column %d: the row has more cells than the header; put a cell that holds a comma in quotes, and write numbers with a decimal point",
				t.Path, l.number, len(t.header)+1)
		}
		if g.delimiter == ' ' && len(l.cells) != len(t.header) {
			return fmt.Errorf("%s, row %d: its cells are parted by spaces, and it has %d where the header has %d; save the table as CSV",
				t.Path, l.number, len(l.cells), len(t.header))
		}
		t.Rows = append(t.Rows, Row{l.number, l.cells, t})
	}
	if last := len(t.Rows) - 1; last > 0 && isTotal(t.Rows[last].cells[0]) && !slices.Contains(schema.Known, t.Rows[last].cells[0]) {
		t.Warnings = append(t.Warnings, fmt.Sprintf("%s, row %d: the total is not used", t.Path, t.Rows[last].Number))
		t.Rows = t.Rows[:last]
	}
	t.delimiter = g.delimiter
	for _, c := range schema.Columns {
		if c.Numeric {
			t.numeric = append(t.numeric, c.Names[0])
		}
	}
	t.findMarks()
	return nil
}

func (t *Table) warnOfCodePage() {
	for _, row := range t.Rows {
		if i := slices.IndexFunc(row.cells, func(cell string) bool { return !isASCII(cell) }); i >= 0 {
			t.Warnings = append(t.Warnings, fmt.Sprintf(
				"%s, row %d, column %d: the file is not sound Unicode, and this was read as %.60q; if any such text is wrong, save the file as CSV UTF-8",
				t.Path, row.Number, i+1, row.cells[i]))
			return
		}
	}
}
