package stats

// Drift is corrected feature by feature, after Dunn and others (2011):
//  1. Fit a robust local line (LOWESS, Cleveland 1979) to the logs of the scaled QCs, along the injection order.
//  2. Join the fits by straight lines, and hold them level before the first QC and after the last.
//  3. Divide each sample by that curve, relative to its median.

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/result"
)

// leastQCs is the fewest with which a curve does more than follow their noise.
const leastQCs = 5

type drift struct {
	orders   []float64 // of each column
	scalings []float64 // of each column
	qcs      []int     // columns, in order of injection
	span     float64
}

func newDrift(columns []result.Column, compared []int, span float64) (*drift, error) {
	d := &drift{span: span}
	named := map[int]string{}
	for i, c := range columns {
		d.orders, d.scalings = append(d.orders, float64(c.Order)), append(d.scalings, cmp.Or(c.Scaling, 1))
		if c.Role == ms.RoleQC && !c.LeftOut {
			d.qcs = append(d.qcs, i)
		}
	}
	if len(d.qcs) < leastQCs {
		return nil, fmt.Errorf("--drift needs %d pooled QCs or more, and there are %d; give them the role QC in a sheet, with --samples", leastQCs, len(d.qcs))
	}
	for _, i := range slices.Concat(d.qcs, compared) {
		c := &columns[i]
		if c.Order == 0 {
			return nil, fmt.Errorf("--drift needs the injection order, and %s has none; give a sheet with the column order, counted from 1, with --samples", c.Name)
		}
		if other, taken := named[c.Order]; taken && other != c.Name {
			return nil, fmt.Errorf("%s and %s both have the order %d; for --drift, number the injections of all batches in one sequence", other, c.Name, c.Order)
		}
		named[c.Order] = c.Name
	}
	slices.SortFunc(d.qcs, func(i, j int) int { return cmp.Compare(d.orders[i], d.orders[j]) })
	return d, nil
}

// outside counts the columns that no QC precedes, or none follows.
func (d *drift) outside(columns []int) (n int) {
	for _, i := range columns {
		if d.orders[i] < d.orders[d.qcs[0]] || d.orders[i] > d.orders[d.qcs[len(d.qcs)-1]] {
			n++
		}
	}
	return n
}

// correct corrects a feature's unscaled quantities in place, and reports whether enough QCs have it for that.
func (d *drift) correct(row []float64) bool {
	var x, y []float64
	for _, i := range d.qcs {
		if row[i] > 0 {
			x, y = append(x, d.orders[i]), append(y, math.Log(row[i]*d.scalings[i]))
		}
	}
	if len(x) < leastQCs {
		return false
	}
	curve := lowess(x, y, max(leastQCs, int(d.span*float64(len(x)))))
	level := dsp.Median(slices.Clone(curve))
	for i, order := range d.orders {
		k, _ := slices.BinarySearch(x, order)
		k = min(max(k, 1), len(x)-1)
		share := min(max((order-x[k-1])/(x[k]-x[k-1]), 0), 1)
		row[i] *= math.Exp(level - curve[k-1] - share*(curve[k]-curve[k-1]))
	}
	return true
}

// lowess returns the fit at each of the ascending x, from so many neighbours.
func lowess(x, y []float64, neighbours int) []float64 {
	// A first fit by least squares would bend to a failed QC, and then distrust its neighbours too.
	fit, trust, misses := resistantLine(x, y), make([]float64, len(x)), make([]float64, len(x))
	const rounds = 3
	for range rounds {
		for i := range x {
			misses[i] = math.Abs(y[i] - fit[i])
		}
		// No QC is an outlier for being a few per cent off, however well the others agree.
		const leastLimit = 0.2
		limit := max(6*dsp.Median(slices.Clone(misses)), leastLimit)
		for i, miss := range misses {
			w := max(0, 1-miss*miss/(limit*limit))
			trust[i] = w * w
		}
		from := 0
		for i := range x {
			for from+neighbours < len(x) && x[from+neighbours]-x[i] < x[i]-x[from] {
				from++
			}
			to := from + neighbours
			if value, ok := localLine(x[from:to], y[from:to], trust[from:to], x[i]); ok {
				fit[i] = value
			}
		}
	}
	return fit
}

// resistantLine returns a start that single outliers do not move: each point is the
// median of what its five nearest say, along the median slope among those.
func resistantLine(x, y []float64) []float64 {
	fit := make([]float64, len(x))
	var slopes, levels []float64
	for i := range x {
		from := min(max(i-leastQCs/2, 0), len(x)-leastQCs)
		slopes, levels = slopes[:0], levels[:0]
		for j := from; j < from+leastQCs; j++ {
			for k := from; k < j; k++ {
				slopes = append(slopes, (y[j]-y[k])/(x[j]-x[k]))
			}
		}
		slope := dsp.Median(slopes)
		for j := from; j < from+leastQCs; j++ {
			levels = append(levels, y[j]+slope*(x[i]-x[j]))
		}
		fit[i] = dsp.Median(levels)
	}
	return fit
}

// localLine returns the value at a place of the line with tricube weights. It fails if they rest on one point.
func localLine(x, y, trust []float64, at float64) (value float64, ok bool) {
	// The reach is a little beyond the farthest neighbour, which would else have no weight.
	reach := max(at-x[0], x[len(x)-1]-at) * (1 + 1/float64(len(x)))
	var sw, sx, sy, sxx, sxy float64
	for i := range x {
		u := (x[i] - at) / reach
		w := 1 - math.Abs(u*u*u)
		w *= w * w * trust[i]
		sw, sx, sy, sxx, sxy = sw+w, sx+w*u, sy+w*y[i], sxx+w*u*u, sxy+w*u*y[i]
	}
	spread := sw*sxx - sx*sx
	return (sxx*sy - sx*sxy) / spread, spread > 1e-9*sw*sw
}
