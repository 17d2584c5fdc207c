package cli

import (
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/elute-ms/elute/internal/score"
	"github.com/elute-ms/elute/internal/testenv"
)

func TestColdGCMSRunsCorrectToM0AndTheOthersShowTheirLabel(t *testing.T) {
	t.Parallel()
	study := testenv.Data(t, "gcms-13c")
	got := fractions(t, analysed(t, study, "--compounds", filepath.Join(study, "fragments.txt"), "--tracer", "13C", "--adduct", "[M]+"), "labeling.csv")
	of := func(compound, isotope, feed string) float64 {
		return got[compound+"|"+isotope+"|SW620_24h_"+feed+"_R1_PIM_SIM_01"]
	}
	// Valine lies where the scan rate doubles.
	for name := range strings.FieldsSeq("Lactate Alanine_C1C3 Glycine_C1C2 Valine Leucine Fumarate Serine_C1C3 Threonine Malate Aspartate_C1C4 Citrate") {
		if !(of(name, "M0", "cold") > 0.98) {
			t.Errorf("%s: M0 is %v", name, of(name, "M0", "cold"))
		}
	}
	// 1,2-13C glucose gives lactate two labels, and U-13C glutamine gives malate four. Cells make no threonine.
	if a, b, c := of("Lactate", "13C2", "12Glc"), of("Malate", "13C4", "UGln"), of("Threonine", "M0", "UGln"); !(a > 0.15 && b > 0.3 && c > 0.99) {
		t.Errorf("got %v, %v and %v", a, b, c)
	}
}

func TestSRMEnrichmentsFitAFeedOfOneFifth(t *testing.T) {
	t.Parallel()
	study := testenv.Data(t, "srm-13c")
	var enrichments []float64
	for _, r := range rowsOf(t, analysed(t, study, "--compounds", filepath.Join(study, "transitions.csv"), "--tracer", "13C"), "enrichment.csv") {
		if strings.HasPrefix(r["sample"], "broth") && r["flag"] == "" {
			enrichments = append(enrichments, r.number("mean_enrichment"))
		}
	}
	if median := score.Quantile(enrichments, 0.5); len(enrichments) < 25 || math.Abs(median-0.2) > 0.03 {
		t.Errorf("the median of %d is %v", len(enrichments), median)
	}
}

func TestTransitionsAgreeWithElMAVEN(t *testing.T) {
	t.Parallel()
	dir := testenv.Data(t, "srm-vendors")
	args := []string{"--compounds", testenv.Data(t, "elmaven/results/srm_list.csv"), "--quantity", "area-top-not-corrected"}
	for _, n := range "123" {
		args = append(args, filepath.Join(dir, "ms2test"+string(n)+".mzML"))
	}
	ours, theirs := featuresOf(t, 3, args...)[0], rowsOf(t, testenv.Data(t, "elmaven/results/srm.csv"))[1]
	for _, sample := range []string{"ms2test1", "ms2test2", "ms2test3"} {
		if !(math.Abs(ours.number(sample)/theirs.number(sample)-1) < 0.1) {
			t.Errorf("%s: got %s, and El-MAVEN %s", sample, ours[sample], theirs[sample])
		}
	}
}

func TestKnownCompoundsAreFoundInRealRuns(t *testing.T) {
	t.Parallel()
	for _, r := range featuresOf(t, 6, testenv.Data(t, "profile/FeatureFinderMetaboIdent_1_input.mzML.gz"), "--compounds", testenv.Data(t, "profile/nucleosides.tsv")) {
		if r["status"] != "sure" || math.Abs(r.number("error_rt")) > 0.05 {
			t.Errorf("got %v", r)
		}
	}
	// What lies at biotin's m/z is the second isotope of a far stronger ion.
	list := put(t, "name\nthymine\nuracil\nriboflavin\nbiotin", t.TempDir(), "list.csv")
	if got := strings.Join(readTable(t, analysed(t, testenv.Data(t, "standards"), "--compounds", list), "features.csv").Texts("status"), " "); got != "sure sure sure ambiguous" {
		t.Errorf("got %s", got)
	}
	rising := 0
	for _, r := range featuresOf(t, 40, testenv.Data(t, "flow-injection"), "--compounds", testenv.Data(t, "flow-injection/spiked_compounds.csv")) {
		if r.number("C1A") < r.number("C10A") && r.number("C10A") < r.number("C100A") {
			rising++
		}
	}
	if rising < 37 {
		t.Errorf("%d rise with their concentration", rising)
	}
}

func TestRutinIsFoundInThePhenolicsLibrary(t *testing.T) {
	t.Parallel()
	run, library := testenv.Data(t, "dda/Rutin_neg_20eV.mzXML"), testenv.Data(t, "libraries/phenolics_6545_Neg20.msp")
	if r := featuresOf(t, 1, run, "--library", library)[0]; r["compound"] != "Rutin" || r.number("match_score") < 0.99 {
		t.Errorf("got %v", r)
	}
	out := filepath.Join(t.TempDir(), "matches.csv")
	must(t, "search", run, "--library", library, "-o", out)
	if names := readTable(t, out).Texts("match"); len(names) < 5 || strings.Count(strings.Join(names, ""), "Rutin") != len(names) {
		t.Errorf("got %v", names)
	}
}
