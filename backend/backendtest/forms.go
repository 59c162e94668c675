package backendtest

import (
	"sx/ir"
	"sx/ir/eval"
)

// form is a pure operation with all its types, and whatever else it takes that is not a value.
type form struct {
	op       ir.Op
	result   ir.Type
	operands []ir.Type
	lane     int        // of an Extract or Insert
	picks    eval.Bytes // of a Shuffle
}

var shuffles = []eval.Bytes{
	{15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0},
	{8, 9, 10, 11, 12, 13, 14, 15, 0, 1, 2, 3, 4, 5, 6, 7},
	{4, 5, 6, 7, 4, 5, 6, 7, 12, 13, 14, 15, 0, 1, 2, 3},
	{3, 3, 0, 9, 15, 1, 1, 7, 8, 2, 14, 6, 5, 11, 0, 4},
}

// formsOf lists every form of op; it has none unless op is pure.
func formsOf(op ir.Op) (forms []form) {
	for _, t := range valueTypes {
		if !op.IsPure() || !op.Supports(t) {
			continue
		}
		for _, operands := range operandsOf(op, t) {
			f := form{op: op, result: t, operands: operands}
			switch {
			case op.IsComparison():
				f.result = t.Mask()
				forms = append(forms, f)
			case op.HasNumber():
				for f.lane = range operands[0].Lanes() {
					forms = append(forms, f)
				}
			case op == ir.Shuffle:
				for _, f.picks = range shuffles {
					forms = append(forms, f)
				}
			default:
				forms = append(forms, f)
			}
		}
	}
	return forms
}

// operandsOf lists the operand types that op can have at a type that it supports.
func operandsOf(op ir.Op, t ir.Type) (choices [][]ir.Type) {
	these := func(types ...ir.Type) [][]ir.Type { return [][]ir.Type{types} }
	oneThat := func(fits func(from ir.Type) bool) [][]ir.Type {
		for _, from := range valueTypes {
			if from != t && from != ir.Ptr && fits(from) {
				choices = append(choices, []ir.Type{from})
			}
		}
		return choices
	}
	switch op {
	case ir.Shl, ir.ShrS, ir.ShrU:
		if t.IsVector() {
			return these(t, ir.I32)
		}
	case ir.Select:
		return these(t.Mask(), t, t)
	case ir.Sext, ir.Zext:
		return these(ir.I32)
	case ir.Wrap, ir.IntToPtr:
		return these(ir.I64)
	case ir.PtrToInt:
		return these(ir.Ptr)
	case ir.PtrAdd:
		return these(ir.Ptr, ir.I64)
	case ir.SToF, ir.UToF:
		if t.IsVector() {
			return these(t.Mask())
		}
		return oneThat(ir.Type.IsInt)
	case ir.FToS, ir.FToU, ir.FConv:
		return oneThat(ir.Type.IsFloat)
	case ir.Bitcast:
		return oneThat(func(from ir.Type) bool { return from.Lanes()*from.Bits() == t.Lanes()*t.Bits() })
	case ir.Splat:
		return these(t.Lane())
	case ir.Extract:
		return oneThat(func(from ir.Type) bool { return from.Lane() == t })
	case ir.Insert:
		return these(t, t.Lane())
	case ir.Shuffle:
		return these(t)
	case ir.WidenLowS, ir.WidenLowU, ir.WidenHighS, ir.WidenHighU:
		return these(t - 1)
	case ir.Narrow:
		return these(t+1, t+1)
	}
	return these([]ir.Type{t, t}[:op.Arity()]...)
}

// divides reports whether the second operand must not be zero.
func (f form) divides() bool { return !f.op.IsTotal() }

// takesMask reports whether every lane of the first operand must have all bits or none.
func (f form) takesMask() bool { return f.op == ir.Select && f.result.IsVector() }

// apply adds the operation.
func (p *program) apply(f form, args []ir.Value) ir.Value {
	in := ir.Inst{Op: f.op, Type: f.result, Aux: int64(f.lane)}
	copy(in.Args[:], args)
	if f.op == ir.Shuffle {
		in.Args[1] = p.VectorConst(ir.I8x16, f.picks)
	}
	return p.Emit(in)
}
