package cli

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/elute-ms/elute/internal/quality"
	"github.com/elute-ms/elute/internal/score"
)

func TestQualityTellsPeaksFromMessWhateverTheIntensityScale(t *testing.T) {
	t.Parallel()
	flags := []string{"--profile", "messy", "--seed", "9001", "--background", "300"}
	study := simulated(t, flags...)
	out := analysed(t, study, "--min-quality", "0")
	scores := readTable(t, out, "features.csv").Numbers("quality")
	good := make([]bool, len(scores))
	for _, row := range judge(t, study, out, 1000, 10).Rows {
		if row >= 0 {
			good[row] = true
		}
	}
	if p := quality.Assess(scores, good); !(p.AUC > 0.98) || p.Accuracy < 0.95 {
		t.Errorf("got %+v", p)
	}
	scaled := readTable(t, analysed(t, simulated(t, append(flags, "--floor", "1")...), "--min-quality", "0"), "features.csv").Numbers("quality")
	for _, q := range []float64{0.1, 0.3, 0.5, 0.7, 0.9} {
		if a, b := score.Quantile(scores, q), score.Quantile(scaled, q); math.Abs(a-b) > 0.02 {
			t.Errorf("at a thousandth of the intensity, the %g quantile goes from %g to %g", q, a, b)
		}
	}
}

func TestTrainLearnsALabsTasteFromAHundredMarks(t *testing.T) {
	t.Parallel()
	study, dir := simulated(t, "--profile", "hard"), t.TempDir()
	out := analysed(t, study, "--min-quality", "0")
	features := readTable(t, out, "features.csv")
	// This lab wants only peaks that stand far above their baseline.
	standing := readTable(t, out, "quality_inputs.csv").Numbers("template_flank")
	limit := score.Quantile(standing, 0.4)
	marks := "medMz;medRt;Label\n1;1;g\n"
	for i := range 100 {
		row := i * len(standing) / 100
		marks += fmt.Sprintf("%s;%s;%s\n", features.Rows[row][1], features.Rows[row][2], map[bool]string{true: "good", false: "b"}[standing[row] > limit])
	}
	model := filepath.Join(dir, "lab.json")
	must(t, "train", out, "--marks", put(t, marks, dir, "marks.csv"), "-o", model).expect(t, 0, "cross-validated", "1 mark left out")
	call(t.Context(), "train", out, "--marks", filepath.Join(dir, "marks.csv"), "-o", filepath.Join(dir, "marks.csv")).expect(t, 1, "left alone")
	var right [2]score.Share
	for k, table := range []*score.Table{features, readTable(t, analysed(t, study, "--min-quality", "0", "--model", model), "features.csv")} {
		for row, q := range table.Numbers("quality") {
			right[k].Add((q >= 0.5) == (standing[min(row, len(standing)-1)] > limit))
		}
	}
	if right[1].Value() < 0.85 || right[1].Value() < right[0].Value()+0.1 {
		t.Errorf("the shipped model agrees with the lab on %v, and its own on %v", right[0], right[1])
	}
	for contents, want := range map[string]string{
		"id,label\n1,good\n2,bad\n": "mark about 100", "id,label\n1,maybe\n": "no mark", "id,label\n99999,g\n": "for no feature",
		"id,label\n1,g\n1,b\n": "both good and bad", "label\ng\n": "needs a column id",
	} {
		call(t.Context(), "train", out, "--marks", put(t, contents, dir, "few.csv"), "-o", model).expect(t, 1, want)
	}
}

func TestElMavensModelScoresAFeatureByItsBestPeak(t *testing.T) {
	t.Parallel()
	// One hidden unit that weighs only the logarithm of the height.
	model := put(t, "nnlib network weights data file version 1.0\nSize: 9 1 2\nHidden layer weights:\n0 0 0 0 0 0 0 0.2 0\nOutput layer weights:\n3\n0\n", t.TempDir(), "a.model")
	features := readTable(t, analysed(t, simulated(t, "--runs", "2", "--background", "0"), "--model", model, "--quantity", "height"), "features.csv")
	a, b := features.Numbers("A_01"), features.Numbers("B_01")
	var errors []float64
	for i, got := range features.Numbers("quality") {
		errors = append(errors, math.Abs(got-1/(1+math.Exp(-3/(1+math.Exp(-0.2*math.Log10(max(a[i], b[i]))))))))
	}
	if !(score.Quantile(errors, 0.95) < 1e-6) {
		t.Errorf("the qualities are off by up to %g", slices.Max(errors))
	}
}

func TestRelatedIonsAreTied(t *testing.T) {
	t.Parallel()
	study := simulated(t, strings.Fields("--seed 21 --polarity switching")...)
	out := analysed(t, study)
	truth, err := score.ReadTruth(study, 1000, 10)
	if err != nil {
		t.Fatal(err)
	}
	ties := truth.JudgeTies(readTable(t, out, "features.csv"), judge(t, study, out, 1000, 10).Rows)
	if !(ties.Precision.Value() > 0.99 && ties.Recall.Value() > 0.93 && ties.Adducts.Value() > 0.98 && ties.Isotopes.Value() > 0.85) {
		t.Errorf("got %+v", ties)
	}
}
