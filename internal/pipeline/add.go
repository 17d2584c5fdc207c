package pipeline

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/result"
	"github.com/elute-ms/elute/internal/store"
	"github.com/elute-ms/elute/internal/target"
)

// This file adds the peaks that a person has chosen or drawn to a table.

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
