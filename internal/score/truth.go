package score

import (
	"math"
	"path/filepath"
	"slices"

	"github.com/elute-ms/elute/internal/ms"
)

// The heights, in floors, from which an ion counts as clear and as faint.
const (
	ClearHeight = 10
	faintHeight = 2.5
)

// Truth is the truth.csv and truth_apexes.csv of a study.
type Truth struct {
	*Table
	Samples  []string
	Floor    float64
	PPM, MDa float64     // within which a row's m/z matches
	areas    [][]float64 // by sample, then ion
	apexes   [][]float64 // by sample, then compound
}

// ReadTruth reads the truth in a study's folder.
func ReadTruth(dir string, floor, ppm float64) (*Truth, error) {
	ions, err := ReadTable(filepath.Join(dir, "truth.csv"))
	if err != nil {
		return nil, err
	}
	apexes, err := ReadTable(filepath.Join(dir, "truth_apexes.csv"))
	if err != nil {
		return nil, err
	}
	t := &Truth{Table: ions, Samples: ions.After("height"), Floor: floor, PPM: ppm}
	for _, sample := range t.Samples {
		t.areas, t.apexes = append(t.areas, ions.Numbers(sample)), append(t.apexes, apexes.Numbers(sample))
	}
	return t, nil
}

// Accuracy is how well a table tells the truth.
type Accuracy struct {
	Recall      Share // of the clear ions
	FaintRecall Share // of the faint ones
	Precision   Share // of all rows
	// Cells are those of the clear ions found, in samples where the ion is clear
	// too; AllCells are in every sample that holds any of it. A cell is right
	// when, set against the truth, it is within 20 % of its row's median.
	Cells, AllCells Share
	// Drift is the median distance of true apexes from their compound's median, after alignment.
	Drift float64
	Rows  []int // each ion's row, or -1
}

// F1 is the harmonic mean of recall and precision.
func (a *Accuracy) F1() float64 {
	return 2 / (1/a.Recall.Value() + 1/a.Precision.Value())
}

// Judge scores a table whose runs were aligned by warps, which may be nil.
// slack is how far in minutes, beyond the peak's own sigma, a row's time may be off.
func (t *Truth) Judge(features *Table, warps map[string]ms.Warp, slack float64) Accuracy {
	var a Accuracy
	mz, sigma, height, compound := t.Numbers("mz"), t.Numbers("sigma"), t.Numbers("height"), t.Numbers("compound_id")
	targets := make([]Target, len(mz))
	var distances []float64
	for i, polarity := range t.Texts("polarity") {
		var times []float64
		for s, sample := range t.Samples {
			if t.areas[s][i] > 0 {
				times = append(times, warps[sample].Apply(t.apexes[s][int(compound[i])-1]))
			}
		}
		targets[i] = Target{mz[i], Quantile(times, 0.5), max(t.PPM*1e-6*mz[i], t.MDa/1000), sigma[i] + slack, polarity}
		for j := 0; j < len(times) && len(times) > 2 && (i == 0 || compound[i] != compound[i-1]); j++ {
			distances = append(distances, math.Abs(times[j]-targets[i].RT))
		}
	}
	a.Rows, a.Drift, a.Precision.Of = Match(targets, features), Quantile(distances, 0.5), len(features.Rows)
	var measured [][]float64
	for _, sample := range t.Samples {
		measured = append(measured, features.Numbers(sample))
	}
	for i, row := range a.Rows {
		if row >= 0 {
			a.Precision.Hits++
		}
		switch {
		case height[i] >= ClearHeight*t.Floor:
			if a.Recall.Add(row >= 0); row >= 0 {
				t.judgeCells(&a, i, height[i], func(s int) float64 { return measured[s][row] })
			}
		case height[i] >= faintHeight*t.Floor:
			a.FaintRecall.Add(row >= 0)
		}
	}
	return a
}

func (t *Truth) judgeCells(a *Accuracy, ion int, height float64, measured func(sample int) float64) {
	var areas, strong, all []float64
	for s := range t.Samples {
		areas = append(areas, t.areas[s][ion])
	}
	for s, area := range areas {
		if area == 0 {
			continue
		}
		all = append(all, measured(s)/area)
		if height*area/slices.Max(areas) >= ClearHeight*t.Floor {
			strong = append(strong, measured(s)/area)
		}
	}
	count := func(share *Share, ratios []float64) {
		median := Quantile(ratios, 0.5)
		for i := 0; i < len(ratios) && len(ratios) > 1; i++ { // one cell alone has no ratio
			share.Add(math.Abs(ratios[i]/median-1) <= 0.2)
		}
	}
	count(&a.Cells, strong)
	count(&a.AllCells, all)
}
