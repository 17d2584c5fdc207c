// Package chem holds formulas, their exact masses and their isotope patterns.
package chem

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// ElectronMass is in Da.
const ElectronMass = 0.000548579909

type isotope struct {
	name            string
	mass, abundance float64
}

type element struct {
	symbol   string
	isotopes []isotope // the lightest first
}

const elementCount = 12

// elements are in Hill order, with NIST's masses and isotopic compositions.
func elements() [elementCount]element {
	return [...]element{
		{"C", []isotope{{"12C", 12, 0.9893}, {"13C", 13.00335483507, 0.0107}}},
		{"H", []isotope{{"1H", 1.00782503223, 0.999885}, {"2H", 2.01410177812, 0.000115}}},
		{"Br", []isotope{{"79Br", 78.9183376, 0.5069}, {"81Br", 80.9162897, 0.4931}}},
		{"Cl", []isotope{{"35Cl", 34.968852682, 0.7576}, {"37Cl", 36.965902602, 0.2424}}},
		{"F", []isotope{{"19F", 18.99840316273, 1}}},
		{"I", []isotope{{"127I", 126.9044719, 1}}},
		{"K", []isotope{{"39K", 38.9637064864, 0.932581}, {"40K", 39.963998166, 0.000117}, {"41K", 40.9618252579, 0.067302}}},
		{"N", []isotope{{"14N", 14.00307400443, 0.99636}, {"15N", 15.00010889888, 0.00364}}},
		{"Na", []isotope{{"23Na", 22.989769282, 1}}},
		{"O", []isotope{{"16O", 15.99491461957, 0.99757}, {"17O", 16.9991317565, 0.00038}, {"18O", 17.99915961286, 0.00205}}},
		{"P", []isotope{{"31P", 30.97376199842, 1}}},
		{"S", []isotope{{"32S", 31.9720711744, 0.9499}, {"33S", 32.9714589098, 0.0075}, {"34S", 33.967867004, 0.0425}}},
	}
}

// Formula counts the atoms of each element. A count may be negative, for a loss.
type Formula [elementCount]int

var atomPattern = regexp.MustCompile(`^([A-Z][a-z]?)(-?\d{1,4})?`)

// Parse reads a formula such as C6H12O6, or a change to one such as NaH-1.
func Parse(text string) (Formula, error) {
	var f Formula
	for rest := text; rest != ""; {
		match := atomPattern.FindStringSubmatch(rest)
		if match == nil || indexOf(match[1]) < 0 {
			return f, fmt.Errorf("the formula %q has no known element at %q", text, rest)
		}
		n := 1
		if match[2] != "" {
			n, _ = strconv.Atoi(match[2])
		}
		f[indexOf(match[1])] += n
		rest = rest[len(match[0]):]
	}
	return f, nil
}

// MustParse is Parse for formulas written in the program.
func MustParse(text string) Formula {
	f, err := Parse(text)
	if err != nil {
		panic(err)
	}
	return f
}

func indexOf(symbol string) int {
	for i, e := range elements() {
		if e.symbol == symbol {
			return i
		}
	}
	return -1
}

// Plus returns f with n times the atoms of g added.
func (f Formula) Plus(n int, g Formula) Formula {
	for i := range f {
		f[i] += n * g[i]
	}
	return f
}

// Valid reports whether no count is negative.
func (f Formula) Valid() bool {
	for _, n := range f {
		if n < 0 {
			return false
		}
	}
	return true
}

// Mass returns the monoisotopic mass.
func (f Formula) Mass() (mass float64) {
	for i, e := range elements() {
		mass += float64(f[i]) * e.isotopes[0].mass
	}
	return mass
}

func (f Formula) String() string {
	var b strings.Builder
	for i, e := range elements() {
		if f[i] != 0 {
			b.WriteString(e.symbol)
		}
		if f[i] != 0 && f[i] != 1 {
			b.WriteString(strconv.Itoa(f[i]))
		}
	}
	return b.String()
}

// CarbonStep is the mass of 13C less that of 12C.
const CarbonStep = 1.00335483507

// Shift returns how much heavier an isotope, such as "13C", is than its element's lightest.
func Shift(name string) float64 {
	for _, e := range elements() {
		for _, i := range e.isotopes {
			if i.name == name {
				return i.mass - e.isotopes[0].mass
			}
		}
	}
	return 0
}
