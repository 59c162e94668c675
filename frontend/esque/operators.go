package esque

import (
	"cmp"
	"slices"
	"strings"

	"sx/frontend/diag"
	"sx/ir"
)

var (
	arithmetic  = map[string]ir.Op{"+": ir.Add, "-": ir.Sub, "*": ir.Mul, "/": ir.DivS, "%": ir.RemS}
	comparisons = map[string]ir.Op{"==": ir.Eq, "!=": ir.Ne, "<": ir.LtS, "<=": ir.LeS, ">": ir.LtS, ">=": ir.LeS}
)

func (b *body) prefix(e *prefixExpr, hint *scalar) *term {
	if l, ok := e.x.(*literalExpr); ok && e.op.is("-") && l.token.kind == numberToken {
		return b.literal(l, true, hint)
	}
	if e.op.is("!") {
		return choose(plain(boolean), b.expect(e.x, plain(boolean)), truth(false), truth(true))
	}
	x := b.streamed(b.infer(e.x, hint))
	switch {
	case x.typ.fitsAll():
		return x
	case !x.typ.elem().isNumber():
		return b.failf(e.op.span, "`%s` needs numbers, not %s", e.op.text, x.typ)
	case e.op.is("-"):
		return &term{kind: arithmeticTerm, op: ir.Neg, typ: x.typ, args: []*term{x}}
	case !x.typ.isTensor():
		return x
	}
	return &term{kind: reduceTerm, op: arithmetic[e.op.text[:1]], typ: withoutLastAxis(x.typ), args: []*term{x}}
}

func withoutLastAxis(t typ) typ { return typ{t.of, t.dims[:len(t.dims)-1]} }

func (b *body) binary(e *binaryExpr, hint *scalar) *term {
	switch truthType := plain(boolean); {
	case e.op.is("&&"):
		return choose(truthType, b.expect(e.x, truthType), b.expect(e.y, truthType), truth(false))
	case e.op.is("||"):
		return choose(truthType, b.expect(e.x, truthType), truth(true), b.expect(e.y, truthType))
	case e.op.is("..", "..="):
		return b.countUp(e)
	case comparisons[e.op.text] != ir.Invalid:
		hint = nil
	}
	x := b.infer(e.x, hint)
	y := b.infer(e.y, x.typ.elem())
	if t := unusable(x, y); t != nil {
		return t
	}
	t := &term{typ: x.typ, pos: e.op.span.Start, args: []*term{x, y}}
	if e.op.is("@") {
		return b.product(e, t)
	}
	name, dotted := strings.CutPrefix(e.op.text, ".")
	isComparison, tensors := comparisons[name] != ir.Invalid, x.typ.isTensor() || y.typ.isTensor()
	switch {
	case tensors && !dotted:
		d := b.errorf(e.op.span, "`%s` needs scalars, not %s and %s", name, x.typ, y.typ)
		if !isComparison {
			d.Hint("`.%s` works element by element on two tensors of one type", name)
		}
	case dotted && !tensors:
		b.errorf(e.op.span, "`.%s` needs two tensors, not %s and %s", name, x.typ, y.typ).Hint("`%s` works on scalars", name)
	case dotted && !(x.typ.isTensor() && y.typ.isTensor()):
		b.errorf(e.op.span, "`.%s` needs two tensors, not %s and %s", name, x.typ, y.typ).Hint("nothing is broadcast; `tabulate(n, |_| x)` makes a tensor of a scalar")
	case !unify(x.typ, y.typ):
		hintConversion(b.errorf(e.op.span, "`%s` needs two operands of one type, not %s and %s", e.op.text, x.typ, y.typ), y.typ, x.typ)
	case !x.typ.elem().isNumber() && !(isComparison && x.typ.is(boolean)):
		b.errorf(e.op.span, "`%s` is not defined for %s", e.op.text, x.typ)
	case isComparison:
		if t.kind, t.op, t.typ = compareTerm, comparisons[name], plain(boolean); name[0] == '>' {
			t.bits = 1
		}
		return t
	default:
		t.kind, t.op, t.args = arithmeticTerm, arithmetic[name], []*term{b.streamed(x), b.streamed(y)}
		return t
	}
	return poisoned()
}

func (b *body) product(e *binaryExpr, t *term) *term {
	x, y := t.args[0].typ, t.args[1].typ
	if len(x.dims) != 2 || len(y.dims) != 2 || x.dims[1] != y.dims[0] || !x.elem().isNumber() || !unify(plain(x.of), plain(y.of)) {
		return b.failf(e.op.span, "`@` needs matrices T[M, K] and T[K, N] of one numeric type, not %s and %s", x, y)
	}
	t.kind, t.typ = productTerm, b.tensorOf(x.dims[0], y.inner(1), e.op.span)
	return t
}

func (b *body) countUp(e *binaryExpr) *term {
	low, okLow := b.constant(e.x)
	high, okHigh := b.constant(e.y)
	if e.op.is("..=") {
		high++
	}
	switch {
	case !okLow || !okHigh:
		return poisoned()
	case high <= low:
		return b.failf(e.span, "this range is empty, and a tensor never is")
	}
	return &term{kind: rangeTerm, typ: b.tensorOf(high-low, plain(i32), e.span), bits: low}
}

func (b *body) cast(e *castExpr) *term {
	x, to := b.streamed(b.infer(e.x, nil)), b.resolve(e.to)
	switch x.typ.settle(); {
	case to.fitsAll():
		return poisoned()
	case x.typ.fitsAll():
		return x
	case !x.typ.elem().isNumber() || !to.elem().isNumber():
		return b.failf(e.span, "cannot convert %s to %s: only numbers convert", x.typ, to)
	case !slices.Equal(x.typ.dims, to.dims):
		b.errorf(e.span, "cannot convert %s to %s: the shapes differ", x.typ, to).Hint("write `as %s`", typ{to.of, x.typ.dims})
		return poisoned()
	}
	return &term{kind: castTerm, typ: to, args: []*term{x}}
}

// integer checks an index or a count.
func (b *body) integer(e expr) *term {
	t := b.infer(e, nil)
	if !t.typ.fitsAll() && (t.typ.isTensor() || !t.typ.elem().isInteger()) {
		return b.failf(e.Span(), "expected an integer, found %s", t.typ)
	}
	return t
}

func (b *body) index(e *indexExpr, hint *scalar) *term {
	x := b.infer(e.x, hint)
	args := []*term{x}
	for _, index := range e.indexes {
		args = append(args, b.integer(index))
	}
	if t := unusable(args...); t != nil {
		return t
	}
	if len(e.indexes) > len(x.typ.dims) {
		return b.failf(e.span, "too many indexes: %s has %s", x.typ, diag.Count(len(x.typ.dims), "dimension"))
	}
	return &term{kind: indexTerm, typ: x.typ.inner(len(e.indexes)), args: args}
}

func (b *body) tensor(e *tensorExpr, hint *scalar) *term {
	t, element := &term{kind: tensorTerm}, plain(never)
	for _, e := range e.elements {
		t.args = append(t.args, b.branch(e, &element, hint))
	}
	t.typ = b.tensorOf(int64(len(t.args)), element, e.span)
	return cmp.Or(unusable(t.args...), t)
}
