package check

import (
	"sx/frontend/source"
	"sx/frontend/sx/syntax"
	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
)

var operators = [...]typed.Op{
	syntax.Add: typed.Add, syntax.Sub: typed.Sub, syntax.Mul: typed.Mul, syntax.Div: typed.Div, syntax.Rem: typed.Rem,
	syntax.BitAnd: typed.And, syntax.BitOr: typed.Or, syntax.BitXor: typed.Xor, syntax.Shl: typed.Shl, syntax.Shr: typed.Shr,
	syntax.Eq: typed.Eq, syntax.NotEq: typed.Ne, syntax.Less: typed.Lt, syntax.LessEq: typed.Le,
	syntax.Greater: typed.Gt, syntax.GreaterEq: typed.Ge, syntax.And: typed.AndThen, syntax.Or: typed.OrElse,
}

// An operator is a binary operator at one place in the text.
type operator struct {
	token syntax.Token
	at    source.Pos
}

func (o operator) op() typed.Op { return operators[o.token] }

func (o operator) isShift() bool { return o.token == syntax.Shl || o.token == syntax.Shr }

func (o operator) isBitwise() bool { return syntax.BitAnd <= o.token && o.token <= syntax.BitXor }

func (b *body) unary(e *syntax.Unary, want *types.Type) typed.Expr {
	switch e.Op {
	case syntax.AutoCast:
		return b.autoCast(e, want)
	case syntax.AddressOf:
		return b.addressExpr(e, want)
	case syntax.Not:
		return b.logical(e)
	}
	x := b.expr(e.X, ofOperand(expected(want)))
	switch n := x.(type) {
	case *intLiteral:
		if e.Op == syntax.BitNot {
			return b.complementLiteral(n, e.Span())
		}
		return b.negateLiteral(n, e.Span())
	case *floatLiteral:
		if e.Op == syntax.Sub {
			return b.negateLiteral(n, e.Span())
		}
	}
	x = b.settleNumber(x, want, e.X.Span())
	switch t := laneType(x.Type()); {
	case bad(x):
		return invalid
	case e.Op == syntax.Sub && t.IsNumber():
		return b.operateOn(typed.Neg, x)
	case e.Op == syntax.BitNot && t.Kind == types.KindInt:
		return b.operateOn(typed.Complement, x)
	case e.Op == syntax.BitNot && t.Flags:
		return b.operateOn(typed.Complement, x)
	}
	return b.fail(e.Span(), "`%s` does not apply to %s", e.Op, x.Type())
}

// settleNumber gives an untyped number the expected type if that is of its own kind, else its default.
func (b *body) settleNumber(x typed.Expr, want *types.Type, span source.Span) typed.Expr {
	if x.Type().Kind != types.KindUntyped {
		return b.settle(x, span)
	}
	if t := expectedKind(want, b.defaultType(x).Kind); t != nil {
		return b.convert(x, t, span)
	}
	return b.settle(x, span)
}

func laneType(t *types.Type) *types.Type {
	if t.Kind == types.KindVector {
		return t.Elem
	}
	return t
}

func (b *body) binary(e *syntax.Binary, want *types.Type) typed.Expr {
	o := operator{e.Op, e.OpPos}
	switch {
	case e.Op == syntax.And || e.Op == syntax.Or:
		return b.logical(e)
	case e.Op == syntax.Coalesce:
		return b.coalesce(e, want)
	case e.Op == syntax.In:
		return b.membership(e)
	case e.Op.IsComparison():
		x, y := b.operands(o, e.X, e.Y, nil)
		return b.compare(o, x, y)
	}
	want = expected(want)
	if want != nil && (want.Kind == types.KindTuple || isAddress(want)) {
		want = nil // the operands are not of the result's type
	}
	if o.isShift() {
		return b.shift(o, b.operand(e.X, ofOperand(want)), b.operand(e.Y, types.S64), want)
	}
	x, y := b.operands(o, e.X, e.Y, want)
	return b.arithmetic(o, x, y, want)
}

// operands checks both sides of an operator, each with what the other says about its type.
// For `==` and `!=` a side may be a variantName.
func (b *body) operands(o operator, left, right syntax.Expr, want *types.Type) (x, y operand) {
	if needsContext(left) && !needsContext(right) {
		known := b.narrowed.along(left, right)
		b.narrowed = known[1]
		y = b.beside(o, nil, right, want)
		b.narrowed = known[0]
		x = b.beside(o, y.value, left, want)
		b.narrowed = known[2]
		return x, y
	}
	x = b.beside(o, nil, left, want)
	return x, b.beside(o, x.value, right, want)
}

// beside checks an operand given the other one, which is nil if it comes later.
func (b *body) beside(o operator, other typed.Expr, e syntax.Expr, want *types.Type) operand {
	hint := want
	if other != nil {
		hint = hintFrom(o, other, e, want)
	}
	if tuple, ok := syntax.Unparen(e).(*syntax.Tuple); ok && o.token.IsComparison() && elementHints(tuple, hint) != nil {
		return operand{b.tupleBeside(o, tuple, elementHints(tuple, hint)), e, e.Span()}
	}
	hint = ofOperand(hint)
	x := b.entity(e, hint)
	if _, isVariant := x.(*variantName); !isVariant || o.token != syntax.Eq && o.token != syntax.NotEq {
		x = b.value(x, hint, e.Span())
	}
	return operand{x, e, e.Span()}
}

