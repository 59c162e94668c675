package check

import (
	"cmp"
	"slices"
	"strings"

	"sx/frontend/diag"
	"sx/frontend/esque/syntax"
	"sx/frontend/esque/typed"
	"sx/ir"
)

var (
	arithmetic  = map[string]ir.Op{"+": ir.Add, "-": ir.Sub, "*": ir.Mul, "/": ir.DivS, "%": ir.RemS}
	comparisons = map[string]ir.Op{"==": ir.Eq, "!=": ir.Ne, "<": ir.LtS, "<=": ir.LeS, ">": ir.LtS, ">=": ir.LeS}
)

func (b *body) prefix(e *syntax.Prefix, hint *typed.Scalar) *typed.Term {
	if l, ok := e.X.(*syntax.Literal); ok && e.Op.Is("-") && l.Token.Kind == syntax.NumberToken {
		return b.literal(l, true, hint)
	}
	if e.Op.Is("!") {
		return choose(boolType, b.expect(e.X, boolType), truth(false), truth(true))
	}
	x := b.streamed(b.infer(e.X, hint))
	switch {
	case x.Type.FitsAll():
		return x
	case !x.Type.Elem().IsNumber():
		return b.failf(e.Op.Span, "`%s` needs numbers, not %s", e.Op.Text, x.Type)
	case e.Op.Is("-"):
		return &typed.Term{Kind: typed.Arithmetic, Op: ir.Neg, Type: x.Type, Args: []*typed.Term{x}}
	case !x.Type.IsTensor():
		return x
	}
	return &typed.Term{Kind: typed.Reduce, Op: arithmetic[e.Op.Text[:1]], Type: x.Type.WithoutLastAxis(), Args: []*typed.Term{x}}
}

func (b *body) binary(e *syntax.Binary, hint *typed.Scalar) *typed.Term {
	switch {
	case e.Op.Is("&&"):
		return choose(boolType, b.expect(e.X, boolType), b.expect(e.Y, boolType), truth(false))
	case e.Op.Is("||"):
		return choose(boolType, b.expect(e.X, boolType), truth(true), b.expect(e.Y, boolType))
	case e.Op.Is("..", "..="):
		return b.countUp(e)
	case comparisons[e.Op.Text] != ir.Invalid:
		hint = nil
	}
	x := b.infer(e.X, hint)
	y := b.infer(e.Y, x.Type.Elem())
	if t := unusable(x, y); t != nil {
		return t
	}
	t := &typed.Term{Type: x.Type, Pos: e.Op.Span.Start, Args: []*typed.Term{x, y}}
	if e.Op.Is("@") {
		return b.product(e, t)
	}
	name, dotted := strings.CutPrefix(e.Op.Text, ".")
	isComparison, tensors := comparisons[name] != ir.Invalid, x.Type.IsTensor() || y.Type.IsTensor()
	switch {
	case tensors && !dotted:
		d := b.errorf(e.Op.Span, "`%s` needs scalars, not %s and %s", name, x.Type, y.Type)
		if !isComparison {
			d.Hint("`.%s` works element by element on two tensors of one type", name)
		}
	case dotted && !tensors:
		b.errorf(e.Op.Span, "`.%s` needs two tensors, not %s and %s", name, x.Type, y.Type).Hint("`%s` works on scalars", name)
	case dotted && !(x.Type.IsTensor() && y.Type.IsTensor()):
		b.errorf(e.Op.Span, "`.%s` needs two tensors, not %s and %s", name, x.Type, y.Type).
			Hint("nothing is broadcast; `tabulate(n, |_| x)` makes a tensor of a scalar")
	case !typed.Unify(x.Type, y.Type):
		hintConversion(b.errorf(e.Op.Span, "`%s` needs two operands of one type, not %s and %s", e.Op.Text, x.Type, y.Type), y.Type, x.Type)
	case !x.Type.Elem().IsNumber() && !(isComparison && x.Type.Is(typed.Bool)):
		b.errorf(e.Op.Span, "`%s` is not defined for %s", e.Op.Text, x.Type)
	case isComparison:
		t.Kind, t.Op, t.Swapped, t.Type = typed.Compare, comparisons[name], name[0] == '>', boolType
		return t
	default:
		t.Kind, t.Op, t.Args = typed.Arithmetic, arithmetic[name], []*typed.Term{b.streamed(x), b.streamed(y)}
		return t
	}
	return poisoned()
}

