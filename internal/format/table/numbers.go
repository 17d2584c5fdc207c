package table

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// ReadNumbers reads a text table that holds nothing but numbers, in rows of one
// length. A first row with any other cell is its header.
func ReadNumbers(path string) (header []string, rows [][]float64, err error) {
	text, err := ReadText(path)
	if err != nil {
		return nil, nil, err
	}
	// A comma parts cells only where nothing else does, as it may be a decimal mark.
	delimiter := byte(' ')
	if i := slices.IndexFunc([]byte("\t;,"), func(c byte) bool { return strings.IndexByte(text, c) >= 0 }); i >= 0 {
		delimiter = "\t;,"[i]
	}
	g := splitText(text, delimiter, math.MaxInt)
	if g.lines = slices.DeleteFunc(g.lines, func(l line) bool { return isComment(l.cells[0]) }); g.err != nil {
		return nil, nil, fmt.Errorf("%s, %w", path, g.err)
	}
	if len(g.lines) > 0 && slices.ContainsFunc(g.lines[0].cells, func(cell string) bool { return !plain.MatchString(cell) }) {
		header, g.lines = g.lines[0].cells, g.lines[1:]
	}
	if len(g.lines) == 0 {
		return nil, nil, fmt.Errorf("%s: it holds no numbers", path)
	}
	width := max(len(header), len(g.lines[0].cells))
	commaIsDecimal := delimiter == ';' || g.showsDecimalComma()
	for _, l := range g.lines {
		if len(l.cells) != width || header != nil && len(header) != width {
			return nil, nil, fmt.Errorf("%s, row %d: it has %d cells, unlike the rows before it", path, l.number, len(l.cells))
		}
		row := make([]float64, width)
		for j, cell := range l.cells {
			if !commaIsDecimal && strings.Contains(cell, ",") && eitherWay.MatchString(cell) {
				return nil, nil, fmt.Errorf("%s, row %d, column %d: the comma in %q may part thousands or decimals; save the numbers without one", path, l.number, j+1, cell)
			}
			if row[j], err = strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64); err != nil || math.IsNaN(row[j]) {
				return nil, nil, fmt.Errorf("%s, row %d, column %d: %.60q is not a number", path, l.number, j+1, cell)
			}
		}
		rows = append(rows, row)
	}
	return header, rows, nil
}

// showsDecimalComma reports whether some cell has a comma that cannot part thousands.
func (g *grid) showsDecimalComma() bool {
	return slices.ContainsFunc(g.lines, func(l line) bool {
		return slices.ContainsFunc(l.cells, func(cell string) bool { return strings.Contains(cell, ",") && !eitherWay.MatchString(cell) })
	})
}
