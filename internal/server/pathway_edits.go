package server

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/elute-ms/elute/internal/format/pathways"
	"github.com/elute-ms/elute/internal/pipeline"
	"github.com/elute-ms/elute/internal/result"
	"github.com/elute-ms/elute/internal/store"
)

// This file serves what a person does to maps: loading them, moving their nodes and matching their metabolites.

type loadMapRequest struct {
	Path  string `json:"path"`
	Model string `json:"model"`
}

// loadMap keeps the map in the study, in the place of one of its name. The answer's text is that name.
func (s *session) loadMap(_ context.Context, r *loadMapRequest) (outcome, error) {
	var own result.OwnMaps
	m, warnings, err := pipeline.ReadMap(r.Path, r.Model)
	if err := errors.Join(err, s.file.OwnPart(&own)); err != nil {
		return outcome{}, err
	}
	if slices.Contains(pathways.Names(), m.Name) {
		return outcome{}, fmt.Errorf("%s: one of elute's maps has that name; rename the file", r.Path)
	}
	own.Maps = append(slices.DeleteFunc(own.Maps, func(other result.Map) bool { return other.Name == m.Name }), *m)
	return outcome{m.Name, warnings}, s.file.Change("loading a map", func(c *store.Change) error { return c.SetOwnPart(&own) })
}

func (s *session) removeMap(_ context.Context, r *mapRequest) (notice, error) {
	var own result.OwnMaps
	err := s.file.OwnPart(&own)
	i := slices.IndexFunc(own.Maps, func(m result.Map) bool { return m.Name == r.Map })
	if i < 0 {
		return notice{}, errors.Join(err, fmt.Errorf("no map %q has been loaded", r.Map))
	}
	own.Maps = slices.Delete(own.Maps, i, i+1)
	return notice{}, s.file.Change("removing a map", func(c *store.Change) error { return c.SetOwnPart(&own) })
}

func (s *session) editMaps(what string, edit func(*result.MapEdits) error) (notice, error) {
	var edits result.MapEdits
	err := s.file.OwnPart(&edits)
	if err == nil {
		err = edit(&edits)
	}
	if err != nil {
		return notice{}, err
	}
	return notice{}, s.file.Change(what, func(c *store.Change) error { return c.SetOwnPart(&edits) })
}

type moveRequest struct {
	Map  string  `json:"map"`
	Node string  `json:"node"` // its key; nothing puts all back
	X    float64 `json:"x"`
	Y    float64 `json:"y"`
}

func (s *session) moveNode(_ context.Context, r *moveRequest) (notice, error) {
	// farthest from its own place keeps the page of a map printable.
	const farthest = 3000
	return s.editMaps(map[bool]string{true: "resetting a layout", false: "moving a node"}[r.Node == ""], func(edits *result.MapEdits) error {
		m, err := pipeline.NamedMap(s.file, r.Map)
		if err != nil || r.Node == "" {
			delete(edits.Places, r.Map)
			return err
		}
		i := slices.IndexFunc(m.Nodes, func(n result.Node) bool { return n.Key == r.Node })
		if i < 0 {
			return fmt.Errorf("the map has no node %q", r.Node)
		}
		if math.Hypot(r.X-m.Nodes[i].At.X, r.Y-m.Nodes[i].At.Y) > farthest {
			return errors.New("that is too far from the rest of the map")
		}
		edits.Move(r.Map, r.Node, r2.Vec{X: r.X, Y: r.Y})
		return nil
	})
}

type matchRequest struct {
	Table      string `json:"table"`
	Metabolite string `json:"metabolite"` // its id
	// Compound is nothing for none, and null leaves it to the names again.
	Compound *string `json:"compound"`
}

func (s *session) matchMetabolite(_ context.Context, r *matchRequest) (notice, error) {
	return s.editMaps("matching a metabolite", func(edits *result.MapEdits) error {
		v, err := s.view(r.Table)
		if err != nil || r.Compound == nil {
			delete(edits.Matches, r.Metabolite)
			return err
		}
		return pipeline.MapSource(s.file, v).Settle(edits, r.Metabolite, *r.Compound)
	})
}
