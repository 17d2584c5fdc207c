package server

import (
	"cmp"
	"context"
	"errors"
	"math"

	"github.com/elute-ms/elute/internal/export/maven"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/pipeline"
	"github.com/elute-ms/elute/internal/result"
	"github.com/elute-ms/elute/internal/store"
)

type number = result.Number

type tableAnswer struct {
	Epoch    int64    `json:"epoch"`
	Name     string   `json:"name"`
	Quantity string   `json:"quantity"`
	Columns  []sample `json:"columns"`
	Rows     []row    `json:"rows"`
	Outdated []string `json:"outdated"`
}

// row is a feature without its cells. What it lacks is left out, or null.
type row struct {
	ID            int         `json:"id"`
	Place         int         `json:"place"`
	Cluster       int         `json:"cluster"`
	MZ            number      `json:"mz"`
	ExpectedMZ    float64     `json:"expectedMz,omitempty"`
	ErrorPPM      rough       `json:"errorPpm"`
	RT            number      `json:"rt"`
	ExpectedRT    float64     `json:"expectedRt,omitempty"`
	Width         rough       `json:"width"`
	Polarity      ms.Polarity `json:"polarity"`
	Product       float64     `json:"product,omitempty"`
	Acquisition   int         `json:"acquisition,omitempty"`
	Peaks         int         `json:"peaks"`
	GoodPeaks     int         `json:"goodPeaks"`
	AreaTop       rough       `json:"areaTop"`
	SignalToNoise rough       `json:"signalToNoise"`
	Quality       rough       `json:"quality"`
	Rank          rough       `json:"rank"`
	Compound      string      `json:"compound,omitempty"`
	Formula       string      `json:"formula,omitempty"`
	Isotope       string      `json:"isotope,omitempty"`
	Adduct        string      `json:"adduct,omitempty"`
	Status        string      `json:"status,omitempty"`
	Candidate     int         `json:"candidate,omitempty"`
	Remark        string      `json:"remark,omitempty"`
	MS2           bool        `json:"ms2,omitempty"`
	Mark          result.Mark `json:"mark,omitempty"`
	Note          string      `json:"note,omitempty"`
	Edited        bool        `json:"edited,omitempty"`
	Bookmarked    bool        `json:"bookmarked,omitempty"`
}

func (s *session) table(_ context.Context, r *tableRequest) (a tableAnswer, err error) {
	epoch := s.epoch.Load()
	v, err := s.markedView(r.Table)
	if err != nil {
		return a, err
	}
	a = tableAnswer{Epoch: epoch, Name: v.Name, Quantity: v.Quantity, Columns: []sample{}, Rows: make([]row, len(v.Features))}
	for i := range v.Columns {
		a.Columns = append(a.Columns, sampleOf(&v.Columns[i].Sample))
	}
	if a.Outdated, err = s.outdated(v); err != nil {
		return a, err
	}
	settings, err := pipeline.SettingsOf(&v.Table)
	noise, bookmarks := settings.Detect.Traces.NoiseLevel, s.bookmarks()
	if math.IsNaN(noise) { // in a table of El-MAVEN's
		noise = maven.LeastNoise
	}
	for i := range v.Features {
		f := &v.Features[i]
		a.Rows[i] = row{
			ID: f.ID, Place: cmp.Or(f.Place, f.ID), Cluster: cmp.Or(f.Cluster, f.ID), MZ: number(f.MZ), ExpectedMZ: finite(f.ExpectedMZ), ErrorPPM: rough(f.Error()),
			RT: number(f.RT), ExpectedRT: finite(f.ExpectedRT), Width: rough(result.OrNone(f.Width)), Polarity: f.Polarity, Product: finite(f.Transition.Q3), Acquisition: f.Reading.Acquisition,
			Peaks: f.Detected, GoodPeaks: f.GoodPeaks, AreaTop: rough(f.AreaTop), SignalToNoise: rough(result.OrNone(f.Height) / max(f.Baseline, noise)), Quality: rough(f.Quality), Rank: rough(result.OrNone(f.Rank)),
			Compound: f.Compound, Formula: f.Formula, Isotope: f.Isotope, Adduct: f.Adduct, Status: f.Status, Candidate: f.Candidate, Remark: f.Remark, MS2: f.Spectrum != nil,
			Mark: f.Mark, Note: f.Note, Edited: f.Edited > 0 || f.Place > 0, Bookmarked: len(bookmarks) > 0 && bookmarks[store.IdentityOf(f)] > 0,
		}
	}
	return a, err
}

func finite(x float64) float64 {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return 0
	}
	return x
}

// bookmarks returns their ids.
func (s *session) bookmarks() map[store.Identity]int {
	ids := map[store.Identity]int{}
	if v, err := s.view(result.Bookmarks); err == nil { // there may be none yet
		for i := range v.Features {
			ids[store.IdentityOf(&v.Features[i])] = v.Features[i].ID
		}
	}
	return ids
}

type idsRequest struct {
	Table string `json:"table"`
	IDs   []int  `json:"ids"`
}

// cells returns each feature's values, as features.csv has them.
func (s *session) cells(ctx context.Context, r *idsRequest) ([]result.Numbers, error) {
	const mostCells = 5_000_000
	v, err := s.view(r.Table)
	if err != nil {
		return nil, err
	}
	if len(r.IDs)*len(v.Columns) > mostCells {
		return nil, errors.New("those are too many cells for the page; export them instead")
	}
	rows := make([]result.Numbers, len(r.IDs))
	for k, id := range r.IDs {
		if rows[k], err = v.Quantities(id); err != nil || ctx.Err() != nil {
			return nil, cmp.Or(err, ctx.Err())
		}
		for i := range rows[k] {
			rows[k][i] *= v.Columns[i].Scaling
		}
	}
	return rows, nil
}
