package x64

import (
	"sx/backend/mach"
	"sx/backend/x64/asm"
	"sx/ir"
)

var (
	fromInteger = byType{ir.F32: asm.Cvtsi2ss, ir.F64: asm.Cvtsi2sd}
	toInteger   = byType{ir.F32: asm.Cvttss2si, ir.F64: asm.Cvttsd2si}
	toPrecision = byType{ir.F32: asm.Cvtsd2ss, ir.F64: asm.Cvtss2sd}
)

func (s *selector) convert(in *ir.Inst) {
	x, size := in.Args[0], sizeOf(in.Type)
	switch in.Op {
	case ir.Sext8, ir.Sext16:
		s.extendNarrow(in, size)
	case ir.Sext:
		s.signExtend(x)
	case ir.Zext:
		s.zeroExtend(x)
	case ir.Wrap:
		s.Alias(s.Reg(x))
	case ir.SToF, ir.UToF:
		s.toFloat(in)
	case ir.FToS, ir.FToU:
		s.fromFloat(in)
	case ir.FConv:
		s.emit(inst(merging, toPrecision[in.Type], 0), s.source(x), mach.Def(s.Result()))
	case ir.Bitcast:
		if in.Type.IsVector() {
			s.Alias(s.Reg(x))
		} else if s.canFoldLoad(x) {
			load, _ := moves(in.Type)
			s.unary(load, size, s.Result(), s.source(x))
		} else if in.Type.IsFloat() {
			s.unary(asm.Movd, size, s.Result(), s.source(x))
		} else {
			s.Emit(inst(rmReg, asm.MovdTo, size), mach.Def(s.Result()), s.use(x))
		}
	default:
		s.Unexpected()
	}
}

func (s *selector) extendNarrow(in *ir.Inst, size asm.Size) {
	if in.Op == ir.Sext8 {
		s.extend(asm.Movsx8, size, in.Args[0], asm.Byte)
	} else {
		s.extend(asm.Movsx16, size, in.Args[0], asm.Word)
	}
}

// extend emits the root as op, which reads only the low bytes of x.
func (s *selector) extend(op asm.Op, size asm.Size, x ir.Value, low asm.Size) {
	x = s.LowBytes(x, int(low))
	if s.IR.Op(x).IsLoad() && s.Foldable(x) && s.accessSize(x) >= low {
		s.unary(op, size, s.Result(), s.memory(s.Inst(x)))
	} else {
		s.unary(op, size, s.Result(), spillable(s.Reg(x)))
	}
}

func (s *selector) signExtend(x ir.Value) {
	switch in := s.Inst(x); {
	case s.IsNatural(x):
		s.zeroExtend(x)
	case s.LoadsWithSign(x):
		s.Alias(s.Reg(x))
	case (in.Op == ir.Sext8 || in.Op == ir.Sext16) && s.Foldable(x):
		s.extendNarrow(in, asm.Quad)
	default:
		s.extend(asm.Movsx32, asm.Quad, x, asm.Long)
	}
}

func (s *selector) zeroExtend(x ir.Value) {
	if s.ClearsUpperHalf(x) {
		s.Alias(s.Reg(x))
	} else {
		s.extend(asm.Mov, asm.Long, x, asm.Long)
	}
}

// zeroExtended returns a register that holds the I32 x as an I64.
func (s *selector) zeroExtended(x ir.Value) mach.VReg {
	if s.ClearsUpperHalf(x) {
		return s.Reg(x)
	}
	return s.unary(asm.Mov, asm.Long, s.Temp(ir.I64), spillable(s.Reg(x)))
}

func (s *selector) toFloat(in *ir.Inst) {
	x, result := in.Args[0], mach.Def(s.Result())
	switch from := s.IR.Type(x); {
	case in.Type.IsVector():
		s.unary(asm.Cvtdq2ps, 0, s.Result(), s.source(x))
	case in.Op == ir.SToF || s.IsNatural(x):
		s.emit(inst(merging, fromInteger[in.Type], sizeOf(from)), s.source(x), result)
	case from == ir.I32:
		s.emit(inst(merging, fromInteger[in.Type], asm.Quad), register(s.zeroExtended(x)), result)
	default:
		code := inst(composite, seqUnsignedToF, asm.Quad)
		code.Type = in.Type
		s.Emit(code, result, s.use(x), mach.DefEarly(s.Temp(from)), mach.DefEarly(s.Temp(from)))
	}
}

func (s *selector) fromFloat(in *ir.Inst) {
	x, op := in.Args[0], seqToSigned
	if in.Op == ir.FToU {
		op = seqToUnsigned
	}
	code := inst(composite, op, sizeOf(in.Type))
	code.Type = s.IR.Type(x)
	if in.Op == ir.FToU && in.Type == ir.I64 {
		s.Emit(code, mach.Def(s.Result()), s.use(x), mach.DefEarly(s.Temp(code.Type)))
	} else {
		s.Emit(code, mach.Def(s.Result()), s.use(x))
	}
}
