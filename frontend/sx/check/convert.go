package check

import (
	"sx/frontend/diag"
	"sx/frontend/source"
	"sx/frontend/sx/syntax"
	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
)

// Every context that expects a type gets its value from convert, which applies the one rule that
// ruleFor finds. Only an argument of a call has more rules: those that take its address.

// A rule is a way to convert implicitly.
type rule uint8

const (
	impossible rule = iota
	identical
	unreachable // the value is never produced
	eachBranch
	fromLiteral
	toZero // null, or 0 as a set of no flags
	widen
	retype
	box
	wrap
	lift // ?S to ?T
	promote
	eachElement
	toSlice      // an array, or a pointer to one
	firstElement // a slice, a string, or an array that is an argument
	byReference  // an argument
)

// A site is where a conversion happens.
type site struct {
	span     source.Span
	argument bool
}

// ruleFor finds how x converts to a type. It changes nothing and reports nothing.
func (c *checker) ruleFor(x typed.Expr, to *types.Type, argument bool) rule {
	from := x.Type()
	switch {
	case from == to || from == types.Invalid || to == types.Invalid:
		return identical
	case from == types.NoReturn:
		return unreachable
	case from == types.Void:
		return impossible
	}
	if pending, ok := x.(*choice); ok {
		for _, br := range pending.branches {
			if c.ruleFor(*br.slot, to, false) == impossible {
				return impossible
			}
		}
		return eachBranch
	}
	switch to.Kind {
	case types.KindAny:
		return box
	case types.KindInt, types.KindFloat:
		if isUntypedNumber(from) {
			return fromLiteral
		}
		return when(widens(from, to), widen)
	case types.KindEnum:
		n, ok := x.(*intLiteral)
		return when(ok && n.isZero() && to.Flags, toZero)
	case types.KindOptional:
		return c.optionalRule(x, to, argument)
	case types.KindPointer, types.KindManyPointer:
		return pointerRule(from, to, argument)
	case types.KindString, types.KindSlice:
		return sliceRule(x, to)
	case types.KindFunc:
		return when(from == types.UntypedNull, toZero)
	case types.KindClosure:
		return when(from.Kind == types.KindFunc && !from.Variadic && c.types.Closure(from.Params, from.Result) == to, promote)
	case types.KindTuple:
		return when(from.Kind == types.KindTuple && c.tupleConverts(from, to), eachElement)
	}
	return impossible
}

func when(applies bool, r rule) rule {
	if applies {
		return r
	}
	return impossible
}

func widens(from, to *types.Type) bool {
	switch {
	case from.Kind == types.KindInt && to.Kind == types.KindInt:
		return from.Bits < to.Bits && (to.Signed || !from.Signed)
	case from.Kind == types.KindFloat && to.Kind == types.KindFloat:
		return from.Bits < to.Bits
	}
	return from.Kind == types.KindInt
}

func (c *checker) optionalRule(x typed.Expr, to *types.Type, argument bool) rule {
	switch from := x.Type(); {
	case from == types.UntypedNull:
		return toZero
	case from.Kind == types.KindOptional && !isOptionalOf(to, from):
		// The payload is a copy, so nothing may point into it.
		if r := c.ruleFor(anyValue(from.Elem), to.Elem, false); r != impossible && r != toSlice {
			return lift
		}
		// No deeper payload can be lifted either, so only the innermost is worth a try.
		for to.Elem.Kind == types.KindOptional {
			to = to.Elem
		}
	}
	return when(c.ruleFor(x, to.Elem, argument) != impossible, wrap)
}

// isOptionalOf reports whether t is inner behind one or more `?`.
func isOptionalOf(t, inner *types.Type) bool {
	return t.Kind == types.KindOptional && (t.Elem == inner || isOptionalOf(t.Elem, inner))
}

func pointerRule(from, to *types.Type, argument bool) rule {
	many := to.Kind == types.KindManyPointer
	switch {
	case from == types.UntypedNull:
		return toZero
	case (from.IsPointer() || from.Kind == types.KindOptional && from.Elem.IsPointer()) && !many && to.Elem == types.Void:
		return retype
	case !many:
		return when(argument && (from == to.Elem || isUntypedNumber(from) && to.Elem.IsNumber()), byReference)
	case from.Kind == types.KindPointer:
		return when(from.Elem == to.Elem || from.Elem.Kind == types.KindArray && from.Elem.Elem == to.Elem, retype)
	}
	return when((isView(from) || argument && from.Kind == types.KindArray) && from.Elem == to.Elem, firstElement)
}

func sliceRule(x typed.Expr, to *types.Type) rule {
	from := x.Type()
	if isView(from) {
		_, isLiteral := x.(*typed.String)
		return when(from.Elem == to.Elem && (!to.Sentinel || isLiteral), retype)
	}
	if from.Kind == types.KindPointer {
		from = from.Elem
	}
	return when(from.Kind == types.KindArray && from.Elem == to.Elem && !to.Sentinel, toSlice)
}

// isView reports whether t is a pointer with a length.
func isView(t *types.Type) bool { return t.Kind == types.KindSlice || t.Kind == types.KindString }

func (c *checker) converts(x typed.Expr, to *types.Type) bool {
	return c.ruleFor(x, to, false) != impossible
}

// coerce checks e where a value of type to is expected.
func (b *body) coerce(e syntax.Expr, to *types.Type) typed.Expr {
	return b.convert(b.expr(e, to), to, e.Span())
}

func (b *body) convert(x typed.Expr, to *types.Type, span source.Span) typed.Expr {
	if x.Type() == to {
		return x
	}
	return b.convertAt(x, to, site{span: span})
}

