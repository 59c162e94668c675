package lower

import (
	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
	"sx/ir"
)

func (f *function) equality(e *typed.Binary) ir.Value {
	t := e.X.Type()
	if _, isScalar := scalarPart(t); isScalar {
		x, y := f.scalar(e.X), f.scalar(e.Y)
		f.here(e.At)
		return f.Binary(t.Number().Op(e.Op.IR()), x, y)
	}
	find := f.read
	if !typed.HasEffects(e.Y) {
		find = f.locate // nothing can change it before the comparison
	}
	x, y := find(e.X), f.locate(e.Y)
	f.here(e.At)
	equal := f.equal(t, x, y)
	if e.Op == typed.Ne {
		return f.BinaryInt(ir.Eq, equal, 0)
	}
	return equal
}

// equal compares two values of type t. Each composite type has a function for it.
func (f *function) equal(t *types.Type, x, y value) ir.Value {
	if _, isScalar := scalarPart(t); isScalar {
		return f.Binary(t.Number().Op(typed.Eq.IR()), f.loadScalar(t, x), f.loadScalar(t, y))
	}
	if t.Kind == types.KindString {
		x, y = f.load(t, x), f.load(t, y)
		return f.Call(f.core(coreStringsEqual), x.parts[0], x.parts[1], y.parts[0], y.parts[1])[0]
	}
	return f.Call(f.symbol(equalKey{t}), f.pointer(f.spill(t, x)), f.pointer(f.spill(t, y)))[0]
}

// equalBody is the body of that function.
func (f *function) equalBody(t *types.Type, x, y value) {
	same, different := f.Block(), f.Block()
	require := func(holds ir.Value, otherwise ir.Block) {
		next := f.Block()
		f.Branch(holds, next, otherwise)
		f.Enter(next)
	}
	compare := func(t *types.Type, offset int64) { require(f.equal(t, x.plus(offset), y.plus(offset)), different) }

	switch t.Kind {
	case types.KindArray, types.KindVector:
		f.eachElement(t, func(elementOf func(value) value) {
			require(f.equal(t.Elem, elementOf(x), elementOf(y)), different)
		})
	case types.KindOptional:
		compare(types.Bool, t.TagOffset())
		require(f.isPresent(t, x), same)
		compare(t.Elem, 0)
	case types.KindEnum:
		compare(t.Tag(), t.TagOffset())
		tag := f.loadScalar(t.Tag(), x.plus(t.TagOffset()))
		for _, variant := range t.Fields() {
			if variant.Type != nil {
				f.If(f.BinaryInt(ir.Eq, tag, variant.Value), func() {
					compare(variant.Type, variant.Offset)
					f.Jump(same)
				})
			}
		}
	case types.KindStruct, types.KindTuple, types.KindVoid:
		for _, field := range t.Fields() {
			compare(field.Type, field.Offset)
		}
	default:
		panic(unexpected(t))
	}
	f.Jump(same)
	f.Enter(same)
	f.Return(f.Bool(true))
	f.Enter(different)
	f.Return(f.Bool(false))
}
