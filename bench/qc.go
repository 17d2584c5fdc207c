package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"

	"github.com/elute-ms/elute/internal/score"
)

// flags scores quality control on simulated batches with one fault of each kind.
func (b *bench) flags() error {
	const batches = 10
	fmt.Println("| Batches | Faults flagged for the right reason | Missed | Sound runs flagged |\n|---|---|---|---|")
	for _, kind := range [][]string{
		{"clean, of 16 runs", "--runs", "16"}, {"clean, of 40", "--runs", "40"}, {"hard, of 24", "--runs", "24", "--profile", "hard", "--scans", "1800"},
		{"messy, of 24", "--runs", "24", "--profile", "messy"}, {"switching, of 24", "--runs", "24", "--polarity", "switching"},
	} {
		var all score.Flags
		for seed := range batches {
			study, err := b.simulate("batch", append([]string{"--faults", "5", "--seed", strconv.Itoa(101 + seed), "--scans", "1000", "--compounds", "250", "--background", "60", "--spikes", "40"}, kind[1:]...)...)
			if err != nil {
				return err
			}
			out := filepath.Join(b.work, "batch-out")
			if _, err := execute(b.program, "qc", study, "-o", out, "--samples", filepath.Join(study, "samples.csv")); err != nil {
				return err
			}
			if err := all.Add(study, out); err != nil {
				return err
			}
		}
		fmt.Printf("| %d %s | %d of %d | %v | %d of %d %v |\n", batches, kind[0], all.Faults-len(all.Missed), all.Faults, all.Missed, len(all.False), all.Sound, all.False)
	}
	return nil
}

// qc times quality control against reading alone, on one core and on two, and shows its memory as the batch grows.
func (b *bench) qc() error {
	study, err := b.simulate("clean")
	if err != nil {
		return err
	}
	fmt.Println("| Runs of 12 MB | Command | Cores | Time | Peak memory |\n|---|---|---|---|---|")
	for _, job := range []struct {
		runs           int
		command, cores string
		repeats        int
	}{{64, "info", "1", b.repeats}, {64, "qc", "1", b.repeats}, {64, "qc", "2", b.repeats}, {350, "qc", "2", 1}, {3500, "qc", "2", 1}} {
		files, err := b.linked(study, job.runs)
		if err != nil {
			return err
		}
		args := append([]string{"info"}, files...)
		if job.command == "qc" {
			args = []string{"qc", filepath.Dir(files[0]), "-o", filepath.Join(b.work, "linked-out")}
		}
		timed := *b
		timed.repeats = job.repeats
		c, err := timed.repeat(func() (cost, error) { return executeOn(job.cores, b.program, args...) })
		if err != nil {
			return err
		}
		fmt.Printf("| %d | `%s` | %s | %.2f s | %.0f MiB |\n", job.runs, job.command, job.cores, c.seconds, c.mib)
	}
	return nil
}

// executeOn holds a program, with its garbage collector, to a number of cores.
func executeOn(cores, program string, args ...string) (cost, error) {
	if err := os.Setenv("GOMAXPROCS", cores); err != nil {
		return cost{}, err
	}
	defer os.Unsetenv("GOMAXPROCS")
	return execute(program, args...)
}

// linked makes a batch of any size from a study's samples, by hard links.
func (b *bench) linked(study string, runs int) (files []string, err error) {
	dir := filepath.Join(b.work, "linked")
	originals, _ := filepath.Glob(filepath.Join(study, "[AB]_*.mzML"))
	if err = os.RemoveAll(dir); err == nil {
		err = os.Mkdir(dir, 0o777)
	}
	for i := 0; i < runs && err == nil; i++ {
		files = append(files, filepath.Join(dir, fmt.Sprintf("run_%04d.mzML", i+1)))
		err = os.Link(originals[i%len(originals)], files[i])
	}
	return files, err
}
