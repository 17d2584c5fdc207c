package pipeline

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/elute-ms/elute/internal/align"
	"github.com/elute-ms/elute/internal/format/raw"
	"github.com/elute-ms/elute/internal/index"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/parallel"
	"github.com/elute-ms/elute/internal/survey"
)

const indexFolder = "index"

// run is a sample with all that the stages learn of it.
type run struct {
	ms.Sample
	index   *index.Run
	streams []stream // those that serve a range of m/z
	fault   *raw.FileError
	fit     align.Fit
}

type stream struct {
	*index.Stream
	survey survey.Result
}

// reader holds one worker's buffers.
type reader struct {
	builder  index.Builder
	buffer   index.Buffer
	surveyor survey.Surveyor
	points   []ms.Point
}

// readRuns indexes and surveys every run. It reads them all even if one is bad,
// so that the user hears of all the bad ones at once.
func (s *study) readRuns(ctx context.Context) error {
	var bytes int64
	for _, r := range s.runs {
		if info, err := os.Stat(r.Path); err == nil {
			bytes += info.Size()
		}
	}
	s.Observer.Begin("Reading "+Count(len(s.runs), "run"), bytes)
	readers := make([]reader, min(s.Threads, len(s.runs)))
	var huge sync.Mutex
	for i := range readers {
		// With fewer files than cores, the rest work within each file.
		readers[i].builder = index.Builder{Settings: s.Settings.Reading, Workers: (s.Threads + len(readers) - 1) / len(readers), Progress: s.Observer.Advance, Huge: &huge}
	}
	err := parallel.Each(ctx, len(readers), len(s.runs), func(worker, i int) error {
		r := s.runs[i]
		err := readers[worker].read(ctx, r, s.indexPath(r))
		if errors.Is(err, index.ErrDamaged) {
			_ = os.Remove(s.indexPath(r))
			err = readers[worker].read(ctx, r, s.indexPath(r))
		}
		if errors.As(err, &r.fault) {
			return nil
		}
		return err
	})
	if err != nil {
		return err
	}
	if err := s.setAsideBadRuns(); err != nil {
		return err
	}
	s.settlePolarities()
	for _, r := range s.runs {
		for _, oddity := range r.oddities() {
			s.Observer.Warn(r.Path + ": " + oddity)
		}
	}
	return nil
}

// indexPath goes by the sample's name, so that the study's folders can be moved.
func (s *study) indexPath(r *run) string {
	safe := strings.Map(func(c rune) rune {
		if c >= 'a' && c <= 'z' || c >= 'A' && c <= 'Z' || c >= '0' && c <= '9' {
			return c
		}
		return '_'
	}, r.Name)
	hash := sha256.Sum256([]byte(r.Name))
	return filepath.Join(s.Out, indexFolder, fmt.Sprintf("%.60s-%x.idx", safe, hash[:6]))
}

func (w *reader) read(ctx context.Context, r *run, path string) (err error) {
	if r.index, err = w.builder.Open(ctx, r.Path, path); err != nil {
		return err
	}
	r.streams = nil
	for _, st := range r.index.Streams {
		if st.Serves.Width() <= 0 {
			continue
		}
		bands := index.Bands([]*index.Stream{st}, st.Serves, survey.BandPoints)
		w.surveyor.Begin(&st.Stream, len(bands))
		for _, band := range bands {
			if w.points, err = st.Read(w.points[:0], band, ms.Offset{}, &w.buffer); err != nil {
				return err
			}
			if err := ctx.Err(); err != nil {
				return err
			}
			w.surveyor.Add(w.points)
		}
		r.streams = append(r.streams, stream{st, w.surveyor.Finish()})
	}
	if len(r.streams) == 0 {
		return &raw.FileError{Path: r.Path, Err: &raw.NoDataError{Why: whyEmpty(r.index, w.builder.Settings)}}
	}
	return nil
}

func whyEmpty(r *index.Run, settings raw.Settings) string {
	level := max(1, settings.Level)
	switch {
	case r.Summary.Transitions > 0:
		return fmt.Sprintf("it is an SRM run, with %s and no MS%d scans; `elute info` reads it, but features are found only in scans",
			Count(r.Summary.Transitions, "transition"), level)
	case r.Summary.Spectra == 0:
		return "it holds no mass spectra; if it has SIM chromatograms, convert the original again with msconvert --simAsSpectra"
	case len(r.Summary.Levels) < level || r.Summary.Levels[level-1] == 0:
		return fmt.Sprintf("it has no MS%d scans; --ms-level chooses the level to find features in", level)
	case r.Disorder.Untimed > 0:
		return "its scans have no retention times; convert it again from the original"
	}
	return "the settings polarity and filter-line leave none of its scans"
}

