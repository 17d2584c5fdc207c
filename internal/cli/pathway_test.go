package cli

import (
	"encoding/xml"
	"errors"
	"io"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/elute-ms/elute/internal/testenv"
)

// textsOf draws a map, and returns what its SVG says.
func textsOf(t *testing.T, args ...string) (texts string, o outcome) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "map.svg")
	o = must(t, append([]string{"pathway", "-o", path}, args...)...)
	for d := xml.NewDecoder(strings.NewReader(contents(t, path))); ; {
		token, err := d.Token()
		if errors.Is(err, io.EOF) {
			return strings.Join(strings.Fields(texts), " "), o
		} else if err != nil {
			t.Fatal(err)
		}
		if text, ok := token.(xml.CharData); ok {
			texts += " " + string(text)
		}
	}
}

func expectTexts(t *testing.T, texts string, parts ...string) {
	t.Helper()
	outcome{stdout: texts}.expect(t, 0, parts...)
}

// expectDemoRates holds the demo's rates against those that were simulated.
func expectDemoRates(t *testing.T, out string) {
	t.Helper()
	truth, halves, path := map[string]float64{}, map[string]float64{}, filepath.Join(t.TempDir(), "rates.csv")
	for _, r := range rowsOf(t, out, "raw", "truth_labeling.csv") {
		truth[r["compound"]] = r.number("rate")
	}
	must(t, "pathway", out, "-o", path)
	for _, r := range rowsOf(t, path) {
		if r["rate"] == "" || r["note"] != "" {
			continue
		}
		if halves[r["metabolite_id"]] = r.number("half_time"); !(math.Abs(r.number("rate")/truth[r["compound"]]-1) < 0.1) {
			t.Errorf("%s has the rate %s, and was given %v", r["metabolite"], r["rate"], truth[r["compound"]])
		}
	}
	order := []string{"g6p", "fdp", "pep", "pyr", "accoa", "cit", "akg", "succ", "mal__L"}
	for i, id := range order[1:] {
		if !(0 < halves[order[i]] && halves[order[i]] < halves[id]) || len(halves) < 22 {
			t.Fatalf("the label does not go from %s to %s: %v", order[i], id, halves)
		}
	}
}

func TestPathwayOfATimeCourse(t *testing.T) {
	t.Parallel()
	study, dir := simulated(t, "--tracer", "13C", "--runs", "10", "--blanks", "0", "--compounds", "60"), t.TempDir()
	// The list lacks malate, and has citrate under a name of its own.
	list := strings.NewReplacer("\nmalate", "\n#malate", "\ncitrate,", "\n<b>=1+1,").Replace(contents(t, study, "compounds.csv"))
	out := analysed(t, study, "--samples", filepath.Join(study, "samples.csv"), "--compounds", put(t, list, dir, "list.csv"), "--tracer", "13C", "--resolution", "140000")

	texts, o := textsOf(t, out, "--map", "tca", "--metabolite", "Glu", "--at", "0.5")
	o.expect(t, 0, "citrate; isocitrate; malate;", `add --match "cit=<b>=1+1"`, "sets A, B are averaged")
	expectTexts(t, texts, "0 min → 1 min", "Labelling of glutamate", "not a flux model", "NADH", "fumarase", "not measured")

	texts, o = textsOf(t, out, "--map", "tca", "--match", "cit=<b>=1+1", "--search", "--no-cofactors", "--no-enzymes", "--colour", "fold", "--sets", "B,A")
	o.expect(t, 0, "found a peak of 1", "malate: it is ambiguous: it was found for a map", "isocitrate: the peak at", "is <b>=1+1")
	if expectTexts(t, texts, "malate*", "Fold change, A over B", "measured, with no peak"); strings.Contains(texts, "NADH") || strings.Contains(texts, "fumarase") {
		t.Errorf("it shows %s", texts)
	}
	if !strings.Contains(contents(t, out, "labeling.csv"), "\nmalate,13C2,") {
		t.Error("the files have not followed the search")
	}

	texts, _ = textsOf(t, out, "--map", put(t, "enzyme,equation\n<i>&,glucose -> </svg> + lactic acid", dir, "own.csv"))
	expectTexts(t, texts, "<i>&", "</svg>", "lactic acid")
	for want, flags := range map[string][]string{
		"the maps are central,":      {"--map", "krebs"},
		"the sets are: A, B":         {"--sets", "C"},
		"neither a sample nor a set": {"--relative-to", "C"},
		"the steps are 0 min":        {"--at", "500"},
		`the nearest is "citrate"`:   {"--metabolite", "citrat"},
		`has no compound "x"`:        {"--match", "cit=x"},
		"the study needs that file":  {"-o", filepath.Join(out, "features.csv")},
	} {
		call(t.Context(), append([]string{"pathway", out, "-o", filepath.Join(dir, "x.pdf")}, flags...)...).expect(t, 1, want)
	}
	call(t.Context(), "pathway", out, "-o", "x.jpg").expect(t, 2, "svg, pdf")
}

func TestRealTransitionsOnMaps(t *testing.T) {
	t.Parallel()
	study := testenv.Data(t, "srm-13c")
	out := analysed(t, study, "--compounds", filepath.Join(study, "transitions.csv"), "--tracer", "13C")
	// The list names its compounds by BiGG ids.
	texts, o := textsOf(t, out, "--map", "central")
	o.expect(t, 0, "21 of 41 metabolites matched", "3-phosphoglycerate may be Pool_2pg_3pg")
	expectTexts(t, texts, "broth_1", "13C6")
	texts, o = textsOf(t, out, "--map", testenv.Data(t, "pathways/escher_map.json"), "--model", testenv.Data(t, "pathways/iJO1366_model.json.gz"), "--at", "broth_2")
	o.expect(t, 0, "21 of 63 metabolites matched")
	expectTexts(t, texts, "broth_2", "13C6", "mal__L", "AKGDH")
	call(t.Context(), "pathway", out, "--steps", "time", "-o", filepath.Join(out, "x.gif")).expect(t, 1, "no sample has a time")
	call(t.Context(), "pathway", out, "-o", filepath.Join(out, "rates.csv")).expect(t, 1, "rates need a time course")
}
