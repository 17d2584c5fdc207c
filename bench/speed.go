package main

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zlib"
	"github.com/segmentio/asm/base64"

	"github.com/elute-ms/elute/internal/format/inflate"
	"github.com/elute-ms/elute/internal/parallel"
	"github.com/elute-ms/elute/internal/score"
)

// repeat returns the median time and the greatest memory of a process.
func (b *bench) repeat(once func() (cost, error)) (cost, error) {
	costs, err := b.byTurns(once)
	return costs[0], err
}

// byTurns is repeat for several, so that a slow spell of the machine falls on all alike.
func (b *bench) byTurns(all ...func() (cost, error)) ([]cost, error) {
	seconds, busy, costs := make([][]float64, len(all)), make([][]float64, len(all)), make([]cost, len(all))
	for range b.repeats {
		for i, once := range all {
			c, err := once()
			if err != nil {
				return costs, err
			}
			seconds[i], busy[i] = append(seconds[i], c.seconds), append(busy[i], c.busy)
			costs[i] = cost{score.Quantile(seconds[i], 0.5), score.Quantile(busy[i], 0.5), max(costs[i].mib, c.mib)}
		}
	}
	return costs, nil
}

// openMS gives it a tolerance and a least height.
func (b *bench) openMS(study, ppm, height string) (cost, error) {
	return execute("bash", filepath.Join(b.shared, "bench", "openms.sh"), study, b.out("openms"), ppm, height)
}

// speed times the main job against OpenMS and against its own least work, on the same files in the same run.
func (b *bench) speed() error {
	study, err := b.simulateRuns(16)
	if err != nil {
		return err
	}
	files, _ := filepath.Glob(filepath.Join(study, "*.mzML"))
	costs, err := b.byTurns(
		b.job(study, "clean"),
		func() (cost, error) {
			return execute(b.program, "run", study, "-o", b.out("clean"), "--threads", "2", "--min-height", "5000", "--smoothing-window", "7")
		},
		// OpenMS gets the true tolerance, and ten times the floor as its height.
		func() (cost, error) { return b.openMS(study, "6", "10000") },
		func() (cost, error) { return unpackAll(files, libraryInflater) },
		func() (cost, error) { return unpackAll(files, ownInflater) },
	)
	if err != nil {
		return err
	}
	fmt.Println("| Work | Time | Peak memory | Against the first |\n|---|---|---|---|")
	for i, name := range []string{"elute, cold", "elute, with its index and other settings", "OpenMS", "base64 and inflate alone, by klauspost/compress", "the same, by elute's decoder"} {
		fmt.Printf("| %s | %.2f s | %s | %.2f |\n", name, costs[i].seconds, map[bool]string{true: fmt.Sprintf("%.0f MiB", costs[i].mib)}[costs[i].mib > 0], costs[i].seconds/costs[0].seconds)
	}
	return b.compareAccuracy(study)
}

func (b *bench) compareAccuracy(study string) error {
	out, _, err := b.run(study, "clean")
	truth, err2 := score.ReadTruth(study, 1000, 10)
	if err := cmp.Or(err, err2); err != nil {
		return err
	}
	fmt.Println("\n" + accuracyHeader)
	_, a, err := judgeTable(truth, filepath.Join(out, "features.csv"), slack)
	if err != nil {
		return err
	}
	printAccuracy("elute", a)
	// Its table is in the time of one run, and comes without warps.
	const theirSlack = 15.0 / 60
	if _, a, err = judgeTable(truth, filepath.Join(b.out("openms"), "table.csv"), theirSlack); err == nil {
		printAccuracy("OpenMS", a)
	}
	return err
}

// inflater unpacks some arrays of the simulator, which are far smaller than their room.
type inflater func([]inflate.Job) error

func ownInflater() inflater {
	var d inflate.Decoder
	return func(jobs []inflate.Job) error {
		if d.Zlib(jobs); len(jobs) > 0 && jobs[0].Dst == nil {
			return io.ErrUnexpectedEOF
		}
		return nil
	}
}

