package mach

import "slices"

// Zeroed returns n zero elements, in the storage of s if that is large enough.
func Zeroed[T any](s []T, n int) []T {
	s = WithRoom(s[:0], n)[:n]
	clear(s)
	return s
}

// WithRoom returns s with room for n more elements. It grows by doubling, where append would grow
// a long slice by a quarter, and so spend a long function's time on copying.
func WithRoom[T any](s []T, n int) []T {
	if cap(s)-len(s) >= n {
		return s
	}
	return slices.Grow(s, max(n, 2*cap(s)-len(s)))
}
