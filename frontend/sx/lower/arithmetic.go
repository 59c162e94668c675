package lower

import (
	"sx/frontend/source"
	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
	"sx/ir"
)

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
	return f.Arithmetic(op.IR(), t.Number(), x, y)
}
