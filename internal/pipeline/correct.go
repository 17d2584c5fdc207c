package pipeline

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/elute-ms/elute/internal/format/compounds"
	"github.com/elute-ms/elute/internal/format/isotable"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/tracer"
	"github.com/elute-ms/elute/internal/whole"
)

// CorrectSettings are those of correcting a table.
type CorrectSettings struct {
	Tracer      tracer.Settings
	Molecules   string `setting:"molecules" path:"" help:"The formulas, for a table without them: IsoCor's Metabolites.dat, IsoCorrectoR's MoleculeFile.csv, or a compound list. Files of those names beside the table are found by themselves."`
	Derivatives string `setting:"derivatives" path:"" help:"IsoCor's Derivatives.dat, or any table of names and formulas."`
}

// Correction is what correcting a table gave.
type Correction struct {
	Compounds, Samples int
	// Misfits counts the compounds that fit poorly in some sample.
	Misfits  int
	Files    []string
	Warnings []string
}

// Correct corrects a table of isotopologues, and writes the result to a file and its companions.
func Correct(path, out string, settings CorrectSettings) (c Correction, err error) {
	experiment, err := settings.Tracer.Parse()
	switch {
	case err != nil:
		return c, &SettingsError{err.Error()}
	case experiment.Tracers == nil || settings.Tracer.Resolution == "":
		return c, &SettingsError{"name the tracer and the resolution, as in --tracer 13C --resolution 140000, or --resolution unit"}
	}
	t, err := isotable.Read(path, isotable.Sources{Tracers: experiment.Tracers, Molecules: settings.Molecules, Derivatives: settings.Derivatives})
	if err != nil {
		return c, err
	}
	var batch whole.Batch
	defer batch.Discard()
	var files labellingFiles
	stem := strings.TrimSuffix(out, filepath.Ext(out))
	c.Files = []string{out, stem + "_enrichment.csv"}
	if slices.ContainsFunc(t.Groups, func(g *isotable.Group) bool { return g.Loss != nil }) {
		c.Files = append(c.Files, stem+"_transitions.csv")
	}
	for i, file := range []**whole.File{&files.labelling, &files.enrichment, &files.transitions}[:len(c.Files)] {
		if err := refuseToOverwrite(c.Files[i], path, settings.Molecules, settings.Derivatives); err != nil {
			return c, err
		}
		if *file, err = batch.Create(c.Files[i]); err != nil {
			return c, err
		}
	}
	var samples []ms.Sample
	for _, name := range t.Samples {
		samples = append(samples, ms.Sample{Name: name, Scaling: 1})
	}
	w, names := newLabellingWriter(files, samples), compounds.Names{}
	for _, g := range t.Groups {
		result, err := correctGroup(&experiment, t, g)
		if err != nil {
			return c, fmt.Errorf("%s: %s: %w", path, g.Name, err)
		}
		if w.add(names.Unique(g.Name), g.ID, labellingOf(result), nil); result.SomeMisfit() {
			c.Misfits++
		}
	}
	c.Compounds, c.Samples, c.Warnings = len(t.Groups), len(t.Samples), t.Warnings
	return c, batch.Commit(true)
}

// refuseToOverwrite faults an output that is one of the job's own inputs.
func refuseToOverwrite(out string, inputs ...string) error {
	if whole.Among(out, inputs) != "" {
		return &SettingsError{fmt.Sprintf("%s is an input, and would be written over; move it, or write elsewhere with -o", out)}
	}
	return nil
}

func correctGroup(e *tracer.Experiment, t *isotable.Table, g *isotable.Group) (*tracer.Result, error) {
	model, err := e.NewModel(tracer.Ion{Formula: g.Formula, Sites: g.Sites, Gap: e.Gap(g.Formula.Mass()/g.Charges, g.Charges)})
	if err == nil && g.Loss != nil {
		model, err = e.WithLoss(model, g.Loss.Formula, g.Loss.Sites)
	}
	if err != nil {
		return nil, err
	}
	places := make([]int, len(g.Rows))
	for k, row := range g.Rows {
		places[k] = model.Find(row.Labels, row.Product)
	}
	result := &tracer.Result{Model: model}
	for i := range t.Samples {
		measured := slices.Repeat([]float64{math.NaN()}, len(model.Channels))
		if t.OmitsZeros && slices.ContainsFunc(g.Rows, func(row isotable.Row) bool { return !math.IsNaN(row.Values[i]) }) {
			clear(measured)
		}
		for _, place := range places { // a cell that is left empty is no zero
			measured[place] = math.NaN()
		}
		for k, row := range g.Rows {
			// Rows that the resolution does not part are one peak, reported twice.
			if x := row.Values[i]; !math.IsNaN(x) && !(measured[places[k]] > x) {
				measured[places[k]] = x
			}
		}
		result.Add(measured, nil, 0)
	}
	return result, nil
}
