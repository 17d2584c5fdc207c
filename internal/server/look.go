package server

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/pipeline"
	"github.com/elute-ms/elute/internal/result"
)

// look says what a person looks at: a feature, a transition, a compound of the list, what they typed, or else the total ion current.
type look struct {
	Table       string      `json:"table"`
	ID          int         `json:"id"`
	Acquisition int         `json:"acquisition"`
	Compound    *int        `json:"compound"` // its place in the list
	Typed       string      `json:"typed"`
	Polarity    ms.Polarity `json:"polarity"`
	// Sum asks for a listed feature together with its isotopologues or other transitions.
	Sum bool `json:"sum"`
	// Tuned asks for the smoothing and grouping of the next analysis, and not the table's.
	Tuned bool `json:"tuned"`
}

// shown returns the rows of an ion whose sum is looked at.
func (l *look) shown(f *result.Feature, ion []result.Feature) []result.Feature {
	if !l.Sum || f.Compound == "" {
		return []result.Feature{*f}
	}
	return slices.DeleteFunc(slices.Clone(ion), func(o result.Feature) bool { return o.Compound != f.Compound })
}

// sight is a look, with all that it takes.
type sight struct {
	*result.View
	explorer *pipeline.Explorer
	subject  pipeline.Subject
	row      int // the one that was asked for, among the subject's
	shown    []result.Feature
	tuning   *pipeline.Tuning
}

func (s *session) see(ctx context.Context, l *look) (g sight, err error) {
	if g.View, g.explorer, err = s.explore(l.Table, l.ID); err != nil {
		return g, err
	}
	if l.Tuned {
		settings, _, err := s.setup()
		if g.tuning = settings.Tuning(); err != nil {
			return g, err
		}
	}
	switch {
	case l.ID != 0:
		f, err := find(g.View, l.ID)
		if err != nil {
			return g, err
		}
		g.subject, err = g.explorer.SubjectOf(f, g.Features)
		g.row, g.shown = slices.IndexFunc(g.subject.Rows, func(o result.Feature) bool { return o.ID == f.ID }), l.shown(f, g.subject.Rows)
		// The one row of an absent compound stands for all its isotopologues.
		if err == nil && math.IsNaN(f.RT) && g.subject.Compound != nil && l.Sum {
			if whole, err := g.explorer.SubjectOfCompound(ctx, g.subject.Compound, f.Polarity); err == nil {
				g.shown = whole.Rows
			}
		}
		return g, err
	case l.Acquisition != 0:
		var t pipeline.Transition
		t, _, err = s.transition(g.explorer, l.Acquisition)
		g.subject.Rows = []result.Feature{t.Row}
	case l.Compound != nil || l.Typed != "":
		g.subject, err = s.ask(ctx, g.explorer, l)
	}
	g.shown = g.subject.Rows
	return g, err
}

func (s *session) ask(ctx context.Context, e *pipeline.Explorer, l *look) (pipeline.Subject, error) {
	listed, err := s.compounds(ctx, nil)
	if err != nil {
		return pipeline.Subject{}, err
	}
	list, err := listed.forRuns(e)
	switch {
	case err != nil:
		return pipeline.Subject{}, err
	case l.Compound == nil:
		subject, err := e.Ask(ctx, l.Typed, l.Polarity, list.index)
		if err == nil && subject.Compound == nil && subject.Rows[0].Reading.Acquisition > 0 {
			t, _, fault := s.transition(e, subject.Rows[0].Reading.Acquisition)
			subject.Rows[0], err = t.Row, fault
		}
		return subject, err
	case *l.Compound < 0 || *l.Compound >= len(list.all):
		return pipeline.Subject{}, fmt.Errorf("the list has no compound %d", *l.Compound+1)
	}
	return e.SubjectOfCompound(ctx, &list.all[*l.Compound], l.Polarity)
}
