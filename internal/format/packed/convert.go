package packed

import (
	"encoding/binary"
	"errors"
	"math"

	"golang.org/x/sys/cpu"

	"github.com/elute-ms/elute/internal/dsp"
)

// convert reads data as numbers of a type into dst, whose space it reuses.
func convert(data []byte, t Type, bigEndian bool, dst []float64) []float64 {
	size := t.Size()
	dst = dsp.Resize(dst, len(data)/size)
	switch {
	case t == Float64 && !bigEndian && !cpu.IsBigEndian:
		copy(dsp.Bytes(dst), data)
	case t == Float64 && !bigEndian:
		for i := range dst {
			dst[i] = math.Float64frombits(binary.LittleEndian.Uint64(data[8*i : 8*i+8]))
		}
	case t == Float32 && !bigEndian:
		dsp.Widen(dst, data)
	case t == Float64:
		for i := range dst {
			dst[i] = math.Float64frombits(binary.BigEndian.Uint64(data[8*i : 8*i+8]))
		}
	case t == Float32:
		for i := range dst {
			dst[i] = float64(math.Float32frombits(binary.BigEndian.Uint32(data[4*i : 4*i+4])))
		}
	case t >= Uint8:
		for i := range dst {
			dst[i] = float64(unsigned(data[size*i:size*i+size], bigEndian))
		}
	default:
		spare := 64 - 8*size // shifting up and back spreads the sign
		for i := range dst {
			dst[i] = float64(int64(unsigned(data[size*i:size*i+size], bigEndian)) << spare >> spare)
		}
	}
	return dst
}

func unsigned(b []byte, bigEndian bool) (v uint64) {
	for i, c := range b {
		if bigEndian {
			v = v<<8 | uint64(c)
		} else {
			v |= uint64(c) << (8 * i)
		}
	}
	return v
}

// unshuffle undoes a byte shuffle, which stores the first byte of every value,
// then the second of every value, and so on. The result is valid until the next call.
func (u *Unpacker) unshuffle(data []byte, size int) []byte {
	u.ordered = dsp.Resize(u.ordered, len(data))
	n := len(data) / size
	for plane := range size {
		for i, c := range data[plane*n : plane*n+n] {
			u.ordered[i*size+plane] = c
		}
	}
	return u.ordered
}

// dictionary reads the coding of MS:1003782: the offset of the indices and the
// number of distinct values (64 bits each), the values, and one index a point.
// Values and indices are each shuffled.
func (u *Unpacker) dictionary(a *Array, data []byte, dst []float64) ([]float64, error) {
	const header = 16
	broken := errors.New("a dictionary-encoded array is corrupt")
	if len(data) < header {
		return nil, broken
	}
	offset, distinct := binary.LittleEndian.Uint64(data), binary.LittleEndian.Uint64(data[8:])
	size := a.Type.Size()
	if offset > uint64(len(data)) || distinct > MaxPoints || offset != header+distinct*uint64(size) {
		return nil, broken
	}
	values := convert(u.unshuffle(data[header:offset], size), a.Type, false, nil)
	indices := data[offset:]
	// Writers differ on the index width for exactly 256 or 65,536 values, so
	// the declared length decides where there is one.
	width := 1
	if a.Length > 0 {
		width = len(indices) / a.Length
	} else {
		for distinct >= 1<<(8*width) {
			width *= 2
		}
	}
	if width == 0 || width > 8 || len(indices)%width != 0 || len(indices)/width > MaxPoints {
		return nil, broken
	}
	indices = u.unshuffle(indices, width)
	dst = dsp.Resize(dst, len(indices)/width)
	for i := range dst {
		index := unsigned(indices[i*width:i*width+width], false)
		if index >= distinct {
			return nil, broken
		}
		dst[i] = values[index]
	}
	return dst, nil
}
