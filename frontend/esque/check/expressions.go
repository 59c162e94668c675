package check

import (
	"slices"

	"sx/frontend/diag"
	"sx/frontend/esque/syntax"
	"sx/frontend/esque/typed"
	"sx/frontend/source"
)

// infer checks an expression. hint, which may be nil, is the element type that the context would
// like; it only settles literals early, and whether the result fits is for the caller to see.
func (b *body) infer(e syntax.Expr, hint *typed.Scalar) *typed.Term {
	if b.diagnostics.ErrorCount() > diag.MaxShown {
		return poisoned() // no more would be shown, and each suggestion costs a search
	}
	t := b.inferKind(e, hint)
	if t.Pos == source.NoPos {
		t.Pos = e.Span().Start
	}
	if t.Type.IsTensor() {
		b.tensors = append(b.tensors, t)
	}
	return t
}

func (b *body) inferKind(e syntax.Expr, hint *typed.Scalar) *typed.Term {
	switch e := e.(type) {
	case *syntax.Literal:
		return b.literal(e, false, hint)
	case *syntax.Name:
		return b.reference(e)
	case *syntax.Call:
		return b.call(e, hint)
	case *syntax.Tensor:
		return b.tensor(e, hint)
	case *syntax.Block:
		return b.block(e, hint)
	case *syntax.Let:
		return b.let(e)
	case *syntax.Return:
		return b.leave(e)
	case *syntax.If:
		return b.ifElse(e, hint)
	case *syntax.Match:
		return b.match(e, hint)
	case *syntax.Prefix:
		return b.prefix(e, hint)
	case *syntax.Binary:
		return b.binary(e, hint)
	case *syntax.Cast:
		return b.cast(e)
	case *syntax.Index:
		return b.index(e, hint)
	case *syntax.Fold:
		return b.fold(e, hint)
	}
	return b.failf(e.Span(), "a lambda can only be the function of a fold, `tabulate`, `scan`, `iterate`, `iterate_until` or `each`")
}

// expect checks an expression that must have a type.
func (b *body) expect(e syntax.Expr, want typed.Type) *typed.Term {
	return b.fit(b.infer(e, want.Elem()), want, e)
}

func (b *body) fit(t *typed.Term, want typed.Type, e syntax.Expr) *typed.Term {
	if typed.Unify(t.Type, want) {
		return t
	}
	for block, ok := e.(*syntax.Block); ok && block.Value != nil; block, ok = e.(*syntax.Block) {
		e = block.Value
	}
	d := b.errorf(e.Span(), "expected %s, found %s", want, t.Type)
	if t.Type.Of == typed.Unit {
		d.Hint("a block that ends in a statement, or an `if` with no `else`, gives unit")
	}
	hintConversion(d, t.Type, want)
	return poisoned()
}

// hintConversion says how to make two types agree, if they differ only in their kind of number.
func hintConversion(d *diag.Diagnostic, got, want typed.Type) {
	isIntegerLiteral := func(t typed.Type) bool { return t.Elem().Open && t.Elem().IsInteger() }
	switch {
	case !slices.Equal(got.Dims, want.Dims) || !got.Elem().IsNumber() || !want.Elem().IsNumber():
	case isIntegerLiteral(got) || isIntegerLiteral(want):
		d.Hint("an integer literal never becomes a float; write it with a point, as in `1.0`")
	default:
		d.Hint("nothing converts implicitly; use `as %s`", want)
	}
}

// unusable returns what stands for an operation on args if one of them is in error or never
// gives a value, else nil.
func unusable(args ...*typed.Term) *typed.Term {
	if i := slices.IndexFunc(args, func(t *typed.Term) bool { return t.Type.FitsAll() }); i >= 0 {
		return &typed.Term{Kind: typed.Sequence, Type: args[i].Type, Args: args[:i+1]}
	}
	return nil
}

func (b *body) reference(e *syntax.Name) *typed.Term {
	if v := b.lookup(e.Name); v != nil {
		return use(v)
	}
	if i := b.function.ShapeIndex(e.Name); i >= 0 {
		return &typed.Term{Type: typed.Plain(typed.I32), Bits: b.shapes[i]}
	}
	if slices.Contains(b.functionNames(), e.Name) {
		return b.failf(e.Span(), "`%s` is a function, and functions are not values", e.Name)
	}
	b.errorf(e.Span(), "undefined variable `%s`", e.Name).Suggest(e.Name, b.declared)
	return poisoned()
}

func use(v *typed.Variable) *typed.Term {
	v.Used = true
	v.Stored++
	return &typed.Term{Kind: typed.Read, Type: v.Type, Variable: v}
}

// streamed notes that each element of t is read once, so that t need not be in memory.
func (b *body) streamed(t *typed.Term) *typed.Term {
	if t.Kind == typed.Read && t.Variable.Lambdas == b.lambdas {
		t.Variable.Stored--
	}
	return t
}
