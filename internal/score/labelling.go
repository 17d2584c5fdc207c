package score

import "math"

// Distributions says how the corrected distributions of a simulated time course compare with the truth.
type Distributions struct {
	// Right counts the distributions with every fraction within a limit. One that is missing is wrong.
	Right Share
	// Complete is the same for those without M0.
	Complete Share
	// Errors holds the largest error of each; 1 for one that is missing.
	Errors []float64
}

// Labelling holds a labeling.csv against truth_labeling.csv, for the samples in which a compound is at least so high.
func Labelling(truth, found *Table, height, limit float64) (d Distributions) {
	type key struct{ compound, sample string }
	read := func(t *Table) (map[key]map[string]float64, []key) {
		all, isotopes, samples, fractions := map[key]map[string]float64{}, t.Texts("isotope"), t.Texts("sample"), t.Numbers("fraction")
		var order []key
		heights := t.Numbers("height")
		for i, compound := range t.Texts("compound") {
			if k := (key{compound, samples[i]}); !(heights[i] < height) {
				if all[k] == nil {
					all[k], order = map[string]float64{}, append(order, k)
				}
				all[k][isotopes[i]] = fractions[i]
			}
		}
		return all, order
	}
	want, order := read(truth)
	got, _ := read(found)
	for _, k := range order {
		worst := 0.0
		for _, side := range []map[string]float64{want[k], got[k]} {
			for isotope := range side {
				worst = max(worst, math.Abs(want[k][isotope]-got[k][isotope]))
			}
		}
		if got[k] == nil || math.IsNaN(worst) {
			worst = 1
		}
		d.Errors = append(d.Errors, worst)
		if d.Right.Add(worst <= limit); want[k]["M0"] < 0.001 {
			d.Complete.Add(worst <= limit)
		}
	}
	return d
}
