package inflate

import (
	"math/bits"
	"slices"
)

// This file reads Huffman codes, and makes their tables.

const (
	longestCode = 15
	// tableBits takes in nearly all symbols that occur, and is quick to fill for a short block.
	tableBits                   = 11
	mostLiterals, mostDistances = 288, 32
)

// entry says what a code means. Its low byte is the code's length. One that is none of the three kinds is not a valid symbol,
// or in a table a code that is longer than that.
type entry uint32

const (
	extraShift, valueShift       = 8, 16
	isLiteral              entry = 1 << 15
	isMatch                entry = 1 << 14
	isEnd                  entry = 1 << 13
)

func (e entry) length() uint { return uint(e & 0xff) }
func (e entry) extra() uint  { return uint(e >> extraShift & 15) }
func (e entry) value() uint  { return uint(e >> valueShift) }

// code is a Huffman code.
type code struct {
	table [1 << tableBits]entry // by the next bits of the input
	mask  uint64                // of those that count
	// sorted holds the symbols in the order of their codes, and counts how many have each length.
	sorted [512]entry
	counts [longestCode + 1]uint16
}

// The meanings of the symbols of each alphabet, and each number of tableBits bits backward.
var literalMeanings, distanceMeanings, reversed = alphabets()

func alphabets() (literals [mostLiterals]entry, distances [mostDistances]entry, reversed [1 << tableBits]uint16) {
	for symbol := range entry(256) {
		literals[symbol] = isLiteral | symbol<<valueShift
	}
	literals[256], literals[285] = isEnd, isMatch|longestMatch<<valueShift
	for i, base := 0, entry(3); i < 28; i++ {
		extra := entry(max(0, i/4-1))
		literals[257+i], base = isMatch|extra<<extraShift|base<<valueShift, base+1<<extra
	}
	for i, base := 0, entry(1); i < 30; i++ {
		extra := entry(max(0, i/2-1))
		distances[i], base = isMatch|extra<<extraShift|base<<valueShift, base+1<<extra
	}
	for i := range reversed {
		reversed[i] = bits.Reverse16(uint16(i)) >> (16 - tableBits)
	}
	return literals, distances, reversed
}

// lengths are those of an alphabet's codes, as they are read.
type lengths struct {
	of     [512]uint8  // by symbol; the spare room saves checks of bounds
	rank   [512]uint16 // of each among those of its length
	counts [longestCode + 1]uint16
}

func (l *lengths) put(symbol int, length uint8) {
	l.of[symbol&511], l.rank[symbol&511] = length, l.counts[length&15]
	l.counts[length&15]++
}

// set makes the code of some lengths, with a meaning for each, and reports whether there is one.
func (c *code) set(l *lengths, meanings []entry) bool {
	var starts [longestCode + 1]uint16
	room, longest := 1, 0
	for n := 1; n <= longestCode; n++ {
		starts[n], starts[0], room = starts[0], starts[0]+l.counts[n], 2*room-int(l.counts[n]) // those without a code come last
		if l.counts[n] > 0 {
			longest = n
		}
	}
	// Only a code of one symbol, or of none, may leave some bits without a meaning.
	if room < 0 || room > 0 && longest > 1 {
		return false
	}
	for symbol, meaning := range meanings {
		n := l.of[symbol&511]
		c.sorted[(starts[n&15]+l.rank[symbol&511])&511] = meaning | entry(n)
	}
	c.counts = l.counts
	c.fillTable(min(longest, tableBits))
	return true
}

// fillTable doubles the table for each length, which repeats the shorter codes, and then adds those of that length.
func (c *code) fillTable(longest int) {
	c.table[0], c.mask = 0, 1<<longest-1
	sorted, next := c.sorted[:], 0 // the next code, as its first tableBits bits
	for n := 1; n <= longest; n++ {
		copy(c.table[1<<(n-1):1<<n], c.table[:])
		step := 1 << (tableBits - n)
		for _, e := range sorted[:c.counts[n]] {
			c.table[reversed[next&(1<<tableBits-1)]&(1<<tableBits-1)] = e
			next += step
		}
		sorted = sorted[c.counts[n]:]
	}
}

