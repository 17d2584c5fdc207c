package main

import (
	"bufio"
	"bytes"
	"cmp"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/elute-ms/elute/internal/format/library"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/score"
)

// tracing holds the corrected distributions of simulated time courses against their truth.
func (b *bench) tracing() error {
	const floor, limit = 1000, 0.02
	fmt.Println("| Study | Within 0.02, from 300 times the floor | Those without M0 | From 30 to 300 times | Below 30 times |\n|---|---|---|---|---|")
	for _, c := range []struct{ name, tracer, resolution, more string }{
		{"13C", "13C", "140000", ""}, {"13C, at a resolution of 30,000", "13C", "30000", "--ppm 2"}, {"13C, hard", "13C", "140000", "--profile hard"},
		{"15N", "15N", "140000", ""}, {"2H", "2H", "140000", ""}, {"34S", "34S", "140000", ""}, {"18O", "18O", "140000", ""},
		{"13C and 15N", "13C,15N", "1000000", "--ppm 0.3"},
	} {
		tracer := []string{"--tracer", c.tracer, "--resolution", c.resolution}
		study, err := b.simulate("course", slices.Concat(tracer, []string{"--compounds", "300", "--seed", "5"}, strings.Fields(c.more))...)
		if err != nil {
			return err
		}
		out, _, err := b.run(study, "course", append(tracer, "--compounds", filepath.Join(study, "compounds.csv"))...)
		if err != nil {
			return err
		}
		truth, err := score.ReadTable(filepath.Join(study, "truth_labeling.csv"))
		if err != nil {
			return err
		}
		found, err := score.ReadTable(filepath.Join(out, "labeling.csv"))
		if err != nil {
			return err
		}
		strong, fair, all := score.Labelling(truth, found, 300*floor, limit), score.Labelling(truth, found, 30*floor, limit), score.Labelling(truth, found, 0, limit)
		less := func(a, b score.Share) score.Share { return score.Share{Hits: a.Hits - b.Hits, Of: a.Of - b.Of} }
		fmt.Print("| ", c.name)
		for _, s := range []score.Share{strong.Right, strong.Complete, less(fair.Right, strong.Right), less(all.Right, fair.Right)} {
			fmt.Printf(" | %.1f %% of %d", 100*s.Value(), s.Of)
		}
		fmt.Println(" |")
	}
	return nil
}

// targeted times 300 compounds with all their isotopologues against the untargeted job, on the same runs.
func (b *bench) targeted() error {
	fmt.Println("| Runs | Untargeted | 300 compounds with 13C | Ratio | Peak memory |\n|---|---|---|---|---|")
	for _, flags := range [][]string{nil, {"--tracer", "13C"}} {
		study, err := b.simulate("listed", flags...)
		if err != nil {
			return err
		}
		all, err := os.ReadFile(filepath.Join(study, "compounds.csv"))
		if err != nil {
			return err
		}
		list := filepath.Join(b.work, "list.csv")
		if err := os.WriteFile(list, bytes.Join(bytes.SplitAfter(all, []byte("\n"))[:301], nil), 0o600); err != nil {
			return err
		}
		costs, err := b.byTurns(b.job(study, "listed"), b.job(study, "listed", "--compounds", list, "--tracer", "13C", "--resolution", "140000"))
		if err != nil {
			return err
		}
		fmt.Printf("| %s | %.2f s | %.2f s | %.2f | %.0f MiB |\n", map[bool]string{true: "The default study", false: "The same as a time course"}[flags == nil],
			costs[0].seconds, costs[1].seconds, costs[1].seconds/costs[0].seconds, costs[1].mib)
	}
	return nil
}

// library searches 5,000 noisy copies of entries against a library of 500,000. As in real
// libraries, hundreds of entries share a precursor, and fragments recur.
func (b *bench) library() error {
	const entries, queries, precursors, fragments = 500_000, 5000, 2000, 4000
	r := rand.New(rand.NewPCG(1, 1))
	masses := func(n int, from, to float64) (all []float64) {
		for range n {
			all = append(all, from+(to-from)*r.Float64())
		}
		return all
	}
	parents, products := masses(precursors, 150, 900), masses(fragments, 50, 600)
	var texts [2]bytes.Buffer
	all, some := bufio.NewWriter(&texts[0]), bufio.NewWriter(&texts[1])
	for i := range entries {
		e := ms.Reference{Name: fmt.Sprint("entry ", i), Precursor: parents[r.IntN(precursors)], Polarity: ms.Positive}
		for range 10 + r.IntN(60) {
			e.Points = append(e.Points, ms.Point{MZ: products[int(fragments*r.Float64()*r.Float64())], Intensity: float32(100 * r.ExpFloat64())})
		}
		if library.WriteMGF(all, &e); i%(entries/queries) == 0 {
			for k := range e.Points {
				e.Points[k] = ms.Point{MZ: e.Points[k].MZ + 0.002*r.NormFloat64(), Intensity: e.Points[k].Intensity * float32(0.5+r.Float64())}
			}
			library.WriteMGF(some, &e)
		}
	}
	paths, out := [2]string{filepath.Join(b.work, "library.mgf"), filepath.Join(b.work, "queries.mgf")}, filepath.Join(b.work, "matches.csv")
	if err := cmp.Or(all.Flush(), some.Flush(), os.WriteFile(paths[0], texts[0].Bytes(), 0o600), os.WriteFile(paths[1], texts[1].Bytes(), 0o600)); err != nil {
		return err
	}
	args := []string{"search", paths[1], "--library", paths[0], "-o", out, "--threads", "2", "--matches", "1"}
	c, err := execute(b.program, args...)
	if err != nil {
		return err
	}
	said, err := exec.Command(b.program, args...).Output()
	if err != nil {
		return err
	}
	matches, err := score.ReadTable(out)
	if err != nil {
		return err
	}
	right, names := 0, matches.Texts("match")
	for i, name := range matches.Texts("spectrum") {
		if name == names[i] {
			right++
		}
	}
	first, _, _ := strings.Cut(string(said), "\n")
	fmt.Printf("%s, and %d found their own entry. With reading the %d MB, it took %.1f s and %.0f MiB.\n", first, right, texts[0].Len()>>20, c.seconds, c.mib)
	return nil
}
