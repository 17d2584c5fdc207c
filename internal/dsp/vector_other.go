//go:build !amd64

package dsp

// hasVectors is a variable so that a test can set it.
var hasVectors = false

func convolveAVX2(_, _, _ []float64)  {}
func widenAVX2([]float64, *byte)      {}
func narrowAVX2([]float32, []float64) {}
