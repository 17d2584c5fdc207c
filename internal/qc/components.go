package qc

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/stats"
)

// AddComponents gives a report the principal components of its metrics. Blanks are left out, as they would make the first their own.
func (r *Report) AddComponents() {
	var runs []*RunReport
	for i := range r.Runs {
		if r.Runs[i].Values != nil && r.Runs[i].Role != ms.RoleBlank {
			runs = append(runs, &r.Runs[i])
		}
	}
	var labels []string
	var standardised [][]float64
	for k, c := range r.Columns {
		if z := standardise(runs, k); z != nil {
			labels, standardised = append(labels, c.Label), append(standardised, z)
		}
	}
	var scores [][]float64
	r.Components, scores = components(labels, standardised)
	for i := range scores {
		runs[i].Scores = scores[i]
	}
}

// components takes each variable's centred values, and returns each run's scores.
func components(labels []string, centred [][]float64) (found []Component, scores [][]float64) {
	const most, drivers, leastRuns = 3, 3, 3
	if len(labels) < 2 || len(centred[0]) < leastRuns {
		return nil, nil
	}
	scores = make([][]float64, len(centred[0]))
	for _, pc := range stats.Decompose(centred, min(most, len(labels), len(scores)-1)) {
		loadings, order := make([]float64, len(labels)), make([]int, len(labels))
		for i, row := range centred {
			loadings[i], order[i] = floats.Dot(row, pc.Scores), i
		}
		slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(math.Abs(loadings[j]), math.Abs(loadings[i])) })
		c := Component{Share: pc.Share}
		for _, i := range order[:min(drivers, len(order))] {
			c.Drivers = append(c.Drivers, labels[i])
		}
		found = append(found, c)
		for i, score := range pc.Scores { // a component's sign is arbitrary, so its first driver sets it
			scores[i] = append(scores[i], score*math.Copysign(1, loadings[order[0]]))
		}
	}
	return found, scores
}

// standardise returns a column about its mean, in robust standard deviations, or nil
// if it is constant or often missing. A missing value is taken to be the median.
func standardise(runs []*RunReport, column int) []float64 {
	// One run that is far out must not make a component its own.
	const leastKnown, furthest = 0.7, 8
	z, known := make([]float64, len(runs)), make([]float64, 0, len(runs))
	for i, run := range runs {
		if z[i] = missing; column < len(run.Values) && isFinite(run.Values[column]) {
			z[i], known = run.Values[column], append(known, run.Values[column])
		}
	}
	centre := dsp.Median(known)
	// Differences in the last digits, as of a scan's time, are no variation.
	scale := max(dsp.Spread(shares(known, centre, 1)), deviation(known)/3, math.Abs(centre)/100)
	if float64(len(known)) < leastKnown*float64(len(runs)) || !(deviation(known) > 1e-9*scale) || !isFinite(scale) {
		return nil
	}
	for i, x := range z {
		if z[i] = 0; !math.IsNaN(x) {
			z[i] = min(max((x-centre)/scale, -furthest), furthest)
		}
	}
	return shares(z, mean(z), 1)
}

func isFinite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
