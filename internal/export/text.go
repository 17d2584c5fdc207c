package export

import (
	"bufio"
	"math"
	"strconv"
	"strings"
	"unicode"

	"github.com/elute-ms/elute/internal/format/table"
)

// OneLine puts a space in place of whatever could end a line or a cell.
func OneLine(text string) string {
	breaks := func(c rune) bool { return unicode.IsControl(c) || unicode.In(c, unicode.Zl, unicode.Zp) }
	return strings.Join(strings.FieldsFunc(strings.ToValidUTF8(text, "\uFFFD"), breaks), " ")
}

// bare makes text fit for a cell that cannot be quoted. It gets an apostrophe wherever it would in CSV.
func bare(text string) string {
	return table.Defused(strings.ReplaceAll(OneLine(text), `"`, "''"))
}

func writeTabbed(w *bufio.Writer, cells ...string) {
	_, _ = w.WriteString(strings.Join(cells, "\t") + "\n")
}

// decimal writes a number without an exponent, to at least seven digits. NaN and infinity are nothing.
func decimal(x float64) string {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return ""
	}
	if x == 0 {
		return "0"
	}
	text := strconv.FormatFloat(x, 'f', max(0, 6-int(math.Floor(math.Log10(math.Abs(x))))), 64)
	if strings.Contains(text, ".") {
		text = strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
	}
	return text
}

// mass writes an m/z or a mass to a millionth. One that is not known is nothing.
func mass(mz float64) string {
	if mz > 0 {
		return strconv.FormatFloat(mz, 'f', 6, 64)
	}
	return ""
}