// arithmetic checks an operator from `+` to `^`.
func (b *body) arithmetic(o operator, x, y operand, want *types.Type) typed.Expr {
	switch {
	case bad(x.value) || bad(y.value):
		return invalid
	case x.typ().Kind == types.KindTuple:
		return b.tupleArithmetic(o, x, y)
	case x.typ().Kind == types.KindVector && y.typ().Kind != types.KindVector:
		y.value = b.broadcast(y, x.typ())
	case y.typ().Kind == types.KindVector && x.typ().Kind != types.KindVector:
		x.value = b.broadcast(x, y.typ())
	}
	t := b.commonType(want, x.value, y.value)
	if t == types.Invalid {
		return invalid
	}
	if t == nil || !allows(o, laneType(t)) {
		return b.wrongOperands(o, x, y)
	}
	if isLiteral(x.value) && isLiteral(y.value) && !needsWidth(o, x.value, want) {
		return b.foldLiterals(o.op(), x.value, y.value, x.span.To(y.span))
	}
	if isUntypedNumber(t) {
		t = b.numberType(t, want)
	}
	return b.operate(o.op(), b.convert(x.value, t, x.span), b.convert(y.value, t, y.span), o.at)
}

// needsWidth reports whether an operation on a literal cannot stay exact: where an unsigned type is
// expected, `~0 >> 1` and `~0 / 3` depend on its width.
func needsWidth(o operator, left typed.Expr, want *types.Type) bool {
	n, ok := left.(*intLiteral)
	t := expectedKind(want, types.KindInt)
	return ok && n.complemented && readsHighBits(o.op()) && t != nil && !t.Signed
}

// numberType is the type for an operation on untyped numbers that are not all constants.
func (c *checker) numberType(untyped, want *types.Type) *types.Type {
	t := c.defaultType(anyValue(untyped))
	if hint := expected(want); hint != nil && laneType(hint).Kind == t.Kind {
		return laneType(hint)
	}
	return t
}

func allows(o operator, t *types.Type) bool {
	switch {
	case isInteger(t):
		return true
	case o.isBitwise():
		return t == types.Bool || t.Flags
	}
	return o.token != syntax.Rem && (t.Kind == types.KindFloat || t == types.UntypedFloat)
}

func (b *body) broadcast(scalar operand, vector *types.Type) typed.Expr {
	x := b.convert(scalar.value, vector.Elem, scalar.span)
	if bad(x) {
		return invalid
	}
	return &typed.Repeat{Node: node(vector, scalar.span.Start), X: x}
}

func (b *body) wrongOperands(o operator, x, y operand) typed.Expr {
	for _, side := range []operand{x, y} {
		if !hasValue(side.typ()) {
			return b.settle(b.value(side.value, nil, side.span), side.span)
		}
	}
	s, t := x.typ(), y.typ()
	d := b.errorf(x.span.To(y.span), "`%s` does not apply to %s and %s", o.token, s, t)
	switch {
	case s.Kind == types.KindOptional || t.Kind == types.KindOptional:
		d.Hint("an optional may be null: test it with `if`, or unwrap it with `??` or `!`")
	case s.Kind == types.KindInt && t.Kind == types.KindInt:
		d.Hint("neither type holds all values of the other; convert one with `cast`")
	case o.isBitwise() && (s == types.Bool || t == types.Bool):
		d.Hint("comparisons bind tighter than `%s`: write `(a %[1]s b) == c`", o.token)
	case o.token == syntax.Add && s == b.types.String:
		d.Hint("join strings with `concat` or `format`")
	case s == types.U8 && t == b.types.String:
		d.Hint("a byte is written in single quotes: 'a'")
	case o.token == syntax.Rem && (s.Kind == types.KindFloat || t.Kind == types.KindFloat):
		d.Hint("modules/math.sx has `fmod`")
	case !o.token.IsComparison() && s.IsPointer():
		d.Hint("there is no pointer arithmetic; index a many-pointer instead: `@p[i]`")
	case o.isBitwise() && s.Kind == types.KindEnum && s == t:
		d.Hint("declare %s as `enum flags` to combine its variants", s)
	}
	return invalid
}

func (b *body) shift(o operator, x, y operand, want *types.Type) typed.Expr {
	if bad(x.value) || bad(y.value) {
		return invalid
	}
	if !isInteger(x.typ()) || !isInteger(y.typ()) {
		return b.wrongOperands(o, x, y)
	}
	if isLiteral(x.value) && isLiteral(y.value) && !needsWidth(o, x.value, want) {
		return b.foldLiterals(o.op(), x.value, y.value, x.span.To(y.span))
	}
	return b.operate(o.op(), b.settleNumber(x.value, want, x.span), b.settle(y.value, y.span), o.at)
}

func isInteger(t *types.Type) bool { return t.Kind == types.KindInt || t == types.UntypedInt }
