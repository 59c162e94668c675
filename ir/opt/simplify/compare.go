package simplify

import (
	"math"

	"sx/ir"
	"sx/ir/opt/edit"
)

// equality has the rules for Eq and Ne.
func (s *Pass) equality(op ir.Op, a, b ir.Value) ir.Value {
	x, y := s.values(a), s.values(b)
	n, constant := s.IntValue(b)
	switch {
	case a == b:
		return s.Bool(op == ir.Eq)
	case x.High < y.Low || y.High < x.Low, constant && (n&^x.Ones != 0 || n == 0 && s.isNonZero(a)):
		return s.Bool(op == ir.Ne)
	}
	opposite, _, _ := edit.Negated(op, a, b)
	if twin := s.available(&ir.Inst{Op: opposite, Type: ir.I32, Args: [3]ir.Value{a, b}}, s.Current()); twin != 0 {
		if known := s.values(twin); known.Low == known.High {
			return s.Bool(known.Low == 0)
		}
	}
	if s.areExtended(ir.Sext, a, b) || s.areExtended(ir.Zext, a, b) {
		return s.binary(op, s.resize(ir.I32, a), s.resize(ir.I32, b))
	}
	if !constant || s.Type(a) == ir.Ptr {
		return 0
	}

	switch in := s.Insts[a]; {
	case s.isTruth(a) && (op == ir.Ne) == (n == 0):
		return a
	case s.isTruth(a) && op == ir.Ne:
		return s.binaryInt(ir.Eq, a, 0)
	case n != 0 && n == x.Ones && n&(n-1) == 0 && in.Op == ir.And:
		return s.binaryInt(opposite, a, 0) // machines test a bit against zero
	case edit.IsNegatable(in.Op):
		return s.binary(edit.Negated(in.Op, in.Args[0], in.Args[1]))
	case n == 0 && (in.Op == ir.Sub || in.Op == ir.Xor):
		return s.binary(op, in.Args[0], in.Args[1])
	case in.Op == ir.Select && s.Op(in.Args[1]) == ir.Const && s.Op(in.Args[2]) == ir.Const:
		args := [3]ir.Value{in.Args[0], s.binary(op, in.Args[1], b), s.binary(op, in.Args[2], b)}
		return s.build(ir.Inst{Op: ir.Select, Type: ir.I32, Args: args})
	}
	if dividend, m, ok := s.matchInt(a, ir.RemS); ok && n == 0 && m > 0 && m&(m-1) == 0 {
		return s.binary(op, s.binaryInt(ir.And, dividend, m-1), b) // whatever the sign
	}
	return 0
}

// ordering has the rules for LtS, LeS, LtU and LeU.
func (s *Pass) ordering(op ir.Op, a, b ir.Value) ir.Value {
	switch {
	case s.Type(a) == ir.Ptr:
		return 0
	case s.proves(op, a, b):
		return s.Bool(true)
	case s.proves(edit.Negated(op, a, b)):
		return s.Bool(false)
	case op == ir.LtU && s.isInt(a, 0):
		return s.binary(ir.Ne, b, a)
	case !isUnsigned(op) && s.areExtended(ir.Sext, a, b):
		return s.binary(op, s.resize(ir.I32, a), s.resize(ir.I32, b))
	}
	return 0
}

// areExtended reports whether two I64s are both what Sext, or both what Zext, makes of an I32.
func (s *Pass) areExtended(extension ir.Op, a, b ir.Value) bool {
	if s.Op(a) != extension {
		a, b = b, a
	}
	n, constant := s.IntValue(b)
	inRange := extension == ir.Sext && fits32(n) || extension == ir.Zext && uint64(n) <= math.MaxUint32
	return s.Op(a) == extension && (s.Op(b) == extension || constant && inRange)
}
