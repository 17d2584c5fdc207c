package chem

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
)

// Predicting formulas for an m/z:
//
//  1. Count through the heavier elements; the mass that is left fixes the hydrogens.
//  2. Keep the formulas that a whole molecule can have: rings plus double bonds
//     come to a whole number, not below zero, and the elements stand in usual
//     ratios to carbon (after Kind and Fiehn 2007, doi:10.1186/1471-2105-8-105).
//  3. Rank by the squared mass error, plus the misfit of the isotope pattern.

// heaviest is the greatest neutral mass to predict for. Beyond it any tolerance
// admits thousands of formulas.
const heaviest = 2000

// rule is what an element may do in a molecule.
type rule struct {
	symbol  string
	valence int
	most    int
	// The most atoms for a number of carbons c is spare + c*perCarbon. Kind and
	// Fiehn's ratios alone would rule out urea and the sugar phosphates.
	spare, perCarbon float64
}

func rules() []rule {
	return []rule{
		{"I", 1, 6, 2, 0.5}, {"Br", 1, 8, 3, 0.8}, {"Cl", 1, 12, 3, 0.8}, {"S", 2, 8, 1, 0.5}, {"P", 3, 6, 1, 0.3},
		{"Si", 4, 8, 1, 0.5}, {"F", 1, 40, 2, 2}, {"O", 2, 50, 2, 1.2}, {"N", 3, 25, 2, 1},
	}
}

// Query asks which formulas an ion may have.
type Query struct {
	MZ       float64
	Window   float64 // the tolerance, in Da to each side
	Adduct   Adduct
	Elements Formula // those with a count may occur, beside carbon and hydrogen
	// Pattern holds the intensities of M, M+1 and so on, at any scale. It may be empty.
	Pattern []float64
}

// Prediction is a neutral formula that fits a query.
type Prediction struct {
	Formula Formula
	MZ, PPM float64 // its ion's, and the query's error against that
	Rings   float64 // rings plus double bonds
	Misfit  float64 // of the pattern, in standard deviations; 0 without one
	cost    float64
}

// Predict returns the formulas that fit a query, the best first.
func Predict(q Query) ([]Prediction, error) {
	mass := q.Adduct.Neutral(q.MZ)
	if !(mass > 0 && mass <= heaviest) {
		return nil, fmt.Errorf("as %s that is a mass of %.1f, and formulas are predicted up to %d", q.Adduct.Name, mass, heaviest)
	}
	s := search{Query: q, slack: q.Window * q.Adduct.Charges() / float64(q.Adduct.Molecules), carbon: indexOf("C"), hydrogen: indexOf("H")}
	unknown := q.Elements
	unknown[s.carbon], unknown[s.hydrogen] = 0, 0
	for _, r := range rules() {
		if i := indexOf(r.symbol); unknown[i] > 0 {
			s.rules, s.places, unknown[i] = append(s.rules, r), append(s.places, i), 0
		}
	}
	if unknown != (Formula{}) {
		return nil, fmt.Errorf("formulas cannot be predicted with %s; the elements are C, H, N, O, P, S, F, Cl, Br, I and Si", unknown)
	}
	for c := 1; 12*float64(c) <= mass+s.slack; c++ {
		s.formula[s.carbon] = c
		s.extend(0, mass-12*float64(c))
	}
	if s.steps > mostSteps || len(s.found) > mostFound {
		return nil, errors.New("too many formulas fit; narrow the tolerance, or name fewer elements")
	}
	for i := range s.found {
		p := &s.found[i]
		p.Misfit = misfit(q.Adduct.Atoms(p.Formula), q.Pattern)
		// The tolerance is taken as two standard deviations.
		p.cost = math.Pow(2*(q.MZ-p.MZ)/q.Window, 2) + p.Misfit*p.Misfit
	}
	slices.SortStableFunc(s.found, func(a, b Prediction) int { return cmp.Compare(a.cost, b.cost) })
	return s.found, nil
}

// These bound a search to a few seconds.
const mostSteps, mostFound = 200_000_000, 20_000

type search struct {
	Query
	slack            float64
	rules            []rule
	places           []int
	carbon, hydrogen int
	formula          Formula
	steps            int
	found            []Prediction
}

// extend tries each count of the element of a rule, with a mass left to fill.
func (s *search) extend(k int, left float64) {
	if s.steps++; s.steps > mostSteps || len(s.found) > mostFound {
		return
	}
	if k == len(s.rules) {
		s.complete(left)
		return
	}
	r, place := s.rules[k], s.places[k]
	most := r.spare + r.perCarbon*float64(s.formula[s.carbon])
	if r.symbol == "O" { // phosphate and sulfate bring their own
		most += float64(4*s.formula.Count("P") + 3*s.formula.Count("S"))
	}
	for n := 0; n <= min(r.most, int(most)) && left >= -s.slack; n, left = n+1, left-elements[place].isotopes[0].mass {
		s.formula[place] = n
		s.extend(k+1, left)
	}
	s.formula[place] = 0
}

func (s *search) complete(left float64) {
	f, each := &s.formula, elements[s.hydrogen].isotopes[0].mass
	hydrogens := int(math.Round(left / each))
	if hydrogens < 0 || math.Abs(left-float64(hydrogens)*each) > s.slack {
		return
	}
	f[s.hydrogen] = hydrogens
	carbons, ends := f[s.carbon], hydrogens
	twice := 2 + 2*carbons - hydrogens // twice the rings plus double bonds
	for k, r := range s.rules {
		if twice += f[s.places[k]] * (r.valence - 2); r.valence == 1 {
			ends += f[s.places[k]]
		}
	}
	// Phosphorus in metabolites is nearly always a phosphate or phosphonate.
	if twice < 0 || twice%2 != 0 || 5*ends < carbons || f.Count("O")+f.Count("S") < 2*f.Count("P") || !s.Adduct.Atoms(*f).Valid() {
		return
	}
	mz := s.Adduct.MZ(f.Mass())
	s.found = append(s.found, Prediction{Formula: *f, MZ: mz, PPM: 1e6 * (s.MZ - mz) / mz, Rings: float64(twice) / 2})
}

// misfit holds an ion's pattern, by nominal mass, against an observed one.
func misfit(ion Formula, observed []float64) float64 {
	// Instruments get an isotope's share right to about a tenth of itself, and half a percent of the first line.
	const relative, absolute = 0.1, 0.005
	if len(observed) < 2 {
		return 0
	}
	expected := make([]float64, len(observed))
	for _, line := range ion.Pattern(1e-4, 0) {
		if k := int(math.Round(line.Shift)); k >= 0 && k < len(expected) {
			expected[k] += line.Abundance
		}
	}
	sum := 0.0
	for k := 1; k < len(observed); k++ {
		sum += math.Pow((observed[k]/observed[0]-expected[k])/(relative*expected[k]+absolute), 2)
	}
	return math.Sqrt(sum)
}
