package dsp

import "unsafe"

// This file sizes the buffers that are used again and again.

// mostSpare bounds the elements that a buffer gets beyond what it needs.
const mostSpare = 4 << 20

// Resize returns s with length n, in its own space if that is enough.
// The contents are unspecified.
func Resize[T any](s []T, n int) []T { return Reserve(s[:0], n)[:n] }

// Reserve makes room for n more elements. Unlike slices.Grow it doubles, and
// leaves the spare room untouched, where it costs neither time nor memory.
func Reserve[T any](s []T, n int) []T {
	if cap(s)-len(s) >= n {
		return s
	}
	return grow(s, len(s)+n+min(len(s)+n, mostSpare))
}

// Make returns an empty buffer with just so much room.
func Make[T any](room int) []T { return grow[T](nil, room) }

func grow[T any](s []T, room int) []T {
	const largePage = 2 << 20
	grown := make([]T, room)
	if memory := Bytes(grown); len(memory) >= largePage {
		useLargePages(memory)
	}
	return grown[:copy(grown, s)]
}

// Zeros is Resize with the contents cleared.
func Zeros[T any](s []T, n int) []T {
	s = Resize(s, n)
	clear(s)
	return s
}

// Prefetch has the processor fetch some values, of those that there are, while it does other work.
func Prefetch[T any](values []T, from, to int) {
	if from, to = max(from, 0), min(to, len(values)); from < to {
		prefetch(unsafe.Pointer(&values[from]), uintptr(to-from-1)*unsafe.Sizeof(values[0]))
	}
}

// Arena hands out zeroed slices from a few large buffers, whose pages can be large too.
type Arena[T any] struct {
	free  []T
	given int
}

// Take returns a slice of a length.
func (a *Arena[T]) Take(n int) []T {
	if a.given += n; len(a.free) < n {
		room := max(n, min(a.given, mostSpare))
		a.free = Make[T](room)[:room]
	}
	taken := a.free[:n:n]
	a.free = a.free[n:]
	return taken
}
