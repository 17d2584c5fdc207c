package pipeline

import (
	"math"

	"github.com/elute-ms/elute/internal/format/table"
	"github.com/elute-ms/elute/internal/tracer"
	"github.com/elute-ms/elute/internal/whole"
)

// labellingWriter writes the corrected isotopologues, for run and correct alike.
type labellingWriter struct {
	samples                            []string
	labelling, enrichment, transitions *table.Writer
	compounds, misfits                 int
}

// labellingFiles are a labellingWriter's. transitions may be nil if there are none.
type labellingFiles struct{ labelling, enrichment, transitions *whole.File }

func newLabellingWriter(files labellingFiles, samples []string) *labellingWriter {
	w := &labellingWriter{samples: samples, labelling: table.NewWriter(files.labelling.Writer), enrichment: table.NewWriter(files.enrichment.Writer)}
	w.labelling.Text("compound", "isotope", "sample", "measured", "corrected", "fraction", "flag", "id").End()
	w.enrichment.Text("compound", "sample", "tracer", "mean_enrichment", "pool", "misfit", "flag", "id").End()
	if files.transitions != nil {
		w.transitions = table.NewWriter(files.transitions.Writer)
		w.transitions.Text("compound", "isotope", "product_isotope", "sample", "measured", "corrected", "fraction", "flag", "id").End()
	}
	return w
}

func (w *labellingWriter) add(compound, id string, r *tracer.Result) {
	w.compounds++
	// The transitions of one precursor are one isotopologue.
	var names []string
	channels, reported := map[string][]int{}, r.Reported()
	for _, j := range reported {
		name := r.Name(r.Channels[j].Labels)
		if channels[name] == nil {
			names = append(names, name)
		}
		channels[name] = append(channels[name], j)
		for i := 0; i < len(w.samples) && r.Channels[j].Product != nil; i++ {
			writeAmounts(w.transitions.Text(compound, name, r.Name(r.Channels[j].Product), w.samples[i]), r, i, []int{j}).Text(id).End()
		}
	}
	for _, name := range names {
		for i, sample := range w.samples {
			writeAmounts(w.labelling.Text(compound, name, sample), r, i, channels[name]).Text(id).End()
		}
	}
	poor := false
	for i := range r.Samples {
		s := &r.Samples[i]
		for k, t := range r.Tracers {
			w.enrichment.Text(compound, w.samples[i], t.Name).Number(r.Enrichment(s, k), s.Pool, s.Misfit).Text(r.Flags(i, reported), id).End()
		}
		poor = poor || s.FitsPoorly()
	}
	if poor {
		w.misfits++
	}
}

// writeAmounts adds the sums over some channels of a sample, and their flags.
func writeAmounts(w *table.Writer, r *tracer.Result, sample int, channels []int) *table.Writer {
	s, measured, corrected := &r.Samples[sample], math.NaN(), math.NaN()
	for _, j := range channels {
		if !math.IsNaN(s.Measured[j]) {
			if math.IsNaN(measured) {
				measured, corrected = 0, 0
			}
			measured, corrected = measured+s.Measured[j], corrected+s.Corrected[j]
		}
	}
	return w.Number(measured, corrected, s.Fraction(corrected)).Text(r.Flags(sample, channels))
}
