// Package inflate unpacks zlib data (RFC 1950 and 1951) that is whole in memory, into memory.
//
// The arrays of a spectrum are some kilobytes each, so a streaming decoder spends much of its time on
// its window and on fetching single bytes. This one needs neither. It only says whether it succeeded:
// the caller then has a general decoder say what is wrong.
package inflate

import (
	"encoding/binary"
	"slices"
)

// Slack is the room that the output needs beyond its end, as it is written some words at a time.
const Slack = longestMatch + 32

const (
	longestMatch = 258
	// overrun is how far the input may be read beyond its end.
	overrun = 32
)

// Decoder holds the tables, to be used again. Its zero value is ready.
type Decoder struct {
	literals, distances, lengths code
	padded                       []byte
}

// reader gives bits, the lowest first.
type reader struct {
	src  []byte // with the overrun
	next int    // the first byte that is not wholly in bits
	bits uint64
	n    uint // of the bits that count
}

// fill gives it 56 bits or more, and reports whether it is still within its input.
func (r *reader) fill() bool {
	if r.next+8 > len(r.src) {
		return false
	}
	r.bits |= binary.LittleEndian.Uint64(r.src[r.next:]) << (r.n & 63)
	r.next += int(63-r.n) >> 3
	r.n |= 56
	return true
}

func (r *reader) take(n uint) uint {
	value := uint(r.bits) & (1<<(n&63) - 1)
	r.bits, r.n = r.bits>>(n&63), r.n-n
	return value
}

// align goes on to a whole byte, and returns its place.
func (r *reader) align() int {
	r.next, r.bits, r.n = r.next-int(r.n>>3), 0, 0
	return r.next
}

// Zlib unpacks src into dst, all but the last Slack bytes of which it may fill, and returns how many it has.
func (d *Decoder) Zlib(dst, src []byte) (n int, ok bool) {
	const deflate, dictionary = 8, 0x20
	if len(src) < 6 || src[0]&15 != deflate || src[0]>>4 > 7 || binary.BigEndian.Uint16(src)%31 != 0 || src[1]&dictionary != 0 || len(dst) < Slack {
		return 0, false
	}
	r := reader{src: src, next: 2}
	if cap(src)-len(src) < overrun {
		d.padded = append(slices.Grow(d.padded[:0], len(src)+overrun), src...)
		r.src = d.padded
	}
	r.src = r.src[:len(src)+overrun]
	for last := false; !last; {
		if !r.fill() {
			return 0, false
		}
		last = r.take(1) == 1
		if n, ok = d.block(&r, dst, n); !ok || n > len(dst)-Slack {
			return 0, false
		}
	}
	end := r.align()
	return n, end+4 <= len(src) && binary.BigEndian.Uint32(src[end:]) == adler(dst[:n])
}

func (d *Decoder) block(r *reader, dst []byte, n int) (int, bool) {
	const stored, fixed, dynamic = 0, 1, 2
	switch r.take(2) {
	case stored:
		at := r.align() + 4
		if at > len(r.src) {
			return 0, false
		}
		size, check := int(binary.LittleEndian.Uint16(r.src[at-4:])), int(^binary.LittleEndian.Uint16(r.src[at-2:]))
		if r.next = at + size; size != check || r.next > len(r.src) || n+size > len(dst) {
			return 0, false
		}
		return n + copy(dst[n:], r.src[at:r.next]), true
	case fixed:
		d.setFixedCodes()
		return d.symbols(r, dst, n)
	case dynamic:
		if d.readCodes(r) {
			return d.symbols(r, dst, n)
		}
	}
	return 0, false
}

// symbols decodes a block's literals and matches, from dst[n] on.
func (d *Decoder) symbols(r *reader, dst []byte, n int) (int, bool) {
	for {
		if n = d.literals.run(r, &d.distances, dst, n); !r.fill() || n > len(dst)-Slack {
			return 0, false
		}
		e := d.literals.decode(r)
		switch {
		case e&isLiteral != 0:
			dst[n], n = byte(e>>valueShift), n+1
			continue
		case e&isMatch == 0:
			return n, e&isEnd != 0
		}
		length := int(e.value() + r.take(e.extra()))
		if e = d.distances.decode(r); e&isMatch == 0 {
			return 0, false
		}
		from := n - int(e.value()+r.take(e.extra()))
		if from < 0 {
			return 0, false
		}
		for i := range length { // it may overlap itself
			dst[n+i] = dst[from+i]
		}
		n += length
	}
}

// runPlain decodes literals for as long as their codes are in the table. run does the same, and where it can takes matches too.
func (c *code) runPlain(from *reader, dst []byte, n int) int {
	r := *from
	for n <= len(dst)-Slack && (r.n >= tableBits || r.fill()) {
		e := c.table[r.bits&c.mask&(1<<tableBits-1)]
		if e&isLiteral == 0 {
			break
		}
		r.take(e.length())
		dst[n] = byte(e >> valueShift)
		n++
	}
	*from = r
	return n
}
