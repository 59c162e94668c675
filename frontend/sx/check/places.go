package check

import (
	"sx/frontend/source"
	"sx/frontend/sx/syntax"
	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
)

// A place is checked as any other expression is; typed.IsPlace then tells whether it names storage.
// Reading, assigning, `@` and slicing all start from that one tree.

// isFrozen reports whether x lies in something declared never to change.
func (b *body) isFrozen(x typed.Expr) bool {
	root := typed.Root(x)
	if ref, ok := root.(*typed.GlobalRef); ok {
		return ref.Global.Constant
	}
	sym := b.variableIn(root)
	return sym != nil && (sym.role == fixed || sym.role == frozenElement)
}

func (b *body) addressExpr(e *syntax.Unary, want *types.Type) typed.Expr {
	needs := len(b.dependent.needs)
	x := b.expr(e.X, nil)
	if optional := b.declaredOptional(x); expected(want) == b.types.Pointer(optional.Type()) {
		x = optional
	}
	switch syntax.Unparen(e.X).(type) {
	case *syntax.StructLit, *syntax.ArrayLit:
		return b.addressOf(b.lasting(x))
	}
	if bad(x) {
		return invalid
	}
	if !typed.IsPlace(x) {
		b.errorf(e.Span(), "`%s` is a value, and has no address", b.text(e.X.Span())).Hint("store it in a variable first")
		return invalid
	}
	if _, isGlobal := typed.Root(x).(*typed.GlobalRef); isGlobal && needs < len(b.dependent.needs) {
		b.dependent.needs[needs].weak = true
	}
	return b.addressOf(x)
}

func (b *body) addressOf(x typed.Expr) typed.Expr {
	if bad(x) {
		return invalid
	}
	b.noteAddressed(x)
	return &typed.AddressOf{Node: node(b.types.Pointer(x.Type()), x.Pos()), X: x}
}

func (b *body) noteAddressed(x typed.Expr) {
	ref, ok := typed.Root(x).(*typed.LocalRef)
	if !ok {
		return
	}
	ref.Local.Addressed = true
	if sym := b.symbols[ref.Local.Index]; sym != nil && x.Type().Kind == types.KindOptional {
		b.distrust(sym)
	}
}

// reference is the implicit address of an argument. That of a constant is the address of a copy.
func (b *body) reference(x typed.Expr) typed.Expr {
	if b.isFrozen(x) {
		x = &typed.Block{Node: node(x.Type(), x.Pos()), Value: x}
	}
	return b.addressOf(b.lasting(x))
}

// lasting makes x fit to be pointed to. In a function a temporary lives in the frame, but the value
// of a global or a #run is used after its frame has gone, so there it moves to the heap.
func (b *body) lasting(x typed.Expr) typed.Expr {
	if !b.outlives || typed.IsPlace(x) || bad(x) {
		return x
	}
	var s sequence
	at := x.Pos()
	memory := b.callCore("malloc", source.Span{Start: at, End: at}, b.s64(max(x.Type().Size(), 1)))
	pointer := b.temporary(&s, retyped(memory, b.types.Pointer(x.Type())))
	s.add(b.store(deref(pointer), x, at))
	return deref(b.then(s, pointer))
}

// located finds x at this point of s, and returns what stands for it until anything else runs:
// the very place if x is one that can be written, and otherwise a copy.
func (b *body) located(s *sequence, x typed.Expr) typed.Expr {
	switch {
	case !typed.IsPlace(x) || b.isFrozen(x):
		return b.temporary(s, x)
	case typed.HasEffects(x):
		return deref(b.temporary(s, b.addressOf(x)))
	}
	return x
}

func (b *body) derefExpr(e *syntax.Deref) typed.Expr {
	x := b.settled(e.X)
	switch t := x.Type(); {
	case bad(x):
		return invalid
	case !t.IsPointer():
		b.wrongBase(x, e.Span(), "`.*` needs a pointer, not %s", t)
		return invalid
	case t.Elem == types.Void:
		b.errorf(e.Span(), "cannot read through %s", t).Hint("convert it to a typed pointer with `xx` or `cast`")
		return invalid
	case t.Kind == types.KindManyPointer:
		x = retyped(x, b.types.Pointer(t.Elem))
	}
	return deref(x)
}

