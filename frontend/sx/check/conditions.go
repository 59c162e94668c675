package check

import (
	"sx/frontend/source"
	"sx/frontend/sx/syntax"
	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
)

// A test is a checked condition, with what is known after each of its outcomes.
type test struct {
	value           typed.Expr
	ifTrue, ifFalse facts
}

// logical checks `and`, `or` or `!` where its value is wanted.
func (b *body) logical(e syntax.Expr) typed.Expr {
	t := b.condition(e)
	b.narrowed = t.ifTrue.and(t.ifFalse)
	return t.value
}

func (b *body) condition(e syntax.Expr) test {
	switch e := syntax.Unparen(e).(type) {
	case *syntax.Unary:
		if e.Op == syntax.Not {
			t := b.condition(e.X)
			return test{b.operateOn(typed.Not, t.value), t.ifFalse, t.ifTrue}
		}
	case *syntax.Binary:
		if e.Op == syntax.And || e.Op == syntax.Or {
			return b.shortCircuit(e)
		}
	}
	t := test{value: b.truth(b.expr(e, nil), e.Span())}
	t.ifTrue, t.ifFalse = b.narrowed, b.narrowed
	if sym, present := b.presenceTest(t.value); sym != nil && present {
		t.ifTrue = t.ifTrue.with(sym)
	} else if sym != nil {
		t.ifFalse = t.ifFalse.with(sym)
	}
	return t
}

func (b *body) shortCircuit(e *syntax.Binary) test {
	left := b.condition(e.X)
	isOr := e.Op == syntax.Or
	if holds, known := b.decidedInGeneric(left.value, e.X); known && holds == isOr {
		return left
	}
	if b.narrowed = left.ifTrue; isOr {
		b.narrowed = left.ifFalse
	}
	right := b.condition(e.Y)
	value := b.operate(operators[e.Op], left.value, right.value, e.OpPos)
	if isOr {
		return test{value, left.ifTrue.and(right.ifTrue), right.ifFalse}
	}
	return test{value, right.ifTrue, left.ifFalse.and(right.ifFalse)}
}

// presenceTest recognises a condition that says whether a variable is present.
func (b *body) presenceTest(cond typed.Expr) (sym *symbol, present bool) {
	switch cond := cond.(type) {
	case *typed.Unary:
		sym, present = b.presenceTest(cond.X)
		return sym, !present
	case *typed.Convert:
		if cond.Kind == typed.IsPresent {
			return b.variableIn(cond.X), true
		}
	}
	return nil, false
}

// truth is the bool that x stands for as a condition.
func (b *body) truth(x typed.Expr, span source.Span) typed.Expr {
	x = b.settle(x, span)
	switch t := x.Type(); {
	case t == types.Bool || bad(x):
		return x
	case t.Kind == types.KindOptional:
		return isPresent(x)
	case t.Kind == types.KindInt || t.Flags || isAddress(t):
		return b.operate(typed.Ne, x, b.zeroOf(t), span.Start)
	case b.declaredOptional(x) != x:
		return isPresent(b.declaredOptional(x))
	}
	b.errorf(span, "%s cannot be a condition", x.Type()).Hint("a condition is a bool, an integer, flags, a pointer or an optional")
	return invalid
}

// decidedInGeneric is the value of a constant condition in generic code, where the code that it rules
// out need not make sense for this instance. A condition on top-level names alone is an ordinary one.
func (b *body) decidedInGeneric(cond typed.Expr, written syntax.Expr) (holds, known bool) {
	n, isConstant := cond.(*typed.Int)
	if !isConstant || b.origin == nil {
		return false, false
	}
	syntax.Inspect(written, func(part syntax.Node) bool {
		name, ok := part.(*syntax.Ident)
		known = known || ok && b.inChain(name.Name) != nil
		return !known
	})
	return n.Value != 0, known
}
