package pipeline

import (
	"math"
	"slices"
	"strings"

	"github.com/elute-ms/elute/internal/format/table"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/result"
	"github.com/elute-ms/elute/internal/target"
	"github.com/elute-ms/elute/internal/tracer"
	"github.com/elute-ms/elute/internal/whole"
)

// labellingOf sums a compound's channels up into its isotopologues. The transitions of one precursor are one.
func labellingOf(r *tracer.Result) *result.Labelling {
	l, reported := &result.Labelling{}, r.Reported()
	var channels [][]int // of each isotope
	places := map[string]int{}
	for _, j := range reported {
		name := r.Name(r.Channels[j].Labels)
		if _, known := places[name]; !known {
			places[name], l.Isotopes, channels = len(channels), append(l.Isotopes, result.Isotope{Name: name}), append(channels, nil)
		}
		if channels[places[name]] = append(channels[places[name]], j); r.Channels[j].Product != nil {
			l.Isotopes, channels = append(l.Isotopes, result.Isotope{Name: name, Product: r.Name(r.Channels[j].Product)}), append(channels, []int{j})
		}
	}
	for _, t := range r.Tracers {
		l.Tracers = append(l.Tracers, t.Name)
	}
	for i := range r.Samples {
		s := &r.Samples[i]
		one := result.Labelled{Pool: result.Number(s.Pool), Misfit: result.Number(s.Misfit), Flag: r.Flags(i, reported)}
		for _, some := range channels {
			measured, corrected := amounts(s, some)
			one.Measured, one.Corrected = append(one.Measured, measured), append(one.Corrected, corrected)
			one.Fraction, one.Flags = append(one.Fraction, s.Fraction(corrected)), append(one.Flags, r.Flags(i, some))
		}
		for k := range r.Tracers {
			one.Enrichment = append(one.Enrichment, r.Enrichment(s, k))
		}
		l.Samples = append(l.Samples, one)
	}
	return l
}

// amounts returns the sums over some channels of a sample, or NaN if none was measured.
func amounts(s *tracer.Sample, channels []int) (measured, corrected float64) {
	measured, corrected = math.NaN(), math.NaN()
	for _, j := range channels {
		if !math.IsNaN(s.Measured[j]) {
			if math.IsNaN(measured) {
				measured, corrected = 0, 0
			}
			measured, corrected = measured+s.Measured[j], corrected+s.Corrected[j]
		}
	}
	return measured, corrected
}

// labellingWriter writes the corrected isotopologues, for run, correct and an edit alike.
type labellingWriter struct {
	samples                            []ms.Sample
	labelling, enrichment, transitions *table.Writer
}

// labellingFiles are a labellingWriter's. transitions may be nil if there are none.
type labellingFiles struct{ labelling, enrichment, transitions *whole.File }

func newLabellingWriter(files labellingFiles, samples []ms.Sample) *labellingWriter {
	w := &labellingWriter{samples: samples, labelling: table.NewWriter(files.labelling.Writer), enrichment: table.NewWriter(files.enrichment.Writer)}
	w.labelling.Text("compound", "isotope", "sample", "measured", "corrected", "fraction", "flag", "id").End()
	w.enrichment.Text("compound", "sample", "tracer", "mean_enrichment", "pool", "misfit", "flag", "id").End()
	if files.transitions != nil {
		w.transitions = table.NewWriter(files.transitions.Writer)
		w.transitions.Text("compound", "isotope", "product_isotope", "sample", "measured", "corrected", "fraction", "flag", "id").End()
	}
	return w
}

// doubtsOf returns the flags that all of a compound's rows get.
func doubtsOf(status string, mark result.Mark) (doubts []string) {
	if mark == result.Bad {
		doubts = append(doubts, "marked bad")
	}
	if status != target.Sure.String() {
		doubts = append(doubts, "ambiguous")
	}
	return doubts
}

func (w *labellingWriter) add(compound, id string, l *result.Labelling, doubts []string) {
	flags := func(own string) string {
		return strings.TrimSuffix(strings.Join(append(slices.Clip(doubts), own), "; "), "; ")
	}
	each := func(write func(*result.Labelled, *ms.Sample)) {
		for i := range min(len(l.Samples), len(w.samples)) {
			if l.Samples[i].Enrichment != nil {
				write(&l.Samples[i], &w.samples[i])
			}
		}
	}
	for k, isotope := range l.Isotopes {
		each(func(s *result.Labelled, sample *ms.Sample) {
			var out *table.Writer
			if isotope.Product == "" {
				out = w.labelling.Text(compound, isotope.Name)
			} else {
				out = w.transitions.Text(compound, isotope.Name, isotope.Product)
			}
			out.Text(sample.Name).Number(s.Measured[k]*sample.Scaling, s.Corrected[k]*sample.Scaling, s.Fraction[k]).Text(flags(s.Flags[k]), id).End()
		})
	}
	each(func(s *result.Labelled, sample *ms.Sample) {
		for k, name := range l.Tracers {
			w.enrichment.Text(compound, sample.Name, name).Number(s.Enrichment[k], float64(s.Pool)*sample.Scaling, float64(s.Misfit)).Text(flags(s.Flag), id).End()
		}
	})
}
