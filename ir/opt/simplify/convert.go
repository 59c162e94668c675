package simplify

import (
	"math"

	"sx/ir"
)

// resize zero-extends or wraps an integer to type t.
func (s *Pass) resize(t ir.Type, v ir.Value) ir.Value {
	switch s.Type(v) {
	case t:
		return v
	case ir.I32:
		return s.unary(ir.Zext, t, v)
	}
	return s.unary(ir.Wrap, t, v)
}

func (s *Pass) signExtend(op ir.Op, a ir.Value) ir.Value {
	width := 8
	if op == ir.Sext16 {
		width = 16
	}
	if s.fitsSigned(a, int64(width)) {
		return a
	}
	if x := s.lowBitsOf(a, width); x != a {
		return s.unary(op, s.Type(a), x)
	}
	return 0
}

func (s *Pass) wrap(a ir.Value) ir.Value {
	if x := s.lowBitsOf(a, 32); x != a {
		return s.resize(ir.I32, x)
	}
	if x := s.dropPart(a, math.MaxUint32); x != 0 {
		return s.resize(ir.I32, x)
	}
	switch in := s.Insts[a]; in.Op {
	case ir.Sext, ir.Zext:
		return in.Args[0]
	case ir.Add, ir.Sub, ir.Mul, ir.And, ir.Or, ir.Xor:
		if s.isWidened(in.Args[0]) && s.isWidened(in.Args[1]) {
			return s.binary(in.Op, s.resize(ir.I32, in.Args[0]), s.resize(ir.I32, in.Args[1]))
		}
	}
	return 0
}

// isWidened reports whether wrapping v takes no instruction.
func (s *Pass) isWidened(v ir.Value) bool {
	op := s.Op(v)
	return op == ir.Sext || op == ir.Zext || op == ir.Const
}

// extendsInParts reports whether a sum is of a constant that can be added after an extension instead,
// where an address may take it in.
func (s *Pass) extendsInParts(extension ir.Op, sum ir.Value) bool {
	x, _, exact := s.peel(sum)
	return exact && !s.isPassed(sum) && (extension == ir.Sext || s.isNatural(x) && s.isNatural(sum))
}

func (s *Pass) convert(op ir.Op, t ir.Type, a ir.Value) ir.Value {
	inner, x := s.Op(a), s.Insts[a].Args[0]
	switch {
	case op == ir.Sext && inner == ir.Wrap && s.fitsSigned(x, 32),
		op == ir.Zext && inner == ir.Wrap && s.values(x).Within(0, math.MaxUint32),
		op == ir.PtrToInt && inner == ir.IntToPtr && s.PointerSize() == 8,
		op == ir.IntToPtr && inner == ir.PtrToInt:
		return x
	case (op == ir.PtrToInt || op == ir.IntToPtr) && s.isInt(a, 0):
		return s.Int(t, 0)
	case op == ir.Sext && s.isNatural(a):
		return s.unary(ir.Zext, t, a)
	case (op == ir.Sext || op == ir.Zext) && inner == ir.Add && s.extendsInParts(op, a):
		return s.binary(ir.Add, s.unary(op, t, x), s.Int(t, s.Insts[s.Insts[a].Args[1]].Aux))
	case op == ir.SToF && inner == ir.Sext:
		return s.unary(op, t, x)
	case op == ir.UToF && s.isNatural(a):
		return s.unary(ir.SToF, t, a)
	case op == ir.Bitcast && inner == ir.Bitcast:
		return s.retype(x, t)
	}
	return 0
}
