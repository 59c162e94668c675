package check

import (
	"sx/frontend/source"
	"sx/frontend/sx/syntax"
	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
)

// expectedResult is the result type of the function or closure that is expected, or nil.
func expectedResult(want *types.Type) *types.Type {
	if t := expected(want); t != nil {
		return t.Result
	}
	return nil
}

func (b *body) lambdaName() string {
	if b.fn == nil {
		return "lambda"
	}
	return b.fn.Name + ".lambda"
}

func (b *body) lambda(e *syntax.Func, want *types.Type) typed.Expr {
	if e.Body == nil {
		return b.fail(e.Span(), "a function without a body must be bound to a name with `::`")
	}
	x := b.newFunction(b.lambdaName(), e.Span(), e)
	if f, ok := x.(*function); ok && !f.isGeneric() {
		f.plain = b.newInstance(f, f.name, f.env)
		b.sign(f.plain, expectedResult(want))
		b.checkBody(f.plain)
	}
	return x
}

// closure checks `closure(lambda)`. The body is checked at once, to learn what it captures.
func (b *body) closure(arg *operand, want *types.Type) typed.Expr {
	e, isLambda := syntax.Unparen(arg.syntax).(*syntax.Func)
	if !isLambda || e.Body == nil || arg.value != nil {
		x := b.argument(arg, want)
		if t := x.Type(); t.Kind == types.KindFunc {
			return b.convert(x, b.types.Closure(t.Params, t.Result), arg.span)
		} else if !bad(x) {
			b.errorf(arg.span, "`closure` needs a lambda or a function, not %s", t)
		}
		return invalid
	}
	f, ok := b.newFunction(b.lambdaName(), e.Span(), e).(*function)
	if !ok {
		return invalid
	} else if f.isGeneric() {
		return b.fail(e.Span(), "a closure cannot be generic")
	}
	in := b.newInstance(f, f.name, f.env)
	in.fn.IsClosure = true
	inner := b.newBody(in.env)
	inner.signature(in, expectedResult(want))
	// What the closure assigns lasts until its next call, so only the other facts carry over.
	inner.outer, inner.narrowed = b, b.narrowed.surviving(e.Body, source.NoPos)
	inner.typeArm = b.typeArm
	inner.functionBody(in)
	if b.setType(in); in.fn.Type == types.Invalid {
		return invalid
	}
	b.dependOn(&in.dependent, true)
	result := &typed.MakeClosure{Node: node(b.types.Closure(in.fn.Type.Params, in.result), arg.span.Start), Func: in.fn}
	for _, sym := range inner.captured {
		result.Captures = append(result.Captures, b.variable(sym, arg.span))
	}
	return result
}
