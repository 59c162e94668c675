// Package slab allocates the nodes of a tree in chunks, so that many cost one allocation.
// Nothing is ever given back: a chunk lives for as long as any of its nodes does.
package slab

// A Slab hands out values of one type. The zero Slab is ready.
type Slab[T any] struct {
	chunk []T
	used  int
}

// New returns a zero T.
func (s *Slab[T]) New() *T {
	if s.used == len(s.chunk) {
		s.grow(1)
	}
	s.used++
	return &s.chunk[s.used-1]
}

// Clone returns a copy of items with no spare capacity, or nil if there are none.
func (s *Slab[T]) Clone(items []T) []T {
	if len(items) == 0 {
		return nil
	}
	if len(s.chunk)-s.used < len(items) {
		s.grow(len(items))
	}
	start := s.used
	s.used += copy(s.chunk[start:], items)
	return s.chunk[start:s.used:s.used]
}

// Chunks start small, because most trees (a hole in a format string, say) are.
func (s *Slab[T]) grow(atLeast int) {
	const largestChunk = 127 // with the allocator's header, 128 would just miss a size class
	s.chunk, s.used = make([]T, max(atLeast, min(2*len(s.chunk), largestChunk))), 0
}
