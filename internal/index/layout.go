// Package index is the cache that lets every later stage forget the raw files.
// One pass over a run writes its survey points in order of m/z, so that a trace,
// or a whole band of m/z, is a search and one contiguous read.
//
// A file is a series of blocks and then a footer. A block holds the points of a
// stretch of scans, sorted by m/z; most runs fit in one. MS2 scans have blocks of
// their own, and chromatograms lie between them as they are. The footer holds the
// streams, and for each page of a block its first m/z and its checksum.
// The layout may change with any release: a file of another version is rebuilt.
package index

import (
	"bytes"
	"encoding/binary"
	"encoding/gob"
	"errors"
	"hash/crc32"
	"io"
	"math"
	"os"
	"unsafe"

	"github.com/elute-ms/elute/internal/format/raw"
	"github.com/elute-ms/elute/internal/ms"
)

const (
	// magic ends a file. Change its number whenever the layout changes, or what
	// the readers make of a raw file.
	magic = "elute-i9"
	// blockPoints bounds the memory of indexing, at 48 MB a file, or 72 with MS2.
	blockPoints = 2 << 20
	// pagePoints is the unit of reading: 3 kB.
	pagePoints = 256
	// floorQuantile of the intensities in MS2 scans is their noise level, as in survey scans.
	floorQuantile = 0.1
	entrySize     = int64(unsafe.Sizeof(entry{}))
	tailSize      = int64(8 + 4 + len(magic))
)

// ErrDamaged means that an index file is not as it was written.
var ErrDamaged = errors.New("the index file is damaged")

// entry is a point as stored, in the machine's byte order.
type entry struct {
	key       uint32
	intensity float32
	scan      int32
}

// A key is the leading bits of an m/z's float64: 5 of the exponent and 27 of
// the mantissa. It orders as the m/z does, and is within 0.004 ppm of it.
const (
	keyShift = 52 - 27
	keyBase  = (1023 - 4) << 52 // the bits of 1/16, the least m/z
)

func keyOf(mz float64) uint32 {
	return uint32((math.Float64bits(mz) - keyBase + 1<<(keyShift-1)) >> keyShift)
}

func mzOf(key uint32) float64 { return math.Float64frombits(uint64(key)<<keyShift + keyBase) }

// nearestKey is keyOf for any number at all.
func nearestKey(mz float64) uint32 { return keyOf(min(max(mz, mzOf(0)), mzOf(math.MaxUint32))) }

func checksum(data []byte) uint32 { return crc32.Checksum(data, crc32.MakeTable(crc32.Castagnoli)) }

type block struct {
	Offset    int64
	Points    int
	FirstKeys []uint32 // of each page
	Checksums []uint32
}

// origin is what an index was built from. If any of it changes, so must the index.
type origin struct {
	Size, Modified int64
	Ends           uint32 // a checksum of the file's first and last bytes
	Settings       raw.Settings
}

type footer struct {
	Origin   origin
	Summary  raw.Summary
	Streams  []ms.Stream
	Disorder ms.Disorder
	Scans    int
	Blocks   []block

	Transitions []Transition
	Fragments   fragmentPart
	Account     extent
	Survey      []byte
}

type fragmentPart struct {
	Blocks         []block
	Scans          extent
	Series         []ms.Series
	Scatter, Floor float64
}

func originOf(path string, settings raw.Settings) (origin, error) {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return origin{}, err
	}
	file, err := os.Open(path)
	if err != nil {
		return origin{}, err
	}
	defer file.Close()
	// A copy can keep both size and date. The end of an indexed or gzipped
	// file holds a checksum of all of it.
	n := min(info.Size(), 16<<10)
	ends := make([]byte, 2*n)
	if _, err := file.ReadAt(ends[:n], 0); err != nil {
		return origin{}, err
	}
	_, err = file.ReadAt(ends[n:], info.Size()-n)
	return origin{info.Size(), info.ModTime().UnixNano(), checksum(ends), settings}, err
}

func (f *footer) write(w io.Writer) error {
	var buf bytes.Buffer
	if err := gob.NewEncoder(&buf).Encode(f); err != nil {
		return err
	}
	data := binary.LittleEndian.AppendUint64(buf.Bytes(), uint64(buf.Len()))
	data = binary.LittleEndian.AppendUint32(data, checksum(buf.Bytes()))
	_, err := w.Write(append(data, magic...))
	return err
}

func readFooter(path string) (*footer, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	end, err := file.Seek(-tailSize, io.SeekEnd)
	tail := make([]byte, tailSize)
	if err == nil {
		_, err = io.ReadFull(file, tail)
	}
	size := binary.LittleEndian.Uint64(tail)
	if err != nil || string(tail[12:]) != magic || size > uint64(end) {
		return nil, ErrDamaged
	}
	data := make([]byte, size)
	if _, err := file.ReadAt(data, end-int64(size)); err != nil || checksum(data) != binary.LittleEndian.Uint32(tail[8:]) {
		return nil, ErrDamaged
	}
	f := new(footer)
	return f, gob.NewDecoder(bytes.NewReader(data)).Decode(f)
}
