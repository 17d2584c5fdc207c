// Package inflate unpacks zlib data (RFC 1950 and 1951) that is whole in memory, into memory.
//
// The arrays of a spectrum are some kilobytes each, so a streaming decoder spends much of its time on
// its window and on fetching single bytes. This one needs neither. And as each symbol must wait for
// the length of the one before, it decodes two arrays side by side. It only says whether it succeeded:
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

// Job is data to unpack into Dst, all but the last Slack bytes of which it may fill.
// Afterward Dst is as long as what it holds, or nil if the data is not sound.
type Job struct{ Src, Dst []byte }

// Decoder holds the tables, to be used again. Its zero value is ready.
type Decoder struct{ streams [2]stream }

// stream is a job under way.
type stream struct {
	literals, distances code
	lengths             lengths
	reader
	dst         []byte
	written     int
	job         *Job // nil when there is none
	inBlock     bool // of Huffman codes
	isLastBlock bool
	padded      []byte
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

// Zlib does some jobs.
func (d *Decoder) Zlib(jobs []Job) {
	a, b := &d.streams[0], &d.streams[1]
	for {
		for _, s := range [...]*stream{a, b} {
			for s.step(); s.job == nil && len(jobs) > 0; jobs = jobs[1:] {
				s.begin(&jobs[0])
			}
		}
		switch {
		case a.job != nil && b.job != nil:
			d.runBoth()
		case a.job != nil:
			a.run()
		case b.job != nil:
			b.run()
		default:
			return
		}
	}
}

func (s *stream) begin(job *Job) {
	const deflate, dictionary = 8, 0x20
	src := job.Src
	s.dst, s.written, s.inBlock, s.isLastBlock, job.Dst = job.Dst, 0, false, false, nil
	if len(src) < 6 || src[0]&15 != deflate || src[0]>>4 > 7 || binary.BigEndian.Uint16(src)%31 != 0 || src[1]&dictionary != 0 || len(s.dst) < Slack {
		return
	}
	if cap(src)-len(src) < overrun {
		s.padded = append(slices.Grow(s.padded[:0], len(src)+overrun), src...)
		src = s.padded
	}
	s.job, s.reader = job, reader{src: src[:len(src)+overrun], next: 2}
	s.step()
}

// step takes one symbol of any kind, and goes on until the stream is among symbols again or its job has ended.
func (s *stream) step() {
	ok := s.job != nil && (!s.inBlock || s.symbol())
	for ok && !s.inBlock && !s.isLastBlock {
		ok = s.beginBlock()
	}
	if ok = ok && s.written <= len(s.dst)-Slack; ok && s.inBlock {
		return
	}
	if end := s.align(); ok && end+4 <= len(s.job.Src) && binary.BigEndian.Uint32(s.job.Src[end:]) == adler(s.dst[:s.written]) {
		s.job.Dst = s.dst[:s.written]
	}
	s.job = nil
}

func (s *stream) beginBlock() bool {
	const stored, fixed, dynamic = 0, 1, 2
	if !s.fill() {
		return false
	}
	s.isLastBlock = s.take(1) == 1
	switch s.take(2) {
	case stored:
		at := s.align() + 4
		if at > len(s.src) {
			return false
		}
		size, check := int(binary.LittleEndian.Uint16(s.src[at-4:])), int(^binary.LittleEndian.Uint16(s.src[at-2:]))
		if s.next = at + size; size != check || s.next > len(s.src) || s.written+size > len(s.dst) {
			return false
		}
		s.written += copy(s.dst[s.written:], s.src[at:s.next])
		return true
	case fixed:
		const endBits = 7 // all zero; some writers close their data with such an empty block
		if s.inBlock = s.bits%(1<<endBits) != 0; s.inBlock {
			s.setFixedCodes()
		} else {
			s.take(endBits)
		}
		return true
	case dynamic:
		s.inBlock = true
		return s.readCodes()
	}
	return false
}

// symbol decodes a literal, a match or the end of a block.
func (s *stream) symbol() bool {
	if !s.fill() || s.written > len(s.dst)-Slack {
		return false
	}
	e := s.literals.decode(&s.reader)
	switch {
	case e&isLiteral != 0:
		s.dst[s.written] = byte(e.value())
		s.written++
		return true
	case e&isMatch == 0:
		s.inBlock = false
		return e&isEnd != 0
	}
	to := s.dst[s.written:][:e.value()+s.take(e.extra())]
	e = s.distances.decode(&s.reader)
	from := s.written - int(e.value()+s.take(e.extra()))
	if e&isMatch == 0 || from < 0 {
		return false
	}
	for i := range to { // it may overlap itself
		to[i] = s.dst[from+i]
	}
	s.written += len(to)
	return true
}

// runPlain decodes literals for as long as their codes are in the table. run does the same, and where it can takes matches too.
func (s *stream) runPlain() {
	c, dst, written := &s.literals, s.dst, s.written
	for literal := true; literal && written <= len(dst)-Slack && s.fill(); {
		bits, n := s.bits, s.n
		for literal && n >= tableBits {
			e := c.table[bits&c.mask&(1<<tableBits-1)]
			if literal = e&isLiteral != 0; literal {
				dst[written] = byte(e.value())
				bits, n, written = bits>>(e&63), n-e.length(), written+1
			}
		}
		s.bits, s.n = bits, n
	}
	s.written = written
}
