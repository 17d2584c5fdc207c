package main

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/quality"
	"github.com/elute-ms/elute/internal/score"
	"github.com/elute-ms/elute/internal/simulate"
)

// This file makes candidates whose truth is known by construction.

// everything lists every candidate, so that the model that is in place has no say.
func everything() []string { return []string{"--min-quality", "0"} }

func readInputs(out string) ([]quality.Values, error) {
	table, err := score.ReadTable(filepath.Join(out, "quality_inputs.csv"))
	if err != nil {
		return nil, err
	}
	values := make([]quality.Values, len(table.Rows))
	for i, input := range quality.Inputs() {
		for row, v := range table.Numbers(input.Name) {
			values[row][i] = v
		}
	}
	return values, nil
}

// simulatedExamples draws a study of a random size and kind. A candidate is good if it is a true ion.
func (b *bench) simulatedExamples(seed int) ([]quality.Example, error) {
	r := rand.New(rand.NewPCG(uint64(seed), 7))
	pick := func(options ...int) string { return fmt.Sprint(options[r.IntN(len(options))]) }
	ppm, profile := []float64{0.5, 1, 2, 6}[r.IntN(4)], []string{"messy", "messy", "messy", "messy", "hard", "clean"}[r.IntN(6)]
	dir, err := b.simulate("examples", "--seed", fmt.Sprint(seed), "--profile", profile, "--ppm", fmt.Sprint(ppm), "--scans", "900",
		"--runs", pick(1, 1, 2, 3, 4, 6, 10, 16), "--compounds", "150", "--background", pick(150, 400), "--spikes", pick(10, 50, 200, 1200))
	if err != nil {
		return nil, err
	}
	out, _, err := b.run(dir, "examples", everything()...)
	if err != nil {
		return nil, err
	}
	truth, err := score.ReadTruth(dir, 1000, 6*ppm)
	if err != nil {
		return nil, err
	}
	m, err := readMeasured(out)
	if err != nil {
		return nil, err
	}
	_, a, err := judgeTable(truth, filepath.Join(out, "features.csv"), 0.4*m.PeakWidth)
	if err != nil {
		return nil, err
	}
	values, err := readInputs(out)
	examples := make([]quality.Example, len(values))
	for i := range values {
		examples[i] = quality.Example{Values: values[i], Weight: 1}
	}
	for _, row := range a.Rows {
		if row >= 0 && err == nil {
			examples[row].Good = true
		}
	}
	return examples, err
}

// thin keeps one study's flood of spikes from outweighing all the rest in training.
func thin(examples []quality.Example, forTraining bool) []quality.Example {
	const mostBad = 1500
	if !forTraining {
		return examples
	}
	r := rand.New(rand.NewPCG(1, 1))
	r.Shuffle(len(examples), func(i, j int) { examples[i], examples[j] = examples[j], examples[i] })
	bad := 0
	return slices.DeleteFunc(examples, func(e quality.Example) bool {
		if !e.Good {
			bad++
		}
		return !e.Good && bad > mostBad
	})
}

// realExamples plants peaks in some of a study's runs. Those are good; candidates
// on a flat background are bad; and the rest, of which we know nothing, are left out.
func (b *bench) realExamples(all *simulate.Host, peaks, runs, seed int) (examples []quality.Example, err error) {
	h := *all
	first := seed % (len(h.Runs) - runs + 1)
	h.Names, h.Runs, h.Warps = h.Names[first:][:runs], h.Runs[first:][:runs], h.Warps[first:][:runs]
	p, err := b.plant(&h, peaks, seed, everything()...)
	if err != nil {
		return nil, err
	}
	values, err := readInputs(p.out)
	if err != nil {
		return nil, err
	}
	mz, rt := p.features.Numbers("mz"), p.features.Numbers("rt")
	plantedMZ := p.truth.Numbers("mz")
	for row := range values {
		touched := slices.ContainsFunc(plantedMZ, func(m float64) bool {
			wide := h.Tolerance.Scale(2)
			return wide.Window(m).Contains(mz[row]) || wide.Window(m+chem.CarbonStep).Contains(mz[row])
		})
		if good := slices.Contains(p.Rows, row); good || !touched && isFlat(all, mz[row], rt[row]) {
			examples = append(examples, quality.Example{Values: values[row], Good: good, Weight: 1})
		}
	}
	return examples, nil
}

// isFlat reports whether a real trace is only background for eight peak widths
// on each side: the sum of all the study's runs stays near its median, and no one run towers.
func isFlat(h *simulate.Host, mz, rt float64) bool {
	const reach, summed, single = 8, 1.5, 4
	var sum []float64
	var smoother dsp.Smoother
	for run := range h.Runs {
		y := h.Trace(run, mz, ms.Range{Min: rt - reach*h.Width, Max: rt + reach*h.Width})
		if len(y) < 2*reach {
			return false
		}
		y = smoother.Apply(dsp.Gaussian(len(y)/reach), y, y)
		if slices.Max(y) > single*max(score.Quantile(y, 0.5), h.NoiseLevel/2) {
			return false
		}
		if sum == nil {
			sum = make([]float64, len(y))
		}
		for i := range sum {
			sum[i] += y[i*len(y)/len(sum)]
		}
	}
	return slices.Max(sum) < summed*score.Quantile(sum, 0.5)
}

// examples gathers the candidates of a range of seeds, and of the real studies that are, or are not, for training.
func (b *bench) examples(firstSeed, studies int, trained bool) (simulated, inReal []quality.Example, err error) {
	for seed := firstSeed; seed < firstSeed+studies; seed++ {
		more, err := b.simulatedExamples(seed)
		if err != nil {
			return nil, nil, err
		}
		simulated = append(simulated, thin(more, trained)...)
	}
	for _, study := range realStudies() {
		if study.trained != trained {
			continue
		}
		h, err := b.host(study)
		if err != nil {
			return nil, nil, err
		}
		for i, runs := range []int{1, 1, 2, 4, 16} {
			more, err := b.realExamples(h, study.peaks, min(runs, len(h.Runs)), firstSeed+i)
			if err != nil {
				return nil, nil, err
			}
			inReal = append(inReal, thin(more, trained)...)
		}
	}
	return simulated, inReal, nil
}