func libraryInflater() inflater {
	var r io.Reader
	return func(jobs []inflate.Job) (err error) {
		for _, job := range jobs {
			if again, ok := r.(zlib.Resetter); ok {
				err = again.Reset(bytes.NewReader(job.Src), nil)
			} else {
				r, err = zlib.NewReader(bytes.NewReader(job.Src))
			}
			if err != nil {
				return err
			}
			if _, err := io.ReadFull(r, job.Dst); err != io.ErrUnexpectedEOF {
				return fmt.Errorf("an array is not as the simulator writes them: %w", err)
			}
		}
		return nil
	}
}

// unpackAll times two cores that only decode the arrays of some files, which are in memory and have been found beforehand.
func unpackAll(files []string, newInflater func() inflater) (cost, error) {
	const atOnce, room = 32, 32 << 10
	arrays := make([][][]byte, len(files))
	for i, path := range files {
		text, err := os.ReadFile(path)
		if err != nil {
			return cost{}, err
		}
		for _, part := range bytes.Split(text, []byte("<binary>"))[1:] {
			array, _, _ := bytes.Cut(part, []byte("<"))
			arrays[i] = append(arrays[i], array)
		}
	}
	memory, start := bytes.Repeat([]byte{1}, 2*2*atOnce*room), time.Now()
	err := parallel.Each(context.Background(), 2, len(files), func(worker, i int) error {
		unpack, jobs := newInflater(), make([]inflate.Job, 0, atOnce)
		for k, text := range arrays[i] {
			own := memory[(worker*atOnce+len(jobs))*2*room:]
			n, err := base64.StdEncoding.Decode(own[:room], text)
			if jobs = append(jobs, inflate.Job{Src: own[:n], Dst: own[room : 2*room]}); err == nil && (len(jobs) == atOnce || k == len(arrays[i])-1) {
				err, jobs = unpack(jobs), jobs[:0]
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
	return cost{seconds: time.Since(start).Seconds()}, err
}

// realSpeed gives both programs plain mzML, as OpenMS's script takes no other. It reads no netCDF.
func (b *bench) realSpeed() error {
	fmt.Println("| Study | elute | Peak memory | elute, on plain mzML | OpenMS | Times as fast |\n|---|---|---|---|---|---|")
	for _, c := range []struct{ name, ppm, height string }{{"orbitrap-dda", "5", "10000"}, {"qtof-replicates", "15", "1000"}, {"faahko", "", ""}} {
		study, plain := filepath.Join(b.shared, "data", c.name), filepath.Join(b.work, c.name+"-plain")
		work := []func() (cost, error){b.job(study, "real")}
		if c.ppm != "" {
			if err := gunzipAll(study, plain); err != nil {
				return err
			}
			work = append(work, b.job(plain, "real"))
		}
		costs, err := b.byTurns(work...)
		if err != nil {
			return err
		}
		rest := " | | "
		if c.ppm != "" {
			theirs, err := b.openMS(plain, c.ppm, c.height)
			if rest = fmt.Sprintf("%.2f s | %.1f s | %.1f", costs[1].seconds, theirs.seconds, theirs.seconds/costs[1].seconds); err != nil {
				rest = fmt.Sprintf("%.2f s | fails | ", costs[1].seconds)
			}
		}
		fmt.Printf("| `%s` | %.2f s | %.0f MiB | %s |\n", c.name, costs[0].seconds, costs[0].mib, rest)
	}
	return nil
}

func gunzipAll(from, to string) error {
	paths, _ := filepath.Glob(filepath.Join(from, "*.mzML.gz"))
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		r, err := gzip.NewReader(bytes.NewReader(data))
		if err == nil {
			data, err = io.ReadAll(r)
		}
		if err := cmp.Or(err, os.MkdirAll(to, 0o777), os.WriteFile(filepath.Join(to, strings.TrimSuffix(filepath.Base(path), ".gz")), data, 0o666)); err != nil {
			return err
		}
	}
	return nil
}
