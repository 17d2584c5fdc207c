package raw

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"hash"
	"io"
	"math"
	"runtime/debug"
	"sync"

	"github.com/elute-ms/elute/internal/format/packed"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/whole"
)

const (
	// A batch is the work handed to one core: enough to make the handover
	// cheap, and little enough to stay in its cache.
	batchPoints  = 32 << 10
	batchRecords = 64
	// hugePoints is the size from which a batch is unpacked with no other in
	// flight, so that memory holds one huge spectrum and not one for each core.
	hugePoints = 1 << 20
)

// Job says how to read a file, and takes what it holds. What the callbacks get
// is valid only during the call; any of them may be nil.
type Job struct {
	Settings     Settings
	Workers      int
	Hash         bool // asks for the summary's SHA256
	Spectrum     func(*ms.Spectrum) error
	Chromatogram func(*ms.Chromatogram) error
	Progress     func(bytes int64) // told of each further stretch of the file
	// Huge is shared by files that are read side by side, so that only one of
	// them unpacks a huge spectrum at a time.
	Huge *sync.Mutex
}

// Summary describes a file as it is stored, before any setting applies.
type Summary struct {
	Format      string
	Size        int64
	SHA256      string
	Spectra     int
	Levels      []int // the number of spectra of MS level 1, 2 and so on
	Transitions int
	Points      int64
	Intensity   float64
	RT          ms.Range // of the spectra
	Centroided  int      // the spectra that were centroided on reading
	Senseless   int      // the points dropped as no believable numbers
}

// Read reads one file to its end. A fault of the file is a *FileError; other
// errors come from the context, the callbacks or the disk.
func Read(ctx context.Context, path string, job Job) (Summary, error) {
	var sum hash.Hash
	if job.Hash {
		sum = sha256.New()
	}
	src, err := open(path, sum)
	if writeErr := new(whole.WriteError); errors.As(err, &writeErr) {
		return Summary{}, err
	}
	if err != nil {
		return Summary{}, &FileError{path, err}
	}
	defer src.close()
	r := reading{Job: job, path: path, src: src}
	r.summary = Summary{Format: src.format, RT: ms.Range{Min: math.Inf(1), Max: math.Inf(-1)}}
	if err := r.run(ctx); err != nil {
		return Summary{}, err
	}
	for _, b := range r.spare {
		spareBatches.Put(b)
	}
	if r.summary.RT.Width() < 0 {
		r.summary.RT = ms.Range{}
	}
	if r.summary.Size = src.size; job.Hash {
		// What the format's reader has not passed through, which for netCDF is nearly all.
		if _, err := io.Copy(io.Discard, src.counter); err != nil {
			return Summary{}, &FileError{path, err}
		}
		r.summary.SHA256 = hex.EncodeToString(sum.Sum(nil))
	}
	r.report(src.size)
	return r.summary, nil
}

type item struct {
	record   packed.Record
	spectrum ms.Spectrum
	tally    tally
	err      error
}

type batch struct {
	items    []item
	n        int
	points   int
	unpacker packed.Unpacker
	done     chan struct{}
}

type reading struct {
	Job
	path     string
	src      *source
	records  int
	reported int64
	summary  Summary
	inFlight []*batch
	spare    []*batch
}

func (r *reading) run(ctx context.Context) error {
	for ctx.Err() == nil {
		b := r.newBatch()
		readErr := r.fill(b)
		var err error
		if r.Workers <= 1 || b.points >= hugePoints || readErr != nil {
			err = r.unpackAlone(b)
		} else {
			go b.unpack(&r.Settings)
			r.inFlight = append(r.inFlight, b)
			err = r.drain(2 * r.Workers)
		}
		if err != nil {
			return err
		}
		if errors.Is(readErr, io.EOF) {
			if readErr = r.src.finish(); readErr == nil {
				return nil
			}
		}
		if readErr != nil {
			return &FileError{r.path, readErr}
		}
		r.report(r.src.counter.n)
	}
	return ctx.Err()
}

// unpackAlone delivers all that is in flight, and then the batch.
func (r *reading) unpackAlone(b *batch) error {
	if err := r.drain(0); err != nil {
		return err
	}
	if b.points >= hugePoints && r.Huge != nil {
		r.Huge.Lock()
		defer r.Huge.Unlock()
	}
	b.unpack(&r.Settings)
	r.inFlight = append(r.inFlight, b)
	return r.drain(0)
}

func (r *reading) report(position int64) {
	if r.Progress != nil && position > r.reported {
		r.Progress(position - r.reported)
		r.reported = position
	}
}