func (s *study) setAsideBadRuns() error {
	var faults []error
	s.runs = slices.DeleteFunc(s.runs, func(r *run) bool {
		if r.fault != nil {
			s.skipped, faults = append(s.skipped, r), append(faults, r.fault)
		}
		return r.fault != nil
	})
	switch {
	case len(faults) > 0 && len(s.runs) == 0:
		return errors.Join(faults...)
	case len(faults) > 0 && !s.Settings.Study.SkipBad:
		return errors.Join(append(faults, fmt.Errorf("%d of %d files cannot be used, so nothing was written; --skip-bad goes on without them",
			len(faults), len(faults)+len(s.runs)))...)
	}
	for _, fault := range faults {
		s.Observer.Warn("skipped " + fault.Error())
	}
	return nil
}

// settlePolarities counts runs that state no polarity with the rest, if those
// all have the same one. Otherwise an ion would have two half-empty rows.
func (s *study) settlePolarities() {
	known := slices.DeleteFunc(s.polarities(), func(p ms.Polarity) bool { return p == ms.UnknownPolarity })
	for _, r := range s.runs {
		if len(known) != 1 || r.has(known[0]) || !r.has(ms.UnknownPolarity) {
			continue
		}
		s.Observer.Warn(fmt.Sprintf("%s: it states no polarity, and is taken to be %s like the other runs", r.Path, known[0].Word()))
		for _, st := range r.streams {
			st.Polarity = known[0]
			for i := range st.survey.Landmarks {
				st.survey.Landmarks[i].Polarity = known[0]
			}
		}
	}
}

func (r *run) has(p ms.Polarity) bool {
	return slices.ContainsFunc(r.streams, func(s stream) bool { return s.Polarity == p })
}

// polarities returns those that occur in the study, in the order of the table.
func (s *study) polarities() []ms.Polarity {
	return slices.DeleteFunc([]ms.Polarity{ms.Positive, ms.Negative, ms.UnknownPolarity}, func(p ms.Polarity) bool {
		return !slices.ContainsFunc(s.runs, func(r *run) bool { return r.has(p) })
	})
}

// span returns the run's first and last time.
func (r *run) span() ms.Range {
	span := ms.Range{Min: math.Inf(1), Max: math.Inf(-1)}
	for _, st := range r.streams {
		span = ms.Range{Min: min(span.Min, st.RT[0]), Max: max(span.Max, st.RT[len(st.RT)-1])}
	}
	return span
}

// oddities lists what was wrong with a run but did not stop it being used.
func (r *run) oddities() (list []string) {
	note := func(n int, noun, what string) {
		if n > 0 {
			list = append(list, Count(n, noun)+" "+what)
		}
	}
	note(r.index.Disorder.Backward, "scan", "out of time order; the scans were sorted")
	note(r.index.Disorder.Repeated, "scan", "with the time of another, left out")
	note(r.index.Disorder.Untimed, "scan", "without a time, left out")
	note(r.index.Summary.Senseless, "point", "with no believable m/z or intensity, left out")
	if slices.ContainsFunc(r.streams, func(s stream) bool { return s.survey.Alternating }) {
		list = append(list, "its scans look like two kinds by turns (two windows, or low and high energy), but the file does not mark them, "+
			"so traces zigzag and peaks are lost; convert the original to mzML, which keeps the marks")
	}
	if r.index.Summary.Intensity == 0 {
		list = append(list, "it holds no signal at all")
	}
	for _, st := range r.index.Streams {
		if st.Serves.Width() <= 0 {
			note(len(st.RT), "scan", fmt.Sprintf("of a second kind (%s) left out, since an m/z is taken from one kind only; --filter-line picks another",
				strings.TrimSpace(fmt.Sprintf("%s m/z %.0f to %.0f", st.Mode, st.Window.Min, st.Window.Max))))
		}
	}
	return list
}

// Count writes a number with its noun: "1 run", "2 runs".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
