package arm64

import (
	"math"
	"math/bits"

	"sx/backend/arm64/asm"
	"sx/backend/mach"
	"sx/ir"
)

// The second operand of a sum or a logical instruction can do some work of its own. Each function
// here takes such an instruction and a value, and returns the instruction with that work filled in,
// and the value that is left for M: 0 after an immediate. If it finds nothing, that is v itself.

// sumOperand folds an immediate, an extension or a shift.
func (s *selector) sumOperand(code asm.Inst, v ir.Value) (asm.Inst, ir.Value) {
	if n, ok := s.IR.IntValue(v); ok {
		if immediate, fits := code.Immediate(n); fits {
			return immediate, 0
		}
		return code, v
	}
	x, kind, count := s.shifted(v)
	if narrow, extension, ok := s.extended(x); ok && kind == asm.LSL && count <= asm.MaxExtendedShift {
		return code.Extended(extension, count), narrow
	}
	if kind == asm.ROR {
		return code, v
	}
	return code.Shifted(kind, count), x
}

// logicalOperand folds an immediate, a complement or a shift.
func (s *selector) logicalOperand(code asm.Inst, v ir.Value) (asm.Inst, ir.Value) {
	if n, ok := s.IR.IntValue(v); ok {
		if immediate, fits := code.Bitmask(n); fits {
			return immediate, 0
		}
		return code, v
	}
	if x, ok := s.matchNot(v); ok {
		code, v = code.Complemented(), x
	}
	x, kind, count := s.shifted(v)
	return code.Shifted(kind, count), x
}

// arrange applies fold to b, or to a if only that gains from it and the two may change places.
// It returns the instruction and the registers for N and M.
func (s *selector) arrange(fold folder, code asm.Inst, a, b ir.Value, commutes bool) (_ asm.Inst, n, m mach.VReg, swapped bool) {
	folded, rest := fold(s, code, b)
	if commutes && rest == b {
		if other, otherRest := fold(s, code, a); otherRest != a {
			folded, rest, a, swapped = other, otherRest, b, true
		}
	}
	if n = s.Reg(a); rest != 0 {
		m = s.Reg(rest)
	}
	return folded, n, m, swapped
}

type folder func(*selector, asm.Inst, ir.Value) (asm.Inst, ir.Value)

// shifted sees v as x shifted by a constant, which may be zero.
func (s *selector) shifted(v ir.Value) (x ir.Value, kind asm.Shift, count int) {
	in := s.Inst(v)
	if in.Op != ir.Mul && (in.Op < ir.Shl || in.Op > ir.RotR) {
		return v, asm.LSL, 0
	}
	n, ok := s.IR.IntValue(in.Args[1])
	if in.Op == ir.Mul {
		ok, n = ok && bits.OnesCount64(uint64(n)) == 1, int64(bits.TrailingZeros64(uint64(n)))
	}
	kind, count = shifts[in.Op].kind, int(n)&(in.Type.Bits()-1)
	// A short shift to the left adds no delay, so every user may as well repeat it.
	if free := kind == asm.LSL && count <= asm.MaxExtendedShift; !ok || !s.Foldable(v) && !(free && s.isNear(v)) {
		return v, asm.LSL, 0
	}
	return in.Args[0], kind, count
}

// extended sees v as the low part of x, widened. It passes over what costs nothing anyway.
func (s *selector) extended(v ir.Value) (x ir.Value, _ asm.Extension, ok bool) {
	in := s.Inst(v)
	x = in.Args[0]
	switch in.Op {
	case ir.Sext:
		return x, asm.SXTW, s.isNear(v) && !s.extendsForFree(x)
	case ir.Zext:
		return x, asm.UXTW, s.isNear(v) && !s.ClearsUpperHalf(x)
	case ir.Sext8:
		return x, asm.SXTB, s.Foldable(v)
	case ir.Sext16:
		return x, asm.SXTH, s.Foldable(v)
	case ir.And:
		switch n, constant := s.IR.IntValue(in.Args[1]); {
		case !constant:
		case n == math.MaxUint8:
			return x, asm.UXTB, s.Foldable(v)
		case n == math.MaxUint16:
			return x, asm.UXTH, s.Foldable(v)
		case n == math.MaxUint32:
			return x, asm.UXTW, s.Foldable(v)
		}
	}
	return v, asm.UXTX, false
}
