package lower

import (
	"fmt"

	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
	"sx/ir"
)

// eval computes e. If its shape is in memory it is built in dst, which nothing else may be able to
// reach; otherwise dst is ignored and the result is in parts.
func (f *function) eval(e typed.Expr, dst value) value {
	t := e.Type()
	if !f.Reachable() {
		return f.undefined(t, dst)
	}
	switch e := e.(type) {
	case *typed.Int:
		return scalar(f.Int(scalarType(t), int64(e.Value)))
	case *typed.Float:
		return scalar(f.Float(scalarType(t), e.Value))
	case *typed.String:
		return pair(f.addressOf(stringKey(e.Value)), f.Int(ir.I64, int64(len(e.Value))))
	case *typed.TypeValue:
		return scalar(f.addressOf(typeInfoKey{e.Value}))
	case *typed.FuncRef:
		return scalar(f.addressOf(entryKey(e.Func)))
	case *typed.Location:
		return scalar(f.location(e.At))
	case *typed.Zero:
		return f.zero(t, dst)
	case *typed.Undefined:
		return f.undefined(t, dst)

	case *typed.Index:
		if lane, ok := f.constantLane(e); ok {
			return scalar(lane)
		}
		return f.fetch(e, dst)
	case *typed.LocalRef, *typed.GlobalRef, *typed.Deref, *typed.Field, *typed.Unwrap, *typed.Old, *typed.Static:
		return f.fetch(e, dst)
	case *typed.AddressOf:
		return scalar(f.pointer(f.storage(e.X)))
	case *typed.Slice:
		return f.slice(e)

	case *typed.Unary:
		return f.unary(e, dst)
	case *typed.Binary:
		return f.binary(e, dst)
	case *typed.Convert:
		return f.convert(e, dst)
	case *typed.Composite:
		return f.composite(e, dst)
	case *typed.Repeat:
		return f.repeat(e, dst)
	case *typed.Variant:
		return f.variant(e, dst)
	case *typed.MakeClosure:
		return f.makeClosure(e)
	case *typed.Call:
		return f.call(e, dst)

	case *typed.Block:
		return f.block(e, dst)
	case *typed.If:
		return f.ifElse(e, dst)
	case *typed.Switch:
		return f.switchOn(e, dst)
	}
	f.statement(e)
	return value{}
}

// read computes e into storage of its own, so that nothing that runs later can change it.
func (f *function) read(e typed.Expr) value { return f.eval(e, f.room(e.Type())) }

// scalar is read for a type that has one part.
func (f *function) scalar(e typed.Expr) ir.Value { return f.eval(e, value{}).parts[0] }

// into computes e and puts it at dst, which e must not be able to reach.
func (f *function) into(dst value, e typed.Expr) {
	if v := f.eval(e, dst); v.address == 0 {
		f.store(e.Type(), dst, v)
	}
}

// discard computes e for its effects.
func (f *function) discard(e typed.Expr) {
	if f.read(e); e.Type() == types.NoReturn && f.Reachable() {
		f.Unreachable()
	}
}

func (f *function) addressOf(k key) ir.Value { return f.Address(f.symbol(k), 0) }

// fetch is eval for what locate can find.
func (f *function) fetch(e typed.Expr, dst value) value {
	v := f.locate(e)
	if !f.shape(e.Type()).inMemory {
		return f.load(e.Type(), v)
	}
	f.store(e.Type(), dst, v)
	return dst
}

func (f *function) composite(e *typed.Composite, dst value) value {
	t := e.T
	if t.Kind == types.KindVector {
		return f.vectorLiteral(e, dst)
	}
	s, built := f.shape(t), value{}
	if t.Kind == types.KindUnion {
		f.zero(t, dst)
	}
	for _, part := range e.Parts {
		var offset int64
		if t.Kind == types.KindArray {
			offset = int64(part.Index) * t.Elem.Size()
		} else {
			offset = t.Fields()[part.Index].Offset
		}
		if s.inMemory {
			f.into(dst.plus(offset), part.Value)
		} else {
			v := f.read(part.Value)
			copy(built.parts[s.firstAt(offset):], v.parts[:f.shape(part.Value.Type()).count])
		}
	}
	if s.inMemory {
		return dst
	}
	return built
}

func (f *function) repeat(e *typed.Repeat, dst value) value {
	t, element := e.T, f.read(e.X)
	if t.Kind == types.KindVector {
		splat := f.Convert(ir.Splat, chunkPart(t, 0).typ, element.parts[0])
		return f.mapChunks(t, dst, value{}, value{}, func(_, _ ir.Value, _ int) ir.Value { return splat })
	}
	f.eachElement(t, func(elementOf func(value) value) { f.store(t.Elem, elementOf(dst), element) })
	return dst
}

// eachElement runs the code that body builds once for each element of the array or vector type t.
// It gives body a way to find that element in any t in memory.
func (f *function) eachElement(t *types.Type, body func(elementOf func(value) value)) {
	f.For(f.Int(ir.I64, 0), f.Int(ir.I64, t.Len), func(index ir.Value) {
		body(func(whole value) value { return f.element(whole, index, t.Elem) })
	})
}

func (f *function) variant(e *typed.Variant, dst value) value {
	t := e.T
	variant := t.Fields()[e.Index]
	if e.Payload != nil {
		f.into(dst.plus(variant.Offset), e.Payload)
	}
	f.store(t.Tag(), dst.plus(t.TagOffset()), scalar(f.Int(scalarType(t.Tag()), variant.Value)))
	return dst
}

func unexpected(what any) string { return fmt.Sprintf("lower: unexpected %T %v", what, what) }
