//go:build !amd64

package dsp

import "unsafe"

// HasVectors says that kernels in AVX2 may be called.
var HasVectors = false

func convolveAVX2(_, _, _ []float64)   {}
func widenAVX2([]float64, *byte)       {}
func narrowAVX2([]float32, []float64)  {}
func prefetch(unsafe.Pointer, uintptr) {}
