package lower

import (
	"sx/frontend/source"
	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
	"sx/ir"
)

// operations gives each operator's form for signed integers. Gt and Ge have their operands swapped.
var operations = [...]ir.Op{
	typed.Add: ir.Add, typed.Sub: ir.Sub, typed.Mul: ir.Mul, typed.Div: ir.DivS, typed.Rem: ir.RemS, typed.Neg: ir.Neg,
	typed.And: ir.And, typed.Or: ir.Or, typed.Xor: ir.Xor, typed.Complement: ir.Not, typed.Shl: ir.Shl, typed.Shr: ir.ShrS,
	typed.Eq: ir.Eq, typed.Ne: ir.Ne, typed.Lt: ir.LtS, typed.Le: ir.LeS, typed.Gt: ir.LtS, typed.Ge: ir.LeS,
}

func operation(op typed.Op, t *types.Type) ir.Op { return number(t).Op(operations[op]) }

// number describes a scalar type to the builder. A bool has one bit, and an address is unsigned.
func number(t *types.Type) ir.Number {
	switch t = numeric(t); {
	case t.IsNumber():
		return ir.Number{Bits: t.Bits, Signed: t.Signed, Float: t.Kind == types.KindFloat}
	case t == types.Bool:
		return ir.Number{Bits: 1}
	}
	return ir.Number{Bits: 64}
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
	return scalar(f.arithmetic(e.Op, e.T, x.parts[0], 0, e.At))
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
	return scalar(f.arithmetic(e.Op, t, x, y, e.At))
}

// arithmetic applies an operator to numbers of type t; y is 0 if it takes one.
func (f *function) arithmetic(op typed.Op, t *types.Type, x, y ir.Value, pos source.Pos) ir.Value {
	switch op {
	case typed.Gt, typed.Ge:
		x, y = y, x
	case typed.Div, typed.Rem:
		if n, known := f.IntValue(y); t.Kind == types.KindInt && (!known || n == 0) {
			f.check(f.BinaryInt(ir.Ne, y, 0), coreFailDivision, pos)
		}
	}
	return f.Arithmetic(operations[op], number(t), x, y)
}
