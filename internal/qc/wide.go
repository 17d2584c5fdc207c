package qc

import (
	"fmt"
	"slices"
	"strings"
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
		for k := 0; k < len(v.Numbers) && !v.ofTransition(); k++ {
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
