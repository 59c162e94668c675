package x64

import (
	"math/bits"

	"sx/backend/abi"
	"sx/backend/mach"
	"sx/backend/x64/asm"
	"sx/ir"
)

func (s *selector) multiply(in *ir.Inst, size asm.Size) {
	a, b := s.ordered(in)
	n, constant := s.IR.IntValue(b)
	switch whole, factor := s.Wanted(s.Root); {
	case factor != 0:
		shift := bits.TrailingZeros64(uint64(n))
		if s.addScaled(size, factor, s.Reg(a), s.Reg(a), uint64(n>>shift-1)); whole != 0 {
			s.update(asm.ShlImm, size, whole, factor, int64(shift))
		}
	case constant && n > 1 && s.multiplyByShifts(a, uint64(n), size):
	case constant && fitsInt32(n):
		s.emit(instImm(regRM, asm.ImulImm, size, n), s.source(a), mach.Def(s.Result()))
	default:
		s.operation(asm.Imul, in)
	}
}

// addScaled emits dst = base + index*scale, and returns dst.
func (s *selector) addScaled(size asm.Size, dst, base, index mach.VReg, scale uint64) mach.VReg {
	in := inst(regRM, asm.Lea, size)
	in.Mem = mach.Mem{Kind: mach.InRegister, Indexed: true, Shift: uint8(bits.TrailingZeros64(scale))}
	s.Emit(in, mach.Def(dst), mach.Use(base), mach.Use(index))
	return dst
}

// multiplyByShifts emits a * n if two steps of one cycle each will do; imul takes three cycles.
func (s *selector) multiplyByShifts(a ir.Value, n uint64, size asm.Size) bool {
	isPower := func(n uint64) bool { return n&(n-1) == 0 }
	isLea := func(n uint64) bool { return n == 2 || n == 3 || n == 5 || n == 9 }
	times := func(dst, x mach.VReg, n uint64) mach.VReg {
		if isLea(n) {
			return s.addScaled(size, dst, x, x, n-1)
		}
		return s.update(asm.ShlImm, size, dst, x, int64(bits.TrailingZeros64(n)))
	}
	isStep := func(n uint64) bool { return isLea(n) || isPower(n) }

	t := s.IR.Type(a)
	if isStep(n) {
		times(s.Result(), s.Reg(a), n)
		return true
	}
	for _, factor := range [...]uint64{3, 5, 9} {
		if n%factor == 0 && isStep(n/factor) {
			times(s.Result(), times(s.Temp(t), s.Reg(a), factor), n/factor)
			return true
		}
	}
	for _, scale := range [...]uint64{1, 2, 4, 8} {
		if (n-1)%scale == 0 && (isLea((n-1)/scale) || isPower(n-1)) {
			s.addScaled(size, s.Result(), s.Reg(a), times(s.Temp(t), s.Reg(a), (n-1)/scale), scale)
			return true
		}
	}
	if isPower(n + 1) {
		s.binary(inst(regRegRM, asm.Sub, size), s.Result(), times(s.Temp(t), s.Reg(a), n+1), register(s.Reg(a)))
		return true
	}
	return false
}

func (s *selector) multiplyHigh(op asm.Op, in *ir.Inst) {
	a, b := s.ordered(in)
	if s.IR.Op(b) == ir.Const {
		a, b = b, a // rax is destroyed, and a constant is the cheaper to make again
	}
	code := inst(regRegRM, op, asm.Quad)
	code.Clobbers = abi.SetOf(rax)
	s.emit(code, s.source(b), mach.DefFixed(s.Result(), rdx), mach.UseFixed(s.Reg(a), rax))
}

func (s *selector) divide(in *ir.Inst, size asm.Size) {
	code := instImm(composite, seqDivide, size, divideUnsigned)
	if in.Op == ir.DivS || in.Op == ir.RemS {
		code.Imm = divideGuarded
		if n, ok := s.IR.IntValue(in.Args[1]); ok && n != -1 || s.IsNatural(in.Args[1]) {
			code.Imm = divideSigned
		}
	}
	quotient, remainder := s.Result(), s.Temp(in.Type)
	if in.Op == ir.RemS || in.Op == ir.RemU {
		quotient, remainder = remainder, quotient
	}
	s.Emit(code, mach.UseOrStack(s.Reg(in.Args[1])), mach.UseFixed(s.Reg(in.Args[0]), rax),
		mach.DefFixed(quotient, rax), mach.DefEarlyFixed(remainder, rdx))
}
