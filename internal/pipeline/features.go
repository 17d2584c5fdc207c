package pipeline

import (
	"bufio"
	"cmp"
	"math"

	"github.com/elute-ms/elute/internal/annotate"
	"github.com/elute-ms/elute/internal/detect"
	"github.com/elute-ms/elute/internal/format/table"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/quality"
	"github.com/elute-ms/elute/internal/whole"
)

// featureColumns are the columns of features.csv before those of the samples.
func featureColumns() []string {
	return []string{
		"id", "mz", "rt", "rt_min", "rt_max", "polarity", "quality", "compound", "isotope", "adduct",
		"cluster", "charge", "neutral_mass", "detected", "signal_to_blank", "rank",
	}
}

// featureWriter writes the tables that have a row for each feature. An ion's
// relatives may lie in any band, so the first columns of features.csv must wait
// for the last band. The samples' columns, which are the bulk, wait on disk.
type featureWriter struct {
	*study
	features, origins, inputs, cells *whole.File
	originRows, inputRows, cellRows  *table.Writer
	heads                            []ms.Feature // without their peaks
	ions                             []annotate.Ion
}

func (w *featureWriter) begin() {
	w.originRows, w.inputRows, w.cellRows = table.NewWriter(w.origins.Writer), table.NewWriter(w.inputs.Writer), table.NewWriter(w.cells.Writer)
	w.originRows.Text("id").Text(w.names()...).End()
	w.inputRows.Text("id")
	for _, input := range quality.Inputs() {
		w.inputRows.Text(input.Name)
	}
	w.inputRows.End()
}

func (s *study) names() (names []string) {
	for _, r := range s.runs {
		names = append(names, r.Name)
	}
	return names
}

// add takes a band's features. It flushes, so that a full disk stops the job at once.
func (w *featureWriter) add(features []detect.Feature) error {
	for i := range features {
		f := &features[i]
		w.summary.Features++
		w.cellRows.Int(f.Detected()).Number(f.SignalToBlank, f.Rank)
		w.originRows.Int(w.summary.Features)
		for sample := range f.Peaks {
			p, value := &f.Peaks[sample], math.NaN()
			if p.Origin != ms.Unscanned {
				value = w.Settings.Detect.Results.Of(p) * w.runs[sample].Scaling
			}
			w.summary.Cells[p.Origin]++
			w.cellRows.Number(value)
			w.originRows.Text(p.Origin.String())
		}
		w.cellRows.End()
		w.originRows.End()
		if w.injection == (ms.Range{}) { // flow injection has no peaks to rate
			w.inputRows.Int(w.summary.Features).Number(f.Inputs[:]...).End()
		}
		w.ions = append(w.ions, annotate.NewIon(&f.Feature))
		f.Peaks = nil
		w.heads = append(w.heads, f.Feature)
	}
	return w.cells.Flush()
}

// finish relates the ions, and writes features.csv.
func (w *featureWriter) finish() error {
	labels := annotate.Relate(w.ions, w.Settings.Detect.Traces.Tolerance(), w.injection == ms.Range{})
	waiting, err := w.cells.ReadBack()
	if err != nil {
		return err
	}
	cells, rows := bufio.NewReader(waiting), table.NewWriter(w.features.Writer)
	rows.Text(featureColumns()...).Text(w.names()...).End()
	for i, f := range w.heads {
		l := labels[i]
		rows.Int(i+1).MZ(f.MZ).Number(f.RT, f.RTMin, f.RTMax).Text(f.Polarity.String()).Number(f.Quality).Text("", l.Isotope, l.Adduct)
		rows.Int(l.Parent + 1).Number(cmp.Or(float64(l.Charge)*cmp.Or(float64(f.Polarity), 1), math.NaN())).MZ(cmp.Or(l.Mass, math.NaN()))
		line, err := cells.ReadBytes('\n')
		if err != nil {
			return err
		}
		rows.EndWith(line)
		if l.Parent == i {
			w.summary.Clusters++
		}
	}
	return nil
}
