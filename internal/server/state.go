package server

import (
	"context"
	"errors"
	"os"
	"strconv"

	"github.com/elute-ms/elute/internal/result"
)

// state is what the page asks for after each change, and now and then.
type state struct {
	Version string      `json:"version"`
	Study   *studyState `json:"study"` // nil without one, and during a job
	Job     *job        `json:"job"`   // the last
	// Others counts the changes that other tabs have made.
	Others int `json:"others"`
}

type studyState struct {
	Folder  string       `json:"folder"`
	Samples []sample     `json:"samples"`
	Tables  []tableState `json:"tables"`
	Undo    string       `json:"undo"`
	Redo    string       `json:"redo"`
	Epoch   int          `json:"epoch"`
	Trouble string       `json:"trouble"`
}

type tableState struct {
	Name     string `json:"name"`
	Features int    `json:"features"`
	Edits    int    `json:"edits"`
}

type sample struct {
	Name    string  `json:"name"`
	Path    string  `json:"path"`
	Set     string  `json:"set"`
	Role    string  `json:"role"`
	Order   int     `json:"order"`
	Scaling float64 `json:"scaling"`
	Time    string  `json:"time"` // in minutes, or nothing
	Colour  string  `json:"colour"`
	Hidden  bool    `json:"hidden"`
	LeftOut bool    `json:"leftOut"`
	Missing bool    `json:"missing"`
}

func sampleOf(s *result.Sample) sample {
	_, err := os.Stat(s.Path)
	time := ""
	if s.Timed {
		time = strconv.FormatFloat(s.Time, 'g', 6, 64)
	}
	return sample{s.Name, s.Path, s.Set, string(s.Role), s.Order, s.Scaling, time, s.Colour, s.Hidden, s.LeftOut, err != nil}
}

func (s *Server) state(ctx context.Context, _ *nothing) (state, error) {
	st := state{Version: s.Version, Others: s.changes.ofOthers(callerOf(ctx).tab)}
	err := s.withSession(func(session *session) (err error) {
		st.Study, err = session.state()
		return err
	})
	if st.Job = s.jobs.last(); st.Job != nil && errors.Is(err, errBusy) {
		st.Job.Running = true // though it may just have ended
	}
	if errors.As(err, new(unready)) {
		return st, nil
	}
	return st, err
}

func (s *session) state() (*studyState, error) {
	listing, err := s.listed()
	if err != nil {
		return nil, err
	}
	st := *listing
	st.Trouble, st.Epoch = s.follower.trouble(), int(s.epoch.Load())
	st.Undo, st.Redo = s.file.Steps()
	return &st, nil
}

func (s *session) listed() (*studyState, error) {
	s.viewing.Lock()
	defer s.viewing.Unlock()
	if s.listing != nil {
		return s.listing, nil
	}
	st := &studyState{Folder: s.file.Folder(), Samples: []sample{}, Tables: []tableState{}}
	members, err := s.file.Members()
	for i := range members {
		st.Samples = append(st.Samples, sampleOf(&members[i]))
	}
	tables, err2 := s.file.Tables()
	for _, t := range tables {
		st.Tables = append(st.Tables, tableState{t.Name, t.Features, t.Edits})
	}
	if err := errors.Join(err, err2); err != nil {
		return nil, err
	}
	s.listing = st
	return st, nil
}
