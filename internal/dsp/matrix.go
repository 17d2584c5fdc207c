package dsp

import "slices"

// Matrix holds intensities: a row for each scan, and a column for each channel.
type Matrix struct {
	Rows, Columns int
	Values        []float32 // row by row
}

// NewMatrix returns a matrix of zeros.
func NewMatrix(rows, columns int) Matrix { return Matrix{rows, columns, make([]float32, rows*columns)} }

// Row returns a row, which shares the matrix's values.
func (m Matrix) Row(i int) []float32 { return m.Values[i*m.Columns : (i+1)*m.Columns] }

// Column returns a copy of a column.
func (m Matrix) Column(j int) []float64 {
	column := make([]float64, m.Rows)
	for i := range column {
		column[i] = float64(m.Row(i)[j])
	}
	return column
}

// Totals returns the sum of each row.
func (m Matrix) Totals() []float64 {
	totals := make([]float64, m.Rows)
	for i := range totals {
		for _, v := range m.Row(i) {
			totals[i] += float64(v)
		}
	}
	return totals
}

// Transposed returns the matrix with rows for columns.
func (m Matrix) Transposed() Matrix {
	t := NewMatrix(m.Columns, m.Rows)
	for i := range m.Rows {
		for j, v := range m.Row(i) {
			t.Values[j*m.Rows+i] = v
		}
	}
	return t
}

// Dot returns the sum of the products of two rows. Four sums at once keep the processor busy.
func Dot(a, b []float32) float64 {
	var s0, s1, s2, s3 float32
	b = b[:len(a)]
	for ; len(a) >= 4 && len(b) >= 4; a, b = a[4:], b[4:] {
		s0, s1, s2, s3 = s0+a[0]*b[0], s1+a[1]*b[1], s2+a[2]*b[2], s3+a[3]*b[3]
	}
	for i, v := range a {
		s0 += v * b[i]
	}
	return float64(s0+s1) + float64(s2+s3)
}

// AboveNoise takes off each channel its median and twice its noise, as a background is alike
// at every shift. It scales the rest to at most 1, so that no square overflows.
func (m Matrix) AboveNoise() Matrix {
	const (
		sampled       = 256  // rows are enough for a median
		oneSigmaBelow = 0.16 // the quantile that lies a standard deviation under it
	)
	out, levels := NewMatrix(m.Rows, m.Columns), make([]float32, m.Columns)
	var column []float64
	for j := range levels {
		column = column[:0]
		for i := 0; i < m.Rows; i += m.Rows/sampled + 1 {
			column = append(column, float64(m.Row(i)[j]))
		}
		// The noise is measured below the median, where no peak adds to it.
		median := Median(column)
		levels[j] = float32(median + 2*(median-Quantile(column, oneSigmaBelow)))
	}
	scale := 1 / max(slices.Max(m.Values), 1e-30)
	for i := range m.Rows {
		for j, v := range m.Row(i) {
			if v > levels[j] {
				out.Row(i)[j] = (v - levels[j]) * scale
			}
		}
	}
	return out
}
