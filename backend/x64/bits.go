package x64

import (
	"math"

	"sx/backend/mach"
	"sx/backend/x64/asm"
	"sx/ir"
)

func (s *selector) logical(in *ir.Inst, size asm.Size) {
	a, b := s.ordered(in)
	n, constant := s.IR.IntValue(b)
	if constant && in.Op == ir.And {
		switch {
		case n == math.MaxUint8:
			s.extend(asm.Movzx8, asm.Long, a, asm.Byte)
			return
		case n == math.MaxUint16:
			s.extend(asm.Movzx16, asm.Long, a, asm.Word)
			return
		case n == math.MaxUint32:
			s.extend(asm.Mov, asm.Long, a, asm.Long)
			return
		case n == int64(uint32(n)):
			size, n = asm.Long, int64(int32(n)) // the upper half is cleared all the same
		}
	}
	if constant && fitsInt32(n) {
		s.update(arithmetic[in.Op].immediate, size, s.Result(), s.Reg(a), n)
	} else if !s.bitIdiom(in.Op, size, a, b) && !s.bitIdiom(in.Op, size, b, a) {
		s.operation(arithmetic[in.Op].toRegister, in)
	}
}

// bitIdiom emits a op b if one instruction does that and the work of b too.
func (s *selector) bitIdiom(op ir.Op, size asm.Size, a, b ir.Value) bool {
	changeBit := func(change asm.Op, mask ir.Value) bool {
		number, ok := s.matchBit(mask)
		if ok {
			s.Emit(inst(rmReg, change, size), mach.DefReuse(s.Result(), 1), s.use(a), s.use(number))
		}
		return ok
	}
	switch op {
	case ir.Or:
		return changeBit(asm.BtsTo, b)
	case ir.Xor:
		return changeBit(asm.BtcTo, b)
	}
	inverted, _, isNot := s.Match(b, ir.Not)
	if isNot && changeBit(asm.BtrTo, inverted) {
		return true
	}
	if !s.v3 {
		return false
	}
	if isNot {
		s.emit(inst(regRegRM, asm.Andn, size), s.source(a), mach.Def(s.Result()), s.use(inverted))
	} else if x, n, ok := s.MatchConstant(b, ir.Add); ok && x == a && n == -1 {
		s.unary(asm.Blsr, size, s.Result(), s.source(a))
	} else if x, _, ok := s.Match(b, ir.Neg); ok && x == a {
		s.unary(asm.Blsi, size, s.Result(), s.source(a))
	} else {
		return false
	}
	return true
}

// matchBit returns the count by which v shifts the constant 1.
func (s *selector) matchBit(v ir.Value) (number ir.Value, ok bool) {
	one, count, ok := s.Match(v, ir.Shl)
	if !ok || !s.IsConstant(one, 1) {
		return 0, false
	}
	return s.ShiftCount(count, s.IR.Type(v)), true
}

var shifts = [ir.OpCount]struct{ immediate, byCL, byAny asm.Op }{
	ir.Shl:  {asm.ShlImm, asm.ShlCL, asm.Shlx},
	ir.ShrS: {asm.SarImm, asm.SarCL, asm.Sarx},
	ir.ShrU: {asm.ShrImm, asm.ShrCL, asm.Shrx},
	ir.RotR: {asm.RorImm, asm.RorCL, asm.Invalid},
}

func (s *selector) shift(in *ir.Inst, size asm.Size) {
	forms, a, mask := &shifts[in.Op], in.Args[0], int64(in.Type.Bits()-1)
	if n, ok := s.IR.IntValue(in.Args[1]); ok {
		switch n &= mask; {
		case in.Op == ir.Shl && n == 1:
			s.multiplyByShifts(a, 2, size)
		case in.Op == ir.Shl && (n == 2 || n == 3):
			s.unary(asm.Lea, size, s.Result(), source{address: scaled(a, uint8(n))})
		case in.Op == ir.RotR && s.v3:
			s.emit(instImm(regRM, asm.Rorx, size, n), s.source(a), mach.Def(s.Result()))
		default:
			s.update(forms.immediate, size, s.Result(), s.Reg(a), n)
		}
		return
	}

	op, count := forms.byCL, s.ShiftCount(in.Args[1], in.Type)
	if s.v3 && forms.byAny != asm.Invalid {
		s.emit(inst(regRegRM, forms.byAny, size), s.source(a), mach.Def(s.Result()), s.use(count))
		return
	}
	if in.Op == ir.RotR {
		if x, _, ok := s.Match(count, ir.Neg); ok {
			op, count = asm.RolCL, x
		} else if width, x, ok := s.Match(count, ir.Sub); ok && s.IsConstant(width, mask+1) {
			op, count = asm.RolCL, x
		}
	}
	s.Emit(inst(regRM, op, size), mach.DefReuse(s.Result(), 1), s.use(a), mach.UseFixed(s.Reg(count), rcx))
}

// countBits relies, without V3, on bsf and bsr leaving their destination alone when the source is
// zero. A processor that lacks tzcnt runs it as bsf, and one that has it runs it faster.
func (s *selector) countBits(in *ir.Inst, size asm.Size) {
	x, width := spillable(s.Reg(in.Args[0])), int64(in.Type.Bits())
	direct := func(op asm.Op) { s.emit(inst(merging, op, size), x, mach.Def(s.Result())) }
	switch {
	case in.Op == ir.Popcnt:
		direct(asm.Popcnt)
	case in.Op == ir.Ctz && s.v3:
		direct(asm.Tzcnt)
	case in.Op == ir.Ctz:
		s.binary(inst(regRegRM, asm.Tzcnt, size), s.Result(), s.Constant(in.Type, width), x)
	case s.v3:
		direct(asm.Lzcnt)
	default:
		highest := s.binary(inst(regRegRM, asm.Bsr, size), s.Temp(in.Type), s.Constant(in.Type, 2*width-1), x)
		s.update(asm.XorImm, asm.Long, s.Result(), highest, width-1)
	}
}