func (b *body) convertAt(x typed.Expr, to *types.Type, at site) typed.Expr {
	if bad(x) || to == types.Invalid {
		return invalid
	}
	switch b.ruleFor(x, to, at.argument) {
	case identical:
		return x
	case unreachable:
		return b.then(sequence{x}, anyValue(to))
	case eachBranch:
		return b.decide(x.(*choice), to, at.span)
	case fromLiteral:
		return b.literalAs(x, to, at.span)
	case toZero:
		return b.zeroOf(to)
	case widen:
		return b.renumber(x, to)
	case retype:
		return retyped(x, to)
	case box:
		return b.box(typed.Box, x, at.span)
	case wrap:
		return b.wrapped(b.convertAt(x, to.Elem, at), to)
	case lift:
		return b.mapOptional(x, func(value typed.Expr) typed.Expr {
			return b.wrapped(b.convert(value, to.Elem, at.span), to)
		})
	case promote:
		return converted(typed.Promote, x, to)
	case eachElement:
		return b.convertTuple(x, to, at.span)
	case toSlice:
		return b.sliceOf(x, to)
	case firstElement:
		if isView(x.Type()) {
			return b.field(x, types.PtrField)
		}
		return retyped(b.addressOf(b.lasting(x)), to)
	case byReference:
		return b.reference(b.convert(x, to.Elem, at.span))
	}
	b.mismatch(x, to, at.span)
	return invalid
}

const hintVoidFunction = "a type in parentheses is a tuple; that of a function with no result ends in `-> void`"

// mismatch reports that x does not convert, with the way out if there is a usual one.
func (b *body) mismatch(x typed.Expr, to *types.Type, span source.Span) *diag.Diagnostic {
	from, text := x.Type(), b.text(span)
	if from == types.Void {
		return b.errorf(span, "expected %s, but this has no value", to)
	}
	d := b.errorf(span, "expected %s, found %s", to, from)
	switch {
	case from.Kind == types.KindOptional && b.converts(anyValue(from.Elem), to):
		d.Hint("it may be null: test it with `if`, give it a default with `%s ?? …`, or insist with `%s!`", text, text)
	case from == types.UntypedNull:
		d.Hint("only a pointer or an optional, such as ?%s, can be null", to)
	case from.Kind == types.KindPointer && from.Elem == to:
		d.Hint("read through the pointer with `%s.*`", text)
	case to.Kind == types.KindPointer && to.Elem == from:
		d.Hint("take its address with `@%s`", text)
	case from.Kind == types.KindClosure && to.Kind == types.KindFunc:
		d.Hint("a closure needs a type of the form `Closure(…) -> …`")
	case from.Kind == types.KindFunc && to.Kind == types.KindTuple:
		d.Hint("%s", hintVoidFunction)
	case from.String() == to.String():
		d.Hint("these are two different types with the same name")
	case to == types.Bool && (from.Kind == types.KindInt || from == types.UntypedInt):
		d.Hint("compare it: `%s != 0`", text)
	case from.Kind == types.KindFunc && to.Kind == types.KindFunc: // a cast would compile, and call it wrongly
	case to.Kind == types.KindPointer && from.IsNumber() && to.Elem != types.Void:
		d.Hint("only a variable of type %s has such an address", to.Elem)
	case from.Kind == types.KindAny || isScalar(from) && isScalar(to) || isView(from) && to.Sentinel && from.Elem == to.Elem:
		d.Hint("convert it with `xx` or `cast(%s)`", to)
	}
	return d
}

// settle gives an untyped value its default type, and insists that there is a value.
func (b *body) settle(x typed.Expr, span source.Span) typed.Expr {
	if !hasValue(x.Type()) {
		return b.fail(span, "this has no value")
	}
	return b.convert(x, b.defaultType(x), span)
}

// settled checks e where a value of any type is expected.
func (b *body) settled(e syntax.Expr) typed.Expr { return b.settle(b.expr(e, nil), e.Span()) }

// zeroOf is the value of all zero bytes, as a foldable constant where there is one.
func (c *checker) zeroOf(t *types.Type) typed.Expr {
	switch {
	case t == types.Invalid:
		return invalid
	case t.Kind == types.KindFloat:
		return float(t, 0)
	case t.IsIntegral():
		return c.integer(t, 0)
	}
	return zero(t)
}

func retyped(x typed.Expr, to *types.Type) typed.Expr {
	if s, ok := x.(*typed.String); ok {
		return &typed.String{Node: node(to, s.At), Value: s.Value}
	}
	if x.Type() == to || bad(x) {
		return x
	}
	return converted(typed.Retype, x, to)
}

func (b *body) wrapped(x typed.Expr, optional *types.Type) typed.Expr {
	if bad(x) {
		return invalid
	}
	return converted(typed.Wrap, x, optional)
}

// sliceOf views the whole of an array, or of the array that x points to.
func (b *body) sliceOf(x typed.Expr, to *types.Type) typed.Expr {
	if x.Type().Kind == types.KindPointer {
		x = deref(x)
	}
	x = b.lasting(x)
	b.noteAddressed(x)
	return retyped(&typed.Slice{Node: node(b.types.Slice(to.Elem), x.Pos()), X: x}, to)
}

// box makes an Any of x, and notes its type for `cast(type)`.
func (b *body) box(kind typed.Conversion, x typed.Expr, span source.Span) typed.Expr {
	if x = b.settle(x, span); bad(x) || x.Type() == b.types.Any {
		return x
	}
	b.noteBoxed(x.Type())
	return converted(kind, x, b.types.Any)
}
