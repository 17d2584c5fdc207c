package server

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/elute-ms/elute/internal/pipeline"
	"github.com/elute-ms/elute/internal/result"
	"github.com/elute-ms/elute/internal/store"
)

// This file opens, creates and closes studies.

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
	next := &session{file: file, life: s.life, epoch: &s.epoch}
	next.follower = newFollower(s.life, func(ctx context.Context) error { return pipeline.Follow(ctx, file) })
	// If the earlier study's files cannot follow now, they do when it is next opened.
	if err := s.setSession(next); errors.Is(err, errBusy) {
		file.Close()
		return err
	}
	// These take as long as the browser does to start. Any fault shows when the page asks for the same.
	go func() {
		_ = s.withSession(func(session *session) error {
			table, err := session.file.Table("")
			if err == nil {
				_, _, err = session.explore(table.Name, 0)
			}
			return err
		})
	}()
	return nil
}

func (s *Server) setSession(next *session) (err error) {
	s.gate.Lock()
	defer s.gate.Unlock()
	if s.jobs.running() {
		return errBusy
	}
	s.epoch.Add(1)
	if old := s.session; old != nil {
		err = old.follower.flush(context.WithoutCancel(s.life))
		old.follower.pause()
		old.file.Close()
	}
	s.session = next
	// An earlier elute may have been killed between an edit and its files. This waits for the flush, as the two may be one study.
	if next != nil {
		next.follower.wake()
	}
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

func refuseToReplace(folder string, names []string, advice string) error {
	for _, name := range names {
		if _, err := os.Stat(filepath.Join(folder, name)); err == nil {
			return fmt.Errorf("%s: it holds a %s already; %s", folder, name, advice)
		}
	}
	return nil
}

func create(folder string) error {
	if err := refuseToReplace(folder, append(pipeline.ResultFiles(), store.FileName), "choose another name"); err != nil {
		return err
	}
	file, err := store.OpenOrCreate(folder)
	if err != nil {
		return err
	}
	defer file.Close()
	return file.Change("", func(c *store.Change) error { return c.SetSetup(result.Setup{}) })
}
