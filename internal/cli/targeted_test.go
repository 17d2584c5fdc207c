package cli

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/score"
)

// The protonated molecules, from published masses.
const (
	leucine   = 132.101905
	glutamate = 148.060434
	carbon    = 1.003355
)

func TestIsomersAreAssignedOneToOneAndNoneVanishes(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	run := makeRun(t, dir, survey(bell{leucine, 1, 1e6}, bell{leucine, 1.3, 2e5}, bell{glutamate, 2, 5e5}))
	list := func(rows string) string { return put(t, "name,formula,rt,rt_window\n"+rows, dir, "list.csv") }

	rows := featuresOf(t, 4, run, "--compounds", list("Leu,C6H13NO2,1.32\nIle,C6H13NO2,0.97\nNle,C6H13NO2,3\nAla,C3H7NO2,1"))
	rows[0].expect(t, "Leu", "sure", 1.3, 2e5)
	rows[1].expect(t, "Ile", "sure", 1, 1e6)
	rows[2].expect(t, "Nle", "absent", 0, 0)
	rows[3].expect(t, "Ala", "absent", 0, 0)
	if r := rows[0]; math.Abs(r.number("expected_mz")-leucine) > 2e-6 || math.Abs(r.number("error_rt")+0.02) > 0.005 || !(math.Abs(r.number("error_ppm")) < 1) {
		t.Errorf("got %v", r)
	}

	out := analysed(t, run, "--compounds", list("Glu,C5H9NO4\nLeu,C6H13NO2\nIle,C6H13NO2\nNle,C6H13NO2"))
	rows = rowsOf(t, out, "features.csv")
	rows[1].expect(t, "Leu", "ambiguous", 1, 1e6)
	rows[2].expect(t, "Ile", "ambiguous", 1.3, 2e5)
	if rows[3]["status"] != "ambiguous" || rows[3]["s"] != "" {
		t.Errorf("a compound that may be there must have no zero: %v", rows[3])
	}
	if review := rowsOf(t, out, "review.csv"); len(review) != 4 || review[3]["compound"] != "Glu" {
		t.Errorf("the doubtful must come first: %v", review)
	}

	rows = featuresOf(t, 2, run, "--compounds", list("Leu,C6H13NO2"), "--candidates", "0")
	rows[0].expect(t, "Leu", "ambiguous", 1, 1e6)
	rows[1].expect(t, "Leu", "ambiguous", 1.3, 2e5)
	featuresOf(t, 1, run, "--compounds", list("Leu,C6H13NO2,1.3"), "--match-rt=false")[0].expect(t, "Leu", "ambiguous", 1, 1e6)
	featuresOf(t, 1, run, "--compounds", list("Leu,C6H13NO2,78"), "--rt-unit", "seconds")[0].expect(t, "Leu", "sure", 1.3, 2e5)
	featuresOf(t, 1, run, "--compounds", list("Glu,C5H9NO4,3"))[0].expect(t, "Glu", "ambiguous", 2, 5e5)
	featuresOf(t, 1, run, "--compounds", list("Glu,C5H9NO4,3"), "--rt-window", "0.5")[0].expect(t, "Glu", "absent", 0, 0)
	featuresOf(t, 1, run, "--compounds", list("Glu,C5H9NO4,3,1.2"), "--rt-window", "0.5")[0].expect(t, "Glu", "sure", 2, 5e5)
}

func TestWhatACompoundIsLookedForAs(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	const sodium = 21.981944
	negative := survey(bell{glutamate - 2*1.007276, 2, 9e6})
	negative.Polarity = ms.Negative
	run := makeRun(t, dir, survey(
		bell{glutamate, 2, 5e5}, bell{glutamate + carbon, 2, 3e4}, bell{glutamate + sodium, 2, 1e5}, bell{glutamate + sodium, 3, 9e5},
		bell{leucine * (1 + 20e-6), 1, 1e6}, bell{104.106990, 1.5, 3e5}, bell{(600 + 2*1.007276) / 2, 2.5, 4e5}), negative)
	list := func(rows string) string {
		return put(t, "name,formula,mz,mass,polarity,charge\n"+rows, dir, "list.csv")
	}

	rows := featuresOf(t, 5, run, "--compounds", list("Glu,C5H9NO4,132.1,,+\ncholine,C5H14NO+\ndouble,,,600.0000,+,2\nLeu,C6H13NO2\nisotope,,149.06379"))
	rows[0].expect(t, "Glu", "sure", 2, 5e5)
	rows[1].expect(t, "choline", "sure", 1.5, 3e5)
	rows[2].expect(t, "double", "sure", 2.5, 4e5)
	rows[3].expect(t, "Leu", "absent", 0, 0)
	rows[4].expect(t, "isotope", "ambiguous", 2, 3e4)
	featuresOf(t, 1, run, "--compounds", list("Leu,C6H13NO2"), "--compound-ppm", "30")[0].expect(t, "Leu", "ambiguous", 1, 1e6)
	featuresOf(t, 1, run, "--compounds", list("Glu,C5H9NO4"))[0].expect(t, "Glu", "sure", 2, 9e6)
	featuresOf(t, 1, run, "--compounds", list("Glu,C5H9NO4,,,+"), "--adduct", "[M+Na]+")[0].expect(t, "Glu", "ambiguous", 3, 9e5)

	own := put(t, "name,nmol,charge,mass\nsodiated,1,1,22.989221", dir, "adducts.csv")
	for name, flags := range map[string][]string{"[M+Na]+": {"--search-adducts", "[M+K]+,[M+Na]+"}, "sodiated": {"--adducts", own}} {
		rows = featuresOf(t, 2, append(flags, run, "--compounds", list("Glu,C5H9NO4,,,+"))...)
		if rows[1].expect(t, "Glu", "sure", 2, 1e5); rows[1]["adduct"] != name || rows[1]["cluster"] != "1" {
			t.Errorf("got %v", rows[1])
		}
	}
}

