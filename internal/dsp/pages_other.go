//go:build !linux

package dsp

func useLargePages([]byte) {}
