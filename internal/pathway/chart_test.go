package pathway

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/elute-ms/elute/internal/format/pathways"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/result"
)

// sourceOf has five samples: two of set a, two of b with the second scaled by 10, and a blank. Their pools are 1 to 5.
// Rows with a formula have a labelling, in which the fourth sample has no peak.
func sourceOf(rows ...result.Feature) *Source {
	v := &result.View{Whole: rows, Quantities: func(int) ([]float64, error) { return []float64{1, 2, 3, 4, 5}, nil }}
	for i := range rows {
		rows[i].ID, rows[i].Cluster = i+1, i+1
	}
	for i, set := range []string{"a", "a", "b", "b", ""} {
		s := ms.Sample{Name: fmt.Sprint("s", i), Set: set, Role: ms.RoleSample, Order: 5 - i, Scaling: 1}
		v.Columns = append(v.Columns, result.Column{Sample: result.Sample{Sample: s}})
	}
	v.Columns[3].Scaling, v.Columns[4].Role = 10, ms.RoleBlank
	return &Source{View: v, Part: func(id int, part result.Part) (bool, error) {
		switch p := part.(type) {
		case *result.Listed:
			p.Synonyms = []string{rows[id-1].Note}
		case *result.Labelling:
			if rows[id-1].Formula == "" {
				return false, nil
			}
			p.Isotopes = []result.Isotope{{Name: "M0"}, {Name: "13C2"}, {Name: "13C2", Product: "13C1"}}
			for i, share := range []float64{0.2, 0.4, 0.5, math.NaN(), 1} {
				p.Samples = append(p.Samples, result.Labelled{Pool: result.Number(100 * (i + 1)), Fraction: []float64{1 - share, share, share}, Enrichment: []float64{0}})
			}
		}
		return true, nil
	}}
}

func entryOf(t *testing.T, c *Chart, name string) Entry {
	t.Helper()
	i, err := Find(c.Map, name)
	if err != nil {
		t.Fatal(err)
	}
	return c.Entries[i]
}

func TestMatching(t *testing.T) {
	source := sourceOf(
		result.Feature{Compound: "L-Glutamic acid"},
		result.Feature{Compound: "mal-L", MZ: 115},
		result.Feature{Compound: "x", CompoundID: "C00022"},
		result.Feature{Compound: "y", Note: "AKG"},
		result.Feature{Compound: "G3P", Formula: "C3H9O6P"},
		result.Feature{Compound: "hexose phosphate", Formula: "C6H13O9P"},
		result.Feature{Compound: "z", MZ: 191.0197, Polarity: ms.Negative},
		result.Feature{Compound: "Ala", Mark: result.Bad},
		result.Feature{Compound: "Ser", Candidate: 1}, result.Feature{Compound: "Ser", Candidate: 2, Mark: result.Good},
		result.Feature{Compound: "Gly"},
		result.Feature{Compound: "glucose 6-phosphate", CompoundID: "C00085"}, // which is fructose 6-phosphate's
		result.Feature{Compound: "D-lactate"}, result.Feature{Compound: "inositol", Formula: "C6H12O6"},
		result.Feature{Compound: "Asp", Formula: "C18H40NO4Si3"}, result.Feature{Compound: "Proline_C2C5"}, result.Feature{Compound: "w", CompoundID: "C9|C05382"},
	)
	c, err := NewChart(pathways.Own("central"), source, map[string]string{"gly": "", "cys__L": "x", "succ": "gone"}, Defaults())
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]string{
		"glutamate": "1 []", "malate": "2 [] the m/z of mal-L is not that of C4H6O5 with a proton more or less", "pyruvate": "3 [] its peak is also that of cysteine", "2-oxoglutarate": "4 []", "serine": "10 []", "g6p": "12 []",
		"GAP": "0 [G3P]G3P has its name, but the formula C3H9O6P", "glyc3p": "0 [G3P]", "f6p": "0 [hexose phosphate]", "citrate": "0 [z]",
		"alanine": "0 []the peak of Ala is marked bad", "glycine": "0 []it is set to match nothing", "succinate": "0 []",
		"lactate": "0 [D-lactate]", "glucose": "0 []", "aspartate": "15 []", "proline": "0 [Proline_C2C5]", "s7p": "17 []",
	} {
		e, id := entryOf(t, c, name), 0
		if e.Row != nil {
			id = e.Row.ID
		}
		if got := strings.TrimSpace(fmt.Sprintf("%d %v%s %s", id, e.Offers, e.Why, strings.Join(e.Doubts, ""))); got != want {
			t.Errorf("%s: got %s", name, got)
		}
	}
	var wanted string
	for _, compound := range c.Wanted(source) {
		wanted += " " + compound.ID
	}
	if strings.Contains(wanted, " cit") || !strings.Contains(wanted, " 3pg 2pg") {
		t.Errorf("it would search for%s", wanted)
	}
}

func TestAmountsAreMeansOfScaledSamples(t *testing.T) {
	for _, c := range []struct {
		formula string
		times   []float64
		change  func(*Settings)
		want    string // the colour, and each step's name, pool, relative pool, fold and shares
	}{
		{"C6H8O7", nil, func(*Settings) {}, "isotopologues|s3 4000 NaN NaN []|s2 300 NaN NaN [0.5 0.5]|s1 200 NaN NaN [0.6 0.4]|s0 100 NaN NaN [0.8 0.2]"},
		{"C6H8O7", []float64{9, 9, 1, 1}, func(s *Settings) { s.RelativeTo = "a" }, "isotopologues|1 min 2150 14.33 NaN [0.5 0.5]|9 min 150 1 NaN [0.7 0.3]"},
		{"C6H8O7", nil, func(s *Settings) { s.Steps, s.Sets, s.RelativeTo = "sets", "a", "s2" }, "isotopologues|a 150 0.5 NaN [0.7 0.3]"},
		{"", nil, func(*Settings) {}, "fold|b over a 11.5 NaN 3.841 []"},
		{"", []float64{0, 5, 0, 5}, func(s *Settings) { s.Sets = "b,a" }, "fold|0 min 2 NaN -1.585 []|5 min 21 NaN -4.322 []"},
		{"", []float64{0, 0, 5, 5}, func(*Settings) {}, "none|0 min 1.5 NaN NaN []|5 min 21.5 NaN NaN []"},
	} {
		source, settings := sourceOf(result.Feature{Compound: "citrate", Formula: c.formula}), Defaults()
		for i, time := range c.times {
			source.Columns[i].Time, source.Columns[i].Timed = time, true
		}
		c.change(&settings)
		chart, err := NewChart(pathways.Own("tca"), source, nil, settings)
		if err != nil {
			t.Fatal(err)
		}
		got := chart.Colour
		for k, a := range entryOf(t, chart, "citrate").Amounts {
			got += fmt.Sprintf("|%s %.4g %.4g %.4g %.4g", chart.Steps[k].Name, a.Pool, a.Relative, a.Log2Fold, a.Shares)
		}
		if got != c.want {
			t.Errorf("%+v: got %s", settings, got)
		}
	}
}
