// Package chem holds formulas, adducts, their exact masses and their isotope patterns.
package chem

import (
	"slices"
	"strconv"
	"strings"
)

// Formula counts the atoms of each element. A count may be negative, for a loss.
type Formula [len(elements)]int

// Count returns the number of atoms of an element.
func (f Formula) Count(symbol string) int { return f[indexOf(symbol)] }

// Plus returns f with n times the atoms of g added.
func (f Formula) Plus(n int, g Formula) Formula {
	for i := range f {
		f[i] += n * g[i]
	}
	return f
}

// Valid reports whether no count is negative.
func (f Formula) Valid() bool { return slices.Min(f[:]) >= 0 }

// Mass returns the monoisotopic mass: that with each element's commonest isotope.
func (f Formula) Mass() (mass float64) {
	for i, e := range &elements {
		mass += float64(f[i]) * e.isotopes[0].mass
	}
	return mass
}

func (f Formula) String() string {
	var b strings.Builder
	for i, e := range &elements {
		if f[i] != 0 {
			b.WriteString(e.symbol)
		}
		if f[i] != 0 && f[i] != 1 {
			b.WriteString(strconv.Itoa(f[i]))
		}
	}
	return b.String()
}
