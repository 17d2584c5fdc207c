package pipeline

import (
	"bufio"
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/elute-ms/elute/internal/annotate"
	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/format/table"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/qc"
	"github.com/elute-ms/elute/internal/quality"
	"github.com/elute-ms/elute/internal/result"
	"github.com/elute-ms/elute/internal/store"
	"github.com/elute-ms/elute/internal/target"
	"github.com/elute-ms/elute/internal/whole"
)

// featureWriter writes the tables that have a row for each feature. An ion's
// relatives may lie in any band, so the first columns of features.csv must wait
// for the last band. The samples' columns, which are the bulk, wait on disk.
type featureWriter struct {
	*study
	features, origins, inputs, cells *whole.File
	originRows, inputRows, cellRows  *table.Writer
	// controls is nil in a study without blanks or pooled QCs.
	controls    *whole.File
	controlRows *table.Writer
	tally       *qc.Features
	quantities  []float64
	store       *store.Writer
	keptAs      string // the name that the earlier table has now, if it was kept

	rows []target.Row // without their peaks
	// ions are those of the survey scans, and ionRows their rows.
	ions    []annotate.Ion
	ionRows []int
	// listed holds the ions that a list has claimed, by m/z.
	listed []annotate.Ion
	// spectra holds each row's MS2 spectrum. It is nil in a study without any.
	spectra []spectrum
}

func (w *featureWriter) begin() {
	w.originRows, w.inputRows, w.cellRows = table.NewWriter(w.origins.Writer), table.NewWriter(w.inputs.Writer), table.NewWriter(w.cells.Writer)
	w.originRows.Text("id").Text(w.names()...).End()
	w.inputRows.Text("id")
	for _, input := range quality.Inputs() {
		w.inputRows.Text(input.Name)
	}
	w.inputRows.End()
	if w.controls != nil {
		w.controlRows = table.NewWriter(w.controls.Writer)
		w.controlRows.Text("id", "cv_pooled", "carry_over").End()
	}
}

func (s *study) names() (names []string) {
	for _, r := range s.runs {
		names = append(names, r.Name)
	}
	return names
}

func (w *featureWriter) add(row target.Row) error {
	id := len(w.rows) + 1
	w.quantities = w.quantities[:0]
	for sample := range row.Peaks {
		p := &row.Peaks[sample]
		value := p.Quantity(w.Settings.Detect.Results.Quantity) * w.runs[sample].Scaling
		w.summary.Cells[p.Origin]++
		w.quantities = append(w.quantities, value)
	}
	w.cellRows.Number(w.quantities...).End()
	writeOrigins(w.originRows, id, row.Peaks)
	if cv, carryOver := w.tally.Add(&row.Feature.Feature, w.quantities); w.controls != nil {
		w.controlRows.Int(id).Number(cv, carryOver).End()
	}
	if w.Injection == (ms.Range{}) { // flow injection has no peaks to rate
		w.inputRows.Int(id).Number(row.Inputs[:]...).End()
	}
	if row.Compound == nil || row.Measured && row.Detected() > 0 && w.isUntargeted() {
		w.ions, w.ionRows = append(w.ions, annotate.NewIon(&row.Feature.Feature)), append(w.ionRows, len(w.rows))
	}
	err := w.store.Add(id, row.Peaks)
	row.Peaks = nil
	w.rows = append(dsp.Reserve(w.rows, 1), row)
	return err
}

// beginUntargeted notes which ions already have their rows.
func (w *featureWriter) beginUntargeted() {
	w.listed = slices.SortedFunc(slices.Values(w.ions), func(a, b annotate.Ion) int { return cmp.Compare(a.MZ, b.MZ) })
}

// addBand takes a band's features. It flushes, so that a full disk stops the job at once.
func (w *featureWriter) addBand(r bandResult) error {
	for reason, n := range r.dropped {
		w.summary.Dropped[reason] += n
	}
	for _, f := range r.features {
		if w.isListed(&f.Feature) {
			continue
		}
		if err := w.add(target.Row{Feature: f}); err != nil {
			return err
		}
	}
	return w.cells.Flush()
}

func (w *featureWriter) isListed(f *ms.Feature) bool {
	window := w.Settings.Detect.Traces.Tolerance().Window(f.MZ)
	for _, ion := range w.listed[sort.Search(len(w.listed), func(i int) bool { return w.listed[i].MZ >= window.Min }):] {
		if ion.MZ > window.Max {
			break
		}
		if ion.Polarity == f.Polarity && math.Abs(ion.RT-f.RT) <= target.SameApex*min(ion.Width, f.Width) {
			return true
		}
	}
	return false
}

// relate says what each row's ion is: by the list where that speaks, and otherwise by its relatives.
func (w *featureWriter) relate() []annotate.Label {
	labels := listedLabels(w.rows)
	for k, l := range annotate.Relate(w.ions, w.Settings.Detect.Traces.Tolerance(), w.Injection == ms.Range{}) {
		if i, parent := w.ionRows[k], w.ionRows[l.Parent]; w.rows[i].Compound == nil {
			if l.Parent = parent; w.rows[parent].Compound != nil {
				// It was read against one isotopologue, as if that were a molecule of its own.
				l.Parent, l.Isotope, l.Mass = labels[parent].Parent, chem.JoinIsotopes(labels[parent].Isotope, l.Isotope), cmp.Or(labels[parent].Mass, l.Mass)
			}
			labels[i] = l
		}
	}
	return labels
}

// complete returns the rows as they are stored.
func (w *featureWriter) complete() ([]result.Feature, error) {
	features := w.featuresOf(w.rows, w.relate(), w.spectra, 1)
	return features, w.finishTable(features)
}

// writeTable writes features.csv.
func (w *featureWriter) writeTable(features []result.Feature) error {
	waiting, err := w.cells.ReadBack()
	if err != nil {
		return err
	}
	cells, out := bufio.NewReader(waiting), newWideTable(w.features.Writer, features, w.spectra != nil, w.names())
	for i := range features {
		line, err := cells.ReadBytes('\n')
		if err != nil {
			return err
		}
		out.begin(&features[i]).EndWith(line)
		w.count(&w.rows[i], features[i].Leads())
	}
	return nil
}

func (w *featureWriter) count(row *target.Row, heads bool) {
	if row.Lead && row.Candidate <= 1 {
		w.summary.Compounds[row.Status]++
	}
	if row.Compound == nil || row.Candidate > 0 {
		if w.summary.Features++; heads {
			w.summary.Clusters++
		}
	}
}
