package index

import (
	"cmp"
	"context"
	"io"
	"os"
	"sync"

	"github.com/elute-ms/elute/internal/format/raw"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/whole"
)

// Witness sees a run as it is indexed. What it makes of it is kept in the index, so that it needs no pass of its own.
type Witness interface {
	Begin()
	Spectrum(*ms.Spectrum) error
	Chromatogram(*ms.Chromatogram) error
	Account() ([]byte, error)
}

// Builder indexes runs, one after another, reusing its buffers.
type Builder struct {
	Settings raw.Settings
	Workers  int               // the cores to use within one file
	Progress func(bytes int64) // may be nil
	Huge     *sync.Mutex       // see raw.Job
	Witness  Witness           // may be nil
	// Survey, unless it is nil, measures a run that has just been indexed. The index keeps what it returns.
	Survey func(context.Context, *Run) ([]byte, error)

	survey, fragments blockWriter
	sorter            sorter
	splitter          ms.Splitter
}

// Open returns a raw file's run from the index file at path, which it first
// builds if that is missing or out of date.
func (b *Builder) Open(ctx context.Context, rawPath, path string) (*Run, error) {
	now, err := originOf(rawPath, b.Settings)
	if err != nil {
		return nil, &raw.FileError{Path: rawPath, Err: err}
	}
	if f, err := readFooter(path); err == nil && f.Origin == now && (f.Survey != nil || b.Survey == nil) {
		if b.Progress != nil {
			b.Progress(now.Size)
		}
		return newRun(path, f), nil
	}
	_ = os.Remove(path) // it is of no use now, and its room may be needed
	var batch whole.Batch
	defer batch.Discard()
	file, err := batch.Create(path)
	if err != nil {
		return nil, err
	}
	f := &footer{Origin: now}
	if err := cmp.Or(b.write(ctx, rawPath, file, f), file.Flush()); err != nil {
		return nil, err
	}
	if b.Survey != nil {
		run := newRun(file.Part(), f)
		// A full block was sorted before the last MS2 points were, which then took its room.
		if len(f.Blocks) == 1 && f.Blocks[0].Points < blockPoints {
			run.held = b.survey.last
		}
		if f.Survey, err = b.Survey(ctx, run); err != nil {
			return nil, err
		}
	}
	if err := f.write(file); err != nil {
		return nil, err
	}
	// The checksums catch what a power cut would lose, so there is no need to wait for the disk.
	if err := batch.Commit(false); err != nil {
		return nil, err
	}
	return newRun(path, f), nil
}

func (b *Builder) write(ctx context.Context, rawPath string, w io.Writer, f *footer) (err error) {
	out := &output{w: w, behind: b.Workers > 1}
	defer out.writing.Wait()
	b.survey.begin(out, &b.sorter)
	b.fragments.begin(out, &b.sorter)
	b.splitter.Reset()
	var fragments ms.Fragments
	store := func(chromatograms []ms.Chromatogram) {
		for _, c := range chromatograms {
			span := ms.Range{Min: c.RT[0], Max: c.RT[len(c.RT)-1]}
			f.Transitions = append(f.Transitions, Transition{c.Transition, c.Polarity, span, writeExtent(out, append(c.RT, c.Intensity...))})
		}
	}
	job := raw.Job{Settings: b.Settings, Workers: b.Workers, Progress: b.Progress, Huge: b.Huge, Hash: true}
	job.Spectrum = func(s *ms.Spectrum) error {
		switch s.Level {
		case max(1, b.Settings.Level):
			scan, err := b.splitter.Add(s)
			if err != nil {
				return &raw.FileError{Path: rawPath, Err: err}
			}
			if scan >= 0 {
				f.Scans++
				b.survey.add(s, scan)
			}
		case 2:
			if scan := fragments.Add(s); scan >= 0 {
				b.fragments.add(s, scan)
			}
		}
		return out.fault
	}
	job.Chromatogram = func(c *ms.Chromatogram) error {
		store(c.Acquisitions())
		return out.fault
	}
	if b.Witness != nil {
		b.Witness.Begin()
		job.Spectrum, job.Chromatogram = both(job.Spectrum, b.Witness.Spectrum), both(job.Chromatogram, b.Witness.Chromatogram)
	}
	if f.Summary, err = raw.Read(ctx, rawPath, job); err != nil {
		return err
	}
	if b.Witness != nil {
		account, err := b.Witness.Account()
		if err != nil {
			return err
		}
		f.Account = writeExtent(out, account)
	}
	f.Streams, f.Disorder = b.splitter.Streams()
	series, transitions := fragments.Series()
	store(transitions)
	f.Fragments = fragmentPart{b.fragments.finish(), writeExtent(out, fragments.Scans), series, fragments.Scatter(), fragments.Quantile(floorQuantile)}
	f.Blocks = b.survey.finish() // last, so that it is still in the sorter for the survey
	return out.wait()
}

func both[T any](first, second func(T) error) func(T) error {
	return func(item T) error {
		if err := first(item); err != nil {
			return err
		}
		return second(item)
	}
}
