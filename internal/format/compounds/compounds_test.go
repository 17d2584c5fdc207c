package compounds

import (
	"math"
	"strings"
	"testing"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/format/table"
	"github.com/elute-ms/elute/internal/testenv"
)

func parse(text string) ([]chem.Compound, []string, error) {
	t, err := table.Parse("list.csv", []byte(text), schema())
	if err != nil {
		return nil, nil, err
	}
	return fromTable(t, Minutes)
}

func TestColumns(t *testing.T) {
	list, warnings, err := parse(`# a comment
Name,Formula,m/z,Mass,ID,RT (s),Category,Polarity,Charge,Q1,Q3,CE
standard,[13]C6H12O6,,,x1,90,sugars,neg,2,,,
ion,,181.07,,,0,,+,,,,
ion,,181.07,,,0,,+,,,,
ion,,,180.0634,,-1,,,,,,
citrate,,,,,,,-,,191,111,-12
citrate,,,,,,,-,,192,112,-12
citrate,,,,,,,+,,193,175,
L-Glutamic acid
nothing known
Total,,362.14`)
	if err != nil || len(list) != 6 || len(warnings) != 2 || !strings.Contains(warnings[1], "row 11") {
		t.Fatalf("got %d compounds, %v, %v", len(list), warnings, err)
	}
	if c := list[0]; math.Abs(c.Formula.Mass()-186.083517) > 1e-6 || c.RT != 1.5 || c.Charge != -2 || c.Sign != -1 || c.ID != "x1" || c.Category != "sugars" {
		t.Errorf("got %+v", c)
	}
	if a, b := list[1], list[2]; a.MZ != 181.07 || a.Rounding != 0.005 || b.Name != "ion (2)" || b.Mass != 180.0634 || b.RT != 0 {
		t.Errorf("got %+v and %+v", a, b)
	}
	if c := list[3]; len(c.Transitions) != 2 || c.Transitions[1].Q3 != 112 || c.Transitions[1].Energy != 12 || list[4].Name != "citrate (2)" {
		t.Errorf("got %+v", c)
	}
	if got := list[5].Formula.String(); got != "C5H9NO4" {
		t.Errorf("got %s", got)
	}
}

func TestFaultsNameTheirPlace(t *testing.T) {
	for text, want := range map[string]string{
		"name,formula\na,C6H12O6\nb,C6Hx2": "row 3, column 2 (formula)", "name,mz\na,-5": "between 0 and", "name,mz,charge\na,100,up": "no charge",
		"name,Q3\na,50": "needs its precursor", "name,formula,adduct,polarity\na,CH4,[M+H]+,-": "does not have the polarity", "name,rt\nunknown,3": "lists no compound",
		"name formula\nlactic acid C3H6O3": "parted by spaces",
	} {
		if _, _, err := parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestPublicListsAreReadWhole(t *testing.T) {
	for name, want := range map[string]int{
		"libraries/KNOWNS.csv": 266, "libraries/patroon_suspects-pos.csv": 73, "libraries/qe3_v11_2016_04_29.csv": 17,
		"gcms-13c/fragments.txt": 37, "srm-13c/transitions.csv": 31, "profile/nucleosides.tsv": 6, "flow-injection/spiked_compounds.csv": 40,
	} {
		if list, _, err := Read(testenv.Data(t, name), Minutes); err != nil || len(list) != want {
			t.Errorf("%s: got %d, want %d; %v", name, len(list), want, err)
		}
	}
}

func TestElMAVENsTransitionsAreReadDespiteAStrayPolarity(t *testing.T) {
	list, warnings, err := Read(testenv.Data(t, "libraries/SRM2.csv"), Minutes)
	if err != nil || len(list) < 1900 || !strings.Contains(strings.Join(warnings, " "), "row 821") {
		t.Errorf("got %d, %v, %v", len(list), warnings, err)
	}
}

func TestCommonMetabolitesAgreeWithThePublicLists(t *testing.T) {
	common, checked := Common(), map[string]bool{}
	index := NewIndex(common)
	for _, name := range []string{"KNOWNS.csv", "qe3_v11_2016_04_29.csv"} {
		list, _, _ := Read(testenv.Data(t, "libraries/"+name), Minutes)
		for _, c := range list {
			switch c.Name {
			case "Deoxycholic acid", "N-acetyl-glucosamine": // El-MAVEN's list has the glycine conjugate, and the phosphate
				continue
			case "S-adenosyl-L-methionine", "CDP-choline", "Acetylcarnitine", "Glycerophosphocholine", "Phosphorylcholine": // and these as cations
				c.Formula = c.Formula.Plus(-1, chem.MustParse("H"))
			}
			if ours := index.Find(c.Name); ours != nil {
				if checked[ours.Name] = true; ours.Formula != c.Formula {
					t.Errorf("%s: ours is %v, and %s has %v", c.Name, ours.Formula, name, c.Formula)
				}
			}
		}
	}
	if len(common) < 200 || len(checked) < 190 || len(common) != strings.Count(CommonCSV, "\n")-1 {
		t.Errorf("%d compounds, of which %d are checked", len(common), len(checked))
	}
	t.Logf("%d compounds, of which %d are checked", len(common), len(checked))
}

func FuzzList(f *testing.F) {
	f.Add("name,formula,rt,Q1,Q3,charge,sites\na,C6H12O6,1,100,50,2+,C1C3")
	f.Fuzz(func(_ *testing.T, text string) { _, _, _ = parse(text) })
}
