package simplify

import (
	"math"

	"sx/ir"
	"sx/ir/eval"
	"sx/ir/target"
)

// rewrite returns a simpler value for a pure instruction, or 0. Every rule makes progress towards
// fewer or cheaper operations, or a constant further out, so rewriting ends.
func (s *Pass) rewrite(in ir.Inst) ir.Value {
	op, t, a, b := in.Op, in.Type, in.Args[0], in.Args[1]
	switch from := s.Type(a); {
	case op == ir.Select:
		return s.choose(t, a, b, in.Args[2])
	case t.IsVector() || from.IsVector():
		return s.vector(in)
	case s.Op(a) == ir.Const && (b == 0 || s.Op(b) == ir.Const):
		if n, ok := eval.Scalar(op, t, from, s.Insts[a].Aux, s.Insts[b].Aux); ok {
			return s.Leaf(ir.Const, t, n)
		}
	}

	switch op {
	case ir.Add:
		return s.add(a, b)
	case ir.Sub:
		return s.subtract(a, b)
	case ir.Mul:
		return s.multiply(a, b)
	case ir.DivS, ir.DivU, ir.RemS, ir.RemU:
		return s.divide(op, a, b)
	case ir.And:
		return s.and(a, b)
	case ir.Or, ir.Xor:
		return s.or(op, a, b)
	case ir.Shl, ir.ShrS, ir.ShrU, ir.RotR:
		return s.shift(op, a, b)
	case ir.Neg, ir.Not, ir.Bswap, ir.FNeg:
		if x, _, twice := s.match(a, op); twice {
			return x
		}
	case ir.FSub, ir.FMul, ir.FDiv:
		return s.float(op, a, b)
	case ir.Eq, ir.Ne:
		return s.equality(op, a, b)
	case ir.LtS, ir.LeS, ir.LtU, ir.LeU:
		return s.ordering(op, a, b)
	case ir.Sext8, ir.Sext16:
		return s.signExtend(op, a)
	case ir.Wrap:
		return s.wrap(a)
	case ir.Sext, ir.Zext, ir.SToF, ir.UToF, ir.Bitcast, ir.PtrToInt, ir.IntToPtr:
		return s.convert(op, t, a)
	case ir.PtrAdd:
		return s.address(a, b)
	}
	return 0
}

func (s *Pass) choose(t ir.Type, cond, yes, no ir.Value) ir.Value {
	switch {
	case yes == no || s.isNonZero(cond):
		return yes
	case s.isInt(cond, 0):
		return no
	case s.Type(cond) != ir.I32:
		return 0
	}
	if x, n, ok := s.matchInt(cond, ir.Eq); ok && n == 0 && s.isTruth(x) {
		return s.build(ir.Inst{Op: ir.Select, Type: t, Args: [3]ir.Value{x, no, yes}})
	}
	// A choice between truths is logic, and one between neighbouring numbers a sum.
	switch truths := s.isTruth(cond) && s.isTruth(yes) && s.isTruth(no); {
	case !t.IsInt():
	case truths && s.isInt(yes, 1):
		return s.binary(ir.Or, cond, no)
	case truths && s.isInt(no, 0):
		return s.binary(ir.And, cond, yes)
	case s.exceedsByOne(yes, no):
		return s.binary(ir.Add, no, s.resize(t, s.binaryInt(ir.Ne, cond, 0)))
	case s.exceedsByOne(no, yes):
		return s.binary(ir.Add, yes, s.resize(t, s.binaryInt(ir.Eq, cond, 0)))
	}
	return 0
}

func (s *Pass) exceedsByOne(a, b ir.Value) bool {
	if n, ok := s.IntValue(b); ok {
		return s.isInt(a, n+1)
	}
	x, n, ok := s.matchInt(a, ir.Add)
	return ok && x == b && n == 1
}

// float has only rules that keep every bit of every result but a NaN.
func (s *Pass) float(op ir.Op, a, b ir.Value) ir.Value {
	x, constant := s.FloatValue(b)
	fraction, exponent := math.Frexp(x)
	switch {
	case !constant:
	case op == ir.FSub && math.Float64bits(x) == 0, op != ir.FSub && x == 1:
		return a
	case op == ir.FMul && x == 2:
		return s.binary(ir.FAdd, a, a)
	case op == ir.FDiv && math.Abs(fraction) == 0.5 && -120 < exponent && exponent < 120:
		return s.binary(ir.FMul, a, s.Float(s.Type(a), 1/x))
	}
	return 0
}

