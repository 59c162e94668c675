package check

import (
	"sx/frontend/source"
	"sx/frontend/sx/syntax"
	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
)

func isAddress(t *types.Type) bool { return t.IsPointer() || t.Kind == types.KindFunc }

// isScalar reports whether `xx` treats t as a number.
func isScalar(t *types.Type) bool {
	return t.IsIntegral() || isAddress(t) || t.Kind == types.KindFloat || t == types.Meta || isUntypedNumber(t)
}

func (b *body) autoCast(e *syntax.Unary, want *types.Type) typed.Expr {
	if want == nil || !hasValue(want) {
		b.errorf(e.Span(), "`xx` needs a context that says which type to convert to").
			Hint("declare the type, or write `cast(T) %s`", b.text(e.X.Span()))
		b.expr(e.X, types.Invalid)
		return invalid
	}
	return b.cast(b.castOperand(e.X, want), firm(want), e.Span())
}

func (b *body) castExpr(e *syntax.Cast) typed.Expr {
	to := b.dispatchedType(e)
	if to == nil && b.typeArm != nil && b.isRuntimeType(e.Type) {
		b.errorf(e.Span(), "a cast to a type that is known only at run time must be an argument of a call").
			Hint("pass it to a generic function, which is compiled for each type: `use(%s)`", b.text(e.Span()))
		return invalid
	} else if to == nil {
		to = b.storedType(e.Type)
	}
	return b.cast(b.castOperand(e.X, to), to, e.Span())
}

// castOperand checks what is to be converted. The target type helps to type literals in it, but must
// not narrow a computation: `cast(u8) max(300, 1)` is not an error.
func (b *body) castOperand(e syntax.Expr, to *types.Type) typed.Expr {
	if to.Kind == types.KindInt && to != types.U64 {
		to = types.S64
	}
	return b.expr(e, ofOperand(to))
}

// cast converts x explicitly.
func (b *body) cast(x typed.Expr, to *types.Type, span source.Span) typed.Expr {
	if bad(x) || to == types.Invalid {
		return invalid
	}
	if isUntypedNumber(x.Type()) && isScalar(to) && to.Kind != types.KindFloat {
		x = b.widestNumber(x, span)
	}
	switch from := x.Type(); {
	case from == b.types.Any && to != from && to != b.types.Optional(from):
		return b.unbox(x, to, span)
	case to.Kind == types.KindOptional && !b.fitsAsItIs(x, to):
		return b.castToOptional(x, to, span)
	case b.converts(x, to):
		return b.convert(x, to, span)
	case from.IsBareOptional() && isAddress(from.Elem) && isScalar(to):
		return b.cast(retyped(x, from.Elem), to, span)
	case from.Kind == types.KindEnum && from.IsTagged() && to.IsIntegral():
		return b.cast(b.tagOf(x), to, span)
	case isScalar(from) && isScalar(to):
		if result := b.castScalar(x, to); result != nil {
			return result
		}
	case isView(from) && isView(to) && from.Elem == to.Elem:
		return retyped(x, to)
	case isView(from) && to.IsPointer():
		return retyped(b.field(x, types.PtrField), to)
	case from.Kind == types.KindArray && to.IsPointer():
		return retyped(b.addressOf(b.lasting(x)), to)
	}
	if x.Type() == types.Void || x.Type().Kind == types.KindOptional {
		b.mismatch(x, to, span)
		return invalid
	}
	return b.fail(span, "cannot convert %s to %s", x.Type(), to)
}

// fitsAsItIs reports whether x converts implicitly, and is no literal that might have to wrap.
func (b *body) fitsAsItIs(x typed.Expr, to *types.Type) bool {
	return !isUntypedNumber(x.Type()) && b.converts(x, to)
}

// widestNumber types a literal so that an explicit conversion of it wraps or saturates.
func (b *body) widestNumber(x typed.Expr, span source.Span) typed.Expr {
	n, isInt := x.(*intLiteral)
	switch {
	case isInt && n.negative:
		return b.integer(types.S64, n.bits())
	case isInt:
		return b.integer(types.U64, n.bits())
	case x.Type() == types.UntypedFloat:
		return b.convert(x, types.F64, span)
	}
	return b.settle(x, span)
}

func (b *body) castToOptional(x typed.Expr, to *types.Type, span source.Span) typed.Expr {
	some := func(value typed.Expr) typed.Expr { return b.wrapped(b.cast(value, to.Elem, span), to) }
	if x.Type().Kind == types.KindOptional {
		return b.mapOptional(x, some)
	}
	return some(x)
}

// castScalar is nil for a float and something that is not a number.
func (b *body) castScalar(x typed.Expr, to *types.Type) typed.Expr {
	switch from := x.Type(); {
	case to == types.Bool:
		return b.operate(typed.Ne, x, b.zeroOf(from), x.Pos())
	case isAddress(from) && isAddress(to):
		return retyped(x, to)
	case to.Kind == types.KindFloat && from.IsIntegral():
		return b.renumber(b.renumber(x, from.Numeric()), to)
	case to.Kind == types.KindFloat || from.Kind == types.KindFloat && to.Kind != types.KindInt:
		if from.Kind != to.Kind {
			return nil
		}
	}
	return b.renumber(x, to)
}

// tagOf is the integer that tells an enum's variants apart.
func (c *checker) tagOf(x typed.Expr) typed.Expr {
	t := x.Type()
	if !t.IsTagged() {
		return c.renumber(x, t.Tag())
	}
	if v, ok := x.(*typed.Variant); ok && v.Payload == nil {
		return c.integer(t.Tag(), uint64(t.Members()[v.Index].Value))
	}
	return converted(typed.TagOf, x, t.Tag())
}

// unbox gives an optional from a boxed optional of that type, or from a boxed payload.
func (b *body) unbox(x typed.Expr, to *types.Type, span source.Span) typed.Expr {
	if to.Kind != types.KindOptional {
		return b.unboxExactly(x, to, span)
	}
	var s sequence
	x = b.temporary(&s, x)
	isOptional := b.operate(typed.Eq, b.field(x, types.TypeField), typeValue(to), span.Start)
	return b.then(s, choose(to, isOptional, b.unboxExactly(x, to, span), b.wrapped(b.unbox(x, to.Elem, span), to)))
}

func (b *body) unboxExactly(x typed.Expr, to *types.Type, span source.Span) typed.Expr {
	name := "unbox"
	if to.IsNumber() {
		name = "unbox_number"
	}
	args := []operand{{value: typeValue(to), span: span}, {value: x, span: span}, {value: location(span.Start), span: span}}
	return b.apply(b.coreName(name), span, &call{args: args, span: span})
}