// spareBatches keeps their buffers from one file to the next.
var spareBatches = sync.Pool{New: func() any { return &batch{items: make([]item, batchRecords), done: make(chan struct{}, 1)} }}

func (r *reading) newBatch() *batch {
	n := len(r.spare)
	if n == 0 {
		b, _ := spareBatches.Get().(*batch)
		return b
	}
	b := r.spare[n-1]
	r.spare = r.spare[:n-1]
	return b
}

// fill reads records until the batch is full. Those read before an error stand.
func (r *reading) fill(b *batch) error {
	for b.n, b.points = 0, 0; b.n < batchRecords && b.points < batchPoints; b.n++ {
		rec := &b.items[b.n].record
		if err := r.src.Next(rec); err != nil {
			return err
		}
		if r.records++; r.records > packed.MaxScans {
			return fmt.Errorf("it holds more than the limit of %d scans", packed.MaxScans)
		}
		if rec.X.Length == packed.Undeclared || rec.Y.Length == packed.Undeclared {
			b.points += hugePoints // for all that we know
		}
		b.points += max(rec.X.Length, rec.Y.Length)
	}
	return nil
}

func (b *batch) records(yield func(*packed.Record) bool) {
	for i := 0; i < b.n && yield(&b.items[i].record); {
		i++
	}
}

func (b *batch) unpack(settings *Settings) {
	b.unpacker.Prepare(b.records)
	for i := range b.items[:b.n] {
		it := &b.items[i]
		s := &it.spectrum
		if s.Scan = it.record.Scan; s.Polarity == ms.UnknownPolarity {
			s.Polarity = filterPolarity(s.Filter)
		}
		if s.Level == 2 && s.Precursor.MZ == 0 {
			s.Precursor = filterPrecursor(s.Filter)
		}
		if s.MZ, s.Intensity, it.err = b.unpacker.Record(&it.record, s.MZ, s.Intensity); it.err != nil {
			break
		}
		if !it.record.IsChromatogram {
			it.tally = tidy(s)
			it.tally.centroided = settings.keeps(&s.Scan) && settings.refine(s)
		}
	}
	b.done <- struct{}{}
}

// drain delivers the oldest batches until only a number are left in flight.
func (r *reading) drain(keep int) error {
	for len(r.inFlight) > keep {
		b := r.inFlight[0]
		r.inFlight = append(r.inFlight[:0], r.inFlight[1:]...)
		<-b.done
		for i := range b.items[:b.n] {
			it := &b.items[i]
			err := r.deliver(it)
			// Give a huge spectrum's memory back before the next one takes more.
			if cap(it.spectrum.MZ) >= 4*hugePoints {
				*it, b.unpacker = item{}, packed.Unpacker{}
				debug.FreeOSMemory()
			}
			if err != nil {
				return err
			}
		}
		r.spare = append(r.spare, b)
	}
	return nil
}

func (r *reading) deliver(it *item) error {
	if it.err != nil {
		return &FileError{r.path, fmt.Errorf("%s: %w", it.record.Place(), it.err)}
	}
	s := &it.spectrum
	if it.record.IsChromatogram {
		r.summary.Transitions++
		if r.Chromatogram == nil || !r.Settings.keepsPolarity(s.Polarity) {
			return nil
		}
		return r.Chromatogram(&ms.Chromatogram{
			ID: s.ID, Polarity: s.Polarity, Transition: it.record.Transition, RT: s.MZ, Intensity: s.Intensity,
		})
	}
	if math.Abs(s.RT) > ms.LongestRun {
		return &FileError{r.path, fmt.Errorf("%s: its time, %g minutes, is not believable", it.record.Place(), s.RT)}
	}
	s.Totals.Place = r.summary.Spectra
	r.summary.add(&s.Scan, it.tally)
	if r.Spectrum == nil || !r.Settings.keeps(&s.Scan) {
		return nil
	}
	return r.Spectrum(s)
}

func (s *Summary) add(scan *ms.Scan, t tally) {
	s.Spectra++
	for len(s.Levels) < scan.Level {
		s.Levels = append(s.Levels, 0)
	}
	if scan.Level > 0 {
		s.Levels[scan.Level-1]++
	}
	s.Points += int64(t.points)
	s.Intensity += t.intensity
	s.Senseless += t.senseless
	if t.centroided {
		s.Centroided++
	}
	if scan.HasTime() {
		s.RT = ms.Range{Min: min(s.RT.Min, scan.RT), Max: max(s.RT.Max, scan.RT)}
	}
}
