package pathways

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/pelletier/go-toml/v2"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/result"
	"github.com/elute-ms/elute/internal/testenv"
)

func TestEachReactionBalancesItsCarbonNitrogenPhosphorusAndSulfur(t *testing.T) {
	known := newCatalogue()
	for _, row := range embeddedTable("reactions.csv", reactionColumns()).Rows {
		var sum chem.Formula
		sign, n := 1, 1
		for word := range strings.FieldsSeq(row.Text("equation")) {
			count, err := strconv.Atoi(word)
			switch e := known.byID[strings.Trim(word, "[]")]; {
			case err == nil:
				n = count
			case strings.HasSuffix(word, ">"):
				sign = -1
			case e != nil && e.Formula.Mass() > 0:
				sum, n = sum.Plus(sign*n, e.Formula), 1
			case word != "+":
				t.Errorf("%s: %s has no formula", row.Text("id"), word)
			}
		}
		for _, element := range []string{"C", "N", "P", "S"} {
			if sum.Count(element) != 0 || sign > 0 {
				t.Errorf("%s loses %d %s", row.Text("id"), sum.Count(element), element)
			}
		}
	}
}

func TestFormulasAreThoseOfAPublishedModel(t *testing.T) {
	model, err := readModel(testenv.Data(t, "pathways/iJO1366_model.json.gz"))
	if err != nil {
		t.Fatal(err)
	}
	for id, e := range newCatalogue().byID {
		if theirs, found := model[id+"_c"]; !found || theirs.neutral() != e.Formula {
			t.Errorf("%s is %s, and there %s", id, e.Formula, theirs.neutral())
		}
	}
}

func TestOurMapsHaveAllThatTheyName(t *testing.T) {
	unused := map[string]bool{}
	for _, row := range embeddedTable("reactions.csv", reactionColumns()).Rows {
		unused[row.Text("id")] = true
	}
	for _, name := range Names() {
		var p plan
		if err := toml.Unmarshal(must(files.ReadFile("maps/"+name+".toml")), &p); err != nil {
			t.Fatal(err)
		}
		m := Own(name)
		if len(m.Reactions) != len(p.Reactions) || !(&result.OwnMaps{Maps: []result.Map{*m}}).IsWhole() {
			t.Errorf("%s has %d of its %d reactions, or one leads nowhere", name, len(m.Reactions), len(p.Reactions))
		}
		for node, n := range m.Nodes {
			if !slices.ContainsFunc(m.Reactions, func(r result.Reaction) bool { return slices.Contains(r.From, node) || slices.Contains(r.To, node) }) {
				t.Errorf("%s: no reaction reaches %s", name, n.Key)
			}
		}
		for _, id := range p.Reactions {
			delete(unused, id)
		}
	}
	if len(unused) > 0 {
		t.Errorf("no map has %v", unused)
	}
}

func read(t testing.TB, text, model string) (*result.Map, string, error) {
	t.Helper()
	dir := t.TempDir()
	for name, contents := range map[string]string{"map": text, "model": model} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(contents), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	m, warnings, err := Read(filepath.Join(dir, "map"), map[bool]string{true: filepath.Join(dir, "model")}[model != ""])
	return m, strings.Join(warnings, "\n"), err
}

func TestTablesOfReactions(t *testing.T) {
	for text, want := range map[string]string{
		"Name,Reaction\nHK,glucose + ATP -> G6P + ADP\nGPI,D-glucose 6-phosphate <=> f6p":         "HK [0]→[1] [ATP] [ADP]|GPI [1]→[2] both",
		"Name,Reaction\nHK,glucose + ATP -> G6P + ADP\nGPI,glucose-6-phosphate ⇌ f6p":             "HK [0]→[1] [ATP] [ADP]|GPI [1]→[2] both",
		"equation\n(+)-catechin+NAD+ --> x + 2 H+ + [glutamate]":                                  " [0]→[1] [NAD+] [2 H+ Glu]",
		"equation\n[c] : x+2ATP –> AMP! + 2PG\nD-2-hydroxyglutarate=L-2-hydroxyglutarate + PI":    " [0]→[1 2] [2 ATP] []| [3]→[4 5] both",
		"equation\nADP + Pi = ATP\nx <- ATP":                                                      " [0]→[1] [Pi] [] both| [1]→[2]",
		"id\tequation\nT\tglc__D[e] -> glc__D[c]\nEX\tglc__D[e] ->":                               "T [0]→[1]",
		"from,to,reversible\nL-lactate,pyruvate,yes\nD-lactate;a,pyruvate,no":                     " [0]→[1] both| [2 3]→[1]",
		"reaction,equation\nR1,2-oxoglutarate + 1 NADH -> 2-hydroxyglutarate + 1.5 unknown thing": " [0]→[1 2] [NADH] []",
	} {
		m, _, err := read(t, text, "")
		if err != nil {
			t.Fatalf("%q: %v", text, err)
		}
		var got []string
		for _, r := range m.Reactions {
			line := fmt.Sprint(r.Enzyme, " ", r.From, "→", r.To)
			if len(r.Takes)+len(r.Gives) > 0 {
				line += fmt.Sprint(" ", r.Takes, r.Gives)
			}
			got = append(got, line+map[bool]string{true: " both"}[r.Reversible])
		}
		if strings.Join(got, "|") != want {
			t.Errorf("%q: got %s", text, strings.Join(got, "|"))
		}
	}
}

