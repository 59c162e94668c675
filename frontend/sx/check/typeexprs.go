package check

import (
	"sx/frontend/source"
	"sx/frontend/sx/syntax"
	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
)

// maxLanes bounds the length of a vector.
const maxLanes = 256

// typeExpr checks an expression that must be a type.
func (b *body) typeExpr(e syntax.Expr) *types.Type {
	switch e := e.(type) {
	case *syntax.Ident:
		if x, ok := b.knownType(e); ok {
			return x
		}
	case *syntax.PointerType:
		if e.Many {
			return b.types.ManyPointer(b.pointee(e.Elem))
		}
		return b.types.Pointer(b.pointee(e.Elem))
	case *syntax.OptionalType:
		return b.types.Optional(b.storedType(e.Elem))
	case *syntax.SliceType:
		if e.Terminated {
			return b.types.SentinelSlice(b.storedType(e.Elem))
		}
		return b.types.Slice(b.storedType(e.Elem))
	case *syntax.ArrayType:
		return b.arrayType(e.Len, e.Elem, e.Span())
	case *syntax.Tuple:
		return b.tupleOf(e, func(i int) *types.Type { return b.storedType(e.Elems[i].Value) })
	case *syntax.FuncType:
		return b.funcType(e)
	case *syntax.Variadic:
		b.errorf(e.Span(), "only the last parameter of a function can be variadic")
		return types.Invalid
	}
	x := b.compileTime(e.Span(), func() typed.Expr {
		x := b.expr(e, types.Meta)
		if x.Type() != types.Meta && !bad(x) {
			d := b.errorf(e.Span(), "`%s` is not a type", b.text(e.Span()))
			if x.Type().IsPointer() {
				d.Hint("what a pointer points to is `%s.*`", b.text(e.Span()))
			} else if at := e.Span().Start; typed.IsPlace(x) && b.Files.Text(source.Span{Start: at - 1, End: at}) == "*" {
				d.Hint("its address is `@%s`", b.text(e.Span()))
			}
			return invalid
		}
		return x
	})
	if t, ok := x.(*typed.TypeValue); ok {
		return t.Value
	}
	if !bad(x) {
		b.errorf(e.Span(), "this `Type` value names no type")
	}
	return types.Invalid
}

// knownType is the common case of a type: a name that has been resolved to one.
func (b *body) knownType(name *syntax.Ident) (t *types.Type, ok bool) {
	if sym := b.lookup(name.Name); sym != nil && sym.rival == nil && !b.isUnparsed(sym.span.Start) {
		if x, ok := sym.value.(*typed.TypeValue); ok {
			b.Recorder.use(name.Span(), sym, x)
			return x.Value, true
		}
	}
	return nil, false
}

// storedType checks the type of something that holds a value.
func (b *body) storedType(e syntax.Expr) *types.Type {
	t := b.typeExpr(e)
	if !hasValue(t) {
		b.errorf(e.Span(), "there are no values of type %s", t)
		return types.Invalid
	}
	return t
}

func (b *body) pointee(e syntax.Expr) *types.Type {
	t := b.typeExpr(e)
	if t == types.NoReturn {
		b.errorf(e.Span(), "only a function's result can be noreturn")
		return types.Invalid
	}
	return t
}

func (b *body) arrayType(length, elem syntax.Expr, span source.Span) *types.Type {
	n, ok := b.constantInt(length)
	t := b.storedType(elem)
	if ok && (n < 0 || n > types.MaxSize) {
		b.errorf(length.Span(), "an array has 0 to %d elements, not %d", types.MaxSize, n)
		ok = false
	}
	if !ok {
		return types.Invalid
	}
	return b.placed(b.types.Array(n, t), span)
}

func (b *body) vectorType(lanes, elem syntax.Expr) *types.Type {
	n, ok := b.constantInt(lanes)
	switch t := b.storedType(elem); {
	case !ok || t == types.Invalid:
	case n < 1 || n > maxLanes:
		b.errorf(lanes.Span(), "a vector has 1 to %d lanes, not %d", maxLanes, n)
	case !t.IsNumber():
		b.errorf(elem.Span(), "the lanes of a vector are integers or floats, not %s", t)
	default:
		return b.types.Vector(n, t)
	}
	return types.Invalid
}

func (b *body) funcType(e *syntax.FuncType) *types.Type {
	params := make([]*types.Type, len(e.Params))
	for i, p := range e.Params {
		params[i] = b.storedType(p.Value)
	}
	result := types.Void
	if e.Result != nil {
		result = b.typeExpr(e.Result)
	}
	if e.Closure {
		return b.types.Closure(params, result)
	}
	return b.types.Func(params, result, false)
}

// placed notes where a type was written, in case it turns out to be too large.
func (c *checker) placed(t *types.Type, span source.Span) *types.Type {
	if _, known := c.written[t]; !known {
		c.written[t] = span
	}
	return t
}

// typeParam checks `$T` in a signature, where an instance has bound it.
func (b *body) typeParam(e *syntax.TypeParam) typed.Expr {
	if sym := b.inChain(e.Name.Name); sym != nil && b.origin != nil {
		return b.named(sym, e.Name.Span())
	}
	return b.fail(e.Span(), "`$%s` can only be introduced in the signature of a function", e.Name.Name)
}
