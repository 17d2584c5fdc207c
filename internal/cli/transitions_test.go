package cli

import (
	"math"
	"strings"
	"testing"

	"github.com/elute-ms/elute/internal/ms"
)

func monitoring(q1, energy float64, when ms.Range, bells ...bell) method {
	m := fragmenting(q1, 0.7, energy, bells...)
	m.exact, m.when = true, when
	return m
}

// bothWays returns the same transitions as chromatograms, and as MS2 scans.
func bothWays(t *testing.T, transitions ...method) []string {
	t.Helper()
	return []string{makeChromatograms(t, t.TempDir(), transitions...), makeRun(t, t.TempDir(), transitions...)}
}

func TestTwoAcquisitionsOfOnePairAreNeverMerged(t *testing.T) {
	t.Parallel()
	always, early, late := ms.Range{}, ms.Range{Min: 0.5, Max: 1.5}, ms.Range{Min: 2.5, Max: 3.5}
	for _, run := range bothWays(t,
		monitoring(89, 5, always, bell{89, 1, 1e5}, bell{89, 2, 2e3}), monitoring(89, 12, always, bell{89, 1, 3e3}, bell{89, 2, 4e4}),
		monitoring(259, 20, early, bell{79, 1, 5e4}), monitoring(259, 20, late, bell{79, 3, 7e4})) {
		list := put(t, "name,Q1,Q3,CE,rt\nlactate,89,89,5\npyruvate,89,89,12\nf6p,259,79,,3.1\ng6p,259.3,78.7,20.4,0.9\nnone,300,100", t.TempDir(), "list.csv")
		rows := featuresOf(t, 5, run, "--compounds", list)
		rows[0].expect(t, "lactate", "sure", 1, 1e5)
		rows[1].expect(t, "pyruvate", "sure", 2, 4e4)
		rows[2].expect(t, "f6p", "sure", 3, 7e4)
		rows[3].expect(t, "g6p", "sure", 1, 5e4)
		if rows[4]["status"] != "absent" || rows[4]["s"] != "" {
			t.Errorf("what was not monitored must have no zero: %v", rows[4])
		}
		for _, flag := range []string{"--q1-tolerance=0.2", "--q3-tolerance=0.2", "--energy-tolerance=0.2"} {
			if got := featuresOf(t, 5, run, "--compounds", list, flag)[3]; got["note"] != "no run has its transition" {
				t.Errorf("%s: got %v", flag, got)
			}
		}
		// Without a list every transition is there, with the same numbers.
		all := featuresOf(t, 6, run)
		for i, k := range []int{0, 2, 5, 4} {
			if all[k]["s"] != rows[i]["s"] {
				t.Errorf("%s has %s, and %s has %s", all[k]["compound"], all[k]["s"], rows[i]["compound"], rows[i]["s"])
			}
		}
		if all[0]["compound"] != "89/89 CE 5" || all[5]["compound"] != "259/79 at 2.5-3.5 min" {
			t.Errorf("got %q and %q", all[0]["compound"], all[5]["compound"])
		}
	}
}

func TestUnmarkedAcquisitionsByTurnsMakeNoChoppyTrace(t *testing.T) {
	t.Parallel()
	for _, run := range bothWays(t, monitoring(89, 0, ms.Range{}, bell{89, 1, 1e5}), monitoring(89, 0, ms.Range{}, bell{89, 1, 2e4})) {
		rows := featuresOf(t, 2, run)
		rows[0].expect(t, "89/89 (1)", "sure", 1, 1e5)
		rows[1].expect(t, "89/89 (2)", "sure", 1, 2e4)
	}
}

