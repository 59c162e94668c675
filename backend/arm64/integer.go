package arm64

import (
	"math"
	"math/bits"

	"sx/backend/arm64/asm"
	"sx/backend/mach"
	"sx/ir"
)

// simple lists the operations that are one instruction on registers. sdiv gives MIN for MIN / -1,
// as the IR does.
var simple = [ir.OpCount]asm.Inst{
	ir.MulHiS: asm.Smulh, ir.MulHiU: asm.Umulh, ir.DivS: asm.Sdiv, ir.DivU: asm.Udiv, ir.Clz: asm.Clz,
}

func (s *selector) integer(in *ir.Inst) {
	a, wide := in.Args[0], is64(in.Type)
	switch in.Op {
	case ir.Add, ir.PtrAdd:
		s.add(in)
	case ir.Sub:
		s.subtract(a, in.Args[1], wide)
	case ir.Neg:
		s.negate(a, wide)
	case ir.Mul:
		s.multiply(in)
	case ir.MulHiS, ir.MulHiU, ir.DivS, ir.DivU, ir.Clz:
		s.direct(simple[in.Op].Wide(wide), in)
	case ir.RemS:
		s.remainder(asm.Sdiv, in)
	case ir.RemU:
		s.remainder(asm.Udiv, in)
	case ir.And, ir.Or, ir.Xor:
		s.logical(in)
	case ir.Not:
		s.complement(a, wide)
	case ir.Shl, ir.ShrS, ir.ShrU, ir.RotR:
		s.shift(in)
	case ir.Ctz:
		s.define(asm.Clz.Wide(wide), s.compute(asm.Rbit.Wide(wide), s.Temp(in.Type), s.Reg(a)))
	case ir.Popcnt:
		s.countOnes(a, wide)
	case ir.Bswap:
		if wide {
			s.direct(asm.RevX, in)
		} else {
			s.direct(asm.RevW, in)
		}
	default:
		s.Unexpected()
	}
}

func (s *selector) add(in *ir.Inst) {
	a, b := s.ordered(in)
	wide := is64(in.Type)
	if n, ok := s.IR.IntValue(b); ok && s.addConstant(a, n, in.Type) {
		return
	}
	for range 2 {
		if s.isProduct(b) {
			code, n, m := s.product(s.Inst(b))
			s.define(code, n, m, s.Reg(a))
			return
		}
		if truth, ok := s.matchTruth(b); ok {
			s.define(asm.Csinc.Wide(wide).If(s.test(truth, 0).Not()), s.Reg(a), s.Reg(a))
			return
		}
		a, b = b, a
	}
	code, n, m, _ := s.arrange((*selector).sumOperand, asm.Add.Wide(wide), a, b, true)
	s.define(code, n, m)
}

// addConstant emits the root as a + n, if that beats putting n in a register.
func (s *selector) addConstant(a ir.Value, n int64, t ir.Type) bool {
	add := asm.Add.Wide(is64(t))
	if _, fits := add.Immediate(n); fits {
		s.Emit(mach.Inst{Op: opAdvance, Type: t, Imm: n}, mach.Def(s.Result()), mach.Use(s.Reg(a)))
		return true
	}
	low := n % (1 << 12)
	high, fits := add.Immediate(n - low)
	if !fits || s.InLoop() {
		return false
	}
	s.define(fitting(add.Immediate(low)), s.compute(high, s.Temp(t), s.Reg(a)))
	return true
}

func (s *selector) subtract(a, b ir.Value, wide bool) {
	switch {
	case s.IsConstant(a, 0):
		s.negate(b, wide)
	case s.isProduct(b):
		code, n, m := s.product(s.Inst(b))
		s.define(code.Subtracting(), n, m, s.Reg(a))
	default:
		code, n, m, _ := s.arrange((*selector).sumOperand, asm.Sub.Wide(wide), a, b, false)
		s.define(code, n, m)
	}
}

func (s *selector) negate(v ir.Value, wide bool) {
	if truth, ok := s.matchTruth(v); ok {
		s.define(asm.Csinv.Wide(wide).If(s.test(truth, 0).Not()), zero, zero)
	} else if s.isProduct(v) {
		code, n, m := s.product(s.Inst(v))
		s.define(code.Subtracting(), n, m, zero)
	} else if x, kind, count := s.shifted(v); kind != asm.ROR {
		s.define(asm.Sub.Wide(wide).Shifted(kind, count), zero, s.Reg(x))
	} else {
		s.define(asm.Sub.Wide(wide), zero, s.Reg(v))
	}
}

func (s *selector) multiply(in *ir.Inst) {
	a, b := s.ordered(in)
	n, constant := s.IR.IntValue(b)
	wide := is64(in.Type)
	switch {
	case constant && isPowerOfTwo(n):
		s.shiftLeft(a, log2(n), in.Type)
	case constant && isPowerOfTwo(n-1):
		s.define(asm.Add.Wide(wide).Shifted(asm.LSL, log2(n-1)), s.Reg(a), s.Reg(a))
	case constant && isPowerOfTwo(n+1) && n < math.MaxInt32:
		count := log2(n + 1)
		scaled := s.compute(asm.Ubfm.Wide(wide).FieldTo(count, in.Type.Bits()-count), s.Temp(in.Type), s.Reg(a))
		s.define(asm.Sub.Wide(wide), scaled, s.Reg(a))
	default:
		code, n, m := s.product(in)
		s.define(code, n, m, zero)
	}
}

func isPowerOfTwo(n int64) bool { return n > 0 && n&(n-1) == 0 }

func log2(n int64) int { return bits.TrailingZeros64(uint64(n)) }

// isProduct reports whether v is a multiplication that the root may take over, and no shift does better.
func (s *selector) isProduct(v ir.Value) bool {
	_, b, ok := s.Match(v, ir.Mul)
	n, constant := s.IR.IntValue(b)
	return ok && !(constant && (isPowerOfTwo(n) || isPowerOfTwo(n-1)))
}

// product returns the instruction that adds the result of a multiplication to A, and its N and M.
func (s *selector) product(in *ir.Inst) (_ asm.Inst, n, m mach.VReg) {
	a, b := s.ordered(in)
	x, y := s.Inst(a), s.Inst(b)
	if (x.Op == ir.Sext || x.Op == ir.Zext) && s.isNear(a) {
		long, small := asm.Smaddl, y.Aux == int64(int32(y.Aux))
		if x.Op == ir.Zext {
			long, small = asm.Umaddl, y.Aux == int64(uint32(y.Aux))
		}
		switch {
		case y.Op == x.Op && s.isNear(b):
			return long, s.Reg(x.Args[0]), s.Reg(y.Args[0])
		case y.Op == ir.Const && small:
			return long, s.Reg(x.Args[0]), s.Reg(b)
		}
	}
	return asm.Madd.Wide(is64(in.Type)), s.Reg(a), s.Reg(b)
}

func (s *selector) remainder(divide asm.Inst, in *ir.Inst) {
	a, b, wide := s.Reg(in.Args[0]), s.Reg(in.Args[1]), is64(in.Type)
	quotient := s.compute(divide.Wide(wide), s.Temp(in.Type), a, b)
	s.define(asm.Madd.Wide(wide).Subtracting(), quotient, b, a)
}
