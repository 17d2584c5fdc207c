package pipeline

import (
	"bufio"
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/elute-ms/elute/internal/annotate"
	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/detect"
	"github.com/elute-ms/elute/internal/format/table"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/qc"
	"github.com/elute-ms/elute/internal/quality"
	"github.com/elute-ms/elute/internal/store"
	"github.com/elute-ms/elute/internal/target"
	"github.com/elute-ms/elute/internal/whole"
)

// The columns of features.csv before those of the samples. The middle three groups are there only where they apply.
var (
	ionColumns        = []string{"id", "mz", "rt", "rt_min", "rt_max", "polarity", "quality", "compound", "isotope", "adduct", "cluster", "charge", "neutral_mass"}
	listColumns       = []string{"status", "candidate", "expected_mz", "expected_rt", "error_ppm", "error_rt", "formula", "compound_id", "category", "note"}
	transitionColumns = []string{"precursor_mz", "product_mz", "energy"}
	spectrumColumns   = []string{"ms2_scans", "precursor_purity", "match", "match_score"}
	cellColumns       = []string{"detected", "signal_to_blank", "rank"}
)

func reservedNames() []string {
	return slices.Concat(ionColumns, listColumns, transitionColumns, spectrumColumns, cellColumns)
}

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
	w.cellRows.Int(row.Detected()).Number(row.SignalToBlank, row.Rank)
	w.originRows.Int(id)
	w.quantities = w.quantities[:0]
	for sample := range row.Peaks {
		p := &row.Peaks[sample]
		value := p.Quantity(w.Settings.Detect.Results.Quantity) * w.runs[sample].Scaling
		w.summary.Cells[p.Origin]++
		w.quantities = append(w.quantities, value)
		w.originRows.Text(p.Origin.String())
	}
	w.cellRows.Number(w.quantities...).End()
	w.originRows.End()
	if cv, carryOver := w.tally.Add(&row.Feature.Feature, w.quantities); w.controls != nil {
		w.controlRows.Int(id).Number(cv, carryOver).End()
	}
	if w.injection == (ms.Range{}) { // flow injection has no peaks to rate
		w.inputRows.Int(id).Number(row.Inputs[:]...).End()
	}
	if row.Compound == nil || row.Measured && row.Detected() > 0 && w.isUntargeted() {
		w.ions, w.ionRows = append(w.ions, annotate.NewIon(&row.Feature.Feature)), append(w.ionRows, len(w.rows))
	}
	err := w.store.Add(id, row.Peaks)
	row.Peaks = nil
	w.rows = append(w.rows, row)
	return err
}

// beginUntargeted notes which ions already have their rows.
func (w *featureWriter) beginUntargeted() {
	w.listed = slices.SortedFunc(slices.Values(w.ions), func(a, b annotate.Ion) int { return cmp.Compare(a.MZ, b.MZ) })
}

// addBand takes a band's features. It flushes, so that a full disk stops the job at once.
func (w *featureWriter) addBand(features []detect.Feature) error {
	for _, f := range features {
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
		if ion.Polarity == f.Polarity && math.Abs(ion.RT-f.RT) <= 0.6*min(ion.Width, f.Width) {
			return true
		}
	}
	return false
}

// relate says what each row's ion is: by the list where that speaks, and otherwise by its relatives.
func (w *featureWriter) relate() []annotate.Label {
	labels, lead := make([]annotate.Label, len(w.rows)), 0
	for i, row := range w.rows {
		if row.Lead {
			lead = i
		}
		labels[i] = annotate.Label{Isotope: row.Isotope, Adduct: row.Adduct, Charge: row.Charge, Mass: row.Mass, Parent: lead}
	}
	for k, l := range annotate.Relate(w.ions, w.Settings.Detect.Traces.Tolerance(), w.injection == ms.Range{}) {
		if i, parent := w.ionRows[k], w.ionRows[l.Parent]; w.rows[i].Compound == nil {
			if l.Parent = parent; w.rows[parent].Compound != nil {
				l.Parent = labels[parent].Parent
			}
			labels[i] = l
		}
	}
	return labels
}

// finish writes features.csv.
func (w *featureWriter) finish() error {
	waiting, err := w.cells.ReadBack()
	if err != nil {
		return err
	}
	listed := slices.ContainsFunc(w.rows, func(r target.Row) bool { return r.Compound != nil })
	monitored := slices.ContainsFunc(w.rows, func(r target.Row) bool { return r.Transition.Q1 > 0 })
	cells, out := bufio.NewReader(waiting), table.NewWriter(w.features.Writer)
	if out.Text(ionColumns...); listed {
		out.Text(listColumns...)
	}
	if monitored {
		out.Text(transitionColumns...)
	}
	if w.spectra != nil {
		out.Text(spectrumColumns...)
	}
	out.Text(cellColumns...).Text(w.names()...).End()
	labels := w.relate()
	for i, l := range labels {
		row := &w.rows[i]
		out.Int(i+1).MZ(row.MZ).Number(row.RT, row.RTMin, row.RTMax).Text(row.Polarity.String()).Number(row.Quality).Text(w.nameOf(i), l.Isotope, l.Adduct)
		out.Int(l.Parent + 1).Number(orNone(float64(l.Charge) * cmp.Or(float64(row.Polarity), 1))).MZ(orNone(l.Mass))
		if listed {
			writeListing(out, row)
		}
		if t := row.Transition; monitored {
			out.MZ(orNone(t.Q1)).MZ(orNone(t.Q3)).Number(orNone(t.Energy))
		}
		if w.spectra != nil {
			w.spectra[i].writeColumns(out, w.Settings.Spectra.Score)
		}
		line, err := cells.ReadBytes('\n')
		if err != nil {
			return err
		}
		out.EndWith(line)
		w.count(row, l.Parent == i)
	}
	return w.finishTable(labels)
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

// nameOf returns a row's compound: the list's, or else the library's.
func (w *featureWriter) nameOf(i int) string {
	matched := w.spectra != nil && len(w.spectra[i].matches) > 0
	switch c := w.rows[i].Compound; {
	case c != nil && (!w.rows[i].Unnamed || !matched):
		return c.Name
	case matched:
		return w.spectra[i].matches[0].Name
	}
	return ""
}

// orNone makes an empty cell of a zero.
func orNone(x float64) float64 { return cmp.Or(x, math.NaN()) }

func writeListing(out *table.Writer, row *target.Row) {
	c := cmp.Or(row.Compound, &chem.Compound{})
	out.Text(row.Status.String()).Number(orNone(float64(row.Candidate))).MZ(orNone(row.ExpectedMZ))
	out.Number(orNone(c.RT), row.Error(row.MZ), row.RT-orNone(c.RT)).Text(c.Formula.String(), c.ID, c.Category, row.Note)
}

// writeReview lists each compound once, with those that need a look first.
func writeReview(out *table.Writer, rows []target.Row) {
	out.Text("compound", "status", "note", "id", "mz", "rt", "expected_mz", "expected_rt", "error_ppm", "error_rt", "quality").End()
	for _, status := range []target.Status{target.Ambiguous, target.Absent, target.Sure} {
		for i := range rows {
			if r := &rows[i]; r.Lead && r.Candidate <= 1 && r.Status == status {
				out.Text(r.Compound.Name, status.String(), r.Note).Int(i + 1).MZ(r.MZ).Number(r.RT).MZ(orNone(r.ExpectedMZ))
				out.Number(orNone(r.Compound.RT), orNone(r.SumError), r.RT-orNone(r.Compound.RT), r.Quality).End()
			}
		}
	}
}
