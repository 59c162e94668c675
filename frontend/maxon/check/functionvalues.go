package check

import (
	"sx/frontend/maxon/syntax"
	"sx/frontend/maxon/typed"
)

// closure checks a closure, whose parameter types may come from want.
func (b *body) closure(n *syntax.Node, want *typed.Type) *typed.Node {
	if want != nil && (want.Kind != typed.Function || len(want.Args) != len(n.Params)) {
		want = nil
	}
	fn := &function{Func: &typed.Func{Name: b.fn.Name + ".closure", Pos: n.Span.Start}, in: b.in}
	inner := b.newBody(fn)
	inner.outer = b
	for i, param := range n.Params {
		v := &typed.Var{Name: param.Name.Text, Type: b.invalid}
		switch {
		case param.Type != nil:
			v.Type = b.typeOf(b.in, param.Type)
		case want != nil:
			v.Type = want.Args[i]
		default:
			b.errorf(param.Name.Span, "`%s` needs a type, since no function type with %s is expected here", v.Name, plural(len(n.Params), "parameter"))
		}
		fn.Params = append(fn.Params, v)
		inner.bind(v, param.Name, parameterRole)
	}
	var x *typed.Node
	switch {
	case want == nil:
		if x = inner.expression(n.X, nil); x.Type == b.never {
			x = inner.retype(x, b.void)
		}
	case want.Result == b.void:
		x = inner.retype(inner.expression(n.X, b.void), b.void)
	default:
		x = inner.expect(n.X, want.Result)
	}
	fn.Result, fn.Body = x.Type, inner.giveBack(x)
	return b.functionValue(fn)
}

func (b *body) functionValue(fn *function) *typed.Node {
	x := b.node(typed.Closure, b.functionType(fn.paramTypes(), fn.Result, b.at))
	x.Func, fn.ValueType = fn.Func, x.Type.Plain
	for i, shared := range sharedParams(x.Type) {
		b.possibleLoans = append(b.possibleLoans, handOn(shared, fn.Params[i]))
	}
	return x
}

// sharedParams stand for the parameters of every value of a function type. A call cannot know which
// value it has, so if one assigns a parameter, all are handed that argument by reference.
func sharedParams(t *typed.Type) []*typed.Var {
	if t = t.Plain; t.Params == nil {
		for _, arg := range t.Args {
			t.Params = append(t.Params, &typed.Var{Type: arg})
		}
	}
	return t.Params
}

// namedFunctionValue makes a value of one of the functions that a name stands for.
func (b *body) namedFunctionValue(m meaning, n *syntax.Node, want *typed.Type) *typed.Node {
	candidates := m.functions
	if len(candidates) > 1 && want != nil {
		candidates = filter(candidates, func(fn *function) bool { return allAlike(fn.paramTypes(), want.Args) })
	}
	switch {
	case m.receiver != nil:
		return b.fail(n.Span, "`%s` is a method, and must be called", m.functions[0].Name)
	case len(candidates) != 1:
		return b.fail(n.Span, "`%s` is overloaded, and nothing here says which one is meant", m.functions[0].Name)
	case b.isOpen(candidates[0]):
		return b.fail(n.Span, "`%s` takes an interface that is not bound by `with`, so it cannot be a function value", m.functions[0].Name)
	case candidates[0].Throws != nil:
		return b.fail(n.Span, "`%s` throws, so it cannot be a function value", m.functions[0].Name)
	}
	// The value is a closure that calls it.
	target := candidates[0]
	fn := &function{Func: &typed.Func{Name: target.Name + ".value", Pos: n.Span.Start, Result: target.Result}}
	for i, param := range target.params() {
		fn.Params = append(fn.Params, &typed.Var{Type: param.Type})
		b.loans = append(b.loans, handOn(fn.Params[i], param))
	}
	fn.Body = b.giveBack(b.call(target, b.readAll(fn.Params)...))
	return b.functionValue(fn)
}

// invoke checks a call of a function value.
func (b *body) invoke(f *typed.Node, n *syntax.Node) *typed.Node {
	t := f.Type
	if t.Kind != typed.Function {
		b.checkForErrors(n.List)
		return b.fail(n.X.Span, "`%s` cannot be called: it is `%s`", b.source(n.X), t)
	}
	if len(n.List) != len(t.Args) {
		return b.fail(n.Span, "this function takes %s, not %d", plural(len(t.Args), "argument"), len(n.List))
	}
	x := b.node(typed.Invoke, t.Result, f)
	for i, param := range sharedParams(t) {
		arg := n.List[i]
		if arg.Name.Text != "" {
			b.errorf(arg.Span, "the arguments of a function value take no labels")
		}
		value := b.convertArgument(b.value(arg.X, t.Args[i]), t.Args[i], arg.Span)
		if l := b.origins[value]; l != nil && !b.in.file.Library { // the library's variables are not the user's to change
			b.possibleLoans = append(b.possibleLoans, loan{param, l, arg.Span})
		}
		x.Args = append(x.Args, value)
	}
	return x
}