const smallEscher = `[{"map_name": "m"}, {"nodes": {
	"1": {"node_type": "metabolite", "x": 0, "y": 0, "bigg_id": "odd_c", "name": "Odd", "node_is_primary": true},
	"2": {"node_type": "midmarker", "x": 200, "y": 0},
	"3": {"node_type": "metabolite", "x": 400, "y": 0, "bigg_id": "pyr_m", "name": "P", "node_is_primary": true}},
	"reactions": {"9": {"bigg_id": "R", "metabolites": [{"bigg_id": "odd_c", "coefficient": 1}, {"bigg_id": "pyr_m", "coefficient": -1}],
	"segments": {"1": {"from_node_id": "1", "to_node_id": "2", "b1": null, "b2": null}, "2": {"from_node_id": "2", "to_node_id": "3"}}}}}]`

func TestEscherMapTakesNeutralFormulasFromItsModel(t *testing.T) {
	m, warnings, err := read(t, smallEscher, `{"metabolites": [{"id": "odd_c", "formula": "C6H5O7", "charge": -3, "annotation": {"kegg.compound": ["C1"], "hmdb": "H1"}}]}`)
	if err != nil {
		t.Fatal(err)
	}
	odd, pyruvate, curves := m.Metabolites[0], m.Metabolites[1], m.Reactions[0].Curves
	if got := fmt.Sprintln(odd.Formula, odd.Synonyms, pyruvate.ID, pyruvate.Formula, curves[0].Heads, curves[1].Heads); got != "C6H8O7 [C1 H1] pyr C3H4O3 [true false] [false false]\n" ||
		!strings.Contains(warnings, "lacks 1 of the map's 2 metabolites, such as pyr_m") {
		t.Errorf("got %s%s", got, warnings)
	}
}

func TestBadMapsAreExplained(t *testing.T) {
	for _, c := range []struct{ text, model, want string }{
		{"", "", "the table is empty"},
		{"equation\na -> b -> c", "", `row 2, column 1 (equation): "a -> b -> c" has 2 arrows`},
		{"equation\na -> a", "", "it has no reaction"},
		{"substrate\na", "", "no column of products"},
		{"equation,reversible\na -> b,perhaps", "", "write yes or no"},
		{"equation\na -> b", "{}", "takes no model"},
		{`{"metabolites": []}`, "", "a COBRA model is given beside its map"},
		{smallEscher[:200], "", "line 4: it is not sound JSON"},
		{`[{}, {"nodes": []}]`, "", "it is no Escher map"},
		{`[{}]`, "", "no primary metabolite"},
		{strings.Replace(smallEscher, `"to_node_id": "3"`, `"to_node_id": "4"`, 1), "", `reaction 9: its segment 2 ends at the node "4"`},
		{smallEscher, "<sbml/>", "save the COBRA model as JSON"},
		{smallEscher, smallEscher, "it is no COBRA model"},
	} {
		if _, _, err := read(t, c.text, c.model); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.40q: got %v, want %s", c.text, err, c.want)
		}
	}
}

func FuzzMap(f *testing.F) {
	f.Add(smallEscher)
	f.Add("enzyme,equation\nHK,a + 2 [b] <=> c;d")
	f.Fuzz(func(t *testing.T, text string) {
		if m, _, err := read(t, text, ""); err == nil && !(&result.OwnMaps{Maps: []result.Map{*m}}).IsWhole() {
			t.Error("the map refers to what it lacks")
		}
	})
}