// decode takes the next symbol. The reader must hold the bits of the longest.
func (c *code) decode(r *reader) entry {
	e := c.table[r.bits&c.mask]
	// The codes of one length are consecutive numbers, with their first bit highest.
	for n, first, place := uint(1), 0, 0; e == 0 && n <= longestCode; n++ {
		if k := int(bits.Reverse16(uint16(r.bits))>>(16-n)) - first; k < int(c.counts[n]) {
			e = c.sorted[place+k]
		}
		first, place = 2*(first+int(c.counts[n])), place+int(c.counts[n])
	}
	r.take(e.length())
	return e
}

func (s *stream) setFixedCodes() {
	s.lengths.counts = [longestCode + 1]uint16{}
	for symbol := range mostLiterals {
		length := uint8(8)
		if symbol >= 144 && symbol < 256 {
			length = 9
		} else if symbol >= 256 && symbol < 280 {
			length = 7
		}
		s.lengths.put(symbol, length)
	}
	s.literals.set(&s.lengths, literalMeanings[:])
	s.setDistances(slices.Repeat([]uint8{5}, mostDistances))
}

// setSmall is set for a few lengths.
func (s *stream) setSmall(c *code, given []uint8, meanings []entry) bool {
	s.lengths.counts = [longestCode + 1]uint16{}
	for symbol, length := range given {
		s.lengths.put(symbol, length)
	}
	return c.set(&s.lengths, meanings[:len(given)])
}

func (s *stream) setDistances(given []uint8) bool {
	return s.setSmall(&s.distances, given, distanceMeanings[:])
}

// readCodes reads the head of a dynamic block.
func (s *stream) readCodes() bool {
	literals, distances, given := 257+s.take(5), 1+s.take(5), 4+s.take(4)
	order := [...]uint8{16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15}
	var first [len(order)]uint8
	for _, symbol := range order[:given] {
		if s.n < 3 && !s.fill() {
			return false
		}
		first[symbol] = uint8(s.take(3))
	}
	// The code that the lengths are in borrows the table of the distances.
	if literals > 286 || distances > 30 || !s.setSmall(&s.distances, first[:], literalMeanings[:]) || !s.readLengths(int(literals+distances)) {
		return false
	}
	last := s.lengths.of[literals : literals+distances]
	for _, length := range last {
		s.lengths.counts[length]--
	}
	return s.literals.set(&s.lengths, literalMeanings[:literals]) && s.setDistances(last)
}

// readLengths decodes those of both codes.
func (s *stream) readLengths(count int) bool {
	const longestSymbol = 7 + 7
	c, l := &s.distances, &s.lengths
	l.counts = [longestCode + 1]uint16{}
	for i := 0; i < count; {
		if !s.fill() {
			return false
		}
		// Plain lengths are nearly all that there is. These two stay in registers.
		bits, n := s.bits, s.n
		e := c.table[bits&c.mask&(1<<tableBits-1)]
		for ; e != 0 && e.value() < 16 && n >= 2*longestSymbol && i < count; i++ {
			l.put(i, uint8(e.value()))
			bits, n = bits>>(e&63), n-e.length()
			e = c.table[bits&c.mask&(1<<tableBits-1)]
		}
		if s.bits, s.n = bits, n; i == count || e != 0 && e.value() < 16 {
			continue
		}
		s.take(e.length())
		times, length := uint(0), uint8(0)
		switch symbol := e.value(); {
		case e == 0, symbol == 16 && i == 0:
			return false
		case symbol == 16:
			times, length = 3+s.take(2), l.of[i-1]
		case symbol == 17:
			times = 3 + s.take(3)
		default:
			times = 11 + s.take(7)
		}
		if i+int(times) > count {
			return false
		}
		for range times {
			l.put(i, length)
			i++
		}
	}
	return true
}
