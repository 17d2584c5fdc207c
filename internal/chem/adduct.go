package chem

// Adduct is a way in which a molecule becomes an ion.
type Adduct struct {
	Name      string
	Molecules int
	Change    Formula
	Charge    int
}

// Adducts returns the common ions of electrospray with the sign of charge,
// the protonated or deprotonated molecule first.
func Adducts(sign int) []Adduct {
	if sign < 0 {
		return []Adduct{
			{"[M-H]-", 1, MustParse("H-1"), -1},
			{"[M+HCOO]-", 1, MustParse("CHO2"), -1},
			{"[M+Cl]-", 1, MustParse("Cl"), -1},
			{"[M-H-H2O]-", 1, MustParse("H-3O-1"), -1},
			{"[M+Na-2H]-", 1, MustParse("NaH-2"), -1},
			{"[M+CH3COO]-", 1, MustParse("C2H3O2"), -1},
			{"[M-H-CO2]-", 1, MustParse("C-1H-1O-2"), -1},
			{"[2M-H]-", 2, MustParse("H-1"), -1},
			{"[M-2H]2-", 1, MustParse("H-2"), -2},
		}
	}
	return []Adduct{
		{"[M+H]+", 1, MustParse("H"), 1},
		{"[M+Na]+", 1, MustParse("Na"), 1},
		{"[M+NH4]+", 1, MustParse("NH4"), 1},
		{"[M+H-H2O]+", 1, MustParse("H-1O-1"), 1},
		{"[M+K]+", 1, MustParse("K"), 1},
		{"[M+H-NH3]+", 1, MustParse("N-1H-2"), 1},
		{"[2M+H]+", 2, MustParse("H"), 1},
		{"[M+2H]2+", 1, MustParse("H2"), 2},
	}
}

// Atoms returns the atoms of the ion that a molecule forms.
func (a Adduct) Atoms(molecule Formula) Formula { return a.Change.Plus(a.Molecules, molecule) }

// MZ returns the m/z of the ion of a neutral mass.
func (a Adduct) MZ(mass float64) float64 {
	return (float64(a.Molecules)*mass + a.Change.Mass() - float64(a.Charge)*ElectronMass) / a.Charges()
}

// Charges returns the magnitude of the charge.
func (a Adduct) Charges() float64 { return float64(max(a.Charge, -a.Charge)) }
