package lower

import (
	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
	"sx/ir"
)

func (f *function) convert(e *typed.Convert, dst value) value {
	from, to := e.X.Type(), e.T
	switch e.Kind {
	case typed.IntToInt:
		return scalar(f.intToInt(f.scalar(e.X), from, to))
	case typed.IntToFloat, typed.FloatToInt, typed.FloatToFloat:
		return scalar(f.Cast(f.scalar(e.X), from.Number(), to.Number()))
	case typed.Retype:
		return f.eval(e.X, dst)
	case typed.TagOf:
		return f.load(to, f.member(from, f.locate(e.X), from.TagOffset(), to))
	case typed.Wrap:
		return f.present(e, dst)
	case typed.IsPresent:
		return scalar(f.isPresent(from, f.locate(e.X)))
	case typed.Promote:
		return f.promote(e.X)
	case typed.Box, typed.BoxInFrame:
		return f.box(e, dst)
	}
	panic(unexpected(e.Kind))
}

func (f *function) intToInt(x ir.Value, from, to *types.Type) ir.Value {
	if scalarType(to) == ir.Ptr {
		return f.Resize(x, ir.Ptr, from.Number().Signed)
	}
	if scalarType(from) == ir.Ptr {
		f.endSpeculation()
	}
	return f.Cast(f.Resize(x, from.Number().Type(), false), from.Number(), to.Number())
}

// present makes an optional that holds e.X.
func (f *function) present(e *typed.Convert, dst value) value {
	s := f.shape(e.T)
	if s.inMemory {
		f.into(dst, e.X)
		f.store(types.Bool, dst.plus(e.T.TagOffset()), scalar(f.Bool(true)))
		return dst
	}
	v := f.read(e.X)
	if !e.T.IsBareOptional() {
		v.parts[s.count-1] = f.Bool(true)
	}
	return v
}

// inlinePayload is the size of the largest value that an Any holds in itself.
const inlinePayload = 8

func (f *function) box(e *typed.Convert, dst value) value {
	t, fields := e.X.Type(), e.T.Fields()
	f.store(types.Meta, dst.plus(fields[types.TypeField].Offset), scalar(f.addressOf(typeInfoKey{t})))
	payload := dst.plus(fields[types.PayloadField].Offset)
	f.store(types.U64, payload, scalar(f.Int(ir.I64, 0)))
	if t.Size() <= inlinePayload {
		f.into(payload, e.X)
		return dst
	}
	var held value
	switch {
	case typed.IsConstant(e.X):
		held = at(f.addressOf(constantKey{e.X}))
	case e.Kind == typed.BoxInFrame:
		held = f.spill(t, f.read(e.X))
	default:
		v := f.read(e.X)
		held = f.allocate(t.Size())
		f.store(t, held, v)
	}
	f.Store(payload.address, payload.offset, f.pointer(held))
	return dst
}

func (f *function) allocate(size int64) value {
	return at(f.Call(f.core(coreMalloc), f.Int(ir.I64, size))[0])
}
