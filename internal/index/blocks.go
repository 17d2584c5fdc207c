package index

import (
	"io"
	"os"
	"slices"
	"sort"
	"sync"

	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/ms"
)

// pagesAtOnce are still in the cache from their checksums when they are written.
const pagesAtOnce = 128

// output is an index file being written. Its first error sticks.
type output struct {
	w    io.Writer
	size int64
	err  error
	// behind has a full block sorted and written while the next is gathered. Until that is done, only fault may be used.
	behind  bool
	writing sync.WaitGroup
	fault   error // as of the last wait
}

func (o *output) wait() error {
	o.writing.Wait()
	o.fault = o.err
	return o.fault
}

// extent is a stretch of the file that is read whole.
type extent struct {
	Offset   int64
	Size     int
	Checksum uint32
}

func (o *output) write(data []byte) int64 {
	if o.err == nil {
		_, o.err = o.w.Write(data)
	}
	o.size += int64(len(data))
	return o.size - int64(len(data))
}

func writeExtent[T any](o *output, values []T) extent {
	_ = o.wait() // it sticks
	return extent{o.write(dsp.Bytes(values)), len(values), checksum(dsp.Bytes(values))}
}

func readExtent[T any](file *os.File, e extent) ([]T, error) {
	values := make([]T, e.Size)
	if _, err := file.ReadAt(dsp.Bytes(values), e.Offset); err != nil || checksum(dsp.Bytes(values)) != e.Checksum {
		return nil, ErrDamaged
	}
	return values, nil
}

// blockWriter gathers the points of one MS level, and writes them block by block.
type blockWriter struct {
	out     *output
	sorter  *sorter
	entries []entry
	spare   []entry // those that are being written behind
	blocks  []block
	last    []entry // the last block, until the sorter is used again
}

func (w *blockWriter) begin(out *output, s *sorter) {
	*w = blockWriter{out, s, w.entries[:0], w.spare, nil, nil}
}

func (w *blockWriter) add(s *ms.Spectrum, scan int32) {
	for done := 0; done < len(s.MZ); {
		if w.entries == nil {
			w.entries = dsp.Make[entry](blockPoints)
		}
		n := min(len(s.MZ)-done, blockPoints-len(w.entries))
		w.append(s.MZ[done:done+n], s.Intensity[done:done+n], scan)
		if done += n; len(w.entries) == blockPoints {
			w.flush()
		}
	}
}

// append keeps the points above zero. The others add nothing to any trace.
func (w *blockWriter) append(mz, intensity []float64, scan int32) {
	n := len(w.entries)
	entries := w.entries[:n+len(mz)]
	for i, y := range intensity {
		if y := float32(y); y > 0 {
			entries[n] = entry{keyOf(mz[i]), y, scan}
			n++
		}
	}
	w.entries = entries[:n]
}

func (w *blockWriter) flush() {
	full := w.entries
	if _ = w.out.wait(); w.out.behind {
		w.entries, w.spare = w.spare[:0], full
		w.out.writing.Go(func() { w.write(full) })
		return
	}
	w.entries = full[:0]
	w.write(full)
}

func (w *blockWriter) finish() []block {
	if _ = w.out.wait(); len(w.entries) > 0 {
		w.write(w.entries)
	}
	return w.blocks
}

func (w *blockWriter) write(entries []entry) {
	sorted := w.sorter.sort(entries)
	w.last = sorted
	pages := len(sorted)/pagePoints + 1
	next := block{w.out.size, len(sorted), make([]uint32, 0, pages), make([]uint32, 0, pages)}
	for part := range slices.Chunk(sorted, pagesAtOnce*pagePoints) {
		for page := range slices.Chunk(part, pagePoints) {
			next.FirstKeys, next.Checksums = append(next.FirstKeys, page[0].key), append(next.Checksums, checksum(dsp.Bytes(page)))
		}
		w.out.write(dsp.Bytes(part))
	}
	w.blocks = append(w.blocks, next)
}

// pages returns the first that may hold keys from low to high, and the points of all such.
func (b *block) pages(low, high uint32) (first, points int) {
	first = max(0, sort.Search(len(b.FirstKeys), func(i int) bool { return b.FirstKeys[i] >= low })-1)
	end := sort.Search(len(b.FirstKeys), func(i int) bool { return b.FirstKeys[i] > high })
	return first, max(0, min(end*pagePoints, b.Points)-first*pagePoints)
}

// readBlocks returns the entries with keys from low to high, in order.
func readBlocks(file *os.File, blocks []block, low, high uint32, buf *Buffer) ([]entry, error) {
	kept := 0
	for _, b := range blocks {
		first, n := b.pages(low, high)
		buf.entries = dsp.Reserve(buf.entries[:kept], n)[:kept+n]
		pages := buf.entries[kept:]
		if _, err := file.ReadAt(dsp.Bytes(pages), b.Offset+int64(first)*pagePoints*entrySize); err != nil {
			return nil, ErrDamaged
		}
		for from := 0; from < n; from += pagePoints {
			if checksum(dsp.Bytes(pages[from:min(from+pagePoints, n)])) != b.Checksums[first+from/pagePoints] {
				return nil, ErrDamaged
			}
		}
		if pages = between(pages, low, high); len(blocks) == 1 {
			return pages, nil
		}
		kept += copy(buf.entries[kept:], pages)
	}
	return buf.sorter.sort(buf.entries[:kept]), nil
}

func between(entries []entry, low, high uint32) []entry {
	entries = entries[sort.Search(len(entries), func(i int) bool { return entries[i].key >= low }):]
	return entries[:sort.Search(len(entries), func(i int) bool { return entries[i].key > high })]
}
