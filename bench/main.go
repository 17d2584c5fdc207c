// Bench measures the figures of docs/benchmarks.md. It builds elute and runs it
// as a user would. From the root of the checkout:
//
//	go run ./bench [flags] NAME...
//
// It prints Markdown, and leaves its studies, results and pictures in -work.
// "model" also writes the shipped quality model, internal/quality/model.json.
package main

import (
	"bytes"
	"flag"
	"fmt"
	"log"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

type bench struct {
	work, shared string
	program      string
	repeats      int
	reuse        bool
}

func main() {
	log.SetFlags(0)
	var b bench
	flag.StringVar(&b.work, "work", filepath.Join(os.TempDir(), "elute-bench"), "the folder for studies, results and pictures")
	flag.StringVar(&b.shared, "shared", filepath.Join("..", "shared"), "the folder that holds data/ and bench/openms.sh")
	flag.IntVar(&b.repeats, "repeats", 7, "how often to repeat a timing of elute; the median counts")
	flag.BoolVar(&b.reuse, "reuse", false, "keep the simulated studies that are there, as the largest take ten minutes to make")
	flag.Parse()
	parts := map[string]func() error{
		"real": b.real, "accuracy": b.accuracy, "planting": b.planting, "model": b.model, "labelled": b.labelled,
		"speed": b.speed, "real-speed": b.realSpeed, "cores": b.cores, "scale": b.scale, "stages": b.stages, "large": b.large,
		"tracing": b.tracing, "targeted": b.targeted, "library": b.library,
		"alignment": b.alignment, "flags": b.flags, "qc": b.qc,
	}
	if flag.NArg() == 0 {
		log.Fatalf("usage: go run ./bench [flags] %s ...", strings.Join(slices.Sorted(maps.Keys(parts)), "|"))
	}
	b.program = filepath.Join(b.work, "elute.exe")
	if _, err := execute("go", "build", "-o", b.program, "./cmd/elute"); err != nil {
		log.Fatal(err)
	}
	for _, name := range flag.Args() {
		if parts[name] == nil {
			log.Fatalf("there is no benchmark %q", name)
		}
		if err := parts[name](); err != nil {
			log.Fatal(err)
		}
		fmt.Println()
	}
}

// cost is what one process took.
type cost struct {
	seconds float64
	busy    float64 // the seconds of all cores
	mib     float64 // its peak resident size; 0 where the system does not say
}

func execute(program string, args ...string) (cost, error) {
	forgetPeak()
	cmd := exec.Command(program, args...)
	var output bytes.Buffer
	cmd.Stdout, cmd.Stderr = &output, &output
	start := time.Now()
	if err := cmd.Run(); err != nil {
		return cost{}, fmt.Errorf("%s: %w\n%s", cmd, err, &output)
	}
	return cost{time.Since(start).Seconds(), (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds(), peakMiB(cmd.ProcessState)}, nil
}

func (b *bench) out(name string) string { return filepath.Join(b.work, name+"-out") }

// cold gives a command an empty folder under work, with -o.
func (b *bench) cold(name, program string, args ...string) (cost, error) {
	if err := os.RemoveAll(b.out(name)); err != nil {
		return cost{}, err
	}
	return execute(program, append(args, "-o", b.out(name))...)
}

// run analyses a study without an index.
func (b *bench) run(study, name string, flags ...string) (out string, c cost, err error) {
	c, err = b.cold(name, b.program, append([]string{"run", study, "--threads", "2"}, flags...)...)
	return b.out(name), c, err
}

// job returns run as work to be timed.
func (b *bench) job(study, name string, flags ...string) func() (cost, error) {
	return func() (cost, error) {
		_, c, err := b.run(study, name, flags...)
		return c, err
	}
}

// simulate writes a study into a folder under work.
func (b *bench) simulate(name string, flags ...string) (string, error) {
	dir, call := filepath.Join(b.work, name), strings.Join(flags, " ")
	stamp := filepath.Join(dir, "flags.txt")
	if made, err := os.ReadFile(stamp); err == nil && b.reuse && string(made) == call {
		return dir, nil
	}
	if err := os.RemoveAll(dir); err != nil {
		return "", err
	}
	if _, err := execute(b.program, append([]string{"simulate", "-o", dir}, flags...)...); err != nil {
		return "", err
	}
	return dir, os.WriteFile(stamp, []byte(call), 0o600)
}
