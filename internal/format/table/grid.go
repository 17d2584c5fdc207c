package table

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

// grid is a file's cells under one reading: one sheet, or one delimiter.
type grid struct {
	lines     []line
	delimiter byte // 0 for a spreadsheet
	err       error
}

type line struct {
	number int
	cells  []string
}

func (g *grid) add(number int, cells []string) {
	for i := range cells {
		cells[i] = tidy(cells[i])
	}
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	if len(cells) > 0 {
		g.lines = append(g.lines, line{number, cells})
	}
}

func sheetGrids(data []byte) (grids []grid, err error) {
	// The library indexes by what the file declares, and can panic on a corrupt one.
	defer func() {
		if recover() != nil {
			grids, err = nil, errors.New("the workbook is corrupt; save it again, or as CSV")
		}
	}()
	// Raw values, as a cell's format may round a number or localise it.
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{RawCellValue: true, UnzipSizeLimit: 4 * maxBytes})
	if err != nil {
		return nil, fmt.Errorf("it is not a readable xlsx workbook (%w); save it as xlsx or CSV", err)
	}
	defer book.Close()
	for _, name := range book.GetSheetList() {
		if visible, _ := book.GetSheetVisible(name); !visible {
			continue
		}
		rows, err := book.GetRows(name)
		if err != nil {
			return nil, fmt.Errorf("the sheet %q is corrupt (%w); save it again, or as CSV", name, err)
		}
		var g grid
		for i, row := range rows {
			g.add(i+1, row)
		}
		grids = append(grids, g)
	}
	return grids, nil
}

// delimiters are the ones that spreadsheets and people use.
const delimiters = ",\t;|"

// splitText cuts text into cells, for at most a number of rows. It is more
// forgiving than encoding/csv, which knows no lone CR, no spaces around a quoted
// cell, and no comment that holds an odd quote.
func splitText(text string, delimiter byte, rows int) grid {
	g := grid{delimiter: delimiter}
	text = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\u2028", "\n").Replace(text)
	for number := 1; text != "" && len(g.lines) < rows; number++ {
		var cells []string
		start := number
		for more := true; more; {
			var cell string
			if opened := strings.TrimLeft(text, " "); strings.HasPrefix(opened, `"`) && (len(cells) == 0 || !isComment(cells[0])) {
				var closed bool
				if cell, text, closed = cutQuoted(opened[1:]); !closed {
					g.err = fmt.Errorf("row %d, column %d: a quote is opened and never closed; close it or remove it", start, len(cells)+1)
					return g
				}
				number += strings.Count(cell, "\n")
			}
			end := strings.IndexAny(text, string(delimiter)+"\n")
			if end < 0 {
				end = len(text)
			}
			cells, more = append(cells, cell+text[:end]), end < len(text) && text[end] == delimiter
			text = text[min(end+1, len(text)):]
		}
		if delimiter == ' ' { // several spaces part cells as one does
			cells = slices.DeleteFunc(cells, func(cell string) bool { return cell == "" })
		}
		g.add(start, cells)
	}
	return g
}

// cutQuoted reads up to the closing quote. Two quotes stand for one.
func cutQuoted(text string) (cell, rest string, closed bool) {
	var b strings.Builder
	for {
		before, after, found := strings.Cut(text, `"`)
		if !found {
			return "", "", false
		}
		b.WriteString(before)
		if !strings.HasPrefix(after, `"`) {
			return b.String(), after, true
		}
		b.WriteByte('"')
		text = after[1:]
	}
}

func isComment(firstCell string) bool { return strings.HasPrefix(strings.TrimSpace(firstCell), "#") }

// isTotal reports whether a row is one that a spreadsheet adds under a table.
func isTotal(firstCell string) bool {
	return slices.Contains([]string{"total", "totals", "grand total", "sum"}, strings.ToLower(strings.TrimSuffix(firstCell, ":")))
}