// wrongBase reports an operation that does not apply to x, but may apply to its payload.
func (b *body) wrongBase(x typed.Expr, span source.Span, format string, args ...any) {
	d := b.errorf(span, format, args...)
	switch t := x.Type(); t.Kind {
	case types.KindOptional:
		d.Hint("it may be null: test it with `if`, or unwrap it with `!`")
	case types.KindPointer:
		d.Hint("%s points to one value; a buffer is a %s", t, b.types.ManyPointer(t.Elem))
	case types.KindStruct:
		if n := b.nominals[t]; n != nil && n.members["get"] != nil && n.members["put"] != nil {
			d.Hint("it has the methods `get` and `put`")
		} else if field := viewField(t); field != "" {
			d.Hint("its field `%s` is a slice", field)
		}
	case types.KindTuple:
		d.Hint("the elements of a tuple are `.0`, `.1` and so on")
	}
}

// sequenceIn checks what is to be indexed, sliced or walked, and looks through a pointer to it.
func (b *body) sequenceIn(e syntax.Expr) typed.Expr {
	x := b.settled(e)
	if t := x.Type(); t.Kind == types.KindPointer && hasLength(t.Elem) {
		return deref(x)
	}
	return x
}

func hasLength(t *types.Type) bool {
	return isView(t) || t.Kind == types.KindArray || t.Kind == types.KindVector
}

// position checks an index, a bound or a length: any integer, as an s64.
func (b *body) position(e syntax.Expr) typed.Expr {
	x := b.expr(e, types.S64)
	switch t := x.Type(); {
	case t.Kind == types.KindInt:
		return b.renumber(x, types.S64)
	case t == types.UntypedFloat:
		return b.fail(e.Span(), "expected an integer, found %s", t)
	}
	return b.convert(x, types.S64, e.Span())
}

func (b *body) index(e *syntax.Index) typed.Expr {
	x := b.sequenceIn(e.X)
	t := x.Type()
	if !hasLength(t) && (t.Kind != types.KindManyPointer || t.Elem == types.Void) {
		if !bad(x) {
			b.wrongBase(x, e.Span(), "cannot index %s", t)
		}
		b.entity(e.Index, types.Invalid)
		return invalid
	}
	i := b.position(e.Index)
	if bad(i) {
		return invalid
	}
	inRange := t.Kind == types.KindManyPointer
	if n, isConstant := i.(*typed.Int); isConstant && !isView(t) && !inRange {
		if inRange = n.Value < uint64(t.Len); !inRange && b.origin == nil {
			b.warnf(e.Index.Span(), "index %d is outside %s, and will stop the program", int64(n.Value), t)
		}
	}
	return &typed.Index{Node: node(t.Elem, e.Span().Start), X: x, Index: i, InRange: inRange}
}

func (b *body) slice(e *syntax.Slice) typed.Expr {
	x := b.sequenceIn(e.X)
	result := &typed.Slice{Node: node(x.Type(), e.Span().Start), X: x}
	if e.Low != nil {
		result.Low = b.position(e.Low)
	}
	if e.High != nil {
		if result.High = b.position(e.High); e.Inclusive {
			result.High = b.operate(typed.Add, result.High, b.s64(1), result.At)
		}
	}
	switch t := x.Type(); {
	case bad(x) || t.Kind == types.KindString:
		return result
	case t.Kind == types.KindArray:
		result.X = b.lasting(x)
		b.noteAddressed(x)
	case t.Kind == types.KindManyPointer && e.High == nil:
		return b.fail(e.Span(), "%s has no length, so the slice needs an upper bound", t)
	case t.Kind != types.KindSlice && t.Kind != types.KindManyPointer:
		b.wrongBase(x, e.Span(), "cannot slice %s", t)
		return invalid
	}
	result.T = b.types.Slice(x.Type().Elem)
	return result
}
