// Package packed holds spectra as files store them, with their arrays still
// compressed, and unpacks them. A format's reader only fills Records, which is
// quick; unpacking is most of the work, and can then run on other cores.
//
// Every length is checked against the declared one and against MaxPoints before
// memory is spent on it.
package packed

import (
	"fmt"
	"math"

	"github.com/elute-ms/elute/internal/ms"
)

// MaxPoints is the most points that one spectrum or chromatogram may have. A
// dense TOF profile has under a million, and an FT-ICR profile 16 million.
const MaxPoints = 20_000_000

// MaxScans is the most spectra and chromatograms that one file may have. The
// fastest instruments take about 700,000 an hour.
const MaxScans = 5_000_000

// Undeclared is the Length of an array whose file does not give one.
const Undeclared = -1

// UnsupportedError describes a file that is valid, but that elute cannot read.
type UnsupportedError struct {
	What string
	// Options are what msconvert needs, beyond the usual, to make it readable.
	Options string
}

func (e *UnsupportedError) Error() string { return e.What + " is not supported" }

// NotRawError describes a file that holds something other than a run.
type NotRawError struct{ What string }

func (e *NotRawError) Error() string { return "it is " + e.What }

// Type is the number type of an array.
type Type int8

// The number types.
const (
	UnknownType Type = iota
	Float32
	Float64
	Int8
	Int16
	Int32
	Int64
	Uint8
	Uint16
	Uint32
	Uint64
)

// Size returns the bytes that one value takes; for an unknown type, the most.
func (t Type) Size() int { return [...]int{8, 4, 8, 1, 2, 4, 8, 1, 2, 4, 8}[t] }

// Compression is the general-purpose compression of an array.
type Compression int8

// The compressions.
const (
	Uncompressed Compression = iota
	Zlib
	Zstd
)

// Coding is what was done to the numbers before they were compressed.
type Coding int8

// The codings.
const (
	Plain Coding = iota
	NumpressLinear
	NumpressPic
	NumpressSlof
	Shuffled
	Dictionary
)

// Array is an array of numbers as a file stores it, after base64.
type Array struct {
	Data        []byte
	Length      int // the number of values that the file declares, or Undeclared
	Type        Type
	Compression Compression
	Coding      Coding
	BigEndian   bool
	// A stored value v stands for v*Scale + Shift. A Scale of 0 means 1.
	Scale, Shift float64
	Missing      float64 // unless 0, the stored value that stands for no number

	inflated []byte // if Prepare has done that
}

// Reset empties the array and keeps its buffer.
func (a *Array) Reset() { *a = Array{Data: a.Data[:0]} }

// maxBytes is the most that the array can take before compression.
func (a *Array) maxBytes() int {
	n := a.Length
	if n == Undeclared {
		n = MaxPoints
	}
	const header = 32
	if a.Coding == Dictionary {
		return n*(a.Type.Size()+4) + header
	}
	if a.Coding == NumpressLinear || a.Coding == NumpressPic {
		return n*5 + header
	}
	return n*a.Type.Size() + header
}

// Record is a spectrum or a chromatogram with its arrays still packed.
type Record struct {
	ms.Scan
	IsChromatogram bool
	Transition     ms.Transition
	// X holds m/z or time, and Y intensity. With Paired, X holds both, in turn.
	X, Y   Array
	Paired bool
}

// Reset empties the record and keeps its buffers.
func (r *Record) Reset() {
	r.X.Reset()
	r.Y.Reset()
	*r = Record{Scan: ms.Scan{RT: math.NaN()}, X: r.X, Y: r.Y}
}

// SetTime sets the scan's time, which is given in so many units a minute.
func (r *Record) SetTime(time, unit float64) {
	if r.RT = time / unit; unit == 60 {
		r.Stated.Seconds = time
	}
}

// Place names the record in an error.
func (r *Record) Place() string {
	if r.IsChromatogram {
		return fmt.Sprintf("chromatogram %.80q", r.ID)
	}
	return fmt.Sprintf("scan %.80q", r.ID)
}

// Reader is a file format's reader. Next fills the record with the next mass
// spectrum or transition, and returns io.EOF after the last.
type Reader interface {
	Next(*Record) error
}
