package export

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strings"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/pipeline"
	"github.com/elute-ms/elute/internal/result"
	"github.com/elute-ms/elute/internal/store"
)

// Source is what a format is written from. It is for one goroutine.
type Source struct {
	*result.View
	// Path is that of the study file.
	Path   string
	Traces result.TraceReader
	// Sites returns how many atoms of a row's compound its list says can be labelled, or 0 if it does not say.
	Sites func(f *result.Feature) (int, error)
	// Warn is told what a format has to leave out.
	Warn func(message string)
}

// NewSource returns the chosen rows of a study. Reading their cells fails once the context has ended.
func NewSource(ctx context.Context, study *store.Study, choice result.Choice, warn func(string)) (*Source, error) {
	view, err := study.View(choice)
	if err != nil {
		return nil, err
	}
	view.Peaks, view.Quantities = until(ctx, view.Peaks), until(ctx, view.Quantities)
	traces, err := pipeline.NewTraces(study.Folder(), &view.Table)
	if err != nil {
		return nil, err
	}
	read := func(column int, f *result.Feature, times ms.Range) (result.Trace, error) {
		return traces.Trace(ctx, column, f, times)
	}
	sites := func(f *result.Feature) (int, error) {
		var listed result.Listed
		_, err := study.Part(view.Name, cmp.Or(f.Cluster, f.ID), &listed)
		return listed.Sites, err
	}
	return &Source{View: view, Path: study.Path(), Traces: read, Sites: sites, Warn: warn}, nil
}

func until[T any](ctx context.Context, read func(id int) ([]T, error)) func(int) ([]T, error) {
	return func(id int) ([]T, error) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		return read(id)
	}
}

// Values returns a feature's quantity in each column, times the sample's scaling. It is NaN where the run did not scan.
func (s *Source) Values(id int) ([]float64, error) {
	quantities, err := s.Quantities(id)
	values := make([]float64, len(quantities))
	for i, q := range quantities {
		values[i] = q * s.Columns[i].Scaling
	}
	return values, err
}

// Sum adds up the values of features. A column in which one was not scanned is NaN.
func (s *Source) Sum(features []*result.Feature) ([]float64, error) {
	sum := make([]float64, len(s.Columns))
	for _, f := range features {
		values, err := s.Values(f.ID)
		if err != nil {
			return nil, err
		}
		for i, v := range values {
			sum[i] += v
		}
	}
	return sum, nil
}

// eachRow calls use with each chosen feature and its values.
func (s *Source) eachRow(use func(f *result.Feature, values []float64) error) error {
	for i := range s.Features {
		values, err := s.Values(s.Features[i].ID)
		if err == nil {
			err = use(&s.Features[i], values)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// Unit says what a cell holds.
func (s *Source) Unit() string {
	switch {
	case s.Quantity != "area" && s.Quantity != "area-not-corrected":
		return s.Quantity + " (intensity)"
	case s.ScanSums:
		return s.Quantity + " (intensity summed over scans)"
	}
	return s.Quantity + " (intensity x seconds)"
}

// Class returns what a column is compared as: its set, or else its role.
func Class(c *result.Column) string { return cmp.Or(c.Set, string(c.Role), string(ms.RoleSample)) }

// Title returns a feature's compound with its isotope, unless that is the lightest.
func Title(f *result.Feature) string {
	if isLight(f) {
		return f.Compound
	}
	return strings.TrimSpace(f.Compound + " " + f.Isotope)
}

func isLight(f *result.Feature) bool { return chem.IsLight(f.Isotope) }

// isAbsent is true of a listed compound without a peak. An imported row may lack a time too, but has no status.
func isAbsent(f *result.Feature) bool { return f.IsListed() && math.IsNaN(f.RT) }

// isTraced reports whether a row is an isotopologue that was measured for a tracer's sake, rather than found.
func (s *Source) isTraced(f *result.Feature) bool {
	return f.Isotope != "" && f.Compound != "" && (f.IsListed() || s.ScanSums)
}

// Isotopologues maps the id of each row that has any to all the isotopologues of its ion, in order of m/z.
func (s *Source) Isotopologues() map[int][]*result.Feature {
	type ion struct {
		cluster  int
		polarity ms.Polarity
		adduct   string
	}
	ions, heads := map[ion][]*result.Feature{}, map[int]*result.Feature{}
	for i := range s.Whole {
		f := &s.Whole[i]
		if heads[f.ID] = f; f.Isotope != "" {
			key := ion{cmp.Or(f.Cluster, f.ID), f.Polarity, f.Adduct}
			ions[key] = append(ions[key], f)
		}
	}
	byID := map[int][]*result.Feature{}
	for key, rows := range ions {
		// A listed compound's row names no isotope, though those that were found beside it do.
		const widestPattern = 7 // Da
		if head := heads[key.cluster]; head != nil && head.Isotope == "" && !slices.ContainsFunc(rows, isLight) &&
			head.Polarity == key.polarity && rows[0].MZ > head.MZ && rows[0].MZ < head.MZ+widestPattern {
			rows = append(rows, head)
		}
		if len(rows) < 2 {
			continue
		}
		slices.SortStableFunc(rows, func(a, b *result.Feature) int { return cmp.Compare(a.MZ, b.MZ) })
		for _, f := range rows {
			byID[f.ID] = rows
		}
	}
	return byID
}
