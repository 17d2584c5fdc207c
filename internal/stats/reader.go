package stats

import (
	"context"
	"math"

	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/result"
)

// reader reads the compared cells of a table, each row once.
type reader struct {
	ctx      context.Context
	table    *result.View
	compared []int  // columns, set after set
	drift    *drift // nil if there is none to correct
	rows     map[int]cells
}

// cells are a feature's quantities in the compared samples. None is negative.
type cells struct {
	values   []float64
	drifting bool // its drift was to be corrected, and could not be
}

func (r *reader) row(id int) (cells, error) {
	if row, known := r.rows[id]; known || r.ctx.Err() != nil {
		return row, r.ctx.Err()
	}
	all, err := r.table.Quantities(id)
	if err != nil {
		return cells{}, err
	}
	for i, v := range all {
		if all[i] = max(v, 0); math.IsInf(v, 0) {
			all[i] = math.NaN()
		}
	}
	row := cells{values: make([]float64, len(r.compared)), drifting: r.drift != nil && !r.drift.correct(all)}
	for k, i := range r.compared {
		row.values[k] = all[i]
	}
	r.rows[id] = row
	return row, nil
}

// passes applies the blind filters to a feature with its normalised values.
func (r *reader) passes(id int, values []float64, b *Before) (bool, error) {
	intense := b.MinIntensity == 0
	for _, v := range values {
		intense = intense || v >= b.MinIntensity
	}
	if !intense || b.MinGood == 0 {
		return intense, nil
	}
	peaks, err := r.table.Peaks(id)
	if err != nil {
		return false, err
	}
	good := 0
	for _, i := range r.compared {
		if p := &peaks[i]; p.Origin == ms.Edited || p.Origin == ms.Detected && p.Quality >= b.GoodQuality {
			good++
		}
	}
	return good >= b.MinGood, nil
}
