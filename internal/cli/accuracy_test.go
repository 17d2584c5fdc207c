package cli

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/elute-ms/elute/internal/format/mzml"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/score"
)

func judge(t *testing.T, study, out string, floor, ppm float64) score.Accuracy {
	t.Helper()
	truth, err := score.ReadTruth(study, floor, ppm)
	if err != nil {
		t.Fatal(err)
	}
	warps, err := score.ReadWarps(out)
	if err != nil {
		t.Fatal(err)
	}
	return truth.Judge(readTable(t, out, "features.csv"), warps, 2.0/60)
}

func TestSimulatedTruthIsFound(t *testing.T) {
	for name, c := range map[string]struct {
		flags             string
		floor, ppm, least float64
	}{
		"clean":              {"--seed 11", 1000, 10, 0.99},
		"polarity switching": {"--seed 12 --polarity switching --floor 1e5", 1e5, 10, 0.99},
		"TOF":                {"--seed 13 --ppm 6 --floor 5 --spikes 400", 5, 30, 0.99},
		"hard":               {"--seed 14 --profile hard --runs 16 --scans 1800 --compounds 300", 1000, 10, 0.93},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			study := simulated(t, strings.Fields(c.flags)...)
			a := judge(t, study, analysed(t, study), c.floor, c.ppm)
			if got := []float64{a.Recall.Value(), a.Precision.Value(), a.Cells.Value()}; !(slices.Min(got) >= c.least) || a.FaintRecall.Value() < 0.8 {
				t.Errorf("recall, precision and cells are %.3f, and faint recall %.3f", got, a.FaintRecall.Value())
			}
		})
	}
}

type ion struct{ mz, seconds, sigma, height float64 }

func (i ion) area() float64 { return i.height * i.sigma * math.Sqrt(2*math.Pi) }

// plainRun writes three minutes of Gaussian peaks with 2 % noise. A sigma of 0 is a steady background.
func plainRun(t *testing.T, path string, polarity ms.Polarity, interval float64, ions ...ion) {
	t.Helper()
	random := rand.New(rand.NewPCG(uint64(len(ions)), 9))
	var b bytes.Buffer
	w := mzml.NewWriter(&b, 0)
	for seconds := 0.0; seconds < 180; seconds += interval {
		s := ms.Spectrum{Scan: ms.Scan{ID: fmt.Sprint(seconds), Level: 1, RT: seconds / 60, Polarity: polarity, Shape: ms.Centroid}}
		for _, i := range ions {
			y := i.height * (1 + 0.02*random.NormFloat64())
			if i.sigma > 0 {
				y *= math.Exp(-math.Pow((seconds-i.seconds)/i.sigma, 2) / 2)
			}
			if n := len(s.MZ) - 1; n >= 0 && math.Abs(s.MZ[n]-i.mz) < 0.01 {
				s.Intensity[n] += y
			} else if y > 100 {
				s.MZ, s.Intensity = append(s.MZ, i.mz*(1+5e-7*random.NormFloat64())), append(s.Intensity, y)
			}
		}
		w.Write(&s)
	}
	_ = w.Close()
	put(t, b.String(), path)
}

func TestCellsHoldTrueAreasAndSayWhereTheyCameFrom(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	shared, lone, wide := ion{200, 60, 2, 1e6}, ion{300, 90, 2, 5e4}, ion{400, 100, 12, 1e5}
	background, riding := ion{500, 0, 0, 2e4}, ion{500, 120, 2, 1e5}
	plainRun(t, filepath.Join(dir, "a.mzML"), ms.Positive, 0.25, shared, lone, wide, background, riding)
	plainRun(t, filepath.Join(dir, "b.mzML"), ms.Positive, 1, shared, wide, background)
	plainRun(t, filepath.Join(dir, "c.mzML"), ms.Negative, 0.5, lone)
	sheet := put(t, "sample,scaling\na,1\nb,2\nc,1\n", dir, "sheet.csv")
	out := analysed(t, dir, "--samples", sheet)
	features, origins, nan := readTable(t, out, "features.csv"), readTable(t, out, "origins.csv"), math.NaN()
	for sample, want := range map[string][]float64{
		"a": {shared.area(), lone.area(), wide.area(), riding.area(), nan},
		"b": {2 * shared.area(), 0, 2 * wide.area(), 0, nan},
		"c": {nan, nan, nan, nan, lone.area()},
	} {
		got := features.Numbers(sample)
		if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 0.03*b+1e4 || math.IsNaN(a) && math.IsNaN(b) }) {
			t.Errorf("%s: got %.0f, want %.0f", sample, got, want)
		}
	}
	if got := fmt.Sprint(origins.Rows[:3], origins.Rows[4], features.Texts("polarity")); got != "[[1 detected detected ] [2 detected absent ] [3 detected detected ]] [5   detected] [+ + + + -]" {
		t.Errorf("got %s", got)
	}
}

func TestFlowInjectionGivesOneRowAnIon(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	var ions []ion
	for i := range 40 { // suppression gives each a double top
		ions = append(ions, ion{100 + 7.3*float64(i), 50, 6, 1e6}, ion{100 + 7.3*float64(i), 68, 6, 8e5})
	}
	plainRun(t, filepath.Join(dir, "a.mzML"), ms.Positive, 1, ions...)
	out := t.TempDir()
	must(t, "run", dir, "-o", out).expect(t, 0, "Flow injection")
	areas := readTable(t, out, "features.csv").Numbers("a")
	if want := ions[0].area() + ions[1].area(); len(areas) != 40 || slices.Min(areas) < 0.95*want || slices.Max(areas) > 1.05*want {
		t.Errorf("got %.0f, want 40 of %.0f", areas, want)
	}
}

