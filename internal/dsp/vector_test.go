package dsp

import (
	"encoding/binary"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestVectorsSmoothAsPlainCodeDoes(t *testing.T) {
	if !HasVectors {
		t.Skip("this processor has no AVX2")
	}
	defer func() { HasVectors = true }()
	rapid.Check(t, func(t *rapid.T) {
		y := rapid.SliceOfN(rapid.Float64Range(0, 1e9), 14, 200).Draw(t, "y")
		k := SavitzkyGolay(rapid.IntRange(1, 60).Draw(t, "window"))
		HasVectors = false
		want := new(Smoother).Apply(k, nil, y)
		HasVectors = true
		if got := new(Smoother).Apply(k, y, y); !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestBulkConversionsAreThoseOfTheLanguage(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := rapid.SliceOfN(rapid.Float64(), 0, 40).Draw(t, "x")
		narrow, wide, packed := make([]float32, len(x)+1), make([]float64, len(x)+1), []byte{0} // at an odd address
		for _, v := range x {
			packed = binary.LittleEndian.AppendUint32(packed, math.Float32bits(float32(v)))
		}
		Narrow(narrow[:len(x)], x)
		Widen(wide[:len(x)], packed[1:])
		for i, v := range append(x, 0) {
			if narrow[i] != float32(v) || wide[i] != float64(float32(v)) || Positive(v) != max(0, v) {
				t.Fatalf("%g gave %g, %g and %g", v, narrow[i], wide[i], Positive(v))
			}
		}
	})
}

func TestAnArenasSlicesAreApartAndZero(t *testing.T) {
	var arena Arena[int]
	var taken [][]int
	for n := range 200 {
		own := arena.Take(n * n % 301)
		if len(own) != n*n%301 || cap(own) != len(own) || slices.ContainsFunc(own, func(v int) bool { return v != 0 }) {
			t.Fatalf("slice %d is %v", n, own)
		}
		for i := range own {
			own[i] = n
		}
		taken = append(taken, own)
	}
	for n, own := range taken {
		if slices.ContainsFunc(own, func(v int) bool { return v != n }) {
			t.Errorf("slice %d became %v", n, own)
		}
	}
}
