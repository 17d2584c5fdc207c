package server

import (
	"bufio"
	"context"
	"errors"
	"path/filepath"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/elute-ms/elute/internal/format/pathways"
	"github.com/elute-ms/elute/internal/pathway"
	"github.com/elute-ms/elute/internal/pipeline"
	"github.com/elute-ms/elute/internal/report"
	"github.com/elute-ms/elute/internal/result"
)

type mapRequest struct {
	Table    string            `json:"table"`
	Map      string            `json:"map"`
	Settings map[string]string `json:"settings"`
	Dark     bool              `json:"dark"`
}

// charted is a map with its data.
type charted struct {
	*pathway.Chart
	source *pathway.Source
	moved  map[string]r2.Vec
}

func (s *session) chart(r *mapRequest) (c charted, err error) {
	var edits result.MapEdits
	settings := pathway.Defaults()
	m, err := pipeline.NamedMap(s.file, r.Map)
	v, err2 := s.markedView(r.Table)
	if err := errors.Join(err, err2, setValues(&settings, r.Settings), s.file.OwnPart(&edits)); err != nil {
		return c, err
	}
	c.source, c.moved = pipeline.MapSource(s.file, v), edits.Places[m.Name]
	c.Chart, err = pathway.NewChart(m, c.source, edits.Matches, settings)
	return c, err
}

type mapsAnswer struct {
	Names []string `json:"names"`
	Ours  int      `json:"ours"` // how many of the first are elute's
	Form  []field  `json:"form"`
}

func (s *session) maps(context.Context, *nothing) (mapsAnswer, error) {
	names, err := pipeline.MapNames(s.file)
	settings := pathway.Defaults()
	return mapsAnswer{names, len(pathways.Names()), fieldsOf(&settings, &settings, &settings)}, err
}

type mapAnswer struct {
	*report.Figure
	Metabolites []metabolite `json:"metabolites"`
	Isotopes    []string     `json:"isotopes"`
	Compounds   []string     `json:"compounds"` // the table's
	Warnings    []string     `json:"warnings"`
	// Start and Notable are the step and the metabolite that are shown first.
	Start      float64 `json:"start"`
	Notable    int     `json:"notable"`
	Unsearched int     `json:"unsearched"`
	Moved      bool    `json:"moved"`
}

type metabolite struct {
	ID       string   `json:"id"`
	Name     string   `json:"name"`
	Formula  string   `json:"formula"`
	Row      int      `json:"row"` // 0 if it is not matched
	Compound string   `json:"compound"`
	Settled  bool     `json:"settled"`
	Why      string   `json:"why"`
	Offers   []string `json:"offers"`
	Doubts   []string `json:"doubts"`
	Amounts  []amount `json:"amounts"`
}

type amount struct {
	Pool     rough `json:"pool"`
	Relative rough `json:"relative"`
	Fold     rough `json:"fold"` // log2
	Shares   brief `json:"shares"`
	Samples  int   `json:"samples"`
}

func (s *session) pathway(_ context.Context, r *mapRequest) (a mapAnswer, err error) {
	c, err := s.chart(r)
	if err != nil {
		return a, err
	}
	a = mapAnswer{Figure: report.NewFigure(c.Chart, c.moved, r.Dark), Isotopes: some(c.Isotopes), Compounds: []string{}, Warnings: some(c.Warnings), Notable: c.Notable(), Moved: len(c.moved) > 0}
	for _, f := range c.source.Compounds() {
		a.Compounds = append(a.Compounds, f.Compound)
	}
	// Transitions alone cannot be searched by formula.
	if slices.ContainsFunc(c.source.Whole, func(f result.Feature) bool { return f.Transition.Q1 == 0 }) {
		a.Unsearched = len(c.Unsearched())
	}
	for i, e := range c.Entries {
		own := &c.Metabolites[i]
		m := metabolite{ID: own.ID, Name: own.Name, Formula: own.Formula.String(), Settled: e.Settled, Why: e.Why, Offers: some(e.Offers), Doubts: some(e.Doubts), Amounts: []amount{}}
		if e.Row != nil {
			m.Row, m.Compound = e.Row.ID, e.Row.Compound
		}
		for _, x := range e.Amounts {
			m.Amounts = append(m.Amounts, amount{rough(x.Pool), rough(x.Relative), rough(x.Log2Fold), x.Shares, x.Samples})
		}
		a.Metabolites = append(a.Metabolites, m)
	}
	a.Start, err = c.Position("")
	return a, err
}

type saveMapRequest struct {
	mapRequest
	Format     string  `json:"format"`
	Position   float64 `json:"position"`
	Metabolite int     `json:"metabolite"` // whose curve is drawn, or -1
}

func (s *Server) saveMap(session *session, ctx context.Context, r *saveMapRequest) (a exportAnswer, err error) { //nolint:revive // as the methods of a session
	c, err := session.chart(&r.mapRequest)
	if err != nil {
		return a, err
	}
	if r.Position < 0 || r.Position > float64(len(c.Steps)-1) || r.Metabolite >= len(c.Entries) {
		return a, errors.New("the map has no such step or metabolite")
	}
	page := report.NewFigure(c.Chart, c.moved, false).Page(r.Metabolite)
	a.Ticket, err = s.downloads.add(fileName(filepath.Base(session.file.Folder())+"-"+r.Map)+"."+fileName(r.Format), func(w *bufio.Writer) error {
		return page.Write(ctx, w, r.Format, r.Position)
	})
	return a, err
}

type outcome struct {
	Text     string   `json:"text"`
	Warnings []string `json:"warnings"`
}

func (s *session) searchMap(ctx context.Context, r *mapRequest) (o outcome, err error) {
	defer s.forget()
	c, err := s.chart(r)
	if err != nil {
		return o, err
	}
	_, explorer, err := s.explore(r.Table, 0)
	if err == nil {
		o.Text, err = explorer.SearchMap(ctx, c.Chart, c.source)
	}
	return o, err
}
