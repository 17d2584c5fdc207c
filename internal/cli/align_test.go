package cli

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/score"
)

var alignments = []string{"auto", "poly", "loess", "obiwarp", "sfams"}

// drifts give each run's time for a true one, in seconds.
var drifts = map[string]func(float64) float64{
	"a": func(s float64) float64 { return s },
	"b": func(s float64) float64 { return s + 2 + s/40 },
	"c": func(s float64) float64 { return s - 5*math.Sin(s/60) },
	"d": func(s float64) float64 { return s*0.98 + 3 },
}

// driftingStudy has 14 moments of 3 ions each. Its runs differ in scan rate, d ends early, and one is empty.
func driftingStudy(t *testing.T) (dir string, ions []ion) {
	t.Helper()
	dir, random := t.TempDir(), rand.New(rand.NewPCG(2, 7))
	for i := range 42 {
		ions = append(ions, ion{100 + 7.3*float64(i), 14 + 11*float64(i*5%14) + float64(i/14), 1.2, 1e5 + 1e6*random.Float64()})
	}
	for name, interval := range map[string]float64{"a": 0.25, "b": 0.5, "c": 0.2, "d": 0.25} {
		moved := slices.Clone(ions)
		for i := range moved {
			moved[i].seconds = drifts[name](moved[i].seconds)
		}
		plainRun(t, filepath.Join(dir, name+".mzML"), ms.Positive, interval, moved...)
	}
	short, _, _ := strings.Cut(contents(t, dir, "d.mzML"), `<spectrum index="580"`)
	put(t, short+"</spectrumList></run></mzML>", dir, "d.mzML")
	plainRun(t, filepath.Join(dir, "empty.mzML"), ms.Positive, 0.5, ion{900, 0, 0, 1e4})
	return dir, ions
}

// expectAligned checks that the warps ascend, and bring true times to where a run, or else a function, has them.
func expectAligned(t *testing.T, out string, times []float64, within float64, want func(float64) float64) {
	t.Helper()
	warps, err := score.ReadWarps(out)
	if err != nil {
		t.Fatal(err)
	}
	if want == nil {
		want = func(s float64) float64 { return 60 * warps["a"].Apply(s/60) }
	}
	for name, drift := range drifts {
		if w := warps[name]; !slices.IsSorted(w.Raw) || !slices.IsSorted(w.Aligned) || len(slices.Compact(slices.Clone(w.Aligned))) != len(w.Raw) {
			t.Errorf("the warp of %s does not ascend: %v", name, w)
		}
		for _, s := range times {
			if got := 60 * warps[name].Apply(drift(s)/60); math.Abs(got-want(s)) > within && (name != "d" || s < 135) {
				t.Errorf("%s has %g s at %.2f, and not at %.2f", name, s, got, want(s))
			}
		}
	}
}

func secondsOf(ions []ion) (times []float64) {
	for _, i := range ions {
		times = append(times, i.seconds)
	}
	return times
}

func TestEveryMethodAlignsUnlikeRuns(t *testing.T) {
	t.Parallel()
	dir, ions := driftingStudy(t)
	for _, name := range alignments {
		t.Run(name, func(t *testing.T) {
			out := t.TempDir()
			must(t, "run", dir, "-o", out, "--align", name, "--threads", "3").expect(t, 0, "empty: too few")
			expectAligned(t, out, secondsOf(ions), 0.6, nil)
			for _, r := range rowsOf(t, out, "runs.csv")[:4] {
				if fitted := r.number("anchors") >= 10 && r["note"] == ""; !fitted && r["note"] != "the reference" || !(r.number("error_after_min") < r.number("error_before_min")/2) {
					t.Errorf("got %v", r)
				}
			}
			// Areas are those of raw time, however it is warped.
			rows := rowsOf(t, out, "features.csv")
			for i := 0; i < len(ions) && len(rows) == len(ions); i++ {
				if got := rows[i].number("c"); !(math.Abs(got/ions[i].area()-1) < 0.025) {
					t.Errorf("got an area of %g, want %g", got, ions[i].area())
				}
			}
			again := analysed(t, dir, "--settings", filepath.Join(out, "settings.toml"), "--threads", "1")
			for _, file := range []string{"alignment.csv", "features.csv"} {
				if len(rows) != len(ions) || contents(t, out, file) != contents(t, again, file) {
					t.Errorf("%d rows; a repeat must give the same %s", len(rows), file)
				}
			}
		})
	}
}

