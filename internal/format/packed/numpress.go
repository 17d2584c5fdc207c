package packed

import (
	"encoding/binary"
	"errors"
	"math"
)

// The three codings of MS-Numpress (Teleman et al. 2014, doi:10.1074/mcp.O114.037879).
// Linear and Slof begin with a big-endian float64 that scales their integers.

var errNumpress = errors.New("a Numpress array is corrupt, or longer than it declares")

// numpressLinear holds two fixed-point values in full, and then for each value
// its distance from the straight line through the two before it.
func numpressLinear(data []byte, dst []float64, limit int) ([]float64, error) {
	scale, data, ok := fixedPoint(data)
	if !ok {
		return nil, errNumpress
	}
	var before, last int64
	for len(dst) < 2 && len(data) > 0 {
		if len(data) < 4 {
			return nil, errNumpress
		}
		before, last = last, int64(binary.LittleEndian.Uint32(data))
		dst, data = append(dst, float64(last)/scale), data[4:]
	}
	for r := (nibbles{data: data}); !r.done(); {
		residual, ok := r.integer()
		if !ok || len(dst) >= limit {
			return nil, errNumpress
		}
		before, last = last, 2*last-before+int64(int32(residual))
		dst = append(dst, float64(last)/scale)
	}
	return dst, nil
}

// numpressPic holds each value rounded to a whole number.
func numpressPic(data []byte, dst []float64, limit int) ([]float64, error) {
	for r := (nibbles{data: data}); !r.done(); {
		v, ok := r.integer()
		if !ok || len(dst) >= limit {
			return nil, errNumpress
		}
		dst = append(dst, float64(v))
	}
	return dst, nil
}

// numpressSlof holds ln(value + 1) in 16 bits.
func numpressSlof(data []byte, dst []float64, limit int) ([]float64, error) {
	scale, data, ok := fixedPoint(data)
	if !ok || len(data)%2 != 0 || len(data)/2 > limit {
		return nil, errNumpress
	}
	for ; len(data) > 0; data = data[2:] {
		dst = append(dst, math.Exp(float64(binary.LittleEndian.Uint16(data))/scale)-1)
	}
	return dst, nil
}

func fixedPoint(data []byte) (scale float64, rest []byte, ok bool) {
	if len(data) < 8 {
		return 0, nil, false
	}
	scale = math.Float64frombits(binary.BigEndian.Uint64(data))
	return scale, data[8:], scale > 0 || len(data) == 8
}

// nibbles reads half bytes, the high one of each byte first.
type nibbles struct {
	data []byte
	pos  int
}

func (r *nibbles) at(pos int) uint32 {
	return uint32(r.data[pos/2]>>(4*(1-pos%2))) & 0xf
}

// done reports whether nothing is left but the zero that pads the last byte.
func (r *nibbles) done() bool {
	left := 2*len(r.data) - r.pos
	return left == 0 || left == 1 && r.at(r.pos) == 0
}

// integer reads a 32-bit integer. Its first nibble counts the leading nibbles
// that were left out: up to 8 means that many zeros, and above 8, that many less
// 8 of all ones. The remaining nibbles follow, the least significant first.
func (r *nibbles) integer() (v uint32, ok bool) {
	omitted := int(r.at(r.pos))
	r.pos++
	if omitted > 8 {
		omitted -= 8
		v = math.MaxUint32 << (32 - 4*omitted)
	}
	if r.pos+8-omitted > 2*len(r.data) {
		return 0, false
	}
	for i := range 8 - omitted {
		v |= r.at(r.pos) << (4 * i)
		r.pos++
	}
	return v, true
}
