// Package fact reads the conventions of a table's rows, for the formats that write them.
package fact

import (
	"cmp"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// OrNone makes NaN of the zero that stands for "not given".
func OrNone(x float64) float64 { return cmp.Or(x, math.NaN()) }

// Monoisotopic names the isotopologue without heavy atoms.
const Monoisotopic = "M0"

// IsLight reports whether an isotopologue's name, which may be empty, claims no heavy atom.
func IsLight(isotope string) bool { return isotope == "" || isotope == Monoisotopic }

// Label is so many atoms of a heavy isotope.
type Label struct {
	MassNumber, Element string
	Count               int
}

// Isotope returns its name, such as 13C.
func (l Label) Isotope() string { return l.MassNumber + l.Element }

var labelPattern = regexp.MustCompile(`^(\d+)([A-Z][a-z]?)(\d{1,3})$`)

// Labels reads a name such as "13C2 15N1". Any other has none.
func Labels(isotope string) (labels []Label) {
	for word := range strings.FieldsSeq(isotope) {
		m := labelPattern.FindStringSubmatch(word)
		if m == nil {
			return nil
		}
		count, _ := strconv.Atoi(m[3]) // the pattern has seen to it
		labels = append(labels, Label{m[1], m[2], count})
	}
	return labels
}
