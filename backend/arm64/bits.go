package arm64

import (
	"sx/backend/arm64/asm"
	"sx/ir"
)

var logicals = [ir.OpCount]asm.Inst{ir.And: asm.And, ir.Or: asm.Orr, ir.Xor: asm.Eor}

// shifts gives each shift as a part of an operand, and as an instruction with its count in a register.
var shifts = [ir.OpCount]struct {
	kind       asm.Shift
	byRegister asm.Inst
}{
	ir.Shl: {asm.LSL, asm.Lslv}, ir.ShrU: {asm.LSR, asm.Lsrv}, ir.ShrS: {asm.ASR, asm.Asrv}, ir.RotR: {asm.ROR, asm.Rorv},
}

func (s *selector) logical(in *ir.Inst) {
	a, b := s.ordered(in)
	wide := is64(in.Type)
	switch n, constant := s.IR.IntValue(b); {
	case s.joinsComparisons(in, 0):
		s.setIf(s.chain(in, 0))
		return
	case constant && in.Op == ir.Xor && n == -1:
		s.complement(a, wide)
		return
	case constant && in.Op == ir.Xor && n == 1 && s.isComparison(a) && s.Foldable(a):
		s.setIf(s.test(a, 0).Not())
		return
	case constant && in.Op == ir.And && isLowMask(n):
		x, kind, low := s.shifted(a)
		size, room := log2(n+1), in.Type.Bits()-low
		if kind == asm.LSR || kind != asm.LSL && size <= room {
			s.define(asm.Ubfm.Wide(wide).FieldFrom(low, min(size, room)), s.Reg(x))
			return
		}
	}
	code, n, m, _ := s.arrange((*selector).logicalOperand, logicals[in.Op].Wide(wide), a, b, true)
	s.define(code, n, m)
}

// isLowMask reports whether n is some ones with only zeros above them.
func isLowMask(n int64) bool { return n > 0 && n&(n+1) == 0 }

func (s *selector) complement(v ir.Value, wide bool) {
	x, kind, count := s.shifted(v)
	s.define(asm.Orr.Wide(wide).Complemented().Shifted(kind, count), zero, s.Reg(x))
}

func (s *selector) shift(in *ir.Inst) {
	x, wide := in.Args[0], is64(in.Type)
	n, constant := s.IR.IntValue(in.Args[1])
	switch count := int(n) & (in.Type.Bits() - 1); {
	case !constant:
		s.define(shifts[in.Op].byRegister.Wide(wide), s.Reg(x), s.Reg(s.ShiftCount(in.Args[1], in.Type)))
	case in.Op == ir.Shl:
		s.shiftLeft(x, count, in.Type)
	case in.Op == ir.RotR:
		s.define(asm.Extr.Wide(wide).By(count), s.Reg(x), s.Reg(x))
	default:
		s.shiftRight(fieldMove(in.Op == ir.ShrS, in.Type), x, count)
	}
}

func fieldMove(signed bool, t ir.Type) asm.Inst {
	if signed {
		return asm.Sbfm.Wide(is64(t))
	}
	return asm.Ubfm.Wide(is64(t))
}

// shiftLeft emits the root as v << count, and with it a mask or an extension of v.
func (s *selector) shiftLeft(v ir.Value, count int, t ir.Type) {
	size, signed := t.Bits(), false
	if x, extension, ok := s.extended(v); ok {
		v, size, signed = x, extension.Bits(), extension.Signed()
	} else if x, n, ok := s.MatchConstant(v, ir.And); ok && isLowMask(n) {
		v, size = x, log2(n+1)
	}
	s.define(fieldMove(signed, t).FieldTo(count, min(size, t.Bits()-count)), s.Reg(v))
}

// shiftRight emits the root as v >> count, and with it a shift of v to the left.
func (s *selector) shiftRight(move asm.Inst, v ir.Value, count int) {
	switch x, kind, left := s.shifted(v); {
	case kind != asm.LSL:
		s.define(move.FieldFrom(count, move.Width()-count), s.Reg(v))
	case left <= count:
		s.define(move.FieldFrom(count-left, move.Width()-count), s.Reg(x))
	default:
		s.define(move.FieldTo(left-count, move.Width()-left), s.Reg(x))
	}
}

// countOnes goes by way of a vector register: the base instruction set counts only there.
func (s *selector) countOnes(v ir.Value, wide bool) {
	bytes := s.compute(asm.FmovToFloat.Wide(wide).Double(wide), s.Temp(ir.F64), s.Reg(v))
	counts := s.compute(asm.VCnt8, s.Temp(ir.F64), bytes)
	s.define(asm.FmovToGeneral, s.compute(asm.VAddv8, s.Temp(ir.F64), counts))
}
