package qc

import (
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/elute-ms/elute/internal/ms"
)

const (
	// leastPooled is the fewest pooled QCs that give a coefficient of variation.
	leastPooled = 3
	// carried is how many of the strongest features measure a blank's carry-over.
	carried = 100
	// profiled is how many of them make the principal components.
	profiled = 500
)

// Features gathers the metrics that need a study's feature table, row by row.
type Features struct {
	samples []ms.Sample
	pooled  []int
	blanks  []blank
	cells   [][ms.Detected + 1]float64 // for each run, by origin
	cvs     []float64
	// strongest holds the features that the components are of.
	strongest []profile
}

// profile is a feature's quantity in each run that is no blank.
type profile struct {
	mz, rt, mean float64
	quantities   []float64
}

const (
	unordered  = -1 // a blank is then held against the mean of the other runs
	noneBefore = -2
)

type blank struct {
	run int
	// before is the last run injected before it that is no blank, or unordered, or noneBefore.
	before int
	// strongest holds the amount of features in that run, and the share of it in the blank.
	strongest [][2]float64
}

// NewFeatures starts on a study.
func NewFeatures(samples []ms.Sample) *Features {
	f := &Features{samples: samples, cells: make([][ms.Detected + 1]float64, len(samples))}
	for i, s := range samples {
		if s.Role == ms.RoleQC {
			f.pooled = append(f.pooled, i)
		}
		if s.Role != ms.RoleBlank {
			continue
		}
		b, latest := blank{run: i, before: noneBefore}, 0
		if s.Order == 0 {
			b.before = unordered
		}
		for k, other := range samples {
			if other.Role != ms.RoleBlank && other.Order < s.Order && other.Order > latest {
				b.before, latest = k, other.Order
			}
		}
		f.blanks = append(f.blanks, b)
	}
	return f
}

// HasControls reports whether the study has runs by which to judge its features.
func (f *Features) HasControls() bool { return len(f.pooled) >= leastPooled || len(f.blanks) > 0 }

// Add takes in a feature, with its quantity in each run. It returns its coefficient of variation
// in the pooled QCs, and the largest share of it that a blank has of the run before.
func (f *Features) Add(feature *ms.Feature, quantities []float64) (cv, carryOver float64) {
	var sum, n float64
	peaks := feature.Peaks
	for i := range peaks {
		if f.cells[i][peaks[i].Origin]++; f.samples[i].Role != ms.RoleBlank && !math.IsNaN(quantities[i]) {
			sum, n = sum+quantities[i], n+1
		}
	}
	f.keepProfile(feature, quantities, sum/n)
	var pooled []float64
	for _, i := range f.pooled {
		if !math.IsNaN(quantities[i]) {
			pooled = append(pooled, quantities[i])
		}
	}
	if cv, carryOver = missing, missing; len(pooled) >= leastPooled && mean(pooled) > 0 {
		cv = deviation(pooled) / mean(pooled)
		f.cvs = append(f.cvs, cv)
	}
	for k := range f.blanks {
		b, before := &f.blanks[k], missing
		if b.before == unordered {
			before = sum / n
		} else if b.before >= 0 && peaks[b.before].Origin == ms.Detected {
			before = quantities[b.before]
		}
		if share := over(quantities[b.run], before); !math.IsNaN(share) {
			if b.strongest = append(b.strongest, [2]float64{before, share}); len(b.strongest) > 2*carried {
				b.trim()
			}
			if !(share <= carryOver) {
				carryOver = share
			}
		}
	}
	return cv, carryOver
}

func (f *Features) keepProfile(feature *ms.Feature, quantities []float64, mean float64) {
	place := sort.Search(len(f.strongest), func(i int) bool { return f.strongest[i].mean < mean })
	if place == profiled || !(mean > 0) {
		return
	}
	p := profile{feature.MZ, feature.RT, mean, nil}
	for i, x := range quantities {
		if f.samples[i].Role != ms.RoleBlank {
			p.quantities = append(p.quantities, x)
		}
	}
	f.strongest = slices.Insert(f.strongest, place, p)
	f.strongest = f.strongest[:min(len(f.strongest), profiled)]
}

// Components returns those of the strongest features' logs, and each run's scores; a blank has none.
func (f *Features) Components() ([]Component, [][]float64) {
	// Added before the log, this share of the mean keeps one zero from deciding a component.
	const cushion = 0.02
	var labels []string
	var centred [][]float64
	for _, p := range f.strongest {
		var logs []float64
		for _, x := range p.quantities {
			if math.IsNaN(x) {
				x = p.mean
			}
			logs = append(logs, math.Log2(x+cushion*p.mean))
		}
		labels, centred = append(labels, fmt.Sprintf("m/z %.4f at %.2f min", p.mz, p.rt)), append(centred, shares(logs, mean(logs), 1))
	}
	found, scores := components(labels, centred)
	byRun := make([][]float64, len(f.samples))
	for i := 0; i < len(f.samples) && len(scores) > 0; i++ {
		if f.samples[i].Role != ms.RoleBlank {
			byRun[i], scores = scores[0], scores[1:]
		}
	}
	return found, byRun
}

func (b *blank) trim() {
	slices.SortFunc(b.strongest, func(x, y [2]float64) int { return slices.Compare(y[:], x[:]) })
	b.strongest = b.strongest[:min(len(b.strongest), carried)]
}

// MedianCV returns that of the features in the pooled QCs, or NaN.
func (f *Features) MedianCV() float64 { return median(f.cvs) }

// Values returns the metrics of a run. None has a term.
func (f *Features) Values(run int) []Value {
	var m measurer
	cells := &f.cells[run]
	m.add("numberFeatures", none, "", nil, cells[ms.Detected])
	m.add("filledFraction", none, "", nil, cells[ms.Filled]/(cells[ms.Detected]+cells[ms.Filled]+cells[ms.Absent]))
	if k := slices.IndexFunc(f.blanks, func(b blank) bool { return b.run == run }); k >= 0 {
		var shares []float64
		f.blanks[k].trim()
		for _, s := range f.blanks[k].strongest {
			shares = append(shares, s[1])
		}
		m.add("carryOver", none, "", nil, median(shares))
	}
	return m.values
}
