package pipeline

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/elute-ms/elute/internal/annotate"
	"github.com/elute-ms/elute/internal/result"
	"github.com/elute-ms/elute/internal/setting"
)

// This file puts a job's table into the study file.

func (w *featureWriter) startTable() (err error) {
	var settings strings.Builder
	setting.WriteTOML(&settings, setting.List(&w.Settings), w.measured)
	t := result.Table{Name: result.Features, Program: "elute " + w.Version, Settings: settings.String(), Quantity: w.Settings.Detect.Results.Quantity}
	for _, r := range w.runs {
		sample := result.Sample{Sample: r.Sample, Size: r.index.Summary.Size, SHA256: r.index.Summary.SHA256}
		t.Columns = append(t.Columns, result.Column{Sample: sample, Warp: r.fit.Warp, Offsets: r.fit.Offsets, Interval: r.interval()})
	}
	w.keptAs, err = w.store.Start(t)
	return err
}

func (w *featureWriter) finishTable(labels []annotate.Label) error {
	features := make([]result.Feature, len(w.rows))
	for i, l := range labels {
		row, f := &w.rows[i], &features[i]
		*f = result.Feature{
			ID: i + 1, MZ: row.MZ, RT: row.RT, RTMin: row.RTMin, RTMax: row.RTMax, Width: row.Width, Polarity: row.Polarity,
			Quality: row.Quality, Rank: row.Rank, SignalToBlank: row.SignalToBlank,
			Cluster: l.Parent + 1, Isotope: l.Isotope, Adduct: l.Adduct, Charge: l.Charge, NeutralMass: l.Mass,
			Compound: w.nameOf(i), Status: row.Status.String(), Candidate: row.Candidate, ExpectedMZ: row.ExpectedMZ, Transition: row.Transition,
			Purity: math.NaN(), MatchScore: math.NaN(),
		}
		if c := row.Compound; c != nil {
			f.CompoundID, f.Formula, f.Category, f.ExpectedRT = c.ID, c.Formula.String(), c.Category, c.RT
		}
		if w.spectra == nil {
			continue
		}
		sp := &w.spectra[i]
		if f.Spectrum, f.MS2Scans, f.Purity = sp.points, sp.count, sp.purity; len(sp.matches) > 0 {
			best := &sp.matches[0]
			if f.Match, f.MatchScore = best.Name, best.Of(w.Settings.Spectra.Score); f.Compound == f.Match {
				f.Formula, f.CompoundID = cmp.Or(f.Formula, best.Formula), cmp.Or(f.CompoundID, best.ID)
			}
		}
	}
	carried, err := w.store.Finish(features, w.Settings.Detect.Traces.Tolerance())
	if w.keptAs != "" && err == nil {
		w.Observer.Note(fmt.Sprintf("The earlier table is kept as %s, with its marks and edits; the marks and notes of %s were carried over", w.keptAs, Count(carried, "feature")))
	}
	return err
}
