package pipeline

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/result"
	"github.com/elute-ms/elute/internal/store"
)

// This file moves the bounds of a table's peaks, and puts them back.

// Bounds are those that a person has set on a row of a subject.
type Bounds struct {
	Row int // its place among the subject's
	// From and To are aligned times. One that is NaN stays as it is in each sample.
	From, To float64
	Columns  []int // nil is all
}

// Placed is where a person's peak is now.
type Placed struct {
	Table string
	ID    int
}

// SetBounds integrates a subject of the table anew, with all its isotopologues. Bounds in every sample that
// leave out the feature's apex mean another peak: that replaces a compound's, and is otherwise a feature of its own.
func (e *Explorer) SetBounds(ctx context.Context, s Subject, b Bounds) (Placed, error) {
	row, leading := &s.Rows[b.Row], b.Row
	// An injection has only one peak, and an adduct is the compound's only where that elutes.
	fixed := e.Settings.Detect.Traces.FlowInjection == "yes" || row.IsListed() && s.Rows[0].ID != s.Cluster[0].ID
	if math.IsNaN(row.RT) || !fixed && b.Columns == nil && b.From < b.To && (row.RT < b.From || row.RT > b.To) {
		return e.DrawPeak(ctx, s, b, isNamed(row))
	}
	if s.Compound != nil && row.IsListed() { // whose channels have the bounds of its first, but for what deuterium moves them by
		leading = 0
	}
	var ids []int
	for _, f := range s.Rows {
		ids = append(ids, f.ID)
	}
	now, first, err := e.file.Peaks(e.table.Name, ids)
	if err != nil {
		return Placed{}, err
	}
	if e.table.ScanSums { // El-MAVEN keeps no baselines
		clear(first)
	}
	base, peaks := &s.Rows[leading], now[leading]
	bounds, err := e.boundsOf(b, base.RT-row.RT, func(column int) ms.Range {
		return cmp.Or(ms.Range{Min: peaks[column].RTMin, Max: peaks[column].RTMax}, ms.Range{Min: base.RTMin, Max: base.RTMax})
	})
	if err != nil {
		return Placed{}, err
	}
	found, err := e.draw(ctx, s, first, bounds)
	if err == nil {
		err = e.inTableUnits(ctx, found)
	}
	if err != nil {
		return Placed{}, err
	}
	var drawn []int
	return Placed{e.table.Name, row.ID}, e.file.ChangeTable("moving bounds", e.table.Name, func(c store.TableChange) error {
		for k := range s.Rows {
			edits := map[int]*ms.Peak{}
			for i := range found.Peaks[k] {
				if p := &found.Peaks[k][i]; p.Origin != ms.Unscanned {
					edits[i], drawn = p, append(drawn, i)
				}
			}
			if err := c.Edit(s.Rows[k].ID, edits); err != nil {
				return err
			}
		}
		return relabel(c, s.Rows[0].ID, drawn, found.labelling)
	})
}

// isNamed reports whether a row is a compound's, of our list or of another program's.
func isNamed(f *result.Feature) bool { return f.IsListed() || f.ExpectedMZ > 0 }

// boundsOf returns each column's bounds, moved by a time. own gives those that a column has.
func (e *Explorer) boundsOf(b Bounds, move float64, own func(column int) ms.Range) ([]ms.Range, error) {
	bounds := make([]ms.Range, len(e.columns))
	for i := range bounds {
		if b.Columns != nil && !slices.Contains(b.Columns, i) {
			continue
		}
		if e.faults[i] != nil {
			return nil, e.faults[i]
		}
		if bounds[i] = own(i); !math.IsNaN(b.From) {
			bounds[i].Min = b.From + move
		}
		if !math.IsNaN(b.To) {
			bounds[i].Max = b.To + move
		}
		if !(bounds[i].Width() > 0) {
			return nil, fmt.Errorf("the peak of %s would end before it begins; drag across the whole peak to set both bounds", e.columns[i].Name)
		}
	}
	if slices.IndexFunc(bounds, func(r ms.Range) bool { return r.Width() > 0 }) < 0 {
		return nil, errors.New("choose the samples whose bounds are to be set")
	}
	return bounds, nil
}

// ResetBounds puts a subject's detected peaks back in force in some columns, or with nil in all.
func (e *Explorer) ResetBounds(s Subject, columns []int) error {
	edits := map[int]*ms.Peak{}
	for i := range e.columns {
		if columns == nil || slices.Contains(columns, i) {
			edits[i] = nil
		}
	}
	return e.file.ChangeTable("resetting bounds", e.table.Name, func(c store.TableChange) error {
		for _, row := range s.Rows {
			if err := c.Edit(row.ID, edits); err != nil {
				return err
			}
		}
		var first result.FirstLabelling
		if found, err := c.Part(s.Rows[0].ID, &first); !found {
			return err
		}
		return relabel(c, s.Rows[0].ID, slices.Collect(maps.Keys(edits)), &first.Labelling)
	})
}

// relabel gives some columns of a row's stored labelling those of another, and keeps the one that it first had.
func relabel(c store.TableChange, id int, columns []int, from *result.Labelling) error {
	var l result.Labelling
	if found, err := c.Part(id, &l); !found {
		return err
	}
	if kept, err := c.Part(id, new(result.FirstLabelling)); err != nil {
		return err
	} else if !kept {
		if err := c.Attach(id, &result.FirstLabelling{Labelling: l}); err != nil {
			return err
		}
	}
	l.Samples = append(l.Samples, make([]result.Labelled, max(0, len(c.Columns)-len(l.Samples)))...)
	for _, i := range columns {
		// Where the correction cannot be repeated, none is better than that of other bounds.
		if l.Samples[i] = (result.Labelled{}); from != nil && i < len(from.Samples) && from.Samples[i].Enrichment != nil {
			l.Samples[i] = inOrderOf(l.Isotopes, from, i)
		}
	}
	return c.Attach(id, &l)
}

// inOrderOf returns a sample's labelling for a list of isotopes, of which it may lack some.
func inOrderOf(isotopes []result.Isotope, l *result.Labelling, sample int) result.Labelled {
	own, none := l.Samples[sample], slices.Repeat([]float64{math.NaN()}, len(isotopes))
	ordered := own
	ordered.Measured, ordered.Corrected, ordered.Fraction = slices.Clone(none), slices.Clone(none), none
	ordered.Flags = slices.Repeat([]string{"not measured"}, len(isotopes))
	for k, isotope := range isotopes {
		if j := slices.Index(l.Isotopes, isotope); j >= 0 {
			ordered.Measured[k], ordered.Corrected[k], ordered.Fraction[k], ordered.Flags[k] = own.Measured[j], own.Corrected[j], own.Fraction[j], own.Flags[j]
		}
	}
	return ordered
}
