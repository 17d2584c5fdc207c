package dsp

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

// HasVectors says that kernels in AVX2 may be called. Only a test changes it, to hold them against the plain code.
var HasVectors = cpu.X86.HasAVX2

// Each of these takes a whole number of its steps, and at least one.

//go:noescape
func convolveAVX2(dst, padded, kernel []float64)

//go:noescape
func widenAVX2(dst []float64, src *byte)

//go:noescape
func narrowAVX2(dst []float32, src []float64)

//go:noescape
func prefetch(from unsafe.Pointer, bytes uintptr)
