package cli

import (
	"image/png"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestStatsOfASimulatedStudy(t *testing.T) {
	study := simulated(t, "--runs", "12", "--blanks", "0", "--scans", "300", "--compounds", "50")
	out := analysed(t, study, "--samples", filepath.Join(study, "samples.csv"))
	file := filepath.Join(out, "stats.csv")
	if o := must(t, "stats", out, "--sets", "A,B", "-o", file); !strings.Contains(o.stdout, "B over A") {
		t.Errorf("the direction is not told: %s", o.stdout)
	}
	rows, truth := rowsOf(t, file), rowsOf(t, study, "truth.csv")

	t.Run("finds the true folds", func(t *testing.T) {
		var right, wrong float64
		for _, r := range rows {
			if r["q"] == "" || r.number("q") > 0.05 {
				continue
			}
			for _, ion := range truth {
				if math.Abs(r.number("mz")/ion.number("mz")-1) > 5e-6 || math.Abs(r.number("rt")-ion.number("rt")) > 0.1 {
					continue
				}
				if fold := math.Log2(ion.number("fold")); fold != 0 && math.Abs(r.number("log2_fold")-fold) < 1 {
					right++
				} else {
					wrong++
				}
			}
		}
		if right < 20 || wrong > right/5 {
			t.Errorf("%g right and %g wrong", right, wrong)
		}
		for _, name := range []string{"volcano", "scatter", "pca", "heatmap"} {
			if _, err := png.DecodeConfig(strings.NewReader(contents(t, out, "stats_"+name+".png"))); err != nil {
				t.Error(name, err)
			}
		}
	})

	t.Run("takes another sheet", func(t *testing.T) {
		swapped := strings.NewReplacer(",A,", ",=1+1,", ",B,", ",A,").Replace(contents(t, study, "samples.csv"))
		must(t, "stats", out, "--sets", "A,=1+1", "--samples", put(t, swapped, t.TempDir(), "sheet.csv"), "--no-pictures", "-o", file)
		if r := rowsOf(t, file)[0]; r["p"] != rows[0]["p"] || r.number("log2_fold") != -rows[0].number("log2_fold") || r["mean_=1+1"] != rows[0]["mean_A"] {
			t.Errorf("got %v after %v", r, rows[0])
		}
		if _, err := os.Stat(filepath.Join(out, "stats_pca.png")); err == nil {
			t.Error("a picture of the earlier result is left")
		}
	})

	t.Run("spares its inputs", func(t *testing.T) {
		sheet := filepath.Join(study, "samples.csv")
		for _, path := range []string{sheet, filepath.Join(out, "features.csv"), filepath.Join(out, "study.elute"), filepath.Join(study, rowsOf(t, sheet)[0]["sample"]+".mzML")} {
			before := contents(t, path)
			if o := call(t.Context(), "stats", out, "--sets", "A,B", "--samples", sheet, "-o", path); o.status != statusFailed || contents(t, path) != before {
				t.Errorf("%s: %+v", path, o)
			}
		}
	})
}
