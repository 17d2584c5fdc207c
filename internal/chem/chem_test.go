package chem

import (
	"math"
	"testing"
)

func TestIonMassesMatchPublishedOnes(t *testing.T) {
	for _, c := range []struct {
		formula string
		adduct  Adduct
		want    float64
	}{
		{"C8H10N4O2", Adducts(1)[0], 195.08765},   // caffeine, Thermo's calibrant
		{"C6H12O6", Adducts(1)[1], 203.05261},     // glucose with sodium
		{"C26H45NO7S", Adducts(-1)[0], 514.28440}, // taurocholate, Thermo's calibrant
		{"C23H37N7O5S", Adducts(1)[7], 262.63612}, // MRFA, doubly charged
	} {
		if got := c.adduct.MZ(MustParse(c.formula).Mass()); math.Abs(got-c.want) > 2e-5 {
			t.Errorf("%s %s: got %.5f, want %.5f", c.formula, c.adduct.Name, got, c.want)
		}
	}
}

func TestPatternIsBinomial(t *testing.T) {
	lines := MustParse("Cl2").Pattern(1e-3, 1e-3)
	ratio := 0.2424 / 0.7576
	if len(lines) != 3 || lines[1].Name != "37Cl1" || math.Abs(lines[1].Abundance-2*ratio) > 1e-12 || math.Abs(lines[2].Abundance-ratio*ratio) > 1e-12 {
		t.Errorf("got %+v", lines)
	}
	if resolved, merged := MustParse("C5N2").Pattern(2e-3, 1e-3), MustParse("C5N2").Pattern(2e-3, 0.1); len(resolved) != 3 || len(merged) != 2 ||
		math.Abs(merged[1].Abundance-resolved[1].Abundance-resolved[2].Abundance) > 1e-12 {
		t.Errorf("got %+v and %+v", resolved, merged)
	}
}
