package server

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/elute-ms/elute/internal/pipeline"
	"github.com/elute-ms/elute/internal/result"
	"github.com/elute-ms/elute/internal/store"
	"github.com/elute-ms/elute/internal/whole"
)

// This file serves what a person does to whole rows and tables.

func (s *session) changeTable(what, table string, apply func(store.TableChange) error) error {
	if table == "" {
		return errors.New("name a table")
	}
	defer s.forget()
	return s.file.ChangeTable(what, table, apply)
}

type markRequest struct {
	idsRequest
	Mark *result.Mark `json:"mark"`
	Note *string      `json:"note"`
}

func (s *session) mark(_ context.Context, r *markRequest) (n notice, err error) {
	what := "a note"
	if r.Mark != nil {
		if what = map[result.Mark]string{result.Good: "marking good", result.Bad: "marking bad", result.Unmarked: "clearing a mark"}[*r.Mark]; what == "" {
			return n, fmt.Errorf("%q is no mark", *r.Mark)
		}
	}
	defer s.marked.Store(true)
	return n, s.file.Annotate(what, r.Table, r.IDs, r.Mark, r.Note)
}

func (s *session) delete(_ context.Context, r *idsRequest) (notice, error) {
	v, err := s.view(r.Table)
	if err != nil {
		return notice{}, err
	}
	return notice{}, s.changeTable("deleting features", r.Table, func(c store.TableChange) error { return pipeline.Delete(c, v.Features, r.IDs) })
}

type copyRequest struct {
	idsRequest
	To string `json:"to"`
}

func (s *session) copy(_ context.Context, r *copyRequest) (n notice, err error) {
	if to := r.To; strings.TrimSpace(to) != to || slices.Contains([]string{"", result.Features, result.Trial, r.Table}, to) {
		return n, fmt.Errorf("the features cannot be copied to a table called %q; choose another name", to)
	}
	err = s.changeTable("copying features", r.Table, func(c store.TableChange) error {
		held, err := c.CopyTo(r.To, r.IDs)
		if held > 0 {
			n.Warnings = []string{fmt.Sprintf("%s has %s of these already, and keeps what it has. Delete them there to copy them anew.", r.To, pipeline.Count(held, "row"))}
		}
		return err
	})
	return n, err
}

// bookmark bookmarks features, or takes their bookmarks away if the first has one.
func (s *session) bookmark(_ context.Context, r *idsRequest) (n notice, err error) {
	v, err := s.view(r.Table)
	if err != nil {
		return n, err
	}
	var held []int
	bookmarks := s.bookmarks()
	for k, id := range r.IDs {
		f, err := find(v, id)
		if err != nil {
			return n, err
		}
		if copied := bookmarks[store.IdentityOf(f)]; copied > 0 && !slices.Contains(held, copied) {
			held = append(held, copied)
		} else if k == 0 {
			return n, s.changeTable("a bookmark", r.Table, func(c store.TableChange) error {
				_, err := c.CopyTo(result.Bookmarks, r.IDs)
				return err
			})
		}
	}
	return n, s.changeTable("taking a bookmark off", result.Bookmarks, func(c store.TableChange) error { return c.Delete(held) })
}

func (s *session) deleteTable(_ context.Context, r *tableRequest) (notice, error) {
	if r.Table == result.Features {
		return notice{}, errors.New("the table features is the one that features.csv shows; detecting again replaces it")
	}
	return notice{}, s.changeTable("deleting a table", r.Table, store.TableChange.Drop)
}

func (s *session) undo(context.Context, *nothing) (notice, error) {
	defer s.forget()
	defer s.forgetList()
	return notice{}, s.file.Undo()
}

func (s *session) redo(context.Context, *nothing) (notice, error) {
	defer s.forget()
	defer s.forgetList()
	return notice{}, s.file.Redo()
}

type trainRequest struct {
	// Score has the table scored again with the model.
	Score bool `json:"score"`
}

type training struct {
	Good    int       `json:"good"`
	Bad     int       `json:"bad"`
	Shipped [2]number `json:"shipped"` // accuracy and AUC
	Trained [2]number `json:"trained"`
}

func (s *session) train(_ context.Context, r *trainRequest) (training, error) {
	defer s.forget()
	if err := s.needFolder(); err != nil {
		return training{}, err
	}
	path := ""
	if r.Score { // each has a name of its own, so that undoing finds the one before
		path = whole.FreeName(filepath.Join(s.file.Folder(), "model"), ".json")
	}
	t, err := pipeline.Train(s.file.Folder(), "", path)
	if err == nil && r.Score {
		err = pipeline.Rescore(s.file, path)
	}
	return training{t.Good, t.Bad, [2]number{number(t.Shipped.Accuracy), number(t.Shipped.AUC)}, [2]number{number(t.Trained.Accuracy), number(t.Trained.AUC)}}, err
}
