package main

import (
	"fmt"
	"math"
	"path/filepath"
	"strconv"

	"github.com/elute-ms/elute/internal/score"
)

// slack is how far a row's time may be from the truth, beyond the peak's sigma.
const slack = 2.0 / 60

const accuracyHeader = `| Study | Rows | Recall | Precision | F1 | Faint recall | Clear cells | All cells | Drift left (s) |
|---|---|---|---|---|---|---|---|---|`

func printAccuracy(name string, a score.Accuracy) {
	fmt.Printf("| %s | %d | %.4f | %.4f | %.4f | %.3f | %s | %s | %s |\n", name, a.Precision.Of, a.Recall.Value(), a.Precision.Value(),
		a.F1(), a.FaintRecall.Value(), format(a.Cells.Value(), 4), format(a.AllCells.Value(), 4), format(60*a.Drift, 2))
}

// format leaves the cell empty where there was nothing to measure.
func format(x float64, decimals int) string {
	if math.IsNaN(x) {
		return ""
	}
	return strconv.FormatFloat(x, 'f', decimals, 64)
}

// accuracy scores elute on simulated studies of several kinds.
func (b *bench) accuracy() error {
	fmt.Println(accuracyHeader)
	ties := "| Study | Precision of ties | Recall of ties | Right isotope | Right adduct |\n|---|---|---|---|---|"
	for _, study := range []struct {
		name       string
		floor, ppm float64
		flags      []string
	}{
		{"clean", 1000, 10, nil},
		{"hard", 1000, 10, []string{"--profile", "hard"}},
		{"tof", 20, 30, []string{"--seed", "2", "--ppm", "5", "--floor", "20", "--spikes", "2000", "--interval", "1", "--scans", "900", "--runs", "8"}},
		{"switching", 1e4, 10, []string{"--seed", "3", "--polarity", "switching", "--floor", "1e4", "--runs", "8"}},
		{"single", 1000, 10, []string{"--seed", "4", "--runs", "1"}},
	} {
		dir, err := b.simulate(study.name, study.flags...)
		if err != nil {
			return err
		}
		out, _, err := b.run(dir, study.name)
		if err != nil {
			return err
		}
		truth, err := score.ReadTruth(dir, study.floor, study.ppm)
		if err != nil {
			return err
		}
		features, a, err := judgeTable(truth, filepath.Join(out, "features.csv"), slack)
		if err != nil {
			return err
		}
		printAccuracy(study.name, a)
		t := truth.JudgeTies(features, a.Rows)
		ties += fmt.Sprintf("\n| %s | %.3f | %.3f | %.3f | %.3f |", study.name, t.Precision.Value(), t.Recall.Value(), t.Isotopes.Value(), t.Adducts.Value())
	}
	fmt.Println("\n" + ties)
	return nil
}

// judgeTable reads a table, with the warps beside it, and holds it against a truth.
func judgeTable(truth *score.Truth, path string, slack float64) (*score.Table, score.Accuracy, error) {
	features, err := score.ReadTable(path)
	if err != nil {
		return nil, score.Accuracy{}, err
	}
	warps, err := score.ReadWarps(filepath.Dir(path))
	return features, truth.Judge(features, warps, slack), err
}
