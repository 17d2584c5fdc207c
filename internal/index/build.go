package index

import (
	"context"
	"io"
	"os"
	"sync"

	"github.com/elute-ms/elute/internal/format/raw"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/whole"
)

// Builder indexes runs, one after another, reusing its buffers.
type Builder struct {
	Settings raw.Settings
	Workers  int               // the cores to use within one file
	Progress func(bytes int64) // may be nil
	Huge     *sync.Mutex       // see raw.Job

	survey, fragments blockWriter
	sorter            sorter
}

// Open returns a raw file's run from the index file at path, which it first
// builds if that is missing or out of date.
func (b *Builder) Open(ctx context.Context, rawPath, path string) (*Run, error) {
	now, err := originOf(rawPath, b.Settings)
	if err != nil {
		return nil, &raw.FileError{Path: rawPath, Err: err}
	}
	if f, err := readFooter(path); err == nil && f.Origin == now {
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
	if err := b.write(ctx, rawPath, file, f); err != nil {
		return nil, err
	}
	// The checksums catch what a power cut would lose, so there is no need to wait for the disk.
	if err := batch.Commit(false); err != nil {
		return nil, err
	}
	return newRun(path, f), nil
}

func (b *Builder) write(ctx context.Context, rawPath string, w io.Writer, f *footer) (err error) {
	out := &output{w: w}
	b.survey.begin(out, &b.sorter)
	b.fragments.begin(out, &b.sorter)
	var splitter ms.Splitter
	var fragments ms.Fragments
	store := func(chromatograms []ms.Chromatogram) {
		for _, c := range chromatograms {
			span := ms.Range{Min: c.RT[0], Max: c.RT[len(c.RT)-1]}
			f.Transitions = append(f.Transitions, Transition{c.Transition, c.Polarity, span, writeExtent(out, append(c.RT, c.Intensity...))})
		}
	}
	job := raw.Job{Settings: b.Settings, Workers: b.Workers, Progress: b.Progress, Huge: b.Huge}
	job.Spectrum = func(s *ms.Spectrum) error {
		switch s.Level {
		case max(1, b.Settings.Level):
			scan, err := splitter.Add(s)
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
		return out.err
	}
	job.Chromatogram = func(c *ms.Chromatogram) error {
		store(c.Acquisitions())
		return out.err
	}
	if f.Summary, err = raw.Read(ctx, rawPath, job); err != nil {
		return err
	}
	f.Blocks = b.survey.flush()
	f.Streams, f.Disorder = splitter.Streams()
	series, transitions := fragments.Series()
	store(transitions)
	f.Fragments = fragmentPart{b.fragments.flush(), writeExtent(out, fragments.Scans), series, fragments.Scatter(), fragments.Quantile(floorQuantile)}
	if out.err != nil {
		return out.err
	}
	return f.write(w)
}
