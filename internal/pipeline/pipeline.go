// Package pipeline runs the stages in order: list the samples, index and survey
// each run, align them, find the listed compounds, detect band by band, give
// the features their MS2 spectra, judge the runs, and write the results.
package pipeline

import (
	"cmp"
	"context"
	"io"
	"path/filepath"
	"runtime"

	"github.com/elute-ms/elute/internal/align"
	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/qc"
	"github.com/elute-ms/elute/internal/quality"
	"github.com/elute-ms/elute/internal/result"
	"github.com/elute-ms/elute/internal/spectra"
	"github.com/elute-ms/elute/internal/target"
	"github.com/elute-ms/elute/internal/tracer"
	"github.com/elute-ms/elute/internal/whole"
)

// Job is one analysis.
type Job struct {
	Paths []string // raw files, or folders of them
	// Samples, if there are any, stand in for Paths and for a sample sheet.
	Samples  []result.Sample
	Out      string
	Settings Settings
	Threads  int
	Version  string // of the program, for the record
	Observer Observer
	// Report writes the page of quality control.
	Report func(io.Writer, *qc.Report) error
}

// Observer follows a job. Only Advance is called from several goroutines at once.
type Observer interface {
	// Begin starts a stage that has an amount of work to do.
	Begin(stage string, total int64)
	Advance(done int64)
	// Note tells of something measured or decided.
	Note(text string)
	Warn(text string)
}

// quiet is an Observer that tells nobody.
type quiet struct{}

func (quiet) Begin(string, int64) {}
func (quiet) Advance(int64)       {}
func (quiet) Note(string)         {}
func (quiet) Warn(string)         {}

// study is the state that the stages hand on.
type study struct {
	Job
	runs     []*run
	skipped  []*run
	read     []*run            // those in use, and those that were set aside after reading
	measured []string          // the names of the settings that came from the data
	asked    Settings          // as they were before anything was measured
	renamed  map[string]string // see result.Setup
	result.Scales
	model   quality.Model
	summary Summary
	stages  *stages // nil unless it is done in stages

	inputPaths                  []string // the files that the settings name
	list                        []chem.Compound
	mainAdducts, relatedAdducts []chem.Adduct
	library                     *spectra.Library
	acquisitions                []target.Acquisition
}

// Run does a job. Its results replace earlier ones only when all are complete.
func Run(ctx context.Context, job Job) (Summary, error) {
	s, err := newStudy(job)
	if err != nil {
		return Summary{}, err
	}
	return s.run(ctx)
}

func (s *study) run(ctx context.Context) (Summary, error) {
	// Created first, so that a folder that cannot be written to fails at once.
	var batch whole.Batch
	defer batch.Discard()
	out, err := createOutput(&batch, s)
	if err != nil {
		return Summary{}, err
	}
	s.warnOfHeld(ResultFiles()...)
	file, writer, err := s.beginWriting()
	if err != nil {
		return Summary{}, err
	}
	defer file.Close()
	defer writer.Discard()
	out.store = writer
	if err := s.prepare(ctx); err != nil {
		return Summary{}, err
	}
	if err := out.begin(); err != nil {
		return Summary{}, err
	}
	if err := s.search(ctx, out); err != nil {
		return Summary{}, err
	}
	if err := cmp.Or(out.finish(ctx), ctx.Err()); err != nil {
		return Summary{}, err
	}
	s.summary.Samples, s.summary.Skipped = len(s.runs), len(s.skipped)
	if err := batch.CommitWith(true, out.store.Commit); err != nil {
		return Summary{}, err
	}
	FollowOrWarn(context.WithoutCancel(ctx), file, s.Observer)
	return s.summary, nil
}

// Try does a job only as far as reading the runs, and aligning them if asked. It keeps them in the study as its table of no rows.
func Try(ctx context.Context, job Job, aligned bool) error {
	asked := job.Settings
	// What the search needs may not have been chosen yet.
	if job.Settings.Spectra = spectra.Defaults(); asked.Target.List.Compounds == "" {
		job.Settings.Tracer = tracer.Defaults()
	}
	if !aligned {
		job.Settings.Align = align.Defaults()
		job.Settings.Align.Method = "none"
	}
	s, err := newStudy(job)
	if err != nil {
		return err
	}
	s.asked = asked
	file, writer, err := s.beginWriting()
	if err != nil {
		return err
	}
	defer file.Close()
	defer writer.Discard()
	if err := s.prepare(ctx); err != nil {
		return err
	}
	if _, err := s.startTable(writer, result.Trial); err != nil {
		return err
	}
	c := control{study: s, runs: s.read, load: fromIndex}
	report, err := c.summarise(ctx)
	if err != nil {
		return err
	}
	if err := cmp.Or(writer.Attach(0, controlOf(report)), writer.Attach(0, &s.Scales), ctx.Err()); err != nil {
		return err
	}
	return writer.Commit()
}

func newStudy(job Job) (*study, error) {
	s := &study{Job: job}
	if err := s.Settings.check(); err != nil {
		return nil, err
	}
	if err := s.readInputs(); err != nil {
		return nil, err
	}
	s.asked = s.Settings
	for _, folder := range []string{"", indexFolder, StagesFolder} {
		whole.Sweep(filepath.Join(s.Out, folder))
	}
	return s, nil
}

// prepare reads, measures and aligns the runs.
func (s *study) prepare(ctx context.Context) error {
	if s.stages != nil && s.stages.merging {
		return s.restoreCalibration(ctx)
	}
	if err := s.readRuns(ctx); err != nil {
		return err
	}
	runtime.GC() // so that the next stages reuse the readers' large buffers, and do not add to them
	err := s.calibrate(ctx)
	s.dropLandmarks()
	runtime.GC() // and those of alignment
	return err
}

// search finds every row of the table, with its spectrum.
func (s *study) search(ctx context.Context, out *output) (err error) {
	segments := s.segments()
	if err := s.searchTargets(ctx, segments, out.addFinding); err != nil {
		return err
	}
	if s.SearchesScans && s.isUntargeted() {
		out.beginUntargeted()
		search := s.searchStretches
		if s.stages != nil {
			search = s.readShards
		}
		if err := search(ctx, stretchesOf(segments), out.addBand); err != nil {
			return err
		}
	}
	if s.hasFragments() {
		out.spectra, err = s.findSpectra(ctx, out.rows)
	} else if s.library != nil {
		s.Observer.Warn("no run has MS2 scans, so the library names nothing")
	}
	return err
}
