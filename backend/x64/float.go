package x64

import (
	"encoding/binary"

	"sx/backend/mach"
	"sx/backend/x64/asm"
	"sx/ir"
)

var (
	floatArithmetic = [ir.OpCount]byType{
		ir.FAdd: forFloats(asm.Addss, asm.Addsd, asm.Addps, asm.Addpd),
		ir.FSub: forFloats(asm.Subss, asm.Subsd, asm.Subps, asm.Subpd),
		ir.FMul: forFloats(asm.Mulss, asm.Mulsd, asm.Mulps, asm.Mulpd),
		ir.FDiv: forFloats(asm.Divss, asm.Divsd, asm.Divps, asm.Divpd),
	}
	squareRoot = forFloats(asm.Sqrtss, asm.Sqrtsd, asm.Sqrtps, asm.Sqrtpd)
	round      = forFloats(asm.Roundss, asm.Roundsd, asm.Roundps, asm.Roundpd)
	minimum    = forFloats(asm.Minss, asm.Minsd, asm.Minps, asm.Minpd)
	maximum    = forFloats(asm.Maxss, asm.Maxsd, asm.Maxps, asm.Maxpd)
	floatMasks = forFloats(asm.Cmpss, asm.Cmpsd, asm.Cmpps, asm.Cmppd)

	// These are the immediates of round, with the bit that silences "inexact", and of floatMasks.
	roundingModes   = [ir.OpCount]uint8{ir.FNearest: 8, ir.FFloor: 9, ir.FCeil: 10, ir.FTrunc: 11}
	floatPredicates = [ir.OpCount]uint8{ir.FEq: 0, ir.FLt: 1, ir.FLe: 2, ir.FNe: 4}
)

// float emits arithmetic on floats or on vectors of them.
func (s *selector) float(in *ir.Inst) {
	x, sign := in.Args[0], uint64(1)<<(in.Type.Bits()-1)
	shape := merging
	if in.Type.IsVector() {
		shape = regRM
	}
	switch in.Op {
	case ir.FNeg:
		s.packed(asm.Xorps, s.Result(), s.Reg(x), s.repeated(sign, in.Type))
	case ir.FAbs:
		s.packed(asm.Andps, s.Result(), s.Reg(x), s.repeated(sign-1, in.Type))
	case ir.FSqrt:
		s.emit(inst(shape, squareRoot[in.Type], 0), s.source(x), mach.Def(s.Result()))
	case ir.FFloor, ir.FCeil, ir.FTrunc, ir.FNearest:
		s.emit(instImm(shape, round[in.Type], 0, int64(roundingModes[in.Op])), s.source(x), mach.Def(s.Result()))
	default:
		s.operation(floatArithmetic[in.Op][in.Type], in)
	}
}

// repeated returns the vector constant that has the given bits in each lane of the size of t's.
func (s *selector) repeated(bits uint64, t ir.Type) source {
	var lane [8]byte
	binary.LittleEndian.PutUint64(lane[:], bits)
	var bytes [ir.VectorSize]byte
	for i := range bytes {
		bytes[i] = lane[i%t.LaneSize()]
	}
	return spillable(s.VectorConstant(ir.I8x16, bytes))
}

// floatMask emits a comparison of floats that sets all the bits of a lane or none, and returns dst.
func (s *selector) floatMask(in *ir.Inst, dst mach.VReg) mach.VReg {
	a, b := s.ordered(in)
	code := instImm(regRegRM, floatMasks[s.IR.Type(a)], 0, int64(floatPredicates[in.Op]))
	code.Commutes = in.Op.IsCommutative()
	return s.binary(code, dst, s.Reg(a), s.source(b))
}

// chooseByMask emits a Select of floats or vectors that needs no flags, if it is one.
func (s *selector) chooseByMask(in *ir.Inst) bool {
	cond, yes, no := s.Inst(in.Args[0]), in.Args[1], in.Args[2]
	switch {
	// min and max give their second operand unless the first is strictly beyond it, NaN or not.
	case cond.Op == ir.FLt && cond.Args[0] == yes && cond.Args[1] == no:
		s.packed(minimum[in.Type], s.Result(), s.Reg(yes), s.source(no))
	case cond.Op == ir.FLt && cond.Args[0] == no && cond.Args[1] == yes:
		s.packed(maximum[in.Type], s.Result(), s.Reg(yes), s.source(no))
	case cond.Type.IsVector():
		s.blend(s.Reg(in.Args[0]), s.Reg(yes), s.Reg(no))
	case s.canRepeat(in.Args[0]) && in.Type.IsFloat() && s.IR.Type(cond.Args[0]) == in.Type:
		s.blend(s.floatMask(cond, s.Temp(in.Type)), s.Reg(yes), s.Reg(no))
	default:
		return false
	}
	return true
}

// blend emits the root as yes where mask has ones, and no elsewhere.
func (s *selector) blend(mask, yes, no mach.VReg) {
	if s.v3 {
		s.Emit(inst(regRegRM, asm.Blendv, 0), mach.Def(s.Result()), mach.Use(no), mach.Use(yes), mach.Use(mask))
		return
	}
	t := s.IR.Type(s.Root)
	kept := s.packed(asm.Andps, s.Temp(t), yes, register(mask))
	others := s.packed(asm.Andnps, s.Temp(t), mask, register(no))
	s.packed(asm.Orps, s.Result(), others, register(kept))
}
