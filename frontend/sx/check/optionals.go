package check

import (
	"sx/frontend/sx/syntax"
	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
)

// The operators that look inside an optional: `!`, `??` and `?.`.

// optionalOperand checks the operand of an operator that looks inside an optional.
func (b *body) optionalOperand(e syntax.Expr, what string) typed.Expr {
	x := b.declaredOptional(b.settled(e))
	if x.Type().IsPointer() {
		x = b.wrapped(x, b.types.Optional(x.Type())) // any pointer can be null
	}
	if x.Type().Kind != types.KindOptional && !bad(x) {
		return b.fail(e.Span(), "%s needs an optional, not %s", what, x.Type())
	}
	return x
}

func (b *body) unwrap(e *syntax.Unwrap) typed.Expr {
	x := b.optionalOperand(e.X, "`!`")
	if bad(x) {
		return invalid
	}
	return &typed.Unwrap{Node: node(x.Type().Elem, e.Span().Start), X: x, Checked: true}
}

func (b *body) coalesce(e *syntax.Binary, want *types.Type) typed.Expr {
	x := b.optionalOperand(e.X, "`??`")
	if bad(x) {
		b.expr(e.Y, types.Invalid)
		return invalid
	}
	var s sequence
	held := b.temporary(&s, x)
	before, hint := b.narrowed, x.Type().Elem
	if wider := expectedKind(want, hint.Kind); hint.IsNumber() && wider != nil && widens(hint, wider) {
		hint = wider
	}
	result := &typed.If{Cond: isPresent(held), Then: payload(held), Else: b.expr(e.Y, hint)}
	b.narrowed = before.and(b.narrowed)
	result.At = e.OpPos
	return b.then(s, b.join(result, []*typed.Node{&result.Node}, []branch{{&result.Then, e.X.Span()}, {&result.Else, e.Y.Span()}}, want))
}

// mapOptional is null if x is, and otherwise what f makes of its payload: an optional, or nothing.
func (b *body) mapOptional(x typed.Expr, f func(typed.Expr) typed.Expr) typed.Expr {
	var s sequence
	held := b.located(&s, x)
	result := f(payload(held))
	switch {
	case bad(result):
		return invalid
	case !hasValue(result.Type()):
		return b.then(s, choose(types.Void, isPresent(held), result, nil))
	}
	return b.then(s, choose(result.Type(), isPresent(held), result, zero(result.Type())))
}

// continuesChain reports whether e, whose left side is x, is a later link of a chain like `a?.b.c`.
func continuesChain(e *syntax.Selector, x typed.Expr) bool {
	for link := e.X; x.Type().Kind == types.KindOptional; {
		switch earlier := link.(type) {
		case *syntax.Call:
			link = earlier.Callee
		case *syntax.Selector:
			if earlier.Optional {
				return true
			}
			link = earlier.X
		default:
			return false
		}
	}
	return false
}

// chained checks a link of a chain on the optional x. Its result is null if x is.
func (b *body) chained(x typed.Expr, e *syntax.Selector, rest func(typed.Expr) typed.Expr) typed.Expr {
	if bad(x) {
		return invalid
	}
	return b.mapOptional(x, func(present typed.Expr) typed.Expr {
		before := b.narrowed
		result := rest(present)
		b.narrowed = before.and(b.narrowed)
		if t := result.Type(); !hasValue(t) || t.Kind == types.KindOptional {
			return result
		}
		result = b.settle(result, e.Span())
		return b.wrapped(result, b.types.Optional(result.Type()))
	})
}

// hasOptionalLink reports whether e is a path of fields with a `?.` in it.
func hasOptionalLink(e syntax.Expr) bool {
	link, ok := e.(*syntax.Selector)
	return ok && (link.Optional || hasOptionalLink(link.X))
}

// throughChain applies rest to what is left of the dot in e, a path with a `?.` in it, if that is present.
// No copy is made on the way, so `a?.items.append(1)` changes a's own list.
func (b *body) throughChain(e *syntax.Selector, rest func(typed.Expr) typed.Expr) typed.Expr {
	if !hasOptionalLink(e.X) {
		return b.chained(b.optionalOperand(e.X, "`?.`"), e, rest)
	}
	earlier := e.X.(*syntax.Selector)
	return b.throughChain(earlier, func(x typed.Expr) typed.Expr {
		if x = b.member(x, earlier); e.Optional && x.Type().IsPointer() {
			x = b.wrapped(x, b.types.Optional(x.Type()))
		}
		if x.Type().Kind == types.KindOptional || bad(x) {
			return b.chained(x, e, rest)
		}
		return rest(x)
	})
}
