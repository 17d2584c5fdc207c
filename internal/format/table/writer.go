package table

import (
	"bufio"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// Writer writes CSV, cell by cell. Errors stick in the bufio.Writer beneath it.
type Writer struct {
	w     *bufio.Writer
	row   []byte
	cells int
}

// NewWriter returns a writer to w.
func NewWriter(w *bufio.Writer) *Writer { return &Writer{w: w} }

func (w *Writer) next() {
	if w.cells > 0 {
		w.row = append(w.row, ',')
	}
	w.cells++
}

// harmless matches text that begins with a sign but that no spreadsheet can turn
// into a call or a link, for want of brackets and other operators: "-80C_rep1".
var harmless = regexp.MustCompile(`^[+-][\pL\pN _.+-]*$`)

// Defused puts an apostrophe before text that a spreadsheet would run as a formula.
func Defused(text string) string {
	if start := strings.TrimLeft(text, " \t\r\n"); len(start) > 1 && strings.IndexByte("=+-@", start[0]) >= 0 && !harmless.MatchString(start) {
		return "'" + text
	}
	return text
}

// Text adds cells of text, defused.
func (w *Writer) Text(texts ...string) *Writer {
	for _, text := range texts {
		if w.next(); !strings.ContainsFunc(text, func(c rune) bool { return c < 'A' || c > 'z' }) { // a plain word, as most are
			w.row = append(w.row, text...)
			continue
		}
		text = Defused(text)
		// A semicolon parts cells in the spreadsheets of much of Europe.
		if strings.ContainsAny(text, ",;\"\t\r\n") {
			text = `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
		}
		w.row = append(w.row, strings.ToValidUTF8(text, "\uFFFD")...)
	}
	return w
}

// Int adds a whole number.
func (w *Writer) Int(n int) *Writer {
	w.next()
	w.row = strconv.AppendInt(w.row, int64(n), 10)
	return w
}

// Number adds numbers with at least seven significant digits. NaN is an empty cell.
func (w *Writer) Number(values ...float64) *Writer {
	for _, x := range values {
		w.next()
		switch size := math.Abs(x); {
		case math.IsNaN(x):
		case x == 0 || size >= 1e6 && size < 1e15:
			w.row = strconv.AppendInt(w.row, int64(math.Round(x)), 10)
		default:
			w.row = strconv.AppendFloat(w.row, x, 'g', 7, 64)
		}
	}
	return w
}

// Exact adds numbers with all their digits. NaN is an empty cell, and infinity is Inf, which R and Python both read.
func (w *Writer) Exact(values ...float64) *Writer {
	for _, x := range values {
		switch w.next(); {
		case math.IsNaN(x):
		case math.IsInf(x, 1):
			w.row = append(w.row, "Inf"...)
		case x == math.Trunc(x) && math.Abs(x) < 1e15:
			w.row = strconv.AppendInt(w.row, int64(x), 10)
		default:
			w.row = strconv.AppendFloat(w.row, x, 'g', -1, 64)
		}
	}
	return w
}

// MZ adds an m/z or a mass, to a millionth. NaN is an empty cell.
func (w *Writer) MZ(mz float64) *Writer {
	w.next()
	if !math.IsNaN(mz) {
		w.row = strconv.AppendFloat(w.row, mz, 'f', 6, 64)
	}
	return w
}

// End ends the row.
func (w *Writer) End() {
	_, _ = w.w.Write(append(w.row, '\n'))
	w.row, w.cells = w.row[:0], 0
}

// EndWith ends the row with a line that another Writer wrote.
func (w *Writer) EndWith(line []byte) {
	w.next()
	w.row = append(w.row, line[:len(line)-1]...)
	w.End()
}
