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
	pileBits = 11
	// digitBits is half of what can be left of a key after the first pass.
	digitBits = 11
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
	var ends [1 << pileBits]int32
	deal(s.sorted, entries, low, rest, ends[:])
	var counts [1 << digitBits]int32
	start := int32(0)
	for _, end := range ends {
		pile := s.sorted[start:end]
		start = end
		if len(pile) <= smallPile {
			insertionSort(pile)
			continue
		}
		lower := rest / 2
		deal(entries[:len(pile)], pile, low, 0, counts[:1<<lower])
		deal(pile, entries[:len(pile)], low, lower, counts[:1<<(rest-lower)])
	}
	return s.sorted
}

// deal is one pass of a counting sort, on the digit of key-low that begins at a
// bit and has len(ends) values. It leaves the end of each digit's pile in ends.
func deal(dst, src []entry, low uint32, bit int, ends []int32) {
	clear(ends)
	shift, mask := uint(bit)&31, uint32(len(ends)-1)
	for i := range src {
		ends[(src[i].key-low)>>shift&mask]++
	}
	sum := int32(0)
	for i, n := range ends {
		ends[i], sum = sum, sum+n
	}
	for _, e := range src {
		next := &ends[(e.key-low)>>shift&mask]
		dst[*next] = e
		*next++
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
