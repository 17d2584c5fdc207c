package server

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/elute-ms/elute/internal/pipeline"
	"github.com/elute-ms/elute/internal/result"
	"github.com/elute-ms/elute/internal/store"
)

// session is an open study, with what has been read of it.
type session struct {
	file     *store.Study
	life     context.Context
	follower *follower
	changing sync.Mutex
	epoch    *atomic.Int64 // the server's

	viewing sync.Mutex
	views   map[string]*result.View // which are never changed, only replaced
	listing *studyState             // without what any change may alter
	// marked says that the views' marks and notes are out of date. Those change several times a
	// second, and reading a large table again takes longer than drawing the next feature may.
	marked atomic.Bool

	listReading sync.Mutex
	list        *compoundList

	exploring sync.Mutex
	explorers []explorer
}

type explorer struct {
	table, of string // the second tells its table from a later one of that name
	*pipeline.Explorer
}

// needFolder refuses a renamed copy of a study, whose folder holds another's results.
func (s *session) needFolder() error {
	if s.file.OwnsFolder() {
		return nil
	}
	return fmt.Errorf("this study is not the one that its folder belongs to; put it into a folder of its own, as %s", store.FileName)
}

const (
	errBusy    = unready("the study is being analysed; wait for that to end, or cancel it")
	errNoStudy = unready("no study is open")
)

func (s *Server) withSession(use func(*session) error) error {
	s.gate.RLock()
	defer s.gate.RUnlock()
	switch {
	case s.session == nil:
		return errNoStudy
	case s.jobs.running():
		return errBusy
	}
	if err := s.session.catchUp(); err != nil {
		return err
	}
	return use(s.session)
}

// catchUp forgets all that was read, if another program has changed the study.
func (s *session) catchUp() error {
	changed, err := s.file.ChangedElsewhere()
	if changed {
		s.forgetAll()
	}
	return err
}

// forget has the tables read again.
func (s *session) forget() {
	s.viewing.Lock()
	defer s.viewing.Unlock()
	s.views, s.listing = nil, nil
}

func (s *session) forgetList() {
	s.listReading.Lock()
	defer s.listReading.Unlock()
	s.list = nil
}

// forgetAll has the list and the runs read again too.
func (s *session) forgetAll() {
	s.forget()
	s.forgetList()
	s.epoch.Add(1)
	s.exploring.Lock()
	defer s.exploring.Unlock()
	s.explorers = nil
}

// change makes a change, after which the tables are read again.
func (s *session) change(what string, apply func(*store.Change) error) error {
	defer s.forget()
	return s.file.Change(what, apply)
}

func (s *session) view(table string) (*result.View, error) {
	s.viewing.Lock()
	defer s.viewing.Unlock()
	if v := s.views[table]; v != nil {
		return v, nil
	}
	if table == "" {
		return nil, errors.New("name a table")
	}
	v, err := s.file.View(result.Choice{Table: table})
	if err == nil {
		if s.views == nil {
			s.views = map[string]*result.View{}
		}
		s.views[table] = v
	}
	return v, err
}

// markedView is view for one who needs the marks and notes.
func (s *session) markedView(table string) (*result.View, error) {
	s.viewing.Lock()
	if s.marked.Swap(false) {
		s.views = nil
	}
	s.viewing.Unlock()
	return s.view(table)
}

// find returns a row of a view.
func find(v *result.View, id int) (*result.Feature, error) {
	if i, found := slices.BinarySearchFunc(v.Features, id, func(f result.Feature, id int) int { return f.ID - id }); found {
		return &v.Features[i], nil
	}
	return nil, fmt.Errorf("the table %s has no feature %d", v.Name, id)
}

// explore returns a table with the means to look at its runs: as they were read for a row, if one is given.
func (s *session) explore(name string, id int) (*result.View, *pipeline.Explorer, error) {
	v, err := s.view(name)
	if err != nil {
		return nil, nil, err
	}
	table, origin := v.Table, result.Origin{Settings: v.Settings}
	if f, err := find(v, id); err == nil {
		if _, err := s.file.Part(name, f.Cluster, &origin); err != nil {
			return nil, nil, err
		}
	}
	table.Settings = origin.Settings
	var of strings.Builder
	for _, c := range v.Columns {
		of.WriteString(c.Name + c.Path)
	}
	key := explorer{name, table.Settings + of.String(), nil}
	s.exploring.Lock()
	defer s.exploring.Unlock()
	if i := slices.IndexFunc(s.explorers, func(e explorer) bool { return e.table == key.table && e.of == key.of }); i >= 0 {
		return v, s.explorers[i].Explorer, nil
	}
	// Indexing a run again can take a while, and must not be lost when the page asks for something else meanwhile.
	if key.Explorer, err = pipeline.NewExplorer(s.life, s.file, &table); err == nil {
		const kept = 3 // each holds the times of all its scans
		s.explorers = append(s.explorers[max(0, len(s.explorers)-kept+1):], key)
	}
	return v, key.Explorer, err
}
