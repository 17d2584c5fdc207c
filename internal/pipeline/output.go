package pipeline

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/format/table"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/qc"
	"github.com/elute-ms/elute/internal/result"
	"github.com/elute-ms/elute/internal/target"
	"github.com/elute-ms/elute/internal/whole"
)

// output is the files of a job's results.
type output struct {
	batch *whole.Batch
	// again says that the folder holds earlier results.
	again                         bool
	alignment, runTable, settings *whole.File
	featureWriter
	qc qcFiles
	// These are nil where they do not apply.
	review, mgf, matches *whole.File
	labelling            *labellingWriter
}

// outputFile is a file that is wanted, or else stale.
type outputFile struct {
	name   string
	file   **whole.File
	wanted bool
}

func createOutput(batch *whole.Batch, s *study) (*output, error) {
	_, err := os.Stat(filepath.Join(s.Out, settingsFile))
	o := &output{batch: batch, again: err == nil, featureWriter: featureWriter{study: s}}
	return o, o.create(append(o.qc.list(), []outputFile{
		{settingsFile, &o.settings, true}, {runsFile, &o.runTable, true}, {alignmentFile, &o.alignment, true},
		{originsFile, &o.origins, true}, {inputsFile, &o.inputs, true}, {FeaturesFile, &o.cells, true},
	}...))
}

func (o *output) create(files []outputFile) (err error) {
	for _, f := range files {
		path := filepath.Join(o.Out, f.name)
		switch isInput := refuseToOverwrite(path, o.inputPaths...); {
		case f.wanted && isInput != nil:
			return isInput
		case f.wanted:
			if *f.file, err = o.batch.Create(path); err != nil {
				return err
			}
		case o.again && isInput == nil:
			o.batch.Remove(path)
		}
	}
	return nil
}

// warnOfHeld tells of earlier results that could not be replaced now, while there is time to close them.
func (s *study) warnOfHeld(names ...string) {
	for _, name := range names {
		if err := whole.CheckReplaceable(filepath.Join(s.Out, name)); err != nil {
			s.Observer.Warn("unless this is mended before the end, nothing will be saved: " + err.Error())
		}
	}
}

// begin creates the files that depend on what the runs hold, and writes all that is known before the search.
func (o *output) begin() error {
	var files labellingFiles
	o.tally = qc.NewFeatures(samplesOf(o.runs))
	traced := o.Settings.Tracer.Tracer != ""
	listsTransitions := slices.ContainsFunc(o.list, func(c chem.Compound) bool { return c.Transitions != nil })
	// features.csv is renamed last: when it is new, so are the others.
	err := o.create([]outputFile{
		{reviewFile, &o.review, o.list != nil || !o.hasScans() || slices.ContainsFunc(o.runs, func(r *run) bool { return r.index.Transitions != nil })},
		{labellingFile, &files.labelling, traced}, {enrichmentFile, &files.enrichment, traced},
		{transitionsFile, &files.transitions, traced && listsTransitions},
		{qcFeaturesFile, &o.controls, o.tally.HasControls()},
		{spectraFile, &o.mgf, o.hasFragments()}, {matchesFile, &o.matches, o.library != nil}, {FeaturesFile, &o.features, true},
	})
	if err != nil {
		return err
	}
	if traced {
		o.labelling = newLabellingWriter(files, samplesOf(o.runs))
	}
	o.describe(o.study)
	o.featureWriter.begin()
	o.keptAs, err = o.startTable(o.store, result.Features)
	return err
}

func (o *output) addFinding(f target.Finding) error {
	lead, id := &f.Rows[0], len(o.rows)+1
	if f.Labelling != nil {
		labelling := labellingOf(f.Labelling)
		o.labelling.add(lead.Compound.Name, strconv.Itoa(id), labelling, doubtsOf(lead.Status.String(), result.Unmarked))
		o.summary.Labelled++
		if f.Labelling.SomeMisfit() {
			o.summary.Misfits++
		}
		if err := o.store.Attach(id, labelling); err != nil {
			return err
		}
	}
	for _, row := range f.Rows {
		if err := o.add(row); err != nil {
			return err
		}
	}
	return o.cells.Flush()
}

// finish writes all that is left. The rows go into the study meanwhile, which takes as long as the rest together.
func (o *output) finish(ctx context.Context) error {
	features, err := o.complete()
	if err != nil {
		return err
	}
	inserted := make(chan error, 1)
	go func() { inserted <- o.store.Insert(features) }()
	var report *qc.Report
	if err = o.writeTable(features); err == nil {
		if o.review != nil {
			writeReview(table.NewWriter(o.review.Writer), features)
		}
		o.writeSpectra(features)
		report, err = o.controlStudy(ctx, o)
	}
	if err := cmp.Or(<-inserted, err); err != nil {
		return err
	}
	// The labelling was written before the marks were carried over.
	behind := o.Settings.Tracer.Tracer != "" && slices.ContainsFunc(features, func(f result.Feature) bool { return f.Mark == result.Bad })
	return cmp.Or(o.store.SetWritten(o.features.Size(), behind), o.store.Attach(0, controlOf(report)))
}

func (o *output) describe(s *study) {
	fmt.Fprintf(o.settings, "# The settings of a run of elute %s. To repeat it: elute run PATH -o OUT --settings settings.toml\n", s.Version)
	fmt.Fprintf(o.settings, "# For other data, delete the lines that were measured from these, or set them to 'auto'.\n")
	for _, r := range s.skipped {
		fmt.Fprintf(o.settings, "# Skipped, as runs.csv explains: %q\n", filepath.Base(r.Path))
	}
	_, _ = o.settings.WriteString(s.Settings.TOML(s.measured))
	writeRuns(table.NewWriter(o.runTable.Writer), s)
	knots := table.NewWriter(o.alignment.Writer)
	knots.Text("sample", "rt_raw", "rt_aligned").End()
	for _, r := range s.runs {
		for i, rt := range r.fit.Warp.Raw {
			knots.Text(r.Name).Number(rt, r.fit.Warp.Aligned[i]).End()
		}
	}
}

func writeRuns(w *table.Writer, s *study) {
	w.Text("sample", "file", "set", "role", "order", "scaling", "status",
		"anchors", "error_before_min", "error_after_min", "mz_offset_ppm", "mz_offset_mda", "note").End()
	none := math.NaN()
	describe := func(r *run, status string) {
		order := none
		if r.Order > 0 {
			order = float64(r.Order)
		}
		w.Text(r.Name, filepath.Base(r.Path), r.Set, string(r.Role)).Number(order, r.Scaling).Text(status)
	}
	for _, r := range s.runs {
		describe(r, "used")
		before, after := none, none
		if r.fit.Landmarks > 0 {
			before, after = r.fit.Before, r.fit.After
		}
		var offset ms.Offset
		if len(r.streams) > 0 {
			offset = r.fit.Offsets[r.streams[0].Polarity]
		}
		w.Int(r.fit.Anchors).Number(before, after, offset.PPM, offset.MDa).Text(r.alignNote).End()
	}
	for _, r := range s.skipped {
		describe(r, "skipped")
		w.Number(none, none, none, none, none).Text(r.omitted).End()
	}
}
