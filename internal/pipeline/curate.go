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
	"github.com/elute-ms/elute/internal/target"
)

// This file puts a person's peaks into the study.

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

// DrawPeak adds a peak between the same two bounds in every sample; see Add.
func (e *Explorer) DrawPeak(ctx context.Context, s Subject, b Bounds, replace bool) (Placed, error) {
	row, move := s.Rows[b.Row], 0.0
	if b.Columns = nil; s.Compound != nil && row.IsListed() && !math.IsNaN(row.RT) {
		move = s.Rows[0].RT - row.RT
	}
	bounds, err := e.boundsOf(b, move, func(int) ms.Range { return ms.Range{Min: math.NaN(), Max: math.NaN()} })
	if err != nil {
		return Placed{}, err
	}
	// What was learnt of the ions beside an unlisted peak does not hold for another.
	if !isNamed(&row) {
		s.Rows, s.Compound = []result.Feature{row}, nil
	} else if s.Compound != nil {
		s.Rows = slices.DeleteFunc(slices.Clone(s.Rows), func(f result.Feature) bool { return f.ID > 0 && !f.IsListed() })
	}
	found, err := e.draw(ctx, s, make([][]ms.Peak, len(s.Rows)), bounds)
	if err != nil {
		return Placed{}, err
	}
	for _, peaks := range found.Peaks {
		for i := range peaks {
			if peaks[i].Origin != ms.Unscanned {
				peaks[i].Origin = ms.Edited
			}
		}
	}
	return e.Add(ctx, s, found, replace)
}

// Add adds a peak of a subject to the table, or to the bookmarks if that is the trial.
// It replaces the subject's own peak if asked, and always a row that says that there is none.
func (e *Explorer) Add(ctx context.Context, s Subject, found Found, replace bool) (at Placed, err error) {
	spectra, err := e.spectraOf(ctx, found.Rows)
	if err == nil {
		err = e.inTableUnits(ctx, found)
	}
	if err != nil {
		return at, err
	}
	replace = s.Rows[0].ID > 0 && (replace || math.IsNaN(s.Rows[0].RT))
	what := map[bool]string{true: "choosing another peak", false: "adding a peak"}[replace]
	if found.Rows[0].IsListed() {
		found.Rows[0].Remark = "its peak was chosen by hand"
	}
	err = e.file.ChangeTable(what, e.table.Name, func(c store.TableChange) (err error) {
		to := c
		if e.table.Name == result.Trial {
			if to, err = c.Widened(result.Bookmarks); err != nil {
				return err
			}
		}
		place, candidate, err := makeRoom(to, s, &found.Rows[0], replace)
		if err != nil {
			return err
		}
		for k := range found.Rows {
			if f := &found.Rows[k]; f.IsListed() {
				if f.Candidate, f.Status = candidate, target.Sure.String(); candidate > 1 {
					f.Status = target.Ambiguous.String()
				}
			}
		}
		at, err = e.put(c, to, found, spectra, place)
		return err
	})
	return at, err
}

// put adds the rows of a peak that was measured in one table to that or another, in the place of a row or with 0 at the end.
func (e *Explorer) put(from, to store.TableChange, found Found, spectra []spectrum, place int) (at Placed, err error) {
	at.Table = to.TableName()
	at.ID, err = to.NextID()
	for k := 0; k < len(found.Rows) && err == nil; k++ {
		f := found.Rows[k]
		f.ID, f.Cluster, f.Place = at.ID+k, at.ID, cmp.Or(place, at.ID)
		if spectra != nil {
			e.study.takeSpectrum(&f, &spectra[k], f.Compound != "")
			err = spectra[k].attachMatch(to.Attach, f.ID)
		}
		err = cmp.Or(err, to.Add(f, from.InColumnsOf(to, found.Peaks[k])))
	}
	if err == nil && to.Settings != e.table.Settings {
		err = to.Attach(at.ID, &result.Origin{Settings: e.table.Settings})
	}
	if err == nil && found.compound != nil {
		err = to.Attach(at.ID, &result.Listed{Compound: *found.compound})
	}
	if err == nil && found.labelling != nil {
		err = to.Attach(at.ID, from.LabellingIn(to, found.labelling))
	}
	return at, err
}

// makeRoom takes out the peak that a new one replaces, and says where that goes and which of its compound's candidates it is.
func makeRoom(c store.TableChange, s Subject, next *result.Feature, replace bool) (place, candidate int, err error) {
	rivals, err := c.Namesakes(next.Compound)
	rivals = slices.DeleteFunc(rivals, func(f result.Feature) bool { return !f.IsListed() || !next.IsListed() })
	var old []int
	if replace {
		gone := s.Rows
		if s.Compound != nil { // its adducts were found at that peak
			gone = slices.DeleteFunc(slices.Clone(s.Cluster), func(f result.Feature) bool { return !f.IsListed() })
		}
		for _, f := range gone {
			old = append(old, f.ID)
		}
		place, candidate = cmp.Or(gone[0].Place, gone[0].ID), max(1, gone[0].Candidate)
	}
	last := 0
	for _, f := range rivals {
		twin := slices.ContainsFunc(rivals, func(lead result.Feature) bool {
			return lead.ID == f.Cluster && (math.IsNaN(lead.RT) || replace && lead.Polarity == next.Polarity && math.Abs(lead.RT-next.RT) < min(lead.Width, next.Width)/2)
		})
		switch {
		case slices.Contains(old, f.ID):
		case twin: // it says that there is no peak, or is the chosen one as a further candidate
			if old = append(old, f.ID); f.Candidate <= 1 {
				place, candidate = cmp.Or(place, f.Place, f.Cluster), 1
			}
		default:
			last = max(last, f.Candidate)
		}
	}
	return place, cmp.Or(candidate, last+1), cmp.Or(err, c.Delete(old))
}

// spectraOf returns the MS2 spectra of new rows, or nil if the runs have none.
func (e *Explorer) spectraOf(ctx context.Context, features []result.Feature) (all []spectrum, err error) {
	if !e.study.hasFragments() {
		return nil, nil
	}
	rows := make([]target.Row, len(features))
	for i, f := range features {
		rows[i].Feature.Feature, rows[i].Transition = ms.Feature{MZ: f.MZ, RT: f.RT, RTMin: f.RTMin, RTMax: f.RTMax, Polarity: f.Polarity}, f.Transition
	}
	err = e.withEngine(ctx, nil, func(g *engine) error {
		if g.library == nil { // one that has gone missing names nothing
			g.library, _ = readLibrary(g.Settings.Spectra.Library, quiet{})
			g.calibrateFragments()
		}
		all, err = g.findSpectra(ctx, rows)
		return err
	})
	return all, err
}
