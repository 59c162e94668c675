package syntax

// A slab hands out values from chunks, so that many nodes cost one allocation.
// Chunks start small, because most inputs (a hole in a format string, say) are.
type slab[T any] struct {
	chunk []T
	used  int
}

func (s *slab[T]) new() *T {
	if s.used == len(s.chunk) {
		s.grow(1)
	}
	s.used++
	return &s.chunk[s.used-1]
}

func (s *slab[T]) grow(atLeast int) {
	const largestChunk = 127 // with the allocator's header, 128 would just miss a size class
	s.chunk, s.used = make([]T, max(atLeast, min(2*len(s.chunk), largestChunk))), 0
}

// A lists builds the slices of a tree. Lists nest, so the unfinished ones share one stack.
type lists[T any] struct {
	stack []T
	done  slab[T]
}

// begin starts a list, and returns the mark that ends it.
func (l *lists[T]) begin() (mark int) { return len(l.stack) }

func (l *lists[T]) add(item T) { l.stack = append(l.stack, item) }

// end returns the items added since a mark, in a slice with no spare capacity.
func (l *lists[T]) end(mark int) []T {
	items := l.stack[mark:]
	l.stack = l.stack[:mark]
	if len(items) == 0 {
		return nil
	}
	if len(l.done.chunk)-l.done.used < len(items) {
		l.done.grow(len(items))
	}
	start := l.done.used
	l.done.used += copy(l.done.chunk[start:], items)
	return l.done.chunk[start:l.done.used:l.done.used]
}

// storage holds the kinds of node that programs have most of.
type storage struct {
	idents    slab[Ident]
	ints      slab[IntLit]
	binaries  slab[Binary]
	parens    slab[Paren]
	casts     slab[Cast]
	calls     slab[Call]
	indexes   slab[Index]
	selectors slab[Selector]
	blocks    slab[Block]
	ifs       slab[If]
	decls     slab[Decl]
	assigns   slab[Assign]
	params    slab[Param]
	elements  slab[Element]

	stmts   lists[Stmt]
	exprs   lists[Expr]
	entries []entry // a stack of the unfinished lists in parentheses
}
