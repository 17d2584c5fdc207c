package server

import (
	"context"

	"github.com/elute-ms/elute/internal/result"
	"github.com/elute-ms/elute/internal/stats"
)

// choiceRequest names rows of a table, and settings, as the flags of stats and export do.
type choiceRequest struct {
	Choice     map[string]string `json:"choice"`
	Statistics map[string]string `json:"statistics"`
}

func (r *choiceRequest) choice() (result.Choice, error) {
	choice := result.DefaultChoice()
	err := setValues(&choice, r.Choice)
	return choice, err
}

func (s *session) compare(ctx context.Context, r *choiceRequest) (*stats.Comparison, error) {
	settings := stats.Defaults()
	choice, err := r.choice()
	if err == nil {
		err = setValues(&settings, r.Statistics)
	}
	if err != nil {
		return nil, err
	}
	chosen, err := s.file.View(choice)
	if err != nil {
		return nil, err
	}
	all := *chosen
	all.Features = chosen.Whole
	return stats.Compare(ctx, &all, chosen.Features, settings)
}

type comparison struct {
	Method   string   `json:"method"`
	Alpha    float64  `json:"alpha"`
	Over     string   `json:"over"`
	Under    string   `json:"under"`
	Warnings []string `json:"warnings"`
	Sets     []set    `json:"sets"`
	// These have an element for each feature.
	IDs     []int          `json:"ids"`
	Fold    brief          `json:"fold"`
	P       result.Numbers `json:"p"`
	Q       result.Numbers `json:"q"`
	Differs []bool         `json:"differs"`
	// Shares holds each principal component's share of the variance.
	Shares brief `json:"shares"`
}

type set struct {
	Name    string   `json:"name"`
	Samples []string `json:"samples"`
	Means   brief    `json:"means"`  // by feature
	Scores  []brief  `json:"scores"` // by component, and then by sample
}

func (s *session) statistics(ctx context.Context, r *choiceRequest) (a comparison, err error) {
	c, err := s.compare(ctx, r)
	if err != nil {
		return a, err
	}
	a = comparison{Method: c.Settings.Method(), Alpha: c.Settings.Alpha, Warnings: some(c.Warnings)}
	a.Over, a.Under = c.Fold()
	for _, compared := range c.Sets {
		a.Sets = append(a.Sets, set{Name: compared.Name, Samples: compared.Samples, Scores: []brief{}})
	}
	values := make([][]float64, len(c.Rows))
	for i := range c.Rows {
		row := &c.Rows[i]
		a.IDs, a.Differs, values[i] = append(a.IDs, row.ID), append(a.Differs, c.Differs(row)), row.Values
		a.Fold, a.P, a.Q = append(a.Fold, row.Log2Fold), append(a.P, row.P), append(a.Q, row.Q)
		for k := range a.Sets {
			a.Sets[k].Means = append(a.Sets[k].Means, row.Means[k])
		}
	}
	for _, component := range stats.PCA(values, 2) {
		a.Shares = append(a.Shares, component.Share)
		for k, scores := range c.Split(component.Scores) {
			a.Sets[k].Scores = append(a.Sets[k].Scores, scores)
		}
	}
	return a, nil
}