func TestNamedReferenceKeepsItsTime(t *testing.T) {
	t.Parallel()
	dir, ions := driftingStudy(t)
	for _, name := range []string{"obiwarp", "sfams"} {
		expectAligned(t, analysed(t, dir, "--align", name, "--reference", "c.mzML"), secondsOf(ions), 0.6, drifts["c"])
	}
	call(t.Context(), "run", dir, "-o", t.TempDir(), "--align", "obiwarp", "--reference", "emty").expect(t, 2, `the nearest is "empty"`)
}

func TestAnchorsComeFromAList(t *testing.T) {
	t.Parallel()
	dir, ions := driftingStudy(t)
	listed, text := func(s float64) float64 { return 1.05*s + 4 }, "name,mz,rt\n"
	for i, ion := range ions[:14] {
		text += fmt.Sprintf("c%d,%g,%g\n", i, ion.mz, listed(ion.seconds)/60)
	}
	list, times := put(t, text, t.TempDir(), "list.csv"), secondsOf(ions[:14])
	expectAligned(t, analysed(t, dir, "--align", "poly", "--compounds", list, "--anchors", "listed-times"), times, 0.5, listed)
	out := analysed(t, dir, "--align", "poly", "--compounds", list, "--anchors", "compounds")
	if expectAligned(t, out, times, 0.5, nil); rowsOf(t, out, "runs.csv")[0]["anchors"] != "14" {
		t.Errorf("got %s", contents(t, out, "runs.csv"))
	}
	call(t.Context(), "run", dir, "-o", out, "--align", "poly", "--anchors", "compounds").expect(t, 2, "--compounds")
}

func TestTransitionsAlign(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	var times []float64
	for name, drift := range drifts {
		var transitions []method
		times = nil
		for i := range 24 {
			s := 15 + 8.7*float64(i*7%24)
			transitions, times = append(transitions, monitoring(100+9*float64(i), 10, ms.Range{}, bell{60, drift(s) / 60, 1e5})), append(times, s)
		}
		if err := os.Rename(makeChromatograms(t, dir, transitions...), filepath.Join(dir, name+".mzML")); err != nil {
			t.Fatal(err)
		}
	}
	for _, name := range alignments {
		within := map[bool]float64{false: 0.9, true: 1.5}[name == "sfams"] // which moves neighbours as one
		t.Run(name, func(t *testing.T) { expectAligned(t, analysed(t, dir, "--align", name), times, within, nil) })
	}
}

func TestRunMadeWorseIsWarnedOf(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	// In c the few tallest ions come late, and all the others on time.
	for name, late := range map[string]float64{"a": 0, "b": 0, "c": 4} {
		var ions []ion
		for i := range 60 {
			if ions = append(ions, ion{100 + 7.3*float64(i), 15 + 2.5*float64(i), 1.2, 1e5}); i%5 == 0 {
				ions[i].seconds, ions[i].height = ions[i].seconds+late, 1e7
			}
		}
		plainRun(t, filepath.Join(dir, name+".mzML"), ms.Positive, 0.25, ions...)
	}
	must(t, "run", dir, "-o", t.TempDir(), "--align", "poly", "--anchor-features", "12").expect(t, 0, "c: alignment made it worse")
	if o := must(t, "run", dir, "-o", t.TempDir(), "--align", "poly"); strings.Contains(o.stderr, "worse") {
		t.Error(o.stderr)
	}
}

func TestStretchLeftUnalignedIsWarnedOf(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	for name, step := range map[string]float64{"a": 0, "b": 0, "c": 0, "d": 9} {
		var ions []ion
		for i := range 90 {
			ions = append(ions, ion{100 + 7.3*float64(i), 15 + 1.5*float64(i) + step*float64(i/55), 1.2, 1e5})
		}
		plainRun(t, filepath.Join(dir, name+".mzML"), ms.Positive, 0.25, ions...)
	}
	must(t, "run", dir, "-o", t.TempDir(), "--align", "loess").expect(t, 0, "d: from 1.", "raise --anchor-window")
}

func TestAWarningThatABatchSharesIsCounted(t *testing.T) {
	t.Parallel()
	study, out := simulated(t, "--runs", "40", "--scans", "120", "--compounds", "25", "--background", "3", "--spikes", "3"), t.TempDir()
	o := must(t, "run", study, "-o", out)
	noted := strings.Count(contents(t, out, "runs.csv"), "too few compounds")
	o.expect(t, 0, fmt.Sprintf("%d more runs: too little to align by (see runs.csv)", noted-5), "it takes 15;", "but they elute together")
	if told := strings.Count(o.stderr, "too few compounds"); told != 5 {
		t.Errorf("%d of %d are told of", told, noted)
	}
}
