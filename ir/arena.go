package ir

import "sx/ir/table"

// arena carves many small slices out of one allocation. Each has a capacity of its own, so the
// built-in append is safe on them too.
type arena[T any] struct {
	chunk []T // the length is what has been handed out
}

func (a *arena[T]) reset() { a.chunk = a.chunk[:0] }

// resetFor empties the arena and makes room for n elements.
func (a *arena[T]) resetFor(n int) { a.chunk = table.Fitting(a.chunk, n) }

// carve returns an empty slice with room for n elements.
func (a *arena[T]) carve(n int) []T {
	if len(a.chunk)+n > cap(a.chunk) {
		a.chunk = table.Fitting[T](nil, max(2*cap(a.chunk), n, 64))
	}
	start := len(a.chunk)
	a.chunk = a.chunk[:start+n]
	return a.chunk[start : start : start+n]
}

func (a *arena[T]) clone(items []T) []T {
	if len(items) == 0 {
		return nil
	}
	return append(a.carve(len(items)), items...)
}

func (a *arena[T]) append(items []T, item T) []T {
	if len(items) == cap(items) {
		items = append(a.carve(max(2, 4*len(items))), items...)
	}
	return append(items, item)
}
