package chem

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// This file reads the names of isotopologues.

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

// ParseLabels reads a name such as "13C2 15N1". Any other has none.
func ParseLabels(isotope string) (labels []Label) {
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

// JoinIsotopes names the isotopologue that has the heavy atoms of two. If the first has none that can be read, that is the second.
func JoinIsotopes(first, second string) string {
	labels := ParseLabels(first)
	if labels == nil || second == "" {
		return second
	}
	for _, l := range ParseLabels(second) {
		if i := slices.IndexFunc(labels, func(o Label) bool { return o.Isotope() == l.Isotope() }); i >= 0 {
			labels[i].Count += l.Count
		} else {
			labels = append(labels, l)
		}
	}
	var words []string
	for _, l := range labels {
		words = append(words, fmt.Sprint(l.Isotope(), l.Count))
	}
	return strings.Join(words, " ")
}
