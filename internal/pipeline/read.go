package pipeline

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/elute-ms/elute/internal/align"
	"github.com/elute-ms/elute/internal/format/identified"
	"github.com/elute-ms/elute/internal/format/raw"
	"github.com/elute-ms/elute/internal/index"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/parallel"
	"github.com/elute-ms/elute/internal/qc"
	"github.com/elute-ms/elute/internal/survey"
)

const indexFolder = "index"

// run is a sample with all that the stages learn of it.
type run struct {
	ms.Sample
	index   *index.Run
	streams []stream // those that serve a range of m/z
	// monitored is the survey of its transitions or series, or nil.
	monitored  *survey.Result
	fault      *raw.FileError
	omitted    string // why it is left out, if it is
	excluded   bool   // by a person
	identified []identified.Scans
	alignNote  string // what there is to say of its alignment
	fit        align.Fit
	// matched holds the raw and the study's times of some of its landmarks.
	matched [2][]float64
}

type stream struct {
	*index.Stream
	survey survey.Result
}

// reader holds one worker's buffers.
type reader struct {
	builder  index.Builder
	surveyor survey.Surveyor
	bands    []bandBuffer
}

// indexRuns indexes and surveys every run. It reads them all even if one is bad,
// so that the user hears of all the bad ones at once.
func (s *study) indexRuns(ctx context.Context) error {
	if err := s.checkRoom(); err != nil {
		return err
	}
	s.beginReading()
	readers := make([]reader, min(s.Threads, len(s.runs)))
	var huge sync.Mutex
	for i := range readers {
		readers[i].builder = index.Builder{Settings: s.Settings.Reading, Progress: s.Observer.Advance, Huge: &huge, Witness: new(qc.Recorder)}
	}
	return parallel.Each(ctx, len(readers), len(s.runs), func(worker, i int) error {
		r := s.runs[i]
		readers[worker].builder.Workers = s.coresFor(i)
		err := readers[worker].read(ctx, r, s.indexPath(r))
		if errors.Is(err, index.ErrDamaged) {
			err = readers[worker].read(ctx, r, s.indexPath(r))
		}
		if errors.As(err, &r.fault) {
			return nil
		}
		return err
	})
}

// readRuns indexes the runs, and sets aside those that cannot be used.
func (s *study) readRuns(ctx context.Context) error {
	if err := s.indexRuns(ctx); err != nil {
		return err
	}
	s.refuseStrayTimes()
	s.read = slices.Clone(s.runs)
	if err := s.setAsideBadRuns(); err != nil {
		return err
	}
	if err := s.skipFlagged(ctx); err != nil {
		return err
	}
	s.settlePolarities()
	s.gatherAcquisitions()
	warnings := runWarnings{Observer: s.Observer}
	for _, r := range s.runs {
		for _, oddity := range r.oddities() {
			warnings.add(strings.TrimLeft(oddity, "0123456789 "), r.Name, r.Path+": "+oddity) // without its count, it is its kind
		}
	}
	warnings.sumUp()
	return nil
}

// coresFor returns those to use within a run's file. With fewer files left than cores, the rest work within them.
func (s *study) coresFor(run int) int {
	left := len(s.runs) - run/s.Threads*s.Threads
	return (s.Threads + left - 1) / left
}

func (s *study) beginReading() {
	var bytes int64
	for _, r := range s.runs {
		if info, err := os.Stat(r.Path); err == nil {
			bytes += info.Size()
		}
	}
	s.Observer.Begin("Reading "+Count(len(s.runs), "run"), bytes)
}

func (s *study) indexPath(r *run) string { return filepath.Join(s.Out, indexFolder, indexName(r.Name)) }

// indexName goes by the sample's name, so that the study's folders can be moved.
func indexName(sample string) string {
	safe := strings.Map(func(c rune) rune {
		if c >= 'a' && c <= 'z' || c >= 'A' && c <= 'Z' || c >= '0' && c <= '9' {
			return c
		}
		return '_'
	}, sample)
	hash := sha256.Sum256([]byte(sample))
	return fmt.Sprintf("%.60s-%x.idx", safe, hash[:6])
}

func (w *reader) read(ctx context.Context, r *run, path string) (err error) {
	w.builder.Survey = w.survey
	if r.index, err = w.builder.Open(ctx, r.Path, path); err != nil {
		return err
	}
	// Read now, so that damage to it has the index rebuilt and does not end the job.
	if _, err := r.index.Account(); err != nil {
		return err
	}
	if err := r.takeSurvey(); err != nil {
		return err
	}
	if len(r.streams) == 0 && r.monitored == nil {
		return &raw.FileError{Path: r.Path, Err: &raw.NoDataError{Why: whyEmpty(r.index, w.builder.Settings)}}
	}
	return nil
}
