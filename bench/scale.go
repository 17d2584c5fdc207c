package main

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"

	"github.com/elute-ms/elute/internal/score"
)

// This file measures how time and memory grow with cores, runs and the size of a run.

// megabytes returns the size of what is in a folder, of files whose names end so.
func megabytes(dir, ending string) (size float64) {
	_ = filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && (ending == "" || filepath.Ext(path) == ending) {
			if info, err := entry.Info(); err == nil {
				size += float64(info.Size()) / 1e6
			}
		}
		return nil
	})
	return size
}

func (b *bench) simulateRuns(n int) (string, error) {
	return b.simulate(fmt.Sprint("runs-", n), "--runs", strconv.Itoa(n))
}

// cores takes one core and two by turns, as the machine's speed wanders.
func (b *bench) cores() error {
	fmt.Println("| Runs | One core | Peak memory | Two cores | Peak memory | Times as fast |\n|---|---|---|---|---|---|")
	for _, n := range []int{16, 32, 48} {
		study, err := b.simulateRuns(n)
		if err != nil {
			return err
		}
		costs, err := b.byTurns(func() (cost, error) {
			return b.cold("cores", "taskset", "-c", "0", b.program, "run", study)
		}, b.job(study, "cores"))
		if err != nil {
			return err
		}
		one, two := costs[0], costs[1]
		fmt.Printf("| %d | %.2f s | %.0f MiB | %.2f s | %.0f MiB | %.2f |\n", n, one.seconds, one.mib, two.seconds, two.mib, one.seconds/two.seconds)
	}
	return nil
}

// small times the 16 runs that larger studies are held against.
func (b *bench) small() (c cost, mb float64, err error) {
	study, err := b.simulateRuns(16)
	if err == nil {
		c, err = b.repeat(b.job(study, "small"))
	}
	return c, megabytes(study, ".mzML"), err
}

// scale needs 26 GB of disk.
func (b *bench) scale() error {
	fmt.Println("| Runs | Raw files | Index | Time | Times that of 16 | Peak memory |\n|---|---|---|---|---|---|")
	accuracy := []func(){func() { fmt.Println("\n" + accuracyHeader) }}
	for _, n := range []int{16, 160, 1000} {
		study, err := b.simulateRuns(n)
		if err != nil {
			return err
		}
		small, _, err := b.small()
		if err != nil {
			return err
		}
		c, err := b.cold("scale", "bash", "-c", `ulimit -n 256 && exec "$@"`, "", b.program, "run", study, "--threads", "2")
		if err != nil {
			return err
		}
		if n == 16 {
			c = small
		}
		out := b.out("scale")
		fmt.Printf("| %d | %.2f GB | %.2f GB | %.1f s | %.1f | %.0f MiB |\n", n, megabytes(study, ".mzML")/1e3, megabytes(out, ".idx")/1e3, c.seconds, c.seconds/small.seconds, c.mib)
		truth, err := score.ReadTruth(study, 1000, 10)
		if err != nil {
			return err
		}
		_, a, err := judgeTable(truth, filepath.Join(out, "features.csv"), slack)
		if err != nil {
			return err
		}
		accuracy = append(accuracy, func() { printAccuracy(fmt.Sprint(n, " runs"), a) })
	}
	for _, show := range accuracy {
		show()
	}
	return os.RemoveAll(b.out("scale"))
}

// stages measures a job of a thousand runs, in one part and four shards.
func (b *bench) stages() error {
	study, err := b.simulateRuns(1000)
	if err != nil {
		return err
	}
	out := b.out("stages")
	if _, err := b.cold("stages", b.program, "stage", "plan", study, "--parts", "1", "--shards", "4"); err != nil {
		return err
	}
	fmt.Println("| Stage | Time | Processor time | Peak memory | It writes |\n|---|---|---|---|---|")
	for _, stage := range [][]string{{"index", "--part=1"}, {"align"}, {"detect", "--shard=1"}, {"detect", "--shard=2"}, {"detect", "--shard=3"}, {"detect", "--shard=4"}, {"merge"}} {
		before := megabytes(out, "")
		c, err := execute(b.program, append([]string{"stage", stage[0], out, "--threads", "2"}, stage[1:]...)...)
		if err != nil {
			return err
		}
		fmt.Printf("| %s | %.1f s | %.1f s | %.0f MiB | %.0f MB |\n", stage[0], c.seconds, c.busy, c.mib, megabytes(out, "")-before)
	}
	return os.RemoveAll(out)
}

// large has runs of 18,000 scans with 6,000 points each.
func (b *bench) large() error {
	study, err := b.simulate("large", "--runs", "4", "--blanks", "0", "--scans", "18000", "--spikes", "5500", "--background", "500")
	if err != nil {
		return err
	}
	small, mb, err := b.small()
	if err != nil {
		return err
	}
	fmt.Println("| Runs | Time | Speed | Share of that on small runs | Cores busy | Peak memory |\n|---|---|---|---|---|---|")
	show := func(name string, c cost, size float64) {
		fmt.Printf("| %s, %.2f GB | %.1f s | %.0f MB/s | %.2f | %.2f | %.0f MiB |\n", name, size/1e3, c.seconds, size/c.seconds, size/c.seconds/(mb/small.seconds), c.busy/c.seconds, c.mib)
	}
	show("16", small, mb)
	for _, name := range []string{"4", "1"} {
		path := map[string]string{"4": study, "1": filepath.Join(study, "A_01.mzML")}[name]
		c, err := b.job(path, "large")()
		if err != nil {
			return err
		}
		show(name, c, megabytes(path, ".mzML"))
	}
	return os.RemoveAll(b.out("large"))
}
