package stats

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/result"
)

// factors returns what each compared sample is multiplied by.
func (r *reader) factors(n *Normalisation) ([]float64, error) {
	factors := slices.Repeat([]float64{1}, len(r.compared))
	if n.Normalise == "scaling" || n.Normalise == "standard" {
		for k, i := range r.compared {
			factors[k] = cmp.Or(r.table.Columns[i].Scaling, 1)
		}
	}
	if n.Normalise == "scaling" || n.Normalise == "none" {
		return factors, nil
	}
	sizes, err := r.sizes(n)
	if err != nil {
		return nil, err
	}
	usual := dsp.Median(slices.Clone(sizes))
	for k, size := range sizes {
		if !(size > 0) {
			return nil, fmt.Errorf("%s cannot be normalised, as its %s is zero or unmeasured; leave it out of its set with --samples, or normalise otherwise",
				r.table.Columns[r.compared[k]].Name, n.Normalise)
		}
		factors[k] *= usual / size
	}
	return factors, nil
}

// sizes returns how much each compared sample holds, by the measure of the normalisation.
func (r *reader) sizes(n *Normalisation) ([]float64, error) {
	if n.Normalise == "standard" {
		id, err := findStandard(r.table.Features, n.Standard)
		if err != nil {
			return nil, err
		}
		row, err := r.row(id)
		return slices.Clone(row.values), err
	}
	// A feature that some run did not scan would make that run look weak.
	var rows [][]float64
	for i := range r.table.Features {
		f := &r.table.Features[i]
		row, err := r.row(f.ID)
		if err != nil {
			return nil, err
		}
		if f.Mark != result.Bad && !slices.ContainsFunc(row.values, math.IsNaN) {
			rows = append(rows, row.values)
		}
	}
	if rows == nil {
		return nil, errors.New("no feature was scanned in all the compared samples, so they cannot be normalised by their " + n.Normalise)
	}
	return sampleSizes(rows, n.Normalise), nil
}

// sampleSizes returns each column's total, median or probabilistic quotient. That is the median of its
// ratios to the median sample (Dieterle and others 2006).
// The last two rest on the features that most samples have.
func sampleSizes(rows [][]float64, measure string) []float64 {
	sizes := make([]float64, len(rows[0]))
	if measure == "total" {
		for _, row := range rows {
			floats.Add(sizes, row)
		}
		return sizes
	}
	var common [][]float64
	var reference, scratch []float64
	for _, row := range rows {
		if 2*floats.Count(func(v float64) bool { return v > 0 }, row) > len(row) {
			scratch = append(scratch[:0], row...)
			common, reference = append(common, row), append(reference, dsp.Median(scratch))
		}
	}
	for k := range sizes {
		scratch = scratch[:0]
		for i, row := range common {
			if measure == "median" {
				scratch = append(scratch, row[k])
			} else if row[k] > 0 {
				scratch = append(scratch, row[k]/reference[i])
			}
		}
		sizes[k] = dsp.Median(scratch)
	}
	return sizes
}

func findStandard(features []result.Feature, name string) (id int, err error) {
	var ids []string
	for i := range features {
		switch f := &features[i]; {
		case strconv.Itoa(f.ID) == name:
			return f.ID, nil
		case strings.EqualFold(f.Compound, name):
			id, ids = f.ID, append(ids, strconv.Itoa(f.ID))
		}
	}
	switch len(ids) {
	case 0:
		return 0, fmt.Errorf("the standard %q is neither the id nor the compound of a feature in the table", name)
	case 1:
		return id, nil
	}
	return 0, fmt.Errorf("the standard %q may mean the features %s; give one of those ids", name, strings.Join(ids, ", "))
}
