package main

import (
	"fmt"
	"path/filepath"

	"github.com/elute-ms/elute/internal/score"
)

// alignment compares the methods, on the default and the hard simulated study and on faahko.
func (b *bench) alignment() error {
	faahko := filepath.Join(b.shared, "data", "faahko")
	peaks, err := score.ReadTable(filepath.Join(faahko, "xcms_peaks.csv"))
	if err != nil {
		return err
	}
	var studies [2]string
	var truths [2]*score.Truth
	for i, profile := range []string{"clean", "hard"} {
		if studies[i], err = b.simulate(profile, "--profile", profile); err != nil {
			return err
		}
		if truths[i], err = score.ReadTruth(studies[i], 1000, 10); err != nil {
			return err
		}
	}
	fmt.Println("| Method | Simulated | Hard | `faahko` | Time of the whole job | Peak memory |\n|---|---|---|---|---|---|")
	for _, method := range []string{"none", "auto", "poly", "loess", "obiwarp", "sfams"} {
		var costs [2]cost
		fmt.Printf("| `%s`", method)
		for i, study := range studies {
			var out string
			if out, costs[i], err = b.run(study, "aligned", "--align", method); err != nil {
				return err
			}
			_, a, err := judgeTable(truths[i], filepath.Join(out, "features.csv"), slack)
			if err != nil {
				return err
			}
			fmt.Printf(" | %.2f s", 60*a.Drift)
		}
		out, _, err := b.run(faahko, "faahko-"+method, "--align", method)
		if err != nil {
			return err
		}
		features, err := score.ReadTable(filepath.Join(out, "features.csv"))
		if err != nil {
			return err
		}
		warps, err := score.ReadWarps(out)
		if err != nil {
			return err
		}
		r := score.XCMS(peaks, features, warps, strongHeight)
		fmt.Printf(" | %.2f to %.2f s | %.1f s | %.0f MiB |\n", 60*r.Before, 60*r.After, costs[0].seconds, costs[0].mib)
	}
	return nil
}
