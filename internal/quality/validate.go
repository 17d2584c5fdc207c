package quality

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/integrate"
	"gonum.org/v1/gonum/stat"
)

// Performance is how well scores agree with labels.
type Performance struct {
	Accuracy float64 // with good meaning a score of 0.5 or more
	AUC      float64 // the chance that a good example outscores a bad one
}

// Assess holds scores against labels, among which both kinds must occur.
func Assess(scores []float64, good []bool) Performance {
	right := 0
	for i, score := range scores {
		if good[i] == (score >= 0.5) {
			right++
		}
	}
	scores, good = append([]float64(nil), scores...), append([]bool(nil), good...)
	stat.SortWeightedLabeled(scores, good, nil)
	hits, falseAlarms, _ := stat.ROC(nil, scores, good, nil)
	return Performance{float64(right) / float64(len(scores)), integrate.Trapezoidal(falseAlarms, hits)}
}

// CrossValidate returns how the network does on the examples as it is, and how
// it does on each fifth of them after adapting to the other four.
func (n *Network) CrossValidate(examples []Example) (asIs, adapted Performance) {
	const folds = 5
	order := rand.New(rand.NewPCG(1, 1)).Perm(len(examples))
	before, after, good := make([]float64, len(examples)), make([]float64, len(examples)), make([]bool, len(examples))
	for fold := range folds {
		var rest []Example
		for place, i := range order {
			if place%folds != fold {
				rest = append(rest, examples[i])
			}
		}
		trained := n.Adapt(rest)
		for place := fold; place < len(order); place += folds {
			i := order[place]
			before[i], after[i], good[i] = n.Predict(&examples[i].Values), trained.Predict(&examples[i].Values), examples[i].Good
		}
	}
	return Assess(before, good), Assess(after, good)
}
