package index

import (
	"math/bits"

	"github.com/elute-ms/elute/internal/dsp"
)

// sorter sorts entries by key, stably, by radix. A first pass deals them into
// piles by their leading bits. A pile fits the processor's nearest caches, where
// two more passes finish it.
type sorter struct {
	sorted []entry
}

const (
	// pileBits is also half of what can be left of a key after the first pass.
	pileBits = 11
	// smallPile is the size up to which insertion beats counting.
	smallPile = 48
)

// sort returns the entries in order. It overwrites its argument, and the result
// is valid until the next call.
func (s *sorter) sort(entries []entry) []entry {
	s.sorted = dsp.Resize(s.sorted, len(entries))
	if len(entries) == 0 {
		return s.sorted
	}
	low, high := entries[0].key, entries[0].key
	for i := range entries {
		low, high = min(low, entries[i].key), max(high, entries[i].key)
	}
	rest := max(0, bits.Len32(high-low)-pileBits)
	var ends, lower, upper digits
	for i := range entries {
		ends[digit(entries[i].key-low, rest)]++
	}
	deal(s.sorted, entries, low, rest, 1<<pileBits, &ends)
	start, split := int32(0), rest/2
	for _, end := range ends {
		pile := s.sorted[start:end]
		if start = end; len(pile) <= smallPile {
			insertionSort(pile)
			continue
		}
		lowers, uppers := uint32(1)<<split, uint32(1)<<(rest-split)
		clear(lower[:lowers])
		clear(upper[:uppers])
		for i := range pile {
			key := pile[i].key - low
			lower[digit(key&(lowers-1), 0)]++
			upper[digit(key, split)&(uppers-1)]++
		}
		deal(entries[:len(pile)], pile, low, 0, lowers, &lower)
		deal(pile, entries[:len(pile)], low, split, uppers, &upper)
	}
	return s.sorted
}

// digits holds a number for each value of a digit.
type digits [1 << pileBits]int32

func digit(key uint32, bit int) uint32 { return key >> (bit & 31) % (1 << pileBits) }

// deal is one pass of a counting sort, on the digit of key-low that begins at a bit and
// has so many values. It turns the count of each value into the end of its pile.
func deal(dst, src []entry, low uint32, bit int, values uint32, counts *digits) {
	sum := int32(0)
	for i, n := range counts[:values] {
		counts[i], sum = sum, sum+n
	}
	for i := range src {
		next := &counts[digit(src[i].key-low, bit)&(values-1)]
		place := *next
		*next = place + 1
		dst[place] = src[i]
	}
}

func insertionSort(entries []entry) {
	for i := 1; i < len(entries); i++ {
		e, j := entries[i], i
		for ; j > 0 && entries[j-1].key > e.key; j-- {
			entries[j] = entries[j-1]
		}
		entries[j] = e
	}
}
