package server

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/pipeline"
)

// This file serves the choosing and drawing of peaks.

// candidate is a peak that detection finds in the traces that are looked at.
type candidate struct {
	MZ          number      `json:"mz"`
	RT          number      `json:"rt"`
	From        number      `json:"from"`
	To          number      `json:"to"`
	Polarity    ms.Polarity `json:"polarity"`
	Adduct      string      `json:"adduct"`
	Acquisition int         `json:"acquisition"`
	Quality     number      `json:"quality"`
	Detected    int         `json:"detected"`
	// Peaks is there only for a tuned look.
	Peaks []*shade `json:"peaks"`
}

var errNoSubject = errors.New("the total ion current has no peaks of its own; choose a feature, or type an m/z")

func (s *session) find(ctx context.Context, l *look) (sight, []pipeline.Found, error) {
	g, err := s.see(ctx, l)
	if err != nil || g.shown == nil {
		return g, nil, err
	}
	g.subject = g.subject.Narrowed(g.row)
	found, err := g.explorer.Candidates(ctx, g.subject, g.tuning)
	return g, found, err
}

func (s *session) candidates(ctx context.Context, l *look) ([]candidate, error) {
	g, all, err := s.find(ctx, l)
	list := []candidate{}
	for _, found := range all {
		lead := &found.Rows[0]
		c := candidate{MZ: number(lead.MZ), RT: number(lead.RT), From: number(lead.RTMin), To: number(lead.RTMax), Polarity: lead.Polarity, Adduct: lead.Adduct, Acquisition: lead.Reading.Acquisition, Quality: number(lead.Quality)}
		var rows [][]ms.Peak
		for k, f := range found.Rows {
			if len(found.Rows) == 1 || f.Adduct == lead.Adduct && (len(g.shown) > 1 || f.Isotope == g.shown[0].Isotope && f.Transition == g.shown[0].Transition) {
				rows = append(rows, found.Peaks[k])
			}
		}
		if rows == nil {
			rows = found.Peaks[:1]
		}
		for _, p := range sumOfPeaks(rows) {
			if p.Origin == ms.Detected {
				c.Detected++
			}
			if l.Tuned {
				c.Peaks = append(c.Peaks, shadeOf(&p, ms.Warp{}))
			}
		}
		c.Peaks, list = some(c.Peaks), append(list, c)
	}
	return list, err
}

type chooseRequest struct {
	look
	// MZ and RT are those of the candidate.
	MZ float64 `json:"mz"`
	RT float64 `json:"rt"`
	// Replace has it take the place of the feature that is looked at.
	Replace bool `json:"replace"`
}

type placed struct {
	Table string `json:"table"`
	ID    int    `json:"id"`
}

func (s *session) choose(ctx context.Context, r *chooseRequest) (placed, error) {
	defer s.forget()
	g, all, err := s.find(ctx, &r.look)
	if err != nil {
		return placed{}, err
	}
	i := slices.IndexFunc(all, func(f pipeline.Found) bool { return f.Rows[0].MZ == r.MZ && f.Rows[0].RT == r.RT })
	if i < 0 {
		return placed{}, errors.New("that peak is no longer found; look at the traces again")
	}
	at, err := g.explorer.Add(ctx, g.subject, all[i], r.Replace)
	return placed(at), err
}

type boundsRequest struct {
	look
	// One that is left out stays as it is in each sample.
	From    *float64 `json:"from"`
	To      *float64 `json:"to"`
	Columns []int    `json:"columns"` // null is all
	// New asks for a further peak, and leaves the feature as it is.
	New bool `json:"new"`
}

func (s *session) setBounds(ctx context.Context, r *boundsRequest) (placed, error) {
	defer s.forget()
	g, err := s.see(ctx, &r.look)
	if err != nil {
		return placed{}, err
	}
	if g.shown == nil {
		return placed{}, errNoSubject
	}
	bounds := pipeline.Bounds{Row: g.row, From: math.NaN(), To: math.NaN(), Columns: r.Columns}
	take(&bounds.From, r.From)
	take(&bounds.To, r.To)
	var at pipeline.Placed
	if r.New || r.ID == 0 {
		at, err = g.explorer.DrawPeak(ctx, g.subject, bounds, false)
	} else {
		at, err = g.explorer.SetBounds(ctx, g.subject, bounds)
	}
	return placed(at), err
}

func (s *session) resetBounds(ctx context.Context, r *boundsRequest) (notice, error) {
	defer s.forget()
	g, err := s.see(ctx, &look{Table: r.Table, ID: r.ID})
	switch {
	case err != nil:
		return notice{}, err
	case r.ID == 0:
		return notice{}, errNoSubject
	}
	return notice{}, g.explorer.ResetBounds(g.subject, r.Columns)
}
