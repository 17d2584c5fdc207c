package chem

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Tracer is a heavy isotope that a study is fed.
type Tracer struct {
	Name    string // such as "13C"
	Element string
}

func knownTracers() []Tracer {
	return []Tracer{{"13C", "C"}, {"15N", "N"}, {"2H", "H"}, {"34S", "S"}, {"18O", "O"}}
}

// Shift returns the mass that one label adds.
func (t Tracer) Shift() float64 { return Shift(t.Name) }

// Light returns one atom of its element.
func (t Tracer) Light() Formula { return atom(t.Element) }

func atom(symbol string) (f Formula) {
	f[indexOf(symbol)] = 1
	return f
}

// ParseTracer reads 13C, or C13, and for deuterium also D and El-MAVEN's D2.
func ParseTracer(text string) (Tracer, error) {
	word := strings.ToUpper(strings.Trim(text, " []"))
	for _, t := range knownTracers() {
		if word == t.Name || word == t.Element+strings.TrimSuffix(t.Name, t.Element) || t.Element == "H" && (word == "D" || word == "D2") {
			return t, nil
		}
	}
	return Tracer{}, fmt.Errorf("%.40q is no tracer; write 13C, 15N, 2H, 34S or 18O, or two of them with a comma", text)
}

// Tracers are the one or two tracers of a study.
type Tracers []Tracer

// ParseTracers reads a list with commas. Empty text is no tracer.
func ParseTracers(text string) (tracers Tracers, err error) {
	for word := range strings.FieldsFuncSeq(text, func(c rune) bool { return strings.ContainsRune(",+; ", c) }) {
		t, err := ParseTracer(word)
		if err != nil {
			return nil, err
		}
		if slices.Contains(tracers, t) || len(tracers) == len(Labels{}) {
			return nil, fmt.Errorf("%.40q must name one tracer, or two different ones", text)
		}
		tracers = append(tracers, t)
	}
	return tracers, nil
}

// Labels counts atoms for each of a study's tracers.
type Labels [2]int

// Plus returns the sum of two counts.
func (l Labels) Plus(o Labels) Labels { return Labels{l[0] + o[0], l[1] + o[1]} }

// Atoms returns how many atoms of a formula the tracers could label.
func (ts Tracers) Atoms(f Formula) (l Labels) {
	for i, t := range ts {
		l[i] = f.Count(t.Element)
	}
	return l
}

// Shift returns the mass that labels add.
func (ts Tracers) Shift(l Labels) (shift float64) {
	for i, t := range ts {
		shift += float64(l[i]) * t.Shift()
	}
	return shift
}

// Name returns "M0", "13C2" or "13C2 15N1". The order is the same however the tracers were given.
func (ts Tracers) Name(l Labels) string {
	var parts []string
	for _, t := range knownTracers() {
		if i := slices.Index(ts, t); i >= 0 && l[i] > 0 {
			parts = append(parts, t.Name+strconv.Itoa(l[i]))
		}
	}
	if parts == nil {
		return Monoisotopic
	}
	return strings.Join(parts, " ")
}

// Line is a share of all molecules, at a mass above the monoisotopic one.
type Line struct{ Shift, Share float64 }

// Isotopes returns the natural isotopes of each element of a formula, with the number of its atoms.
func (f Formula) Isotopes(yield func(isotopes []Line, atoms int) bool) {
	for i, e := range &elements {
		if f[i] <= 0 {
			continue
		}
		var lines []Line
		for _, isotope := range e.isotopes {
			lines = append(lines, Line{isotope.mass - e.isotopes[0].mass, isotope.abundance})
		}
		if !yield(lines, f[i]) {
			return
		}
	}
}
