package lower

import (
	"sx/frontend/source"
	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
	"sx/ir"
)

// opChoice is the IR operation for an operator, by the kind of its operands.
type opChoice struct{ signed, unsigned, float ir.Op }

// Gt and Ge have their operands swapped.
var operations = [...]opChoice{
	typed.Add:        {ir.Add, ir.Add, ir.FAdd},
	typed.Sub:        {ir.Sub, ir.Sub, ir.FSub},
	typed.Mul:        {ir.Mul, ir.Mul, ir.FMul},
	typed.Div:        {ir.DivS, ir.DivU, ir.FDiv},
	typed.Neg:        {ir.Neg, ir.Neg, ir.FNeg},
	typed.Rem:        {signed: ir.RemS, unsigned: ir.RemU},
	typed.And:        {signed: ir.And, unsigned: ir.And},
	typed.Or:         {signed: ir.Or, unsigned: ir.Or},
	typed.Xor:        {signed: ir.Xor, unsigned: ir.Xor},
	typed.Complement: {signed: ir.Not, unsigned: ir.Not},
	typed.Shl:        {signed: ir.Shl, unsigned: ir.Shl},
	typed.Shr:        {signed: ir.ShrS, unsigned: ir.ShrU},
	typed.Eq:         {ir.Eq, ir.Eq, ir.FEq},
	typed.Ne:         {ir.Ne, ir.Ne, ir.FNe},
	typed.Lt:         {ir.LtS, ir.LtU, ir.FLt},
	typed.Le:         {ir.LeS, ir.LeU, ir.FLe},
	typed.Gt:         {ir.LtS, ir.LtU, ir.FLt},
	typed.Ge:         {ir.LeS, ir.LeU, ir.FLe},
}

func operation(op typed.Op, t *types.Type) ir.Op {
	switch choice := operations[op]; {
	case t.Kind == types.KindFloat:
		return choice.float
	case t.Signed:
		return choice.signed
	default:
		return choice.unsigned
	}
}

// numeric returns the tag of an enum, and any other type as it is.
func numeric(t *types.Type) *types.Type {
	if t.Kind == types.KindEnum {
		return t.Tag()
	}
	return t
}

func (f *function) unary(e *typed.Unary, dst value) value {
	x := f.read(e.X)
	f.here(e.At)
	switch {
	case e.Op == typed.Not:
		return scalar(f.BinaryInt(ir.Eq, x.parts[0], 0))
	case e.T.Kind == types.KindVector:
		return f.vectorArithmetic(e.Op, e.T, dst, x, value{}, e.At)
	}
	return scalar(f.arithmetic(e.Op, numeric(e.T), x.parts[0], 0, e.At))
}

func (f *function) binary(e *typed.Binary, dst value) value {
	switch e.Op {
	case typed.AndThen, typed.OrElse:
		return scalar(f.shortCircuit(e))
	case typed.Eq, typed.Ne:
		return scalar(f.equality(e))
	}
	t := e.X.Type()
	if t.Kind == types.KindVector {
		x, y := f.read(e.X), f.read(e.Y)
		f.here(e.At)
		return f.vectorArithmetic(e.Op, t, dst, x, y, e.At)
	}
	x, y := f.scalar(e.X), f.scalar(e.Y)
	f.here(e.At)
	return scalar(f.arithmetic(e.Op, numeric(t), x, y, e.At))
}

// arithmetic applies an operator to numbers of type t; y is 0 if it takes one.
func (f *function) arithmetic(op typed.Op, t *types.Type, x, y ir.Value, pos source.Pos) ir.Value {
	switch op {
	case typed.Neg, typed.Complement:
		return f.wrap(t, f.Unary(operation(op, t), x))
	case typed.Gt, typed.Ge:
		x, y = y, x
	case typed.Shl, typed.Shr:
		y = f.resize(y, f.Type(x), false)
	case typed.Div, typed.Rem:
		if n, known := f.IntValue(y); t.Kind == types.KindInt && (!known || n == 0) {
			f.check(f.BinaryInt(ir.Ne, y, 0), coreFailDivision, pos)
		}
	}
	result := f.Binary(operation(op, t), x, y)
	if op == typed.Add || op == typed.Sub || op == typed.Mul || op == typed.Shl || op == typed.Div && t.Signed {
		return f.wrap(t, result)
	}
	return result
}

// wrap restores the rule that an integer narrower than its IR type is extended to fill it.
func (f *function) wrap(t *types.Type, x ir.Value) ir.Value {
	spare := int64(f.Type(x).Bits()) - int64(t.Bits)
	switch {
	case t.Kind != types.KindInt || spare == 0:
		return x
	case !t.Signed:
		return f.BinaryInt(ir.And, x, int64(t.Max()))
	case t.Bits == 8:
		return f.Unary(ir.Sext8, x)
	case t.Bits == 16:
		return f.Unary(ir.Sext16, x)
	}
	return f.BinaryInt(ir.ShrS, f.BinaryInt(ir.Shl, x, spare), spare)
}

// resize moves x between I32, I64 and Ptr.
func (f *function) resize(x ir.Value, to ir.Type, signed bool) ir.Value {
	from := f.Type(x)
	if n, known := f.IntValue(x); known && from != ir.Ptr && to != ir.Ptr {
		if from == ir.I32 && !signed {
			n = int64(uint32(n))
		}
		return f.Int(to, n)
	}
	switch {
	case from == to:
		return x
	case from == ir.Ptr:
		return f.resize(f.Convert(ir.PtrToInt, ir.I64, x), to, signed)
	case to == ir.Ptr:
		return f.Convert(ir.IntToPtr, to, f.resize(x, ir.I64, signed))
	case to == ir.I32:
		return f.Convert(ir.Wrap, to, x)
	case signed:
		return f.Convert(ir.Sext, to, x)
	}
	return f.Convert(ir.Zext, to, x)
}
