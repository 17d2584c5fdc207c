package main

import (
	"fmt"
	"path/filepath"

	"github.com/elute-ms/elute/internal/score"
)

// slack is how far a row's time may be from the truth, beyond the peak's sigma.
const slack = 2.0 / 60

const accuracyHeader = `| Study | Rows | Recall | Precision | F1 | Faint recall | Clear cells | All cells | Drift left |
|---|---|---|---|---|---|---|---|---|`

func printAccuracy(name string, a score.Accuracy) {
	fmt.Printf("| %s | %d | %.4f | %.4f | %.4f | %.3f | %.4f | %.4f | %.2f s |\n", name, a.Precision.Of,
		a.Recall.Value(), a.Precision.Value(), a.F1(), a.FaintRecall.Value(), a.Cells.Value(), a.AllCells.Value(), 60*a.Drift)
}

// accuracy scores elute on simulated studies of several kinds.
func (b *bench) accuracy() error {
	fmt.Println(accuracyHeader)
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
		a, err := judge(dir, filepath.Join(out, "features.csv"), study.floor, study.ppm, slack)
		if err != nil {
			return err
		}
		printAccuracy(study.name, a)
	}
	return nil
}

func judge(study, table string, floor, ppm, slack float64) (score.Accuracy, error) {
	truth, err := score.ReadTruth(study, floor, ppm)
	if err != nil {
		return score.Accuracy{}, err
	}
	features, err := score.ReadTable(table)
	if err != nil {
		return score.Accuracy{}, err
	}
	warps, err := score.ReadWarps(filepath.Dir(table))
	return truth.Judge(features, warps, slack), err
}
