package server

import (
	"context"

	"github.com/elute-ms/elute/internal/result"
)

// This file serves the views of whole runs: their alignment, and their quality.

type warp struct {
	Raw     brief `json:"raw"`
	Aligned brief `json:"aligned"`
	// The anchors, by their time in the run and in the study.
	AnchorRaw    brief  `json:"anchorRaw"`
	AnchorTarget brief  `json:"anchorTarget"`
	Anchors      int    `json:"anchors"`
	Before       number `json:"before"`
	After        number `json:"after"`
	Note         string `json:"note"`
}

func (s *session) alignment(_ context.Context, r *tableRequest) ([]warp, error) {
	v, err := s.view(r.Table)
	if err != nil {
		return nil, err
	}
	var alignment result.Alignment
	_, err = s.file.Part(v.Name, 0, &alignment)
	warps := make([]warp, len(v.Columns))
	for i, c := range v.Columns {
		if warps[i] = (warp{Raw: c.Warp.Raw, Aligned: c.Warp.Aligned}); i < len(alignment.Fits) {
			f, w := &alignment.Fits[i], &warps[i]
			w.AnchorRaw, w.AnchorTarget, w.Anchors, w.Before, w.After, w.Note = brief(f.Raw), brief(f.Target), f.Anchors, f.Before, f.After, f.Note
		}
	}
	return warps, err
}

type controlAnswer struct {
	Metrics []metric `json:"metrics"`
	Runs    []judged `json:"runs"`
	Notes   []string `json:"notes"`
}

type metric struct {
	Name  string `json:"name"`
	Label string `json:"label"`
	Unit  string `json:"unit"`
	Key   bool   `json:"key"`
}

type judged struct {
	Name   string `json:"name"`
	Judged bool   `json:"judged"`
	Flags  []flag `json:"flags"`
	Values brief  `json:"values"`
}

type flag struct {
	Kind   string `json:"kind"`
	Reason string `json:"reason"`
	Metric string `json:"metric"`
}

func (s *session) control(_ context.Context, r *tableRequest) (controlAnswer, error) {
	var c result.Control
	_, err := s.file.Part(r.Table, 0, &c)
	a := controlAnswer{Metrics: []metric{}, Runs: []judged{}, Notes: some(c.Notes)}
	for _, m := range c.Metrics {
		a.Metrics = append(a.Metrics, metric(m))
	}
	for _, run := range c.Runs {
		j := judged{run.Name, run.Judged, []flag{}, brief(run.Values)}
		for _, f := range run.Flags {
			j.Flags = append(j.Flags, flag(f))
		}
		a.Runs = append(a.Runs, j)
	}
	return a, err
}