func (s *Pass) vector(in ir.Inst) ir.Value {
	a, b := in.Args[0], in.Args[1]
	from, source := s.Type(a), s.Insts[a]
	if source.Op == ir.Const && (b == 0 || s.Op(b) == ir.Const) {
		return s.foldVector(in)
	}
	switch {
	case in.Op == ir.Bitcast:
		return s.convert(in.Op, in.Type, a)
	case in.Op != ir.Extract || from.LaneSize() < 4:
	case source.Op == ir.Splat:
		return source.Args[0]
	case source.Op == ir.Insert:
		// Lanes are mostly inserted once each, so the search for one need not go further.
		for range from.Lanes() {
			if source.Aux == in.Aux {
				return source.Args[1]
			}
			if source = s.Insts[source.Args[0]]; source.Op != ir.Insert {
				break
			}
		}
	}
	return 0
}

func (s *Pass) foldVector(in ir.Inst) ir.Value {
	a, b := in.Args[0], in.Args[1]
	switch in.Op {
	case ir.Splat:
		return s.VectorConst(in.Type, eval.Splat(in.Type, s.Insts[a].Aux))
	case ir.Extract:
		return s.Leaf(ir.Const, in.Type, eval.Lane(s.Type(a), s.Vector(a), int(in.Aux)))
	case ir.Insert:
		return s.VectorConst(in.Type, eval.WithLane(in.Type, s.Vector(a), int(in.Aux), s.Insts[b].Aux))
	}
	second := eval.Bytes{byte(s.Insts[b].Aux)}
	if s.Type(b).IsVector() {
		second = s.Vector(b)
	}
	if bytes, ok := eval.Vector(in.Op, in.Type, s.Type(a), s.Vector(a), second); ok {
		return s.VectorConst(in.Type, bytes)
	}
	return 0
}

// address moves the constant part of an address outwards, where a load or store takes it in.
func (s *Pass) address(p, offset ir.Value) ir.Value {
	n, constant := s.IntValue(offset)
	base, earlier, displaced := s.matchInt(p, ir.PtrAdd)
	if in := &s.Insts[p]; in.Op == ir.Addr {
		sym, at := in.Symbol()
		if constant && fits32(n) && fits32(at+n) {
			return s.Address(sym, at+n)
		}
		if at != 0 && !constant {
			base, earlier, displaced = s.Address(sym, 0), at, true
		}
	}
	switch {
	case constant && n == 0:
		return p
	case constant && displaced:
		return s.binary(ir.PtrAdd, base, s.Int(ir.I64, earlier+n))
	case constant:
		return 0
	case displaced && s.mayComeFirst(offset):
		return s.binary(ir.PtrAdd, s.binary(ir.PtrAdd, base, offset), s.Int(ir.I64, earlier))
	}

	index, scale := offset, int64(1)
	if x, n, ok := s.matchInt(offset, ir.Shl); ok {
		index, scale = x, 1<<n
	} else if x, n, ok := s.matchInt(offset, ir.Mul); ok {
		index, scale = x, n
	}
	if s.isPassed(index) {
		return 0
	}
	if x, n, ok := s.matchInt(index, ir.Add); ok && fits32(n) && fits32(n*scale) && scale > 0 && s.mayComeFirst(x) {
		return s.binary(ir.PtrAdd, s.binary(ir.PtrAdd, p, s.binaryInt(ir.Mul, x, scale)), s.Int(ir.I64, n*scale))
	}
	return 0
}

// isPassed reports whether v is a variable's new value. It is then best left whole, so that the old
// value need not outlive it.
func (s *Pass) isPassed(v ir.Value) bool { return int(v) < len(s.passed) && s.passed[v] }

// mayComeFirst reports whether an offset can be added before a constant one. A wasm load does not
// wrap the sum of its address and offset, so there the address must not dip below zero.
func (s *Pass) mayComeFirst(offset ir.Value) bool {
	return s.Module.Target.Arch != target.Wasm32 || s.isNatural(offset)
}
