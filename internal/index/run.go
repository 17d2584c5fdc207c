package index

import (
	"errors"
	"fmt"
	"math"
	"os"
	"slices"

	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/format/raw"
	"github.com/elute-ms/elute/internal/ms"
)

// Run is an indexed raw file. It keeps no file open, so a study may have more
// runs than a process may have files.
type Run struct {
	Summary     raw.Summary
	Disorder    ms.Disorder
	Streams     []*Stream
	Transitions []Transition
	Series      []ms.Series
	// Scatter is that of the m/z in its MS2 scans, or NaN; Floor is their noise level.
	Scatter, Floor float64
	// Survey is what that of its builder returned.
	Survey []byte

	path      string
	blocks    []block
	held      []entry // its one block, while that is in memory
	fragments fragmentPart
	account   extent
}

// Stream is a stream of an indexed run.
type Stream struct {
	ms.Stream
	run    *Run
	places []int32 // for each scan of the run, its position in this stream, or -1
}

func newRun(path string, f *footer) *Run {
	run := &Run{
		Summary: f.Summary, Disorder: f.Disorder, Transitions: f.Transitions, Series: f.Fragments.Series, Scatter: f.Fragments.Scatter, Floor: f.Fragments.Floor,
		Survey: f.Survey, path: path, blocks: f.Blocks, fragments: f.Fragments, account: f.Account,
	}
	for _, s := range f.Streams {
		places := slices.Repeat([]int32{-1}, f.Scans)
		for i, scan := range s.Scans {
			places[scan] = int32(i)
		}
		run.Streams = append(run.Streams, &Stream{Stream: s, run: run, places: places})
	}
	return run
}

// Buffer is the working space for reading. Its zero value is ready.
type Buffer struct {
	entries []entry
	sorter  sorter
}

// with holds the run's file open during a read.
func (r *Run) with(read func(*os.File) error) error {
	file, err := os.Open(r.path)
	if err == nil {
		err = read(file)
		_ = file.Close()
	}
	if errors.Is(err, ErrDamaged) {
		_ = os.Remove(r.path)
	}
	if err != nil {
		return fmt.Errorf("%s: %w; run again, and it will be rebuilt", r.path, err)
	}
	return nil
}

// Account returns what the builder's Witness made of the run.
func (r *Run) Account() (data []byte, err error) {
	err = r.with(func(file *os.File) (err error) {
		data, err = readExtent[byte](file, r.account)
		return err
	})
	return data, err
}

// Sort puts points in ascending m/z, which it rounds as an index does.
func (b *Buffer) Sort(points []ms.Point) {
	b.entries = dsp.Resize(b.entries, len(points))
	for i, p := range points {
		b.entries[i] = entry{nearestKey(p.MZ), p.Intensity, p.Scan}
	}
	for i, e := range b.sorter.sort(b.entries) {
		points[i] = ms.Point{MZ: mzOf(e.key), Intensity: e.intensity, Scan: e.scan}
	}
}

// Read appends to dst the stream's points in an m/z range, in ascending m/z.
// Both the range and the points have the offset taken out.
func (s *Stream) Read(dst []ms.Point, r ms.Range, offset ms.Offset, buf *Buffer) ([]ms.Point, error) {
	if s.run.held != nil {
		return s.appendOwn(dst, between(s.run.held, nearestKey(offset.Restore(r.Min)), nearestKey(offset.Restore(r.Max))), offset), nil
	}
	return s.ReadAll(dst, []ms.Range{r}, offset, buf)
}

// ReadAll is Read for several ranges, one after another.
func (s *Stream) ReadAll(dst []ms.Point, ranges []ms.Range, offset ms.Offset, buf *Buffer) ([]ms.Point, error) {
	err := s.run.with(func(file *os.File) error {
		for _, r := range ranges {
			entries, err := readBlocks(file, s.run.blocks, nearestKey(offset.Restore(r.Min)), nearestKey(offset.Restore(r.Max)), buf)
			if err != nil {
				return err
			}
			dst = s.appendOwn(dst, entries, offset)
		}
		return nil
	})
	return dst, err
}

func (s *Stream) appendOwn(dst []ms.Point, entries []entry, offset ms.Offset) []ms.Point {
	n := len(dst)
	dst = dsp.Reserve(dst, len(entries))[:n+len(entries)]
	places := s.places
	for _, e := range entries {
		place := places[e.scan]
		dst[n] = ms.Point{MZ: offset.Correct(mzOf(e.key)), Intensity: e.intensity, Scan: place}
		n += dsp.One(place >= 0)
	}
	return dst[:n]
}

// Most returns a number that the points in an m/z range do not pass.
func (s *Stream) Most(r ms.Range, offset ms.Offset) (n int) {
	for i := range s.run.blocks {
		_, more := s.run.blocks[i].pages(nearestKey(offset.Restore(r.Min)), nearestKey(offset.Restore(r.Max)))
		n += more
	}
	return n
}

// Spectrum returns the points of one of the stream's scans, in ascending m/z. It reads the run's survey points until it is past that.
func (s *Stream) Spectrum(place int, offset ms.Offset, buf *Buffer) (points []ms.Point, err error) {
	wanted := s.Scans[place]
	err = s.run.with(func(file *os.File) error {
		for i, past := 0, false; i < len(s.run.blocks) && !past; i++ {
			entries, err := readBlocks(file, s.run.blocks[i:i+1], 0, math.MaxUint32, buf)
			if err != nil {
				return err
			}
			for _, e := range entries {
				if past = past || e.scan > wanted; e.scan == wanted {
					points = append(points, ms.Point{MZ: offset.Correct(mzOf(e.key)), Intensity: e.intensity, Scan: int32(place)})
				}
			}
		}
		return nil
	})
	return points, err
}

// Bands cuts an m/z range into adjoining ranges, each of which holds about the
// given number of points of the streams' runs together.
func Bands(streams []*Stream, r ms.Range, points int) []ms.Range {
	// A sample of the pages places the cuts well enough, and keeps this quick
	// for thousands of runs.
	every := max(1, points/pagePoints/256)
	var starts []uint32
	count := 0
	for _, s := range streams {
		for _, b := range s.run.blocks {
			for _, key := range b.FirstKeys {
				if count++; count%every == 0 && r.Contains(mzOf(key)) {
					starts = append(starts, key)
				}
			}
		}
	}
	slices.Sort(starts)
	var bands []ms.Range
	from, step := r.Min, max(1, points/pagePoints/every)
	for i := step; i+step/4 < len(starts); i += step {
		if cut := mzOf(starts[i]); cut > from && cut < r.Max {
			bands, from = append(bands, ms.Range{Min: from, Max: cut}), cut
		}
	}
	return append(bands, ms.Range{Min: from, Max: r.Max})
}
