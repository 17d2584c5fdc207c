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

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/detect"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/qc"
	"github.com/elute-ms/elute/internal/quality"
	"github.com/elute-ms/elute/internal/spectra"
	"github.com/elute-ms/elute/internal/store"
	"github.com/elute-ms/elute/internal/target"
	"github.com/elute-ms/elute/internal/whole"
)

// Job is one analysis.
type Job struct {
	Paths    []string // raw files, or folders of them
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

// Summary is what a finished job found.
type Summary struct {
	Samples, Skipped   int
	Features, Clusters int
	Cells              [ms.Detected + 1]int // by origin
	Dropped            detect.Dropped
	Compounds          [target.Sure + 1]int // by status
	// Labelled counts the compounds with a labelling, and Misfits those that fit poorly in some sample.
	Labelled, Misfits int
	// Spectra counts the features with an MS2 spectrum, and Matched those that the library names.
	Spectra, Matched int
	// Flagged counts the runs in the table that quality control flags. PooledCV is the median in pooled QCs, or NaN.
	Flagged  int
	PooledCV float64
}

// study is the state that the stages hand on.
type study struct {
	Job
	runs        []*run
	skipped     []*run
	read        []*run   // those in use, and those that were set aside after reading
	measured    []string // the names of the settings that came from the data
	noise       map[ms.Polarity]ms.Noise
	model       quality.Model
	leastHeight float64
	injection   ms.Range
	summary     Summary

	inputPaths                  []string // the files that the settings name
	list                        []chem.Compound
	mainAdducts, relatedAdducts []chem.Adduct
	library                     *spectra.Library
	acquisitions                []target.Acquisition
	// searchesScans says that survey scans are searched, and not only transitions.
	searchesScans bool
}

// Run does a job. Its results replace earlier ones only when all are complete.
func Run(ctx context.Context, job Job) (Summary, error) {
	s := &study{Job: job}
	if err := s.Settings.check(); err != nil {
		return Summary{}, err
	}
	if err := s.readInputs(); err != nil {
		return Summary{}, err
	}
	whole.Sweep(s.Out)
	whole.Sweep(filepath.Join(s.Out, indexFolder))
	// Created first, so that a folder that cannot be written to fails at once.
	var batch whole.Batch
	defer batch.Discard()
	out, err := createOutput(&batch, s)
	if err != nil {
		return Summary{}, err
	}
	file, err := store.OpenOrCreate(s.Out)
	if err != nil {
		return Summary{}, err
	}
	defer file.Close()
	if out.store, err = file.Write(); err != nil {
		return Summary{}, err
	}
	defer out.store.Discard()
	if err := s.readRuns(ctx); err != nil {
		return Summary{}, err
	}
	runtime.GC() // so that the next stages reuse the readers' large buffers, and do not add to them
	if err := s.calibrate(ctx); err != nil {
		return Summary{}, err
	}
	if err := out.begin(); err != nil {
		return Summary{}, err
	}
	if err := s.search(ctx, out); err != nil {
		return Summary{}, err
	}
	if err := out.finish(); err != nil {
		return Summary{}, err
	}
	if err := cmp.Or(s.controlStudy(ctx, out), ctx.Err()); err != nil {
		return Summary{}, err
	}
	s.summary.Samples, s.summary.Skipped = len(s.runs), len(s.skipped)
	return s.summary, batch.CommitWith(true, out.store.Commit)
}

// search finds every row of the table, with its spectrum.
func (s *study) search(ctx context.Context, out *output) (err error) {
	segments := s.segments()
	if err := s.searchTargets(ctx, segments, out.addFinding); err != nil {
		return err
	}
	if s.searchesScans && s.isUntargeted() {
		out.beginUntargeted()
		if s.summary.Dropped, err = s.detect(ctx, segments, out.addBand); err != nil {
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
