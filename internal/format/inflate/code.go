package inflate

import "math/bits"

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
	sorted [mostLiterals]entry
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

// set makes the code that has some lengths, and reports whether there is one.
func (c *code) set(lengths []uint8, meanings []entry) bool {
	// Neighbours often have one length, and would wait for each other's count.
	var halves [2][longestCode + 1]uint16
	half := len(lengths) / 2
	for i, n := range lengths[:half] {
		halves[0][n&15]++
		halves[1][lengths[half+i]&15]++
	}
	if len(lengths)%2 == 1 {
		halves[1][lengths[2*half]&15]++
	}
	place, room, longest := uint16(0), 1, 0
	for n := 1; n <= longestCode+1; n++ { // those without a code come last
		k := n & 15
		c.counts[k] = halves[0][k] + halves[1][k]
		halves[0][k], halves[1][k], place = place, place+halves[0][k], place+c.counts[k]
		if k > 0 && c.counts[k] > 0 {
			longest = k
		}
		if k > 0 {
			room = 2*room - int(c.counts[k])
		}
	}
	// Only a code of one symbol, or of none, may leave some bits without a meaning.
	if room < 0 || room > 0 && longest > 1 {
		return false
	}
	put := func(next *[longestCode + 1]uint16, symbol int) {
		n := lengths[symbol] & 15
		c.sorted[next[n]] = meanings[symbol] | entry(n)
		next[n]++
	}
	for i := range half {
		put(&halves[0], i)
		put(&halves[1], half+i)
	}
	if len(lengths)%2 == 1 {
		put(&halves[1], 2*half)
	}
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

func (d *Decoder) setFixedCodes() {
	var lengths [mostLiterals + mostDistances]uint8
	for symbol := range lengths {
		switch {
		case symbol >= mostLiterals:
			lengths[symbol] = 5
		case symbol < 144 || symbol >= 280:
			lengths[symbol] = 8
		case symbol < 256:
			lengths[symbol] = 9
		default:
			lengths[symbol] = 7
		}
	}
	d.literals.set(lengths[:mostLiterals], literalMeanings[:])
	d.distances.set(lengths[mostLiterals:], distanceMeanings[:])
}

// readCodes reads the head of a dynamic block.
func (d *Decoder) readCodes(r *reader) bool {
	literals, distances, given := 257+r.take(5), 1+r.take(5), 4+r.take(4)
	order := [...]uint8{16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15}
	var first [len(order)]uint8
	for _, symbol := range order[:given] {
		if r.n < 3 && !r.fill() {
			return false
		}
		first[symbol] = uint8(r.take(3))
	}
	var lengths [mostLiterals + mostDistances]uint8
	return literals <= 286 && distances <= 30 && d.lengths.set(first[:], literalMeanings[:]) && d.lengths.readLengths(r, lengths[:literals+distances]) &&
		d.literals.set(lengths[:literals], literalMeanings[:]) && d.distances.set(lengths[literals:literals+distances], distanceMeanings[:])
}

// readLengths decodes the lengths of the other two codes.
func (c *code) readLengths(from *reader, lengths []uint8) bool {
	const longestSymbol = 7 + 7
	r := *from
	for i := 0; i < len(lengths); {
		if r.n < longestSymbol && !r.fill() {
			return false
		}
		e := c.table[r.bits&c.mask&(1<<tableBits-1)]
		r.take(e.length())
		var times uint
		var length uint8
		switch symbol := e.value(); {
		case e == 0, symbol == 16 && i == 0:
			return false
		case symbol < 16:
			lengths[i] = uint8(symbol)
			i++
			continue
		case symbol == 16:
			times, length = 3+r.take(2), lengths[i-1]
		case symbol == 17:
			times = 3 + r.take(3)
		default:
			times = 11 + r.take(7)
		}
		if i+int(times) > len(lengths) {
			return false
		}
		for range times {
			lengths[i] = length
			i++
		}
	}
	*from = r
	return true
}