func TestUnmarkedKindsOfScanAreWarnedOf(t *testing.T) {
	t.Parallel()
	study := simulated(t, "--runs", "1", "--polarity", "switching")
	put(t, strings.ReplaceAll(contents(t, study, "A_01.mzML"), "MS:1000129", "MS:1000130"), study, "A_01.mzML")
	must(t, "run", study, "-o", t.TempDir()).expect(t, 0, "two kinds by turns")
}

func TestNeighboursKeepTheirOwnRows(t *testing.T) {
	t.Parallel()
	// Others give the runs something to be measured by.
	others := []ion{{150, 20, 2, 1e6}, {160, 40, 2, 1e6}, {170, 160, 2, 1e6}}
	for name, runs := range map[string][][]ion{
		"a tall peak of one run beside one of all":    {{{300, 90, 2, 1e5}}, {{300, 90, 2, 1e5}}, {{300, 90, 2, 1e5}, {300, 100, 2, 2e6}}},
		"wide peaks of one run each":                  {{{300, 70, 7, 1e5}}, {{300, 105, 7, 1e5}}, {}},
		"an ion near the edge of another's m/z slice": {{{300, 60, 2, 1e7}, {300.0006, 120, 2, 1e5}}},
	} {
		dir := t.TempDir()
		for i, ions := range runs {
			plainRun(t, filepath.Join(dir, fmt.Sprint(i, ".mzML")), ms.Positive, 0.5, slices.Concat(others, ions)...)
		}
		features := readTable(t, analysed(t, dir, "--min-mz", "299"), "features.csv")
		for i, ions := range runs {
			for _, want := range ions {
				if !slices.ContainsFunc(features.Numbers(fmt.Sprint(i)), func(got float64) bool { return math.Abs(got/want.area()-1) < 0.1 }) || len(features.Rows) != 2 {
					t.Errorf("%s: run %d lacks %.0f in %v", name, i, want.area(), features.Rows)
				}
			}
		}
	}
}

func TestShoulderKeepsItsArea(t *testing.T) {
	t.Parallel()
	dir, main := t.TempDir(), ion{300, 90, 2, 1e6}
	for i, gap := range []float64{9, 9, 9, 4.6} { // in the last run it has no top of its own
		plainRun(t, filepath.Join(dir, fmt.Sprint(i, ".mzML")), ms.Positive, 0.25, ion{150, 20, 2, 1e6}, main, ion{300, 90 + gap, 2, 4e5})
	}
	got := readTable(t, analysed(t, dir, "--min-mz", "299", "--align", "none", "--max-rt-diff", "0.25"), "features.csv").Numbers("3")
	if len(got) != 2 || math.Abs(got[0]/main.area()-1) > 0.1 || math.Abs(got[1]/main.area()/0.4-1) > 0.15 {
		t.Errorf("got %.0f, want %.0f and four tenths of it", got, main.area())
	}
}

func TestWhatARunDidNotScanIsEmptyAndNotZero(t *testing.T) {
	t.Parallel()
	study := simulated(t, "--runs", "4", "--background", "0")
	short, _, _ := strings.Cut(contents(t, study, "B_01.mzML"), `<spectrum index="300"`)
	put(t, short+"</spectrumList></run></mzML>", study, "B_01.mzML")
	plainRun(t, filepath.Join(study, "narrow.mzML"), ms.Positive, 0.5)
	put(t, strings.NewReplacer(`lower limit" value="0"`, `lower limit" value="70"`, `upper limit" value="0"`, `upper limit" value="200"`).Replace(
		contents(t, study, "narrow.mzML")), study, "narrow.mzML")
	features := readTable(t, analysed(t, study, "--align", "none"), "features.csv")
	rt, cut, narrow := features.Numbers("rt"), features.Numbers("B_01"), features.Numbers("narrow")
	for i, mz := range features.Numbers("mz") {
		if math.Abs(rt[i]-2.4) > 0.1 && math.IsNaN(cut[i]) != (rt[i] > 2.5) || rt[i] < 2.7 && math.IsNaN(narrow[i]) != (mz > 200) {
			t.Errorf("m/z %g at %g: got %g and %g", mz, rt[i], cut[i], narrow[i])
		}
	}
}

func TestHeightFilterChangesNoNumber(t *testing.T) {
	t.Parallel()
	study := simulated(t, "--profile", "hard")
	all, tall := readTable(t, analysed(t, study), "features.csv"), readTable(t, analysed(t, study, "--min-height", "2e5"), "features.csv")
	for _, area := range tall.Texts("A_01") {
		if !slices.Contains(all.Texts("A_01"), area) || len(tall.Rows) == len(all.Rows) {
			t.Fatalf("the area %s is new", area)
		}
	}
}

func TestRunInAnotherTimeUnitIsRefused(t *testing.T) {
	t.Parallel()
	study := simulated(t, "--runs", "3")
	put(t, strings.ReplaceAll(contents(t, study, "B_01.mzML"), "UO:0000031", "UO:0000032"), study, "B_01.mzML")
	call(t.Context(), "run", study, "-o", t.TempDir()).expect(t, 1, "B_01.mzML: its times go from", "1 of 3 files")
}
