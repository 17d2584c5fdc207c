package chem

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// Adduct is a way in which a molecule becomes an ion.
type Adduct struct {
	Name      string
	Molecules int
	Charge    int
	// Mass is what is added to the molecules, with the electrons accounted for.
	Mass float64
	// Change is the same in atoms. It is zero for an adduct known only by its mass.
	Change Formula
}

// The built-in adducts, each list with the commonest first. [M]+ is the ion of
// electron ionisation.
const (
	commonPositive = "[M+H]+ [M+Na]+ [M+NH4]+ [M+H-H2O]+ [M+K]+ [M+H-NH3]+ [2M+H]+ [M+2H]2+"
	commonNegative = "[M-H]- [M+HCOO]- [M+Cl]- [M-H-H2O]- [M+Na-2H]- [M+CH3COO]- [M-H-CO2]- [2M-H]- [M-2H]2-"
	rarePositive   = "[M]+ [M+Li]+ [M+H-2H2O]+ [M+2Na-H]+ [M+ACN+H]+ [M+ACN+Na]+ [M+CH3OH+H]+ [2M+Na]+ [2M+NH4]+ [2M+K]+ [M+H+Na]2+ [M+2Na]2+ [M+3H]3+"
	rareNegative   = "[M]- [M+K-2H]- [M+Br]- [M+TFA-H]- [2M+HCOO]- [2M+CH3COO]- [3M-H]- [M-3H]3-"
)

// Adducts returns the common ions of electrospray with the sign of charge,
// the protonated or deprotonated molecule first.
func Adducts(sign int) []Adduct {
	if sign < 0 {
		return mustParseAdducts(commonNegative)
	}
	return mustParseAdducts(commonPositive)
}

// AllAdducts returns every built-in adduct, the positive ones first.
func AllAdducts() []Adduct {
	return mustParseAdducts(strings.Join([]string{commonPositive, rarePositive, commonNegative, rareNegative}, " "))
}

func mustParseAdducts(names string) (adducts []Adduct) {
	for name := range strings.FieldsSeq(names) {
		a, err := ParseAdduct(name)
		if err != nil {
			panic(err)
		}
		adducts = append(adducts, a)
	}
	return adducts
}

var (
	adductPattern = regexp.MustCompile(`^\[([1-9]?)M((?:[+-][^+-]+)*)\]([1-9]\d?)?([+-])[.*]?$`)
	termPattern   = regexp.MustCompile(`([+-])(\d{0,2})([^+-]+)`)
	// The solvents and additives that adducts' names abbreviate.
	abbreviations = strings.NewReplacer(
		"ACN", "C2H3N", "TFA", "C2HF3O2", "FA", "CH2O2", "HAc", "C2H4O2", "Hac", "C2H4O2", "AcO", "C2H3O2", "OAc", "C2H3O2",
		"MeOH", "CH4O", "IsoProp", "C3H8O", "DMSO", "C2H6OS",
	)
)

// ParseAdduct reads a name such as [M+H]+, [2M+Na-2H]- or [M+ACN+2H]2+.
func ParseAdduct(name string) (Adduct, error) {
	m := adductPattern.FindStringSubmatch(plain(name))
	if m == nil {
		return Adduct{}, fmt.Errorf("%.60q is not an adduct such as [M+H]+, [2M+Na-2H]- or [M+2H]2+", name)
	}
	a := Adduct{Name: plain(name)}
	a.Molecules, _ = strconv.Atoi(cmp.Or(m[1], "1"))
	a.Charge, _ = strconv.Atoi(m[4] + cmp.Or(m[3], "1"))
	for _, term := range termPattern.FindAllStringSubmatch(m[2], -1) {
		atoms, _, err := Parse(abbreviations.Replace(term[3]))
		if err = cmp.Or(bareIsotope(term[2]+term[3]), err); err != nil {
			return Adduct{}, fmt.Errorf("in the adduct %.60q, %w", name, err)
		}
		times, _ := strconv.Atoi(term[1] + cmp.Or(term[2], "1"))
		a.Change = a.Change.Plus(times, atoms)
	}
	a.Mass = a.Change.Mass() - float64(a.Charge)*electronMass
	return a, nil
}

// Bare returns the adduct of a molecule that bears a charge of its own.
func Bare(charge int) Adduct {
	name := "[M]"
	if max(charge, -charge) > 1 {
		name += strconv.Itoa(max(charge, -charge))
	}
	if charge < 0 {
		return mustParseAdducts(name + "-")[0]
	}
	return mustParseAdducts(name + "+")[0]
}

// Protonated returns the adduct that gains or loses protons to reach a charge.
func Protonated(charge int) Adduct {
	count, sign := "", "+"
	if max(charge, -charge) > 1 {
		count = strconv.Itoa(max(charge, -charge))
	}
	if charge < 0 {
		sign = "-"
	}
	change := Formula{}.Plus(charge, atom("H"))
	return Adduct{"[M" + sign + count + "H]" + count + sign, 1, charge, change.Mass() - float64(charge)*electronMass, change}
}

// Atoms returns the atoms of the ion that a molecule forms.
func (a Adduct) Atoms(molecule Formula) Formula { return a.Change.Plus(a.Molecules, molecule) }

// MZ returns the m/z of the ion of a neutral mass.
func (a Adduct) MZ(mass float64) float64 { return (float64(a.Molecules)*mass + a.Mass) / a.Charges() }

// Neutral is the inverse of MZ.
func (a Adduct) Neutral(mz float64) float64 { return (mz*a.Charges() - a.Mass) / float64(a.Molecules) }

// Charges returns the magnitude of the charge.
func (a Adduct) Charges() float64 { return float64(max(a.Charge, -a.Charge)) }
