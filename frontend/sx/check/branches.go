package check

import (
	"sx/frontend/source"
	"sx/frontend/sx/syntax"
	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
)

// branch checks the branch of an `if`, or deferred code, which may be any one statement.
func (b *body) branch(s syntax.Stmt, want *types.Type) typed.Expr {
	if block, ok := s.(*syntax.Block); ok {
		return b.blockExpr(block, want)
	}
	return b.scoped([]syntax.Stmt{s}, s.Span(), want)
}

// hintFromBranch is what one branch says about the type of the next, as in `Color.red else .green`.
func hintFromBranch(x typed.Expr) *types.Type {
	if t := x.Type(); hasValue(t) && !t.IsNumber() && t.Kind != types.KindUntyped {
		return t
	}
	return nil
}

// A guard is the head of an `if` or `while`: a condition, or `name := optional`.
type guard struct {
	test
	before sequence   // runs before the test
	held   typed.Expr // the optional to bind
}

func (b *body) guard(binding *syntax.Ident, cond syntax.Expr) guard {
	if binding == nil {
		return guard{test: b.condition(cond)}
	}
	g := guard{held: b.optionalOperand(cond, "`"+binding.Name+" :=` in a condition")}
	g.test = test{invalid, b.narrowed, b.narrowed}
	if !bad(g.held) {
		g.held = b.temporary(&g.before, g.held)
		g.value = isPresent(g.held)
	}
	return g
}

// guarded checks what runs if a guard holds.
func (b *body) guarded(g guard, binding *syntax.Ident, s syntax.Stmt, want *types.Type) typed.Expr {
	b.narrowed = g.ifTrue
	value := invalid
	if binding != nil && !bad(g.held) {
		value = payload(g.held)
	}
	return b.withBinding(binding, value, s.Span(), func() typed.Expr { return b.branch(s, want) })
}

// withBinding checks the code in span with a name, if there is one, for a copy of value.
func (b *body) withBinding(name *syntax.Ident, value typed.Expr, span source.Span, check func() typed.Expr) typed.Expr {
	if name == nil {
		return check()
	}
	outer := b.enter()
	bind := b.initialise(b.declareVariable(name, value.Type(), parameter).local, value, name.Span().Start)
	x := check()
	b.leave(outer, span)
	return b.then(sequence{bind}, x)
}

// A confluence gathers what is known at the end of the branches that reach their end.
type confluence struct {
	facts   facts
	reached bool
}

func (c *confluence) add(f facts) {
	if c.reached {
		f = c.facts.and(f)
	}
	c.facts, c.reached = f, true
}

func (c *confluence) after(branch typed.Expr, f facts) {
	if branch.Type() != types.NoReturn {
		c.add(f)
	}
}

func (b *body) ifExpr(e *syntax.If, want *types.Type) typed.Expr {
	g := b.guard(e.Binding, e.Cond)
	if holds, known := b.decidedInGeneric(g.value, e.Cond); known {
		return b.decidedIf(e, g, holds, want)
	}
	result := &typed.If{Node: node(types.Void, e.Span().Start), Cond: g.value}
	var end confluence
	result.Then = b.guarded(g, e.Binding, e.Then, want)
	end.after(result.Then, b.narrowed)
	b.narrowed = g.ifFalse
	if e.Else == nil {
		end.add(b.narrowed)
		b.narrowed = end.facts
		if bad(result.Then) {
			return invalid
		} else if hasValue(result.Then.Type()) {
			return b.fail(e.Span(), "an `if` that gives a value needs an `else`")
		}
		return b.then(g.before, result)
	}
	hint := want
	if hint == nil {
		hint = hintFromBranch(result.Then)
	}
	result.Else = b.branch(e.Else, hint)
	end.after(result.Else, b.narrowed)
	b.narrowed = end.facts
	x := b.join(result, []*typed.Node{&result.Node}, []branch{{&result.Then, tailSpan(e.Then)}, {&result.Else, tailSpan(e.Else)}}, want)
	if cond, isConstant := g.value.(*typed.Int); isConstant {
		taken := result.Else
		if cond.Value != 0 {
			taken = result.Then
		}
		if isKnown(taken) && taken.Type() == x.Type() {
			return taken
		}
	}
	return b.then(g.before, x)
}

// decidedIf checks only the branch that an instance of generic code takes.
func (b *body) decidedIf(e *syntax.If, g guard, holds bool, want *types.Type) typed.Expr {
	if holds {
		return b.guarded(g, nil, e.Then, want)
	}
	if b.narrowed = g.ifFalse; e.Else == nil {
		return b.statements(nil, e.Span().Start)
	}
	return b.branch(e.Else, want)
}
