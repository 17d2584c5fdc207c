package cli

import (
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/testenv"
)

// This file has peaks with the flaws that real runs give them.

// scenery gives plain runs something to be measured by.
var scenery = []ion{{150, 20, 2, 1e6}, {160, 40, 2, 1e6}, {170, 160, 2, 1e6}, {180, 0, 0, 150}}

func TestPeakThatLacksItsApexIsFoundWhole(t *testing.T) {
	t.Parallel()
	// The second ion takes the first one's point out of the scan at 90 s.
	dir, tall := t.TempDir(), ion{300, 90, 2, 1e6}
	plainRun(t, filepath.Join(dir, "s.mzML"), ms.Positive, 1, slices.Concat(scenery, []ion{tall, {300, 90, 0.01, -2e6}})...)
	if got := featuresOf(t, 1, dir, "--min-mz", "299")[0].number("s"); math.Abs(got/tall.area()-1) > 0.05 {
		t.Errorf("got %.0f, want %.0f", got, tall.area())
	}
}

func TestPauseInTheScansLeavesCellsEmpty(t *testing.T) {
	t.Parallel()
	dir, ions := t.TempDir(), []ion{{300, 70, 2, 1e6}, {310, 89, 2, 1e6}, {320, 100, 2, 1e6}, {330, 111, 2, 1e6}, {340, 130, 2, 1e6}}
	for _, name := range []string{"a", "b", "paused"} {
		plainRun(t, filepath.Join(dir, name+".mzML"), ms.Positive, 1, slices.Concat(scenery, ions)...)
	}
	pause := regexp.MustCompile(`(?s)<spectrum index="90".*(<spectrum index="110")`)
	put(t, pause.ReplaceAllString(contents(t, dir, "paused.mzML"), "$1"), dir, "paused.mzML")
	for i, r := range featuresOf(t, len(ions), dir, "--min-mz", "299", "--align", "none") {
		if cut := i > 0 && i < 4; cut && r["paused"] != "" || !cut && !(math.Abs(r.number("paused")/ions[i].area()-1) < 0.05) {
			t.Errorf("the peak at %v s has %q", ions[i].seconds, r["paused"])
		}
	}
}

// Glutamate has two tops in these runs, with few scans across each. Its raw points add up to 2.3e8 in both.
func TestSplitPeakKeepsAllItsSignal(t *testing.T) {
	t.Parallel()
	run := func(names string, flags ...string) string {
		return analysed(t, append(flags, filepath.Join(testenv.Data(t, "polarity-switching"), names),
			"--min-mz=146.04", "--max-mz=146.05", "--min-rt=4.3", "--polarity=negative")...)
	}
	if got := readTable(t, run("pol_switch_a.mzML.gz"), "features.csv").Numbers("pol_switch_a"); len(got) != 1 || math.Abs(got[0]/2.3e8-1) > 0.05 {
		t.Errorf("one run gives %g", got)
	}
	for _, r := range rowsOf(t, run("pol_switch_?.mzML.gz"), "features.csv") {
		if math.Abs(r.number("pol_switch_b")/r.number("pol_switch_a")-1) > 0.15 {
			t.Errorf("like traces give %v", r)
		}
	}
}

func TestLargerPeakThatWasFilteredOutCastsDoubt(t *testing.T) {
	t.Parallel()
	dir, ions := t.TempDir(), []ion{{300, 60, 2, 1e5}}
	for i := range 12 { // a ragged hump
		ions = append(ions, ion{300, 100 + 2*float64(i), 1, 4e5 + 1e5*float64(i*7%3)})
	}
	plainRun(t, filepath.Join(dir, "s.mzML"), ms.Positive, 0.5, slices.Concat(scenery, ions)...)
	list := put(t, "compound,mz\nx,300\n", t.TempDir(), "list.csv")
	if r := featuresOf(t, 1, dir, "--compounds", list, "--min-quality", "0.995")[0]; r["status"] != "ambiguous" || !strings.Contains(r["note"], "far larger peak") {
		t.Errorf("got %v", r)
	}
}

func TestSampleWhosePeakLiesApartIsNamed(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	for i, late := range []float64{0, 0.2, -0.2, 0.1, 6} {
		plainRun(t, filepath.Join(dir, fmt.Sprint("s", i, ".mzML")), ms.Positive, 0.5, slices.Concat(scenery, []ion{{300, 90 + late, 2, 1e6}, {310, 120, 2, 1e6}})...)
	}
	rows := featuresOf(t, 2, dir, "--compounds", put(t, "compound,mz\nx,300\ny,310\n", t.TempDir(), "list.csv"), "--align", "none")
	if !strings.Contains(rows[0]["note"], "in s4 its peak lies 0.10 min") || rows[1]["note"] != "" {
		t.Errorf("got %q and %q", rows[0]["note"], rows[1]["note"])
	}
}

// Threonine elutes just after the salts, which have suppressed its background to nothing.
func TestPeakBesideADipOfSuppressionIsNotSure(t *testing.T) {
	t.Parallel()
	study := testenv.Data(t, "srm-13c")
	for _, r := range rowsOf(t, analysed(t, study, "--compounds", filepath.Join(study, "transitions.csv"), "--tracer", "13C"), "review.csv") {
		if steep := strings.Contains(r["note"], "baseline is steep"); steep != (r["compound"] == "thr-L") && slices.Contains([]string{"thr-L", "glu-L", "mal-L"}, r["compound"]) {
			t.Errorf("got %v", r)
		}
	}
}
