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

	entries []entry
	sorter  sorter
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
	if b.entries == nil {
		b.entries = make([]entry, 0, blockPoints)
	}
	b.entries = b.entries[:0]
	var splitter ms.Splitter
	add := func(s *ms.Spectrum) error {
		if s.Level != max(1, b.Settings.Level) {
			return nil
		}
		scan, err := splitter.Add(s)
		if err != nil {
			return &raw.FileError{Path: rawPath, Err: err}
		}
		if scan < 0 {
			return nil
		}
		f.Scans++
		for done := 0; done < len(s.MZ); {
			n := min(len(s.MZ)-done, blockPoints-len(b.entries))
			b.append(s.MZ[done:done+n], s.Intensity[done:done+n], scan)
			if done += n; len(b.entries) == blockPoints {
				if err := b.flush(w, f); err != nil {
					return err
				}
			}
		}
		return nil
	}
	job := raw.Job{Settings: b.Settings, Workers: b.Workers, Spectrum: add, Progress: b.Progress, Huge: b.Huge}
	if f.Summary, err = raw.Read(ctx, rawPath, job); err != nil {
		return err
	}
	if err := b.flush(w, f); err != nil {
		return err
	}
	f.Streams, f.Disorder = splitter.Streams()
	return f.write(w)
}

// append keeps the points above zero. The others add nothing to any trace.
func (b *Builder) append(mz, intensity []float64, scan int32) {
	n := len(b.entries)
	entries := b.entries[:n+len(mz)]
	for i, y := range intensity {
		if y := float32(y); y > 0 {
			entries[n] = entry{keyOf(mz[i]), y, scan}
			n++
		}
	}
	b.entries = entries[:n]
}

func (b *Builder) flush(w io.Writer, f *footer) error {
	if len(b.entries) == 0 {
		return nil
	}
	sorted := b.sorter.sort(b.entries)
	b.entries = b.entries[:0]
	next := block{Points: len(sorted)}
	if n := len(f.Blocks); n > 0 {
		next.Offset = f.Blocks[n-1].Offset + int64(f.Blocks[n-1].Points)*entrySize
	}
	for from := 0; from < len(sorted); from += pagePoints {
		page := sorted[from:min(from+pagePoints, len(sorted))]
		next.FirstKeys = append(next.FirstKeys, page[0].key)
		next.Checksums = append(next.Checksums, checksum(bytesOf(page)))
	}
	f.Blocks = append(f.Blocks, next)
	_, err := w.Write(bytesOf(sorted))
	return err
}
