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
		return scalar(f.intToInt(f.scalar(e.X), numeric(from), numeric(to)))
	case typed.IntToFloat:
		op := ir.SToF
		if !from.Signed && (from.Bits == 32 || from.Bits == 64) {
			op = ir.UToF
		}
		return scalar(f.Convert(op, scalarType(to), f.scalar(e.X)))
	case typed.FloatToInt:
		return scalar(f.floatToInt(f.scalar(e.X), to))
	case typed.FloatToFloat:
		if from == to {
			return f.read(e.X)
		}
		return scalar(f.Convert(ir.FConv, scalarType(to), f.scalar(e.X)))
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
	x = f.resize(x, scalarType(to), from.Signed)
	if from == types.Bool {
		from = types.Int(1, false)
	}
	if from.Kind == types.KindInt && to.Kind == types.KindInt && to.Min() <= from.Min() && from.Max() <= to.Max() {
		return x
	}
	return f.wrap(to, x)
}

func (f *function) floatToInt(x ir.Value, to *types.Type) ir.Value {
	t := scalarType(to)
	switch {
	case int(to.Bits) < t.Bits():
		n, least, most := f.Convert(ir.FToS, t, x), f.Int(t, to.Min()), f.Int(t, int64(to.Max()))
		n = f.Select(f.Binary(ir.LtS, n, least), least, n)
		return f.Select(f.Binary(ir.LtS, most, n), most, n)
	case to.Signed:
		return f.Convert(ir.FToS, t, x)
	}
	return f.Convert(ir.FToU, t, x)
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
