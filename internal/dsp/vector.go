package dsp

import (
	"encoding/binary"
	"math"
	"unsafe"
)

// This file converts numbers in bulk, four at a time where the processor can.

// Widen reads little-endian float32s, as many as dst has room for.
func Widen(dst []float64, src []byte) {
	src, done := src[:4*len(dst)], 0
	if HasVectors && len(dst) >= 4 {
		done = len(dst) &^ 3
		widenAVX2(dst[:done], unsafe.SliceData(src))
	}
	for i := done; i < len(dst); i++ {
		dst[i] = float64(math.Float32frombits(binary.LittleEndian.Uint32(src[4*i:])))
	}
}

// Narrow rounds numbers, as many as dst has room for.
func Narrow(dst []float32, src []float64) {
	src, done := src[:len(dst)], 0
	if HasVectors && len(dst) >= 4 {
		done = len(dst) &^ 3
		narrowAVX2(dst[:done], src)
	}
	for i := done; i < len(dst); i++ {
		dst[i] = float32(src[i])
	}
}

// Bytes returns the memory of values that hold no pointers.
func Bytes[T any](values []T) []byte {
	var one T
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), len(values)*int(unsafe.Sizeof(one)))
}

// One returns 1 if a condition holds, and else 0. It compiles without a branch, for conditions that the processor could not foresee.
func One(holds bool) int {
	if holds {
		return 1
	}
	return 0
}

// Positive is max(0, x) for a number that is no NaN, without a branch.
func Positive(x float64) float64 {
	bits := math.Float64bits(x)
	return math.Float64frombits(bits &^ uint64(int64(bits)>>63))
}
