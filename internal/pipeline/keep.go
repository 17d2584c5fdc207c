package pipeline

import (
	"cmp"
	"fmt"
	"math"

	"github.com/elute-ms/elute/internal/annotate"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/qc"
	"github.com/elute-ms/elute/internal/result"
	"github.com/elute-ms/elute/internal/store"
	"github.com/elute-ms/elute/internal/target"
)

// This file puts a job's table into the study file.

func (s *study) beginWriting() (*store.Study, *store.Writer, error) {
	file, err := store.OpenOrCreate(s.Out)
	if err != nil {
		return nil, nil, err
	}
	setup, err := file.Setup()
	var writer *store.Writer
	if s.renamed = setup.Transitions; err == nil {
		writer, err = file.Write()
	}
	if err != nil {
		file.Close()
	}
	return file, writer, err
}

// startTable writes all that is known before the search. It returns what an earlier table is kept as.
func (s *study) startTable(w *store.Writer, name string) (keptAs string, err error) {
	t := result.Table{Name: name, Program: "elute " + s.Version, Settings: s.Settings.TOML(s.measured), Quantity: s.Settings.Detect.Results.Quantity}
	var alignment result.Alignment
	var members []result.Sample
	for _, r := range s.runs {
		members = append(members, r.stored())
		t.Columns = append(t.Columns, result.Column{Sample: r.stored(), Warp: r.fit.Warp, Offsets: r.fit.Offsets, Interval: r.interval()})
		alignment.Fits = append(alignment.Fits, result.Fit{
			Raw: r.matched[0], Target: r.matched[1], Anchors: r.fit.Anchors, Before: result.Number(r.fit.Before), After: result.Number(r.fit.After), Note: r.alignNote,
		})
	}
	for _, r := range s.skipped {
		members = append(members, r.stored())
	}
	if keptAs, err = w.Start(t); err != nil {
		return "", err
	}
	// The samples carry what these two said.
	next := s.asked
	next.Study.Samples, next.Study.Exclude = "", ""
	asked := result.Asked{Settings: next.TOML(nil)}
	for _, m := range members {
		if !m.LeftOut {
			asked.Samples = append(asked.Samples, m.Name)
		}
		if m.Role == ms.RoleBlank {
			asked.Blanks = append(asked.Blanks, m.Name)
		}
	}
	return keptAs, cmp.Or(w.Attach(0, &alignment), w.Attach(0, &asked), w.SetUp(members, result.Setup{Settings: asked.Settings, Transitions: s.renamed}))
}

func (r *run) stored() result.Sample {
	sample := result.Sample{Sample: r.Sample, LeftOut: r.excluded}
	if r.index != nil {
		sample.Size, sample.SHA256 = r.index.Summary.Size, r.index.Summary.SHA256
	}
	return sample
}

func (w *featureWriter) finishTable(features []result.Feature) error {
	err := w.store.Attach(0, &w.Scales)
	for i := 0; i < len(features) && err == nil; i++ {
		if row := &w.rows[i]; row.Lead && row.Compound != nil && !row.Unnamed {
			err = w.store.Attach(features[i].ID, &result.Listed{Compound: *row.Compound})
		}
		if w.spectra != nil && err == nil {
			err = w.spectra[i].attachMatch(w.store.Attach, features[i].ID)
		}
	}
	if err != nil {
		return err
	}
	carried, err := w.store.Complete(features, w.Settings.Detect.Traces.Tolerance())
	switch {
	case err != nil:
	case carried.All:
		w.Observer.Note(fmt.Sprintf("The marks and notes of %s were carried over", Count(carried.Features, "feature")))
	case w.keptAs != "":
		w.Observer.Note(fmt.Sprintf("The earlier table is kept as %s, with its marks and edits; the marks and notes of %s were carried over", w.keptAs, Count(carried.Features, "feature")))
	}
	return err
}

// listedLabels says what each row's ion is, as far as a list does.
func listedLabels(rows []target.Row) []annotate.Label {
	labels, lead := make([]annotate.Label, len(rows)), 0
	for i, row := range rows {
		if row.Lead {
			lead = i
		}
		labels[i] = annotate.Label{Isotope: row.Isotope, Adduct: row.Adduct, Charge: row.Charge, Mass: row.Mass, Parent: lead}
	}
	return labels
}

// featuresOf returns rows as they are stored, with ids from a first one on. spectra may be nil.
func (s *study) featuresOf(rows []target.Row, labels []annotate.Label, spectra []spectrum, first int) []result.Feature {
	features := make([]result.Feature, len(rows))
	for i, l := range labels {
		row, f := &rows[i], &features[i]
		*f = result.Feature{
			ID: first + i, MZ: row.MZ, RT: row.RT, RTMin: row.RTMin, RTMax: row.RTMax, Width: row.Width, Polarity: row.Polarity,
			Quality: row.Quality, Rank: row.Rank, SignalToBlank: row.SignalToBlank,
			Cluster: first + l.Parent, Isotope: l.Isotope, Adduct: l.Adduct, Charge: l.Charge, NeutralMass: l.Mass,
			Status: row.Status.String(), Candidate: row.Candidate, ExpectedMZ: row.ExpectedMZ, Transition: row.Transition,
			Remark: row.Note, SumError: row.SumError, Reading: row.Reading, Purity: math.NaN(), MatchScore: math.NaN(),
		}
		named := row.Compound != nil && !row.Unnamed
		if c := row.Compound; c != nil {
			f.Compound, f.CompoundID, f.Formula, f.Category, f.ExpectedRT = c.Name, c.ID, c.Formula.String(), c.Category, c.RT
			if given := s.renamed[c.Name]; given != "" && row.Unnamed {
				f.Compound, named = given, true
			}
		}
		if spectra != nil {
			s.takeSpectrum(f, &spectra[i], named)
		}
	}
	return features
}

// takeSpectrum gives a row its spectrum, and the name of its best match unless it is named already.
func (s *study) takeSpectrum(f *result.Feature, sp *spectrum, named bool) {
	if f.Spectrum, f.MS2Scans, f.Purity = sp.points, sp.count, sp.purity; len(sp.matches) == 0 {
		return
	}
	best := &sp.matches[0]
	if f.Match, f.MatchScore = best.Name, best.Of(s.Settings.Spectra.Score); !named {
		f.Compound = best.Name
	}
	if f.Compound == f.Match {
		f.Formula, f.CompoundID = cmp.Or(f.Formula, best.Formula), cmp.Or(f.CompoundID, best.ID)
	}
}

// attachMatch keeps the library's spectrum that matches a row best, if there is one.
func (sp *spectrum) attachMatch(attach func(int, result.Part) error, id int) error {
	if len(sp.matches) == 0 {
		return nil
	}
	reference := result.Reference{Name: sp.matches[0].Name}
	for _, p := range sp.matches[0].Points {
		reference.MZ, reference.Intensity = append(reference.MZ, p.MZ), append(reference.Intensity, float64(p.Intensity))
	}
	return attach(id, &reference)
}

func controlOf(report *qc.Report) *result.Control {
	c := &result.Control{Notes: report.Notes}
	for _, column := range report.Columns {
		c.Metrics = append(c.Metrics, result.Metric{Name: column.Name, Label: column.Label, Unit: column.Unit, Key: column.Key})
	}
	for _, r := range report.Runs {
		run := result.Judged{Name: r.Name, Judged: r.Judged, Values: r.Values}
		for _, f := range r.Flags {
			run.Flags = append(run.Flags, result.Flag{Kind: f.Kind, Reason: f.Reason, Metric: f.Column})
		}
		c.Runs = append(c.Runs, run)
	}
	return c
}