func TestAListNamesTheUntargetedFeaturesAndChangesNoNumber(t *testing.T) {
	t.Parallel()
	study := simulated(t)
	plain := rowsOf(t, analysed(t, study), "features.csv")
	out := analysed(t, study, "--compounds", filepath.Join(study, "compounds.csv"), "--untargeted")
	areas, same, sure, rows := map[string]bool{}, 0, 0, 0
	for _, r := range plain {
		areas[r["A_01"]+r["B_02"]] = true
	}
	for _, r := range rowsOf(t, out, "features.csv") {
		if r["rt"] != "" {
			rows++
		}
		if r["status"] == "sure" {
			if sure++; areas[r["A_01"]+r["B_02"]] {
				same++
			}
		}
	}
	if listed := len(rowsOf(t, study, "compounds.csv")); rows != len(plain) || sure < listed*9/10 || same < sure*98/100 {
		t.Errorf("%d rows against %d; of %d compounds, %d are sure, and %d have the untargeted areas", rows, len(plain), listed, sure, same)
	}
	must(t, "run", study, "-o", out)
	if _, err := os.Stat(filepath.Join(out, "review.csv")); err == nil {
		t.Error("the review of the earlier run is left beside the new table")
	}
}

func TestTimeCoursesAreCorrectedToTheirTruth(t *testing.T) {
	t.Parallel()
	for tracer, resolution := range map[string]string{"13C": "140000", "15N": "140000", "2H": "500000", "34S": "70000", "18O": "140000", "13C,15N": "1000000"} {
		flags := []string{"--tracer", tracer, "--resolution", resolution}
		study := simulated(t, append(flags, "--compounds", "60", "--ppm", "0.3")...)
		args := append([]string{study, "--compounds", filepath.Join(study, "compounds.csv")}, flags...)
		out := analysed(t, append(args, "--threads", "1")...)
		d := score.Labelling(readTable(t, study, "truth_labeling.csv"), readTable(t, out, "labeling.csv"), 3e5, 0.02)
		if d.Right.Value() < 0.97 || d.Right.Of < 150 || d.Complete.Hits < d.Complete.Of*9/10 {
			t.Errorf("%s: %+v of all, and %+v of those without M0", tracer, d.Right, d.Complete)
		}
		if again := analysed(t, study, "--settings", filepath.Join(out, "settings.toml"), "--threads", "3"); contents(t, again, "labeling.csv") != contents(t, out, "labeling.csv") {
			t.Errorf("%s: a repeat differs", tracer)
		}
	}
}

func TestAFullyLabelledCompoundIsFoundWithoutM0(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	run := makeRun(t, dir, survey(bell{glutamate + 5*carbon, 2, 1e6}, bell{glutamate + 4*carbon, 2, 5 * 0.01 / 0.99 * 1e6}))
	args := []string{run, "--compounds", put(t, "name\nglutamate", dir, "list.csv"), "--tracer", "13C", "--resolution", "1000000"}
	if got := fractions(t, analysed(t, args...), "labeling.csv"); !(got["glutamate|13C5|s"] > 0.995) || len(got) != 6 {
		t.Errorf("got %v", got)
	}
	// With the label at its purity taken for pure, the impurity counts as 13C4.
	if got := fractions(t, analysed(t, append(args, "--purity", "1")...), "labeling.csv"); math.Abs(got["glutamate|13C4|s"]-0.048) > 0.004 {
		t.Errorf("got %v", got)
	}
}

