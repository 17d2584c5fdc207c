package chem

import (
	"encoding/csv"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/elute-ms/elute/internal/testenv"
)

func TestFormulasAsPeopleWriteThem(t *testing.T) {
	for text, want := range map[string]string{
		"C6H12O6": "C6H12O6 0", "CH3(CH2)14COOH": "C16H32O2 0", "K4[Fe(CN)6]": "C6FeK4N6 0", "CuSO4·5H2O": "H10CuO9S 0", "C₂H₅ OH": "C2H6O 0",
		"[13]C6H12O6": "[13]C6H12O6 0", "C4[13C]H9(15N)O4": "C4[13]CH9[15]NO4 0", "C2[2]H3HO2": "C2HD3O2 0", "[12]CD3": "CD3 0",
		"NH4+": "H4N 1", "C6H5O7-3": "C6H5O7 -3", "[C6H5O7]3-": "C6H5O7 -3", "Ca++": "Ca 2", "[C5H14NO]+": "C5H14NO 1", "[[13]C2O4]2-": "[13]C2O4 -2", "CoCO": "CCoO 0",
	} {
		if f, charge, err := Parse(text); err != nil || f.String()+" "+strconv.Itoa(charge) != want {
			t.Errorf("%s: got %v %d, %v", text, f, charge, err)
		}
	}
	for text, want := range map[string]string{
		"": "empty", "C6H12Xx": `"Xx" is no element`, "c6h12o6": "no sense", "Ca(OH": "not closed", "C(H]": "not closed", "[14]C": `"14C"`,
		"C06": "letter O", "((C999)999)999": "more than", "C6H12O6.": "no atoms", "(C2H4)n": `"n"`,
	} {
		if _, _, err := Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add("K4[Fe([13]CN)6].3H2O+2")
	f.Add("[2M+ACN-2H]2-")
	f.Fuzz(func(t *testing.T, text string) {
		if a, err := ParseAdduct(text); err == nil && (a.Charge == 0 || a.Molecules < 1) {
			t.Errorf("got %+v", a)
		}
		if formula, _, err := Parse(text); err == nil && formula != (Formula{}) && MustParse(formula.String()) != formula {
			t.Errorf("%v does not read as it is written", formula)
		}
	})
}

func TestElementsAreWhole(t *testing.T) {
	for _, e := range &elements {
		sum := 0.0
		for _, i := range e.isotopes {
			number, _ := strconv.Atoi(strings.TrimRight(i.name, "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"))
			if sum += i.abundance; math.Abs(i.mass-float64(number)) > 0.1 || i.abundance > e.isotopes[0].abundance {
				t.Errorf("%s: %+v", e.symbol, i)
			}
		}
		if math.Abs(sum-1) > 2e-4 {
			t.Errorf("the abundances of %s sum to %g", e.symbol, sum)
		}
	}
}

func TestIonMassesMatchPublishedOnes(t *testing.T) {
	for _, c := range []struct {
		formula, adduct string
		want            float64
	}{
		{"C8H10N4O2", "[M+H]+", 195.08765},     // caffeine, Thermo's calibrant
		{"C6H12O6", "[M+Na]+", 203.05261},      // glucose
		{"C26H45NO7S", "[M-H]-", 514.28440},    // taurocholate, Thermo's calibrant
		{"C23H37N7O5S", "[M+2H]2+", 262.63612}, // MRFA
		{"C4F9", "[M]+", 218.98508},            // a fragment of PFTBA, the calibrant of electron ionisation
		{"C12H36O6Si6", "[M+H]+", 445.12003},   // the siloxane that serves as a lock mass
	} {
		a, err := ParseAdduct(c.adduct)
		mass := MustParse(c.formula).Mass()
		if got := a.MZ(mass); err != nil || math.Abs(got-c.want) > 2e-5 || math.Abs(a.Neutral(got)-mass) > 1e-9 {
			t.Errorf("%s %s: got %.5f, %v; want %.5f", c.formula, c.adduct, got, err, c.want)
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
	if lines := MustParse("B[13]C6").Pattern(1e-3, 0); len(lines) != 2 || lines[0].Name != "10B1" || lines[1].Name != "M0" {
		t.Errorf("a lighter isotope and a label gave %+v", lines)
	}
}

func predict(t *testing.T, formula Formula, shiftPPM float64, pattern ...float64) (rank int) {
	t.Helper()
	a := Adducts(1)[0]
	mz := a.MZ(formula.Mass()) * (1 + shiftPPM*1e-6)
	found, err := Predict(Query{MZ: mz, Window: 5e-6 * mz, Adduct: a, Elements: MustParse("CHNOPS"), Pattern: pattern})
	if err != nil {
		t.Fatal(err)
	}
	return slices.IndexFunc(found, func(p Prediction) bool { return p.Formula == formula })
}

func TestPatternLiftsTheTrueFormula(t *testing.T) {
	glutathione := MustParse("C10H17N3O6S")
	if exact, off, helped := predict(t, glutathione, 0), predict(t, glutathione, 3), predict(t, glutathione, 3, 100, 13.1, 6.5); exact != 0 || off < 1 || helped != 0 {
		t.Errorf("its ranks are %d, %d and %d", exact, off, helped)
	}
}

func TestRulesLetKnownMetabolitesThrough(t *testing.T) {
	file, err := os.Open(testenv.Data(t, "libraries/KNOWNS.csv"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	r := csv.NewReader(file)
	r.FieldsPerRecord, r.LazyQuotes = -1, true
	rows, _ := r.ReadAll()
	var missed []string
	tried := 0
	for _, row := range rows[1:] {
		// Cations such as choline are no whole molecules, and have an odd electron as such.
		if f, charge, err := Parse(row[1]); err == nil && charge == 0 && f.Count("C") > 0 && (f.Count("H")+f.Count("N")+f.Count("P"))%2 == 0 {
			if tried++; predict(t, f, 0) < 0 {
				missed = append(missed, row[1])
			}
		}
	}
	if tried < 150 || 50*len(missed) > tried {
		t.Errorf("of %d, it misses %v", tried, missed)
	}
}

// Catalogues print a mass number before its element. Read as a count, it gave a sound formula of another mass.
func TestAMassNumberIsNeverTakenForACount(t *testing.T) {
	for _, text := range []string{"13C6H12O6", "15N2C5H10O3", "13C6H12O6.H2O", "C5 13C H12 O6", "C5 13C1H12O6", "C3H7 15N O2", "C6H5 2H7 O6"} {
		if f, _, err := Parse(text); err == nil {
			t.Errorf("%q is read as %v", text, f)
		}
	}
	for _, name := range []string{"[M+37Cl]-", "[M+81Br]-", "[M+41K]+", "[M+H+13C]+"} {
		if a, err := ParseAdduct(name); err == nil {
			t.Errorf("%q adds %v", name, a.Change)
		}
	}
	for text, want := range map[string]string{"C6 H12 O6": "C6H12O6", "C5 [13]C H12 O6": "C5[13]CH12O6", "2C2H3O2 . Ca . 12H2O": "C4H30CaO16", "C4H12N2.2HCl": "C4H14Cl2N2"} {
		if f, _, err := Parse(text); err != nil || f.String() != want {
			t.Errorf("%q: got %v, %v", text, f, err)
		}
	}
	for _, name := range []string{"[M+2H]2+", "[M+12H]12+", "[M+H-2H2O]+"} {
		if _, err := ParseAdduct(name); err != nil {
			t.Error(err)
		}
	}
}
