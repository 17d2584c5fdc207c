package qc

import (
	"math"
	"slices"

	"github.com/elute-ms/elute/internal/ms"
)

const (
	// leastPooled is the fewest pooled QCs that give a coefficient of variation.
	leastPooled = 3
	// carried is how many of the strongest features measure a blank's carry-over.
	carried = 100
)

// Features gathers the metrics that need a study's feature table, row by row.
type Features struct {
	samples []ms.Sample
	pooled  []int
	blanks  []blank
	cells   [][ms.Detected + 1]float64 // for each run, by origin
	cvs     []float64
}

type blank struct {
	run int
	// before is the last other run that was injected before it, -1 if the order is unknown, or else -2.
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
		b, latest := blank{run: i, before: -1 - min(s.Order, 1)}, 0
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
func (f *Features) Add(peaks []ms.Peak, quantities []float64) (cv, carryOver float64) {
	var sum, n float64
	for i := range peaks {
		if f.cells[i][peaks[i].Origin]++; f.samples[i].Role != ms.RoleBlank && !math.IsNaN(quantities[i]) {
			sum, n = sum+quantities[i], n+1
		}
	}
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
		if b.before == -1 {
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
