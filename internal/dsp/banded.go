package dsp

// Pentadiagonal is a symmetric positive definite matrix with two bands on each
// side of its diagonal, as penalised least squares gives. First[i] is the entry
// at (i, i+1) and Second[i] the one at (i, i+2).
type Pentadiagonal struct {
	Diagonal, First, Second []float64
}

// Reset makes the matrix n by n, and zero.
func (m *Pentadiagonal) Reset(n int) {
	m.Diagonal, m.First, m.Second = Zeros(m.Diagonal, n), Zeros(m.First, n), Zeros(m.Second, n)
}

// Penalise adds a penalty of lambda on each squared second difference.
func (m *Pentadiagonal) Penalise(lambda float64) {
	for i := 0; i+2 < len(m.Diagonal); i++ {
		m.Diagonal[i] += lambda
		m.Diagonal[i+1] += 4 * lambda
		m.Diagonal[i+2] += lambda
		m.First[i] -= 2 * lambda
		m.First[i+1] -= 2 * lambda
		m.Second[i] += lambda
	}
}

// Factor replaces the matrix by its LDL' factors.
func (m *Pentadiagonal) Factor() {
	d, e, f := m.Diagonal, m.First, m.Second
	for i := range d {
		if i >= 1 {
			d[i] -= d[i-1] * e[i-1] * e[i-1]
			e[i] -= d[i-1] * e[i-1] * f[i-1]
		}
		if i >= 2 {
			d[i] -= d[i-2] * f[i-2] * f[i-2]
		}
		e[i] /= d[i]
		f[i] /= d[i]
	}
}

// Solve replaces a right-hand side by its solution. The matrix must be factored.
func (m *Pentadiagonal) Solve(x []float64) {
	d, e, f := m.Diagonal, m.First, m.Second
	for i := 1; i < len(x); i++ {
		x[i] -= e[i-1] * x[i-1]
		if i >= 2 {
			x[i] -= f[i-2] * x[i-2]
		}
	}
	for i := len(x) - 1; i >= 0; i-- {
		x[i] /= d[i]
		if i+1 < len(x) {
			x[i] -= e[i] * x[i+1]
		}
		if i+2 < len(x) {
			x[i] -= f[i] * x[i+2]
		}
	}
}

// InverseBand returns the diagonal of the inverse and the band beside it, by
// the recursion of Hutchinson and de Hoog (1985). The matrix must be factored.
func (m *Pentadiagonal) InverseBand() (diagonal, first []float64) {
	n := len(m.Diagonal)
	diagonal, first = make([]float64, n+2), make([]float64, n+2)
	for i := n - 1; i >= 0; i-- {
		e, f := m.First[i], m.Second[i]
		second := -e*first[i+1] - f*diagonal[i+2]
		first[i] = -e*diagonal[i+1] - f*first[i+1]
		diagonal[i] = 1/m.Diagonal[i] - e*first[i] - f*second
	}
	return diagonal[:n], first[:n]
}
