package index

import (
	"fmt"
	"os"
	"slices"
	"sort"

	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/format/raw"
	"github.com/elute-ms/elute/internal/ms"
)

// Run is an indexed raw file. It keeps no file open, so a study may have more
// runs than a process may have files.
type Run struct {
	Summary  raw.Summary
	Disorder ms.Disorder
	Streams  []*Stream
	path     string
	blocks   []block
}

// Stream is a stream of an indexed run.
type Stream struct {
	ms.Stream
	run    *Run
	places []int32 // for each scan of the run, its position in this stream, or -1
}

func newRun(path string, f *footer) *Run {
	run := &Run{Summary: f.Summary, Disorder: f.Disorder, path: path, blocks: f.Blocks}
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

// Read appends to dst the stream's points in an m/z range, in ascending m/z.
// Both the range and the points have the offset taken out.
func (s *Stream) Read(dst []ms.Point, r ms.Range, offset ms.Offset, buf *Buffer) ([]ms.Point, error) {
	entries, err := s.run.read(nearestKey(offset.Restore(r.Min)), nearestKey(offset.Restore(r.Max)), buf)
	if err != nil {
		return nil, fmt.Errorf("%s: %w; run again, and it will be rebuilt", s.run.path, err)
	}
	n := len(dst)
	dst = dsp.Reserve(dst, len(entries))[:n+len(entries)]
	for _, e := range entries {
		if place := s.places[e.scan]; place >= 0 {
			dst[n] = ms.Point{MZ: offset.Correct(mzOf(e.key)), Intensity: e.intensity, Scan: place}
			n++
		}
	}
	return dst[:n], nil
}

// read returns the entries with keys from low to high, in order.
func (r *Run) read(low, high uint32, buf *Buffer) ([]entry, error) {
	file, err := os.Open(r.path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	kept := 0
	for _, b := range r.blocks {
		first := max(0, sort.Search(len(b.FirstKeys), func(i int) bool { return b.FirstKeys[i] >= low })-1)
		end := sort.Search(len(b.FirstKeys), func(i int) bool { return b.FirstKeys[i] > high })
		n := max(0, min(end*pagePoints, b.Points)-first*pagePoints)
		buf.entries = dsp.Reserve(buf.entries[:kept], n)[:kept+n]
		pages := buf.entries[kept:]
		if _, err := file.ReadAt(bytesOf(pages), b.Offset+int64(first)*pagePoints*entrySize); err != nil {
			return nil, ErrDamaged
		}
		for from := 0; from < n; from += pagePoints {
			if checksum(bytesOf(pages[from:min(from+pagePoints, n)])) != b.Checksums[first+from/pagePoints] {
				return nil, ErrDamaged
			}
		}
		pages = pages[sort.Search(n, func(i int) bool { return pages[i].key >= low }):]
		pages = pages[:sort.Search(len(pages), func(i int) bool { return pages[i].key > high })]
		if len(r.blocks) == 1 {
			return pages, nil
		}
		kept += copy(buf.entries[kept:], pages)
	}
	return buf.sorter.sort(buf.entries[:kept]), nil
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
