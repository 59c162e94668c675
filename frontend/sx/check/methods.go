package check

import (
	"cmp"
	"slices"

	"sx/frontend/sx/syntax"
	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
)

// A call with a dot, x.name(…), is of a field or method of x, or of a function that takes x first.

// dottedCall checks x.name(args): a call of a member of x, or else of a function with x first.
func (b *body) dottedCall(e *syntax.Selector, c *call) typed.Expr {
	callOn := func(x typed.Expr) typed.Expr { return b.callOn(x, e, c) }
	if e.Optional || hasOptionalLink(e.X) && b.freeFunction(e.Name, nil) == nil {
		return b.throughChain(e, callOn)
	}
	// The elements of a tuple literal become arguments before they have types, as if written there.
	if tuple, ok := syntax.Unparen(e.X).(*syntax.Tuple); ok && !hasElementNamed(tuple, e.Name.Name) {
		if f := b.freeFunction(e.Name, nil); f != nil && splats(f, len(tuple.Elems), len(c.args)) {
			for i, element := range tuple.Elems {
				c.args = slices.Insert(c.args, i, operand{syntax: element.Value, span: element.Value.Span()})
			}
			return b.apply(f, e.Name.Span(), c)
		}
	}
	x := b.entity(e.X, nil)
	if continuesChain(e, x) && b.methodOf(x.Type(), e.Name) == nil {
		return b.chained(x, e, callOn)
	}
	return callOn(x)
}

func hasElementNamed(tuple *syntax.Tuple, name string) bool {
	return slices.ContainsFunc(tuple.Elems, func(e *syntax.Element) bool { return e.Name != nil && e.Name.Name == name })
}

func (b *body) callOn(x typed.Expr, e *syntax.Selector, c *call) typed.Expr {
	x = b.base(x, e)
	member := b.findMember(x, e.Name)
	_, isModule := x.(*namespace)
	if member != nil && (isCallable(member) || bad(member) || isModule) {
		return b.apply(member, e.Span(), c)
	}
	var f typed.Expr
	if !isModule {
		f = b.methodOf(x.Type(), e.Name)
	}
	switch {
	case f == nil && member != nil:
		return b.apply(member, e.Span(), c)
	case f == nil:
		if !b.mayBeLost(e.Name.Name) {
			b.noMember(x, e.Name, b.namesInScope())
		}
		return b.abandon(c)
	case x.Type().Kind == types.KindTuple && splats(f, len(x.Type().Members()), len(c.args)):
		var s sequence
		for i, element := range b.elements(&s, x) {
			c.args = slices.Insert(c.args, i, operand{value: element, span: e.X.Span()})
		}
		return b.then(s, b.apply(f, e.Name.Span(), c))
	}
	c.args, c.receiver = slices.Insert(c.args, 0, operand{x, e.X, e.X.Span()}), true
	return b.apply(f, e.Name.Span(), c)
}

// methodOf finds the function for x.name(…) where x is a t: a method of t, or else a free function.
func (b *body) methodOf(t *types.Type, name *syntax.Ident) typed.Expr {
	if t.Kind == types.KindPointer {
		t = t.Elem
	}
	n := b.nominals[t]
	if n != nil && n.members[name.Name] != nil {
		return b.named(n.members[name.Name], name.Span())
	}
	return b.freeFunction(name, n)
}

// freeFunction finds a function in scope, or else in the module that declares the receiver's type.
// A variable that cannot be called hides no function here. The result is nil if there is none.
func (b *body) freeFunction(name *syntax.Ident, receiver *nominal) typed.Expr {
	sym := b.lookup(name.Name)
	if sym != nil && sym.local != nil && !isCallable(anyValue(sym.valueType())) {
		sym = b.visibleIn(b.module, name.Name)
	}
	if sym == nil && receiver != nil {
		sym = b.exportedBy(cmp.Or(receiver.env.module.folder, receiver.env.module), name.Name)
	}
	if sym == nil {
		return nil
	}
	return b.named(sym, name.Span())
}

// splats reports whether a tuple before a dot becomes several arguments.
// It does unless the function takes only as many as there are with the tuple whole.
func splats(callee typed.Expr, elements, others int) bool {
	takes := func(n int) bool { return n == len(callee.Type().Params) }
	if f, ok := callee.(*function); ok {
		takes = func(n int) bool { return accepts(f.syntax.Params, n) }
	} else if isEntity(callee) {
		return true
	}
	return takes(elements+others) || !takes(1+others)
}