func TestDeuteriumThatElutesEarlierIsIntegratedWhole(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	run := makeRun(t, dir, survey(bell{leucine, 2, 1e6}, bell{leucine + 10*1.006277, 2 - 10*0.012, 1e6}))
	args := []string{run, "--compounds", put(t, "name\nleucine", dir, "list.csv"), "--tracer", "2H", "--resolution", "infinite", "--purity", "1"}
	rows := featuresOf(t, 14, args...)
	rows[0].expect(t, "leucine", "sure", 2, 1e6)
	rows[10].expect(t, "leucine", "sure", 1.88, 1e6)
	if rows = featuresOf(t, 14, append(args, "--deuterium-shift", "0")...); rows[0].number("s")+rows[10].number("s") > 1.5e6*bellSeconds {
		t.Errorf("without the shift they should be two peaks: %v", rows[0])
	}
}

func TestEachIsotopeFilterDropsItsOwnCase(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	run := makeRun(t, dir, survey(bell{glutamate, 2, 1e6}, bell{glutamate + carbon, 2, 54_000}, bell{glutamate + 2*carbon, 2, 3e5},
		bell{glutamate + 3*carbon, 2.05, 6e4}, bell{glutamate + 4*carbon, 2, 5000}))
	args := []string{run, "--compounds", put(t, "name\nglutamate", dir, "list.csv"), "--tracer", "13C", "--resolution", "1000000"}
	for flag, want := range map[string]string{
		"--max-labels=0": ",,,other shape,,", "--max-labels=2": ",,", "--min-isotope-correlation=0.8": ",,,dropped by correlation,,",
		"--max-isotope-rt-diff=0.03": ",,,dropped by apex distance,,", "--min-isotope-percent=1": ",,,other shape,dropped by abundance,",
		"--max-natural-abundance-error=50": ",," + strings.Repeat("dropped by natural abundance,", 3),
	} {
		table := readTable(t, analysed(t, append(args, flag)...), "labeling.csv")
		if got := strings.Join(table.Texts("flag"), ","); got != want {
			t.Errorf("%s: got %q, want %q", flag, got, want)
		}
		for i, flag := range table.Texts("flag") {
			if strings.HasPrefix(flag, "dropped") && table.Numbers("fraction")[i] != 0 {
				t.Errorf("%s is not dropped", table.Rows[i])
			}
		}
	}
}

func TestAnotherCompoundsIonIsNotTakenForFullLabelling(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	full := glutamate + 5*carbon
	args := []string{"--compounds", put(t, "name\nglutamate", dir, "list.csv"), "--tracer", "13C", "--resolution", "1000000"}
	for want, bells := range map[string][]bell{
		"absent": {{full, 2, 1e6}, {full + carbon, 2, 8e4}}, "ambiguous": {{full, 2, 1e6}}, "sure": {{full, 2, 1e6}, {full - carbon, 2, 5e4}},
	} {
		if got := rowsOf(t, analysed(t, append(args, makeRun(t, dir, survey(bells...)))...), "review.csv")[0]; got["status"] != want {
			t.Errorf("got %v, want %s", got, want)
		}
	}
	run := makeRun(t, dir, survey(bell{full, 2, 1e7}, bell{glutamate, 3, 1e5}, bell{glutamate + carbon, 3, 5400}))
	if got := rowsOf(t, analysed(t, append(args, run)...), "review.csv")[0]; math.Abs(got.number("rt")-3) > 0.01 {
		t.Errorf("the peak with M0 must go first: %v", got)
	}
}

// At a resolution of 17,500, the 34S of glutathione's M0 pulls 13C2 aside by several tolerances.
func TestLabellingSurvivesAnErrorOfCalibrationAndUnpartedLines(t *testing.T) {
	t.Parallel()
	const glutathione, off = 308.091083, 1 + 6e-6
	dir := t.TempDir()
	args := []string{"--compounds", put(t, "name\nglutathione", dir, "list.csv"), "--tracer", "13C", "--purity", "1", "--ppm", "3", "--compound-ppm", "10"}
	line := func(shift, share float64) bell { return bell{(glutathione + shift) * off, 2, 1e7 * share} }
	for resolution, bells := range map[string][]bell{
		"17500":   {line(0, 1), line(1.0027, 0.131), line(2.0037, 0.064+0.2), line(3.0065, 0.029), line(4.002, 0.013)},
		"1000000": {line(0, 1), line(0.99939, 0.008), line(carbon, 0.108), line(2.00425, 0.012), line(2*carbon, 0.005+0.2), line(3*carbon, 0.017)},
	} {
		got := fractions(t, analysed(t, append(args, "--resolution", resolution, makeRun(t, dir, survey(bells...)))...), "labeling.csv")
		if !(math.Abs(got["glutathione|13C2|s"]-0.164) < 0.01 && math.Abs(got["glutathione|M0|s"]-0.836) < 0.015) {
			t.Errorf("%s: got %v", resolution, got)
		}
	}
}