// Lactate loses one carbon from 89 to 43. Here 30 % of it is fully labelled, and the rest natural.
func TestTransitionsUnderOneNameAreItsIsotopologues(t *testing.T) {
	t.Parallel()
	one := func(q1, q3, share float64) method { return monitoring(q1, 10, ms.Range{}, bell{q3, 2, 1e6 * share}) }
	const light, heavy = 0.9893, 0.0107
	for _, run := range bothWays(t, one(89, 43, 0.7*light*light*light), one(90, 43, 0.7*light*light*heavy), one(90, 44, 1.4*light*light*heavy),
		one(91, 44, 0), one(91, 45, 0), one(92, 45, 0.3), one(89, 71, 0.2)) {
		list := put(t, "name,Q1,Q3\n"+strings.ReplaceAll("x,92,45 x,89,71 x,89,43 x,90,43 x,90,44 x,91,44 x,91,45", " ", "\n"), t.TempDir(), "list.csv")
		out := analysed(t, run, "--compounds", list, "--tracer", "13C", "--purity", "1")
		got, enrichment := fractions(t, out, "labeling.csv"), rowsOf(t, out, "enrichment.csv")[0]
		if len(got) != 4 || math.Abs(got["x|M0|s"]-0.7) > 0.008 || got["x|13C1|s"] > 0.003 || math.Abs(enrichment.number("mean_enrichment")-0.3) > 0.008 ||
			math.Abs(enrichment.number("pool")/bellSeconds/1e6-1) > 0.02 || len(rowsOf(t, out, "features.csv")) != 7 {
			t.Errorf("got %v and %v", got, enrichment)
		}
	}
}

func TestPRMAndSWATHGiveTheSameFragmentTraces(t *testing.T) {
	t.Parallel()
	first, second := []bell{{86.0964, 1, 1e5}, {86.06, 1.05, 9e5}, {69.0699, 1, 3e4}}, []bell{{86.0964, 3, 6e4}}
	list := put(t, "name,precursorMz,productMz\nLeu,132.1019,86.0964\nLeu,132.1019,69.0699\nother,160.1,86.0964", t.TempDir(), "list.csv")
	for _, cycle := range [][]method{
		{fragmenting(132.1019, 1, 20, first...), fragmenting(160.1, 1, 20, second...)},
		{survey(bell{leucine, 1, 1e6}), fragmenting(137.5, 26, 20, first...), fragmenting(162.5, 26, 20, second...)},
	} {
		run := makeRun(t, t.TempDir(), cycle...)
		rows := featuresOf(t, 3, run, "--compounds", list)
		rows[0].expect(t, "Leu", "sure", 1, 1e5)
		rows[1].expect(t, "Leu", "sure", 1, 3e4)
		rows[2].expect(t, "other", "sure", 3, 6e4)
		for _, flag := range []string{"--fragment-mda=100", "--fragment-ppm=1000"} {
			if got := featuresOf(t, 3, run, "--compounds", list, flag)[0]; got.number("s") < 5e5*bellSeconds {
				t.Errorf("%s should take in the neighbour: %v", flag, got)
			}
		}
	}
}

func TestDDAScansGiveTheirFeatureASpectrumAPurityAndAName(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	chosen := fragmenting(leucine, 1.4, 20, bell{86.0964, 1, 1e5}, bell{69.0699, 1, 3e4}, bell{56.05, 1, 1e4})
	chosen.when = ms.Range{Min: 0.98, Max: 1.02}
	run := makeRun(t, dir, survey(bell{leucine, 1, 9e5}, bell{132.4, 1, 3e5}, bell{leucine, 3, 9e5}), chosen)
	entry := func(name, fragments string) string {
		return "Name: " + name + "\nPrecursorMZ: 132.102\n" + fragments + "\n\n"
	}
	library := put(t, entry("leucine", "56.05 10;69.07 30;86.096 100")+entry("richer", "40 20;41 20;42 20;56.05 10;69.07 30;86.096 100")+entry("sparse", "86.096 100")+
		"Name: heavier\nPrecursorMZ: 132.3\n56.05 20;69.07 30;86.096 100", dir, "library.msp")
	out := analysed(t, run, "--library", library)
	rows := rowsOf(t, out, "features.csv")
	for _, r := range rows {
		switch own := math.Abs(r.number("mz")-leucine) < 0.01 && r.number("rt") < 2; {
		case own && (r["compound"] != "leucine" || r["ms2_scans"] != "4" || math.Abs(r.number("precursor_purity")-0.75) > 0.02 || r.number("match_score") < 0.999),
			!own && (r["compound"] != "" || r["ms2_scans"] != "0"), len(rows) != 3:
			t.Errorf("got %v", r)
		}
	}
	if mgf := contents(t, out, "spectra.mgf"); strings.Count(mgf, "BEGIN IONS") != 1 || !strings.Contains(mgf, " 10000\n") {
		t.Errorf("got %s", mgf)
	}
	for flags, want := range map[string]string{
		"--matches=3": "leucine richer", "--matches=1": "leucine", "--precursor-mda=300": "leucine heavier richer", "--min-score=0.9": "leucine", "--min-fragments=1": "leucine sparse richer",
		"--min-fragments=1 --score=hypergeometric": "leucine richer sparse",
	} {
		if got := strings.Join(readTable(t, analysed(t, append(strings.Fields(flags), run, "--library", library)...), "matches.csv").Texts("match"), " "); got != want {
			t.Errorf("%s: got %q, want %q", flags, got, want)
		}
	}
}