func (b *body) product(e *syntax.Binary, t *typed.Term) *typed.Term {
	x, y := t.Args[0].Type, t.Args[1].Type
	shapesFit := len(x.Dims) == 2 && len(y.Dims) == 2 && x.Dims[1] == y.Dims[0]
	if !shapesFit || !x.Elem().IsNumber() || !typed.Unify(typed.Plain(x.Of), typed.Plain(y.Of)) {
		return b.failf(e.Op.Span, "`@` needs matrices T[M, K] and T[K, N] of one numeric type, not %s and %s", x, y)
	}
	t.Kind, t.Type = typed.Product, b.tensorOf(x.Dims[0], y.Inner(1), e.Op.Span)
	return t
}

func (b *body) countUp(e *syntax.Binary) *typed.Term {
	low, okLow := b.constant(e.X)
	high, okHigh := b.constant(e.Y)
	if e.Op.Is("..=") {
		high++
	}
	switch {
	case !okLow || !okHigh:
		return poisoned()
	case high <= low:
		return b.failf(e.Span(), "this range is empty, and a tensor never is")
	}
	return &typed.Term{Kind: typed.Range, Type: b.tensorOf(high-low, typed.Plain(typed.I32), e.Span()), Bits: low}
}

func (b *body) cast(e *syntax.Cast) *typed.Term {
	x, to := b.streamed(b.infer(e.X, nil)), b.resolve(e.To)
	switch x.Type.Settle(); {
	case to.FitsAll():
		return poisoned()
	case x.Type.FitsAll():
		return x
	case !x.Type.Elem().IsNumber() || !to.Elem().IsNumber():
		return b.failf(e.Span(), "cannot convert %s to %s: only numbers convert", x.Type, to)
	case !slices.Equal(x.Type.Dims, to.Dims):
		b.errorf(e.Span(), "cannot convert %s to %s: the shapes differ", x.Type, to).
			Hint("write `as %s`", typed.Type{Of: to.Of, Dims: x.Type.Dims})
		return poisoned()
	}
	return &typed.Term{Kind: typed.Cast, Type: to, Args: []*typed.Term{x}}
}

// integer checks an index or a count.
func (b *body) integer(e syntax.Expr) *typed.Term {
	t := b.infer(e, nil)
	if !t.Type.FitsAll() && (t.Type.IsTensor() || !t.Type.Elem().IsInteger()) {
		return b.failf(e.Span(), "expected an integer, found %s", t.Type)
	}
	return t
}

func (b *body) index(e *syntax.Index, hint *typed.Scalar) *typed.Term {
	x := b.infer(e.X, hint)
	args := []*typed.Term{x}
	for _, index := range e.Indexes {
		args = append(args, b.integer(index))
	}
	if t := unusable(args...); t != nil {
		return t
	}
	if len(e.Indexes) > len(x.Type.Dims) {
		return b.failf(e.Span(), "too many indexes: %s has %s", x.Type, diag.Count(len(x.Type.Dims), "dimension"))
	}
	return &typed.Term{Kind: typed.Index, Type: x.Type.Inner(len(e.Indexes)), Args: args}
}

func (b *body) tensor(e *syntax.Tensor, hint *typed.Scalar) *typed.Term {
	t, element := &typed.Term{Kind: typed.Tensor}, neverType
	for _, e := range e.Elements {
		t.Args = append(t.Args, b.branch(e, &element, hint))
	}
	t.Type = b.tensorOf(int64(len(t.Args)), element, e.Span())
	return cmp.Or(unusable(t.Args...), t)
}
