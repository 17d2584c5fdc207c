// Package pipeline runs the stages in order: list the samples, index and survey
// each run, align them, detect band by band, and write the results.
package pipeline

import (
	"context"
	"path/filepath"
	"slices"

	"github.com/elute-ms/elute/internal/detect"
	"github.com/elute-ms/elute/internal/format/raw"
	"github.com/elute-ms/elute/internal/format/sheet"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/quality"
	"github.com/elute-ms/elute/internal/setting"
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
}

// study is the state that the stages hand on.
type study struct {
	Job
	runs        []*run
	skipped     []*run
	measured    []string // the names of the settings that came from the data
	noise       map[ms.Polarity]ms.Noise
	model       quality.Model
	leastHeight float64
	injection   ms.Range
	summary     Summary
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
	if err := s.readRuns(ctx); err != nil {
		return Summary{}, err
	}
	if err := s.calibrate(ctx); err != nil {
		return Summary{}, err
	}
	out.describe(s)
	if err := s.detect(ctx, &out.featureWriter); err != nil {
		return Summary{}, err
	}
	if err := ctx.Err(); err != nil {
		return Summary{}, err
	}
	s.summary.Samples, s.summary.Skipped = len(s.runs), len(s.skipped)
	return s.summary, batch.Commit(true)
}

// readInputs reads all but the raw files, so that a slip shows before the long work.
func (s *study) readInputs() error {
	files, err := raw.List(s.Paths)
	if err != nil {
		return err
	}
	samples := sheet.Samples(files, featureColumns())
	if path := s.Settings.Study.Samples; path != "" {
		warnings, err := sheet.Apply(path, samples)
		for _, warning := range warnings {
			s.Observer.Warn(warning)
		}
		if err != nil {
			return err
		}
	}
	if s.model, err = readModel(s.Settings.Quality.Model); err != nil {
		return err
	}
	// settings.toml must find these files from wherever it is used.
	for _, d := range setting.List(&s.Settings) {
		if path, err := filepath.Abs(d.String()); d.IsPath && d.String() != "" && err == nil {
			_ = d.Set(path)
		}
	}
	if f := &s.Settings.Detect.Filters; f.MinSignalToBlank > 0 && !slices.ContainsFunc(samples, func(s ms.Sample) bool { return s.Role == ms.RoleBlank }) {
		s.Observer.Warn("min-signal-to-blank filters nothing, as no run is a blank; give the blanks that role with --samples")
	} else if f.BlankPercent > 0 && f.MinSignalToBlank == 0 {
		s.Observer.Warn("min-signal-to-blank-percent filters nothing without min-signal-to-blank")
	}
	for _, sample := range samples {
		s.runs = append(s.runs, &run{Sample: sample})
	}
	return nil
}
