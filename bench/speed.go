package main

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/elute-ms/elute/internal/score"
)

// repeat returns the median time and the greatest memory of a process.
func (b *bench) repeat(once func() (cost, error)) (cost, error) {
	var seconds []float64
	var mib float64
	for range b.repeats {
		c, err := once()
		if err != nil {
			return cost{}, err
		}
		seconds, mib = append(seconds, c.seconds), max(mib, c.mib)
	}
	return cost{score.Quantile(seconds, 0.5), mib}, nil
}

// speed times the main job against OpenMS, on the same files in the same run.
func (b *bench) speed() error {
	study, err := b.simulate("clean")
	if err != nil {
		return err
	}
	var out string
	ours, err := b.repeat(func() (c cost, err error) {
		out, c, err = b.run(study, "clean")
		return c, err
	})
	if err != nil {
		return err
	}
	// OpenMS gets the true tolerance, and ten times the floor as its height.
	theirOut := filepath.Join(b.work, "openms-out")
	theirs, err := execute("bash", filepath.Join(b.shared, "bench", "openms.sh"), study, theirOut, "6", "10000")
	if err != nil {
		return err
	}
	fmt.Println("| Program | Time | Peak memory | Times as fast as OpenMS |\n|---|---|---|---|")
	fmt.Printf("| elute | %.2f s | %.0f MiB | %.1f |\n", ours.seconds, ours.mib, theirs.seconds/ours.seconds)
	fmt.Printf("| OpenMS | %.2f s | %.0f MiB (its largest process) | 1 |\n\n", theirs.seconds, theirs.mib)
	fmt.Println(accuracyHeader)
	truth, err := score.ReadTruth(study, 1000, 10)
	if err != nil {
		return err
	}
	_, a, err := judgeTable(truth, filepath.Join(out, "features.csv"), slack)
	if err != nil {
		return err
	}
	printAccuracy("elute", a)
	// Its table is in the time of one run, and comes without warps.
	const theirSlack = 15.0 / 60
	if _, a, err = judgeTable(truth, filepath.Join(theirOut, "table.csv"), theirSlack); err != nil {
		return err
	}
	printAccuracy("OpenMS", a)
	return nil
}

// reading shows how time and memory grow with the size of one file.
func (b *bench) reading() error {
	fmt.Println("| File | `info` | Speed | Peak memory | `run` | Speed | Peak memory |\n|---|---|---|---|---|---|---|")
	for _, scans := range []string{"1500", "15000"} {
		study, err := b.simulate("large", "--runs", "1", "--scans", scans, "--spikes", "5500", "--background", "500")
		if err != nil {
			return err
		}
		file := filepath.Join(study, "A_01.mzML")
		stat, err := os.Stat(file)
		if err != nil {
			return err
		}
		info, err := b.repeat(func() (cost, error) { return execute(b.program, "info", file) })
		if err != nil {
			return err
		}
		run, err := b.repeat(func() (cost, error) {
			_, c, err := b.run(file, "large")
			return c, err
		})
		if err != nil {
			return err
		}
		mb := float64(stat.Size()) / 1e6
		fmt.Printf("| %.0f MB | %.2f s | %.0f MB/s | %.0f MiB | %.2f s | %.0f MB/s | %.0f MiB |\n",
			mb, info.seconds, mb/info.seconds, info.mib, run.seconds, mb/run.seconds, run.mib)
	}
	return nil
}
