// Package table sizes the slices that hold a function and what is known of it. A worker keeps them
// from one function to the next, so they are allocated for the largest function only. Those of a
// very long function decide the compiler's peak of memory, and touching them is much of its time.
package table

import "unsafe"

// Zeroed returns a table of n zero elements, in the storage of t if that is large enough.
func Zeroed[T any](t []T, n int) []T {
	if cap(t) < n {
		return allocate[T](n + spare(n))[:n]
	}
	t = t[:n]
	clear(t)
	return t
}

// Filled is Zeroed for any other value.
func Filled[T any](t []T, n int, value T) []T {
	t = WithRoom(t[:0], n)[:n]
	for i := range t {
		t[i] = value
	}
	return t
}

// Extended returns t with zero elements added until there are at least n.
func Extended[T any](t []T, n int) []T {
	if old := len(t); old < n {
		t = WithRoom(t, n-old)[:n]
		clear(t[old:])
	}
	return t
}

// WithRoom returns t with room for n more elements.
func WithRoom[T any](t []T, n int) []T {
	if cap(t)-len(t) >= n {
		return t
	}
	return moved(t, n)
}

// Fitting returns an empty table with room for n elements, and none to spare unless t has it already.
func Fitting[T any](t []T, n int) []T {
	if cap(t) < n {
		return allocate[T](n)
	}
	return t[:0]
}

// Append is append for a table that may get long. The built-in would then add only a quarter each
// time, and so copy it many times over.
func Append[T any](t []T, element T) []T {
	if len(t) == cap(t) {
		t = moved(t, 1)
	}
	return append(t, element)
}

func moved[T any](t []T, room int) []T {
	n := len(t) + room
	return append(allocate[T](n+max(spare(n), len(t))), t...)
}

// spare is the room to leave beyond n elements. A small table doubles, so that few functions outgrow it.
func spare(n int) int { return max(min(n, 4096), n/8) }

func allocate[T any](capacity int) []T {
	t := make([]T, 0, capacity)
	if size := capacity * int(unsafe.Sizeof(*new(T))); size >= HugePage {
		UseHugePages(unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(t))), size))
	}
	return t
}

// HugePage is the usual size of one.
const HugePage = 2 << 20