func TestWhatAListOfTransitionsLeavesOpenIsNotTakenForLabel(t *testing.T) {
	t.Parallel()
	one := func(q1, q3, height float64) method { return monitoring(q1, 10, ms.Range{}, bell{q3, 2, height}) }
	dir := t.TempDir()
	run := makeChromatograms(t, dir, one(876.8, 577.5, 1e5), one(877.8, 577.5, 2e4), one(148, 84, 1e5), one(149, 85, 1e5), one(150, 85, 1e5), one(153, 88, 1e5))
	trace := func(rows string, flags ...string) (status string, labelling, enrichment []row) {
		list := put(t, "name,formula,Q1,Q3,sites\n"+rows, dir, "list.csv")
		out := analysed(t, append(flags, run, "--compounds", list, "--tracer", "13C")...)
		return rowsOf(t, out, "review.csv")[0]["status"], rowsOf(t, out, "labeling.csv"), rowsOf(t, out, "enrichment.csv")
	}
	if _, got, _ := trace("TG,C55H102O6,876.8,577.5\nTG,,877.8,577.5"); got[0]["isotope"] != "M0" || got[0].number("fraction") < 0.95 {
		t.Errorf("an ammonium adduct is no label: %v", got)
	}
	if status, got, _ := trace("glu,C5H9NO4,150,85\nglu,,153,88"); status != "ambiguous" || got != nil {
		t.Errorf("13C2 is not M0: %s, %v", status, got)
	}
	if _, _, got := trace("glu,,148,84,5\nglu,,149,85"); math.Abs(got[0].number("mean_enrichment")-0.1) > 0.005 {
		t.Errorf("half has one label of five: %v", got)
	}
	if _, got, _ := trace("glu,C5H9NO4,153,88", "--max-labels", "3"); got != nil {
		t.Errorf("got %v", got)
	}
}

func TestCompoundsShareAPeakOnlyIfTheirTransitionsTellThemApart(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	run := makeRun(t, dir, fragmenting(147, 6, 20, bell{84.0444, 1, 1e5}, bell{84.0808, 1, 5e4}))
	rows := featuresOf(t, 3, run, "--compounds", put(t, "name,Q1,Q3\nGln,147.0764,84.0444\nLys,147.1128,84.0808\nGlu,148.0604,84.0444", dir, "list.csv"))
	rows[0].expect(t, "Gln", "ambiguous", 1, 1e5)
	if rows[1].expect(t, "Lys", "sure", 1, 5e4); rows[2]["s"] != "" {
		t.Errorf("got %v", rows[2])
	}
}

func TestInfoGivesTheTimesAndPolaritiesOfTransitions(t *testing.T) {
	early, late := fragmenting(148, 1, 10, bell{84, 1.5, 1e5}), fragmenting(150, 1, 10, bell{104, 2.5, 1e5})
	early.when, late.when = ms.Range{Min: 1, Max: 2}, ms.Range{Min: 2, Max: 3}
	must(t, "info", makeChromatograms(t, t.TempDir(), early, late)).expect(t, 0, "2 (2 of positive polarity), from 1.000 to 3.000 min")
}
