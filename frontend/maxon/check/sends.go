package check

import (
	"slices"

	"sx/frontend/maxon/typed"
)

// These are the calls that the checker makes on its own account, as for an operator or a literal.

// call makes a call whose arguments, self included, are in order and alike to its parameters.
func (b *body) call(fn *function, args ...*typed.Node) *typed.Node {
	b.checkDispatchable(fn)
	b.need(fn, b.at)
	for i, arg := range args {
		b.mix(arg.Type, fn.Params[i].Type)
	}
	return b.callFunc(fn.Func, args...)
}

func (b *body) callFunc(fn *typed.Func, args ...*typed.Node) *typed.Node {
	x := b.node(typed.Call, fn.Result, args...)
	x.Func = fn
	return x
}

// send calls the method of x that takes these arguments, with no conversion.
func (b *body) send(x *typed.Node, name string, args ...*typed.Node) *typed.Node {
	return b.callExactly(x.Type, name, false, append([]*typed.Node{x}, args...))
}

func (b *body) sendStatic(t *typed.Type, name string, args ...*typed.Node) *typed.Node {
	return b.callExactly(t, name, true, args)
}

func (b *body) callExactly(t *typed.Type, name string, static bool, args []*typed.Node) *typed.Node {
	types := typesOf(args)
	if t == b.invalid || slices.Contains(types, b.invalid) {
		return b.bad()
	}
	if !static {
		types = types[1:]
	}
	fn := b.method(t, name, static, types...)
	if fn == nil {
		return b.fail(b.at, "`%s` has no `%s` that can be used here", t, name)
	}
	return b.call(fn, args...)
}

// ask is send for a method that the language calls by itself, and which must therefore give a result and not throw.
func (b *body) ask(result *typed.Type, x *typed.Node, name string, args ...*typed.Node) *typed.Node {
	answer := b.send(x, name, args...)
	if answer.Type != b.invalid && (!alike(answer.Type, result) || answer.Func.Throws != nil) {
		return b.fail(b.at, "the `%s` of `%s` must return `%s` and not throw, to be used here", name, x.Type, result)
	}
	return b.convert(answer, result, b.at)
}

func typesOf(nodes []*typed.Node) (types []*typed.Type) {
	for _, x := range nodes {
		types = append(types, x.Type)
	}
	return types
}
