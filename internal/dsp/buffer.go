package dsp

// This file sizes the buffers that are used again and again.

// Resize returns s with length n, in its own space if that is enough.
// The contents are unspecified.
func Resize[T any](s []T, n int) []T { return Reserve(s[:0], n)[:n] }

// Reserve makes room for n more elements. Unlike slices.Grow it doubles, and
// leaves the spare room untouched, where it costs neither time nor memory.
func Reserve[T any](s []T, n int) []T {
	if cap(s)-len(s) >= n {
		return s
	}
	return grow(s, len(s)+n+min(len(s)+n, 4<<20))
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
