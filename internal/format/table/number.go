package table

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// decimalMarks says which marks a file is known to use before its decimals.
type decimalMarks struct{ point, comma bool }

var (
	// eitherWay is a number such as 1,234, whose mark may part decimals or thousands.
	eitherWay = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}[.,]\d{3}$`)
	// grouped is a number whose thousands are surely parted: by a space or an
	// apostrophe, twice by one mark, or by one mark before the other.
	grouped = regexp.MustCompile(`^([+-]?[1-9]\d{0,2}(?:[ '’]\d{3})+)([.,]\d+)?$` +
		`|^([+-]?[1-9]\d{0,2}(?:,\d{3})+)(\.\d+)$|^([+-]?[1-9]\d{0,2}(?:\.\d{3})+)(,\d+)$` +
		`|^([+-]?[1-9]\d{0,2}(?:(?:,\d{3}){2,}|(?:\.\d{3}){2,}))()$`)
	plain = regexp.MustCompile(`^[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?$`)
)

// ungroup takes the separators of thousands out of a number, where they are sure.
func ungroup(cell string) string {
	cell = strings.ReplaceAll(cell, "\u2212", "-")
	if !strings.ContainsAny(cell, " '’,") && strings.Count(cell, ".") < 2 { // the usual case, and much quicker
		return cell
	}
	match := grouped.FindStringSubmatch(cell)
	for i := 1; i < len(match); i += 2 {
		if match[i] != "" {
			return strings.NewReplacer(" ", "", "'", "", "’", "", ",", "", ".", "").Replace(match[i]) + match[i+1]
		}
	}
	return cell
}

func (t *Table) findMarks() {
	var marks decimalMarks
	for _, column := range t.numeric {
		for _, row := range t.Rows {
			if cell := ungroup(row.Text(column)); plain.MatchString(cell) && !eitherWay.MatchString(cell) {
				marks.point = marks.point || strings.Contains(cell, ".")
				marks.comma = marks.comma || strings.Contains(cell, ",")
			}
		}
	}
	// Spreadsheets part cells with semicolons just where the comma is taken.
	if t.delimiter == ';' && marks == (decimalMarks{}) {
		marks.comma = !slices.ContainsFunc(t.Rows, func(r Row) bool {
			return slices.ContainsFunc(r.cells, func(cell string) bool { return eitherWay.MatchString(cell) && strings.Contains(cell, ".") })
		})
	}
	t.marks = marks
}

// IsMissing reports whether a cell is empty, or says so in one of the usual ways.
func IsMissing(cell string) bool {
	return slices.Contains([]string{"", "na", "n/a", "#n/a", "nan", "null", "none", "-"}, strings.ToLower(cell))
}

// Float returns a cell's number, or NaN if it is missing.
func (r Row) Float(column string) (float64, error) {
	text := r.Text(column)
	if IsMissing(text) {
		return math.NaN(), nil
	}
	cell, marks := ungroup(text), r.table.marks
	if eitherWay.MatchString(cell) {
		// A point is decimal unless the file shows otherwise; a comma only if it shows so.
		if hasComma := strings.Contains(cell, ","); hasComma && (!marks.comma || marks.point) || !hasComma && marks.comma && !marks.point {
			return 0, r.Errorf(column, "%q may mean %s or %s; write it in a way that leaves no doubt, such as %[3]s0 or %[2]s",
				text, strings.NewReplacer(",", "", ".", "").Replace(cell), strings.ReplaceAll(cell, ",", "."))
		}
	}
	x, err := strconv.ParseFloat(strings.ReplaceAll(cell, ",", "."), 64)
	if err != nil || !plain.MatchString(cell) {
		return 0, r.Errorf(column, "%.60q is not a number", text)
	}
	return x, nil
}
