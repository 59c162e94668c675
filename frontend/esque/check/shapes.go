package check

import (
	"slices"

	"sx/frontend/esque/syntax"
	"sx/frontend/esque/typed"
	"sx/frontend/scan"
	"sx/frontend/source"
)

// maxElements bounds a tensor, so that its size fits in 31 bits.
const maxElements = 1 << 27

var (
	boolType    = typed.Plain(typed.Bool)
	unitType    = typed.Plain(typed.Unit)
	neverType   = typed.Plain(typed.Never)
	invalidType = typed.Plain(typed.Invalid)
)

// resolve gives the meaning of a type as it was written.
func (b *body) resolve(e *syntax.Type) typed.Type {
	t := typed.Plain(typed.ScalarNamed(e.Name.Text))
	if t.Of == nil {
		var names []string
		for _, s := range typed.Scalars {
			names = append(names, s.Name)
		}
		b.errorf(e.Name.Span, "unknown type `%s`", e.Name.Text).Suggest(e.Name.Text, names)
		return invalidType
	}
	for _, dim := range slices.Backward(e.Dims) {
		n, ok := b.constant(dim)
		if !ok {
			return invalidType
		}
		t = b.tensorOf(n, t, dim.Span())
	}
	return t
}

// tensorOf is the type of n values of type element, if there is such a tensor.
func (b *body) tensorOf(n int64, element typed.Type, span source.Span) typed.Type {
	switch {
	case element.Of == typed.Invalid:
		return element
	case element.Of == typed.String || element.Of == typed.Unit:
		b.errorf(span, "a tensor holds numbers or bools, not %s", element)
	case n < 1:
		b.errorf(span, "a tensor's dimension must be at least 1, but this is %d", n)
	case n > maxElements/element.Count():
		b.errorf(span, "a tensor may have at most %d elements", maxElements)
	case element.Of == typed.Never:
		return element
	default:
		return element.Times(n)
	}
	return invalidType
}

// constant evaluates a dimension or a bound. Each step must fit in an i32.
func (b *body) constant(e syntax.Expr) (n int64, ok bool) {
	switch e := e.(type) {
	case *syntax.Literal:
		if e.Token.IsInteger() {
			return b.constantInteger(e, e.Token.Number)
		}
	case *syntax.Name:
		if i := b.function.ShapeIndex(e.Name); i >= 0 && b.lookup(e.Name) == nil {
			return b.shapes[i], true
		}
	case *syntax.Prefix:
		if e.Op.Is("-") {
			return b.constantNegation(e)
		}
	case *syntax.Binary:
		if e.Op.Is("+", "-", "*", "/", "%") {
			return b.constantArithmetic(e)
		}
	}
	b.errorf(e.Span(), "this must be a constant").Hint("a constant is made of integer literals, shape parameters and `+ - * / %%`")
	return 0, false
}

func (b *body) constantInteger(e syntax.Expr, number scan.Number) (n int64, ok bool) {
	n, fits := number.Encode(typed.I64.Number)
	return b.limitConstant(n, fits, e)
}

// constantNegation counts the sign as part of a literal, so that the least i32 can be written.
func (b *body) constantNegation(e *syntax.Prefix) (n int64, ok bool) {
	if literal, isLiteral := e.X.(*syntax.Literal); isLiteral && literal.Token.IsInteger() {
		number := literal.Token.Number
		number.Negative = true
		return b.constantInteger(e, number)
	}
	if n, ok = b.constant(e.X); !ok {
		return 0, false
	}
	return b.limitConstant(-n, true, e)
}

func (b *body) constantArithmetic(e *syntax.Binary) (n int64, ok bool) {
	x, okX := b.constant(e.X)
	y, okY := b.constant(e.Y)
	switch {
	case !okX || !okY:
		return 0, false
	case e.Op.Is("+"):
		n = x + y
	case e.Op.Is("-"):
		n = x - y
	case e.Op.Is("*"):
		n = x * y
	case y == 0:
		b.errorf(e.Op.Span, "division by zero in a constant")
		return 0, false
	case e.Op.Is("/"):
		n = x / y
	default:
		n = x % y
	}
	return b.limitConstant(n, true, e)
}

func (b *body) limitConstant(n int64, fits64 bool, e syntax.Expr) (_ int64, ok bool) {
	if ok = fits64 && n == int64(int32(n)); !ok {
		b.errorf(e.Span(), "this constant does not fit in i32")
	}
	return n, ok
}
