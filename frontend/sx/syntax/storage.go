package syntax

import "sx/frontend/sx/slab"

// A lists builds the slices of a tree. Lists nest, so the unfinished ones share one stack.
type lists[T any] struct {
	stack []T
	done  slab.Slab[T]
}

// begin starts a list, and returns the mark that ends it.
func (l *lists[T]) begin() (mark int) { return len(l.stack) }

func (l *lists[T]) add(item T) { l.stack = append(l.stack, item) }

// end returns the items added since a mark, in a slice with no spare capacity.
func (l *lists[T]) end(mark int) []T {
	items := l.stack[mark:]
	l.stack = l.stack[:mark]
	return l.done.Clone(items)
}

// storage holds the kinds of node that programs have most of.
type storage struct {
	idents    slab.Slab[Ident]
	ints      slab.Slab[IntLit]
	binaries  slab.Slab[Binary]
	parens    slab.Slab[Paren]
	casts     slab.Slab[Cast]
	calls     slab.Slab[Call]
	indexes   slab.Slab[Index]
	selectors slab.Slab[Selector]
	blocks    slab.Slab[Block]
	ifs       slab.Slab[If]
	decls     slab.Slab[Decl]
	assigns   slab.Slab[Assign]
	params    slab.Slab[Param]
	elements  slab.Slab[Element]

	stmts   lists[Stmt]
	exprs   lists[Expr]
	entries []entry // a stack of the unfinished lists in parentheses
}
