package dsp

import "golang.org/x/sys/cpu"

// hasVectors says that the functions below may be called. Each takes a whole number of its steps, and at least one.
var hasVectors = cpu.X86.HasAVX2

//go:noescape
func convolveAVX2(dst, padded, kernel []float64)

//go:noescape
func widenAVX2(dst []float64, src *byte)

//go:noescape
func narrowAVX2(dst []float32, src []float64)
