package qc

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/ms"
)

// Wide gathers the values of runs into a table with a row for each. Its zero value is ready.
type Wide struct {
	Columns []Column
	places  map[columnKey]int
	metrics []Value // of each column, without numbers
}

type columnKey struct {
	metric, args, element string
	level                 int
}

// Row lays a run's values out by column, and adds the columns that are new. Those of single transitions are left out.
func (w *Wide) Row(values []Value) []float64 {
	if w.places == nil {
		w.places = map[columnKey]int{}
	}
	row := slices.Repeat([]float64{missing}, len(w.Columns))
	for i := range values {
		v := &values[i]
		for k := 0; k < len(v.Numbers) && !v.OfTransition(); k++ {
			key := columnKey{v.Metric, v.Args, v.Element(k), v.Level}
			place, known := w.places[key]
			if !known {
				place, w.places[key] = len(row), len(row)
				w.Columns, row = append(w.Columns, newColumn(key, v.Term)), append(row, 0)
				w.metrics = append(w.metrics, Value{Metric: v.Metric, Term: v.Term})
			}
			row[place] = v.Numbers[k]
		}
	}
	return row
}

// Chosen returns the places of the columns whose metrics pass a test.
func (w *Wide) Chosen(test func(*Value) bool) (places []int) {
	for i := range w.metrics {
		if test(&w.metrics[i]) {
			places = append(places, i)
		}
	}
	return places
}

func newColumn(key columnKey, term Term) Column {
	var parts []string
	if key.level > 0 {
		parts = append(parts, fmt.Sprint("MS", key.level))
	}
	for arg := range strings.SplitSeq(key.args, ",") {
		switch name, value, _ := strings.Cut(arg, "="); {
		case arg == "" || arg == identifiedArg[allScans] || arg == "relative=TRUE":
		case name == "relative":
			parts = append(parts, "seconds")
		default:
			parts = append(parts, value)
		}
	}
	if key.element != "" {
		parts = append(parts, key.element)
	}
	m := catalogue[key.metric]
	c := Column{Name: strings.Join(append([]string{key.metric}, parts...), "_"), Label: m.label, Unit: m.unit, Accession: term.String(), Key: m.key}
	if parts != nil {
		c.Label += " (" + strings.Join(parts, ", ") + ")"
	}
	return c
}

// AddComponents gives a report the principal components of its metrics. Blanks are left out, as they would make the first their own.
func (r *Report) AddComponents() {
	const most, drivers, leastRuns = 3, 3, 3
	var runs []*RunReport
	for i := range r.Runs {
		if r.Runs[i].Values != nil && r.Runs[i].Role != ms.RoleBlank {
			runs = append(runs, &r.Runs[i])
		}
	}
	var labels []string
	var standardised []float64
	for k, c := range r.Columns {
		if z := standardise(runs, k); z != nil {
			labels, standardised = append(labels, c.Label), append(standardised, z...)
		}
	}
	if len(runs) < leastRuns || len(labels) < 2 {
		return
	}
	data := mat.NewDense(len(labels), len(runs), standardised).T()
	var pc stat.PC
	if !pc.PrincipalComponents(data, nil) {
		return
	}
	var loadings mat.Dense
	pc.VectorsTo(&loadings)
	variances, total := pc.VarsTo(nil), 0.0
	for _, v := range variances {
		total += v
	}
	for k := range min(most, len(variances), len(runs)-1) {
		loading, order := loadings.ColView(k), make([]int, len(labels))
		for i := range order {
			order[i] = i
		}
		slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(math.Abs(loading.AtVec(j)), math.Abs(loading.AtVec(i))) })
		c := Component{Share: variances[k] / total}
		for _, i := range order[:min(drivers, len(order))] {
			c.Drivers = append(c.Drivers, labels[i])
		}
		r.Components = append(r.Components, c)
		var scores mat.VecDense
		scores.MulVec(data, loading)
		for i, run := range runs { // a component's sign is arbitrary, so its first driver sets it
			run.Scores = append(run.Scores, scores.AtVec(i)*math.Copysign(1, loading.AtVec(order[0])))
		}
	}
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
