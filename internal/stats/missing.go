package stats

import (
	"math"

	"gonum.org/v1/gonum/stat/combin"
)

// halfMin returns half the least value above zero, or NaN if there is none.
func halfMin(values []float64) float64 {
	least := math.NaN()
	for _, v := range values {
		if v > 0 && !(v >= least) {
			least = v
		}
	}
	return least / 2
}

// prepare returns a feature's values as they are tested: with zeros replaced, and as logs. NaN is left out.
func (t *Testing) prepare(values []float64) []float64 {
	floor := t.floor()
	if t.Missing == "auto" || t.Missing == "half-min" {
		floor = halfMin(values)
	}
	prepared := make([]float64, len(values))
	for i, v := range values {
		if v == 0 || v < floor {
			v = floor
		}
		if prepared[i] = v; !t.NoLog {
			prepared[i] = math.Log2(v)
		}
	}
	return prepared
}

// leastP returns the least p that a feature's zeros allow.
//
// A set with under two values above zero has a spread that was made up, and far too small.
// A t-test would call such a feature certain, though weak peaks often vanish from a few samples by chance.
// So its p is at least the chance that shuffling the samples leaves a set so empty:
// the tail of Fisher's exact test, times the number of sets.
func leastP(sets [][]float64) float64 {
	scanned, found := make([]float64, len(sets)), make([]float64, len(sets))
	var allScanned, allFound float64
	for k, values := range sets {
		for _, v := range values {
			if v > 0 {
				found[k]++
			}
			if v >= 0 {
				scanned[k]++
			}
		}
		allScanned, allFound = allScanned+scanned[k], allFound+found[k]
	}
	least := math.Inf(1)
	for k := range sets {
		if found[k] >= 2 || found[k] == scanned[k] {
			continue
		}
		chance := 0.0
		for hits := 0.0; hits <= found[k]; hits++ {
			chance += math.Exp(logChoose(allFound, hits) + logChoose(allScanned-allFound, scanned[k]-hits) - logChoose(allScanned, scanned[k]))
		}
		least = min(least, 1, chance*float64(len(sets)))
	}
	if math.IsInf(least, 1) {
		return 0
	}
	return least
}

func logChoose(n, k float64) float64 {
	if k > n {
		return math.Inf(-1)
	}
	return combin.LogGeneralizedBinomial(n, k)
}
