package server

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/format/compounds"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/pipeline"
	"github.com/elute-ms/elute/internal/result"
	"github.com/elute-ms/elute/internal/store"
)

// This file serves the lists beside the traces: the compounds, and what the runs hold.

// compoundList is the list that the settings name or, without one, the common metabolites.
type compoundList struct {
	entries
	settings  pipeline.Settings
	inSeconds func() (entries, error)
	Compounds []compound `json:"compounds"`
	Common    bool       `json:"common"`
	Fault     string     `json:"fault"` // why the list cannot be read
}

type entries struct {
	all   []chem.Compound
	index *compounds.Index
}

// forRuns returns the entries with their times in the unit that a job on some runs would take.
func (l *compoundList) forRuns(e *pipeline.Explorer) (entries, error) {
	if l.settings.MeansSeconds(l.all, e.Span(nil).Max) {
		return l.inSeconds()
	}
	return l.entries, nil
}

type compound struct {
	Name    string `json:"name"`
	Formula string `json:"formula"`
}

func (s *session) compounds(context.Context, *nothing) (*compoundList, error) {
	s.listReading.Lock()
	defer s.listReading.Unlock()
	if s.list != nil {
		return s.list, nil
	}
	settings, _, err := s.setup()
	if err != nil {
		return nil, err
	}
	list := &compoundList{settings: settings, inSeconds: sync.OnceValues(func() (entries, error) {
		all, _, err := compounds.Read(settings.Target.List.Compounds, compounds.Seconds)
		return entries{all, compounds.NewIndex(all)}, err
	})}
	if list.all, _, err = settings.Compounds(); err != nil {
		list.Fault = err.Error()
	}
	if list.all == nil {
		list.all, list.Common = compounds.Common(), true
	}
	for _, c := range list.all {
		list.Compounds = append(list.Compounds, compound{c.Name, c.Formula.String()})
	}
	list.index, s.list = compounds.NewIndex(list.all), list
	return list, nil
}

type runsAnswer struct {
	Polarities  []ms.Polarity `json:"polarities"`
	Transitions []transition  `json:"transitions"`
	// Faults says why some runs have no traces.
	Faults []string `json:"faults"`
}

type transition struct {
	Acquisition int    `json:"acquisition"`
	Own         string `json:"own"` // elute's name for it
	Name        string `json:"name"`
}

func (s *session) runs(ctx context.Context, r *tableRequest) (a runsAnswer, err error) {
	_, e, err := s.explore(r.Table, 0)
	if err != nil {
		return a, err
	}
	setup, err := s.file.Setup()
	faults, err2 := e.Open(ctx)
	a = runsAnswer{Polarities: some(e.Polarities()), Transitions: []transition{}, Faults: []string{}}
	for _, t := range e.Transitions() {
		a.Transitions = append(a.Transitions, transition{t.Row.Reading.Acquisition, t.Name, cmp.Or(setup.Transitions[t.Name], t.Name)})
	}
	for _, fault := range faults {
		if fault != nil {
			a.Faults = append(a.Faults, fault.Error())
		}
	}
	return a, errors.Join(err, err2)
}

func (s *session) transition(e *pipeline.Explorer, acquisition int) (t pipeline.Transition, setup result.Setup, err error) {
	all := e.Transitions()
	i := slices.IndexFunc(all, func(t pipeline.Transition) bool { return t.Row.Reading.Acquisition == acquisition })
	if i < 0 {
		return t, setup, fmt.Errorf("the runs have no transition %d", acquisition)
	}
	setup, err = s.file.Setup()
	all[i].Row.Compound = cmp.Or(setup.Transitions[all[i].Name], all[i].Name)
	return all[i], setup, err
}

type renameRequest struct {
	Table       string `json:"table"`
	Acquisition int    `json:"acquisition"`
	Name        string `json:"name"` // nothing gives it elute's own again
}

// renameTransition renames its rows in a table too, but not those that a list names.
func (s *session) renameTransition(_ context.Context, r *renameRequest) (n notice, err error) {
	v, e, err := s.explore(r.Table, 0)
	if err != nil {
		return n, err
	}
	t, setup, err := s.transition(e, r.Acquisition)
	if err != nil {
		return n, err
	}
	name := cmp.Or(strings.TrimSpace(r.Name), t.Name)
	for _, other := range e.Transitions() {
		if other.Name != t.Name && cmp.Or(setup.Transitions[other.Name], other.Name) == name {
			return n, fmt.Errorf("the transition %s is called %q already", other.Name, name)
		}
	}
	if setup.Transitions == nil {
		setup.Transitions = map[string]string{}
	}
	setup.Transitions[t.Name] = name
	var ids []int
	for _, f := range v.Features {
		if f.Compound == t.Row.Compound && f.Reading.Acquisition == r.Acquisition {
			ids = append(ids, f.ID)
		}
	}
	return n, s.changeTable("renaming a transition", r.Table, func(c store.TableChange) error { return errors.Join(c.Name(ids, name), c.SetSetup(setup)) })
}
