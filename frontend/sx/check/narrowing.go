package check

import (
	"slices"

	"sx/frontend/source"
	"sx/frontend/sx/syntax"
	"sx/frontend/sx/typed"
)

// Narrowing lets an optional variable stand for its payload where it is known to be present.
// An assignment ends that. A write through a pointer cannot be seen, so the narrowed reads of a
// variable whose address is ever taken keep their run-time check.

// flow is what a body knows about its optional variables.
type flow struct {
	narrowed facts
	reads    map[*typed.Unwrap]*symbol // the narrowed reads so far
	deferred []syntax.Stmt             // the defers of the open blocks, which assign when those end
}

// Facts lists the variables that are present. A list is never changed, so it can be kept.
type facts []*symbol

func (f facts) with(sym *symbol) facts {
	if slices.Contains(f, sym) {
		return f
	}
	return append(slices.Clip(f), sym)
}

func (f facts) without(lost func(*symbol) bool) facts {
	if !slices.ContainsFunc(f, lost) {
		return f
	}
	return slices.DeleteFunc(slices.Clone(f), lost)
}

// and is what holds where two paths meet.
func (f facts) and(other facts) facts {
	return f.without(func(sym *symbol) bool { return !slices.Contains(other, sym) })
}

// surviving is what holds however much of code runs, counting only its text from a position on.
func (f facts) surviving(code syntax.Node, from source.Pos) facts {
	if len(f) == 0 {
		return nil
	}
	assigned := func(target syntax.Expr) {
		if name, ok := syntax.Unparen(target).(*syntax.Ident); ok && name.Span().Start >= from {
			f = f.without(func(sym *symbol) bool { return sym.name == name.Name })
		}
	}
	syntax.InspectFormats(code, func(n syntax.Node) bool {
		switch n := n.(type) {
		case *syntax.Assign:
			if n.Op == syntax.Set {
				assigned(n.Target)
			}
		case *syntax.MultiAssign:
			for _, target := range n.Targets {
				assigned(target)
			}
		case *syntax.Insert:
			f = nil
		}
		return len(f) > 0
	})
	return f
}

// along is what holds before each of the operands, and then after the last, for operands that run
// in order but are checked in another. A nil one has been checked already.
func (f facts) along(operands ...syntax.Expr) []facts {
	known := make([]facts, 0, len(operands)+1)
	for _, e := range operands {
		if known = append(known, f); e != nil {
			f = f.surviving(e, source.NoPos)
		}
	}
	return append(known, f)
}

// narrow is the payload of the variable x if that is known to be present, else x.
func (b *body) narrow(sym *symbol, x typed.Expr) typed.Expr {
	if !slices.Contains(b.narrowed, sym) || bad(x) {
		return x
	}
	read := payload(x)
	ref, direct := x.(*typed.LocalRef)
	read.Checked = !direct || ref.Local.Addressed
	if b.reads == nil {
		b.reads = map[*typed.Unwrap]*symbol{}
	}
	b.reads[read] = sym
	return read
}

// declaredOptional undoes narrowing, for the operators that still apply to a narrowed variable.
func (b *body) declaredOptional(x typed.Expr) typed.Expr {
	if read, ok := x.(*typed.Unwrap); ok && b.reads[read] != nil {
		return read.X
	}
	return x
}

// distrust makes the narrowed reads of a variable check for null after all.
func (b *body) distrust(sym *symbol) {
	for read, of := range b.reads {
		read.Checked = read.Checked || of == sym
	}
}

func (b *body) forget(sym *symbol) {
	b.narrowed = b.narrowed.without(func(other *symbol) bool { return other == sym })
}
