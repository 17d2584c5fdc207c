package server

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/elute-ms/elute/internal/pipeline"
	"github.com/elute-ms/elute/internal/result"
	"github.com/elute-ms/elute/internal/store"
)

// session is an open study, with what has been read of it.
type session struct {
	file     *store.Study
	path     string
	life     context.Context
	follower *follower
	changing sync.Mutex
	epoch    atomic.Int64 // see studyState

	viewing sync.Mutex
	views   map[string]*result.View // which are never changed, only replaced
	listing *studyState             // without what any change may alter
	// marked says that the views' marks and notes are out of date. Those change several times a
	// second, and reading a large table again takes longer than drawing the next feature may.
	marked atomic.Bool

	listReading sync.Mutex
	list        *compoundList

	exploring sync.Mutex
	explorers map[string]explorer
}

type explorer struct {
	*pipeline.Explorer
	of string // tells its table from a later one of that name
}

// Open makes the study at a path, which may be its folder, that of the workbench.
func (s *Server) Open(path string) error {
	file, err := store.Open(path)
	if err != nil {
		return err
	}
	if err := file.KeepHistory(); err != nil {
		file.Close()
		return err
	}
	next := &session{file: file, path: store.PathOf(path), life: s.life}
	next.follower = newFollower(s.life, func(ctx context.Context) error { return pipeline.Follow(ctx, file) })
	// An earlier elute may have been killed between an edit and its files.
	next.follower.wake()
	_ = s.setSession(next) // the earlier study's files follow when it is next opened
	// These take as long as the browser does to start. Any fault shows when the page asks for the same.
	go func() {
		_ = s.withSession(func(session *session) error {
			table, err := session.file.Table("")
			if err == nil {
				_, _, err = session.explore(table.Name)
			}
			return err
		})
	}()
	return nil
}

func (s *Server) setSession(next *session) (err error) {
	s.gate.Lock()
	defer s.gate.Unlock()
	if old := s.session; old != nil {
		err = old.follower.flush(context.WithoutCancel(s.life))
		old.file.Close()
	}
	s.session = next
	return err
}

type openRequest struct {
	Path   string `json:"path"` // nothing closes the study
	Create bool   `json:"create"`
}

func (s *Server) open(_ context.Context, r *openRequest) (nothing, error) {
	switch {
	case s.jobs.running():
		return nothing{}, errBusy
	case r.Path == "":
		return nothing{}, s.setSession(nil)
	case !filepath.IsAbs(r.Path):
		return nothing{}, fmt.Errorf("%s: give the whole path of the folder", r.Path)
	case r.Create:
		if err := create(r.Path); err != nil {
			return nothing{}, err
		}
	}
	s.jobs.forget()
	return nothing{}, s.Open(r.Path)
}

// create leaves a folder of anyone's files alone, as a run would write over those that have its results' names.
func create(folder string) error {
	for _, name := range append([]string{store.FileName}, pipeline.ResultFiles()...) {
		if _, err := os.Stat(filepath.Join(folder, name)); err == nil {
			return fmt.Errorf("%s: it holds a %s already; choose another name", folder, name)
		}
	}
	file, err := store.OpenOrCreate(folder)
	if err != nil {
		return err
	}
	defer file.Close()
	return file.Change("", func(c *store.Change) error { return c.SetSetup(result.Setup{}) })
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
	if changed, err := s.session.file.ChangedElsewhere(); err != nil {
		return err
	} else if changed {
		s.session.forgetAll()
	}
	return use(s.session)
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

// explore returns a table with the means to look at its runs.
func (s *session) explore(table string) (*result.View, *pipeline.Explorer, error) {
	v, err := s.view(table)
	if err != nil {
		return nil, nil, err
	}
	s.exploring.Lock()
	defer s.exploring.Unlock()
	of := v.Settings
	for _, c := range v.Columns {
		of += c.Name + c.Path
	}
	if e := s.explorers[table]; e.of == of && e.Explorer != nil {
		return v, e.Explorer, nil
	}
	// Indexing a run again can take a while, and must not be lost when the page asks for something else meanwhile.
	e, err := pipeline.NewExplorer(s.life, s.file, &v.Table)
	if err == nil {
		// Each holds the times of all its scans, so only the last is kept.
		s.explorers = map[string]explorer{table: {e, of}}
	}
	return v, e, err
}
