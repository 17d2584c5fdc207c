package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/elute-ms/elute/internal/quality"
	"github.com/elute-ms/elute/internal/score"
)

// The seeds of the studies that the model learns from, and of those that it is tried on.
const (
	trainingSeed, trainingStudies = 101, 90
	trialSeed, trialStudies       = 501, 30
)

// model trains the shipped model, and tries it on studies that it has not seen,
// beside one that has only MAVEN's nine inputs.
func (b *bench) model() error {
	simulated, inReal, err := b.examples(trainingSeed, trainingStudies, true)
	if err != nil {
		return err
	}
	// Real noise is what counts, and there is less of it.
	for i := range inReal {
		inReal[i].Weight = 2
	}
	all := slices.Concat(simulated, inReal)
	full, nine := quality.Train(all, len(quality.Values{}), 1), quality.Train(all, quality.MavenInputs, 1)
	text, err := full.Marshal()
	if err != nil {
		return err
	}
	if err := os.WriteFile(filepath.Join("internal", "quality", "model.json"), text, 0o666); err != nil {
		return err
	}
	fmt.Printf("Trained on %s simulated, and %s in real runs.\n\n", census(simulated), census(inReal))
	if simulated, inReal, err = b.examples(trialSeed, trialStudies, false); err != nil {
		return err
	}
	fmt.Println("| Not trained on | Candidates | AUC | Accuracy | AUC, nine inputs | Accuracy, nine inputs |\n|---|---|---|---|---|---|")
	for i, examples := range [][]quality.Example{simulated, inReal} {
		ours, mavens := quality.Assess(predict(full, examples)), quality.Assess(predict(nine, examples))
		fmt.Printf("| %s | %s | %.4f | %.3f | %.4f | %.3f |\n", []string{"simulated studies", "real runs"}[i], census(examples),
			ours.AUC, ours.Accuracy, mavens.AUC, mavens.Accuracy)
	}
	printCalibration(predict(full, slices.Concat(simulated, inReal)))
	return nil
}

func census(examples []quality.Example) string {
	good := 0
	for i := range examples {
		if examples[i].Good {
			good++
		}
	}
	return fmt.Sprintf("%d good and %d bad", good, len(examples)-good)
}

func predict(n *quality.Network, examples []quality.Example) (scores []float64, good []bool) {
	for i := range examples {
		scores, good = append(scores, n.Predict(&examples[i].Values)), append(good, examples[i].Good)
	}
	return scores, good
}

func printCalibration(scores []float64, good []bool) {
	fmt.Println("\n| Quality | Candidates | Mean quality | Share that is real |\n|---|---|---|---|")
	edges := []float64{0, 0.05, 0.2, 0.4, 0.6, 0.85, 0.95, 0.99, 1}
	for k := 1; k < len(edges); k++ {
		var share score.Share
		sum := 0.0
		for i, s := range scores {
			if s > edges[k-1] && s <= edges[k] {
				share.Add(good[i])
				sum += s
			}
		}
		fmt.Printf("| %.2f to %.2f | %d | %.3f | %.3f |\n", edges[k-1], edges[k], share.Of, sum/float64(share.Of), share.Value())
	}
}
