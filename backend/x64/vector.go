package x64

import (
	"math"

	"sx/backend/mach"
	"sx/backend/x64/asm"
	"sx/ir"
)

const none = asm.Invalid

// laneArithmetic holds the operations on integer vectors that are one instruction each.
var laneArithmetic = [ir.OpCount]byType{
	ir.Add:  forLanes(asm.Paddb, asm.Paddw, asm.Paddd, asm.Paddq),
	ir.Sub:  forLanes(asm.Psubb, asm.Psubw, asm.Psubd, asm.Psubq),
	ir.Mul:  forLanes(none, asm.Pmullw, asm.Pmulld, none),
	ir.And:  forLanes(asm.Pand, asm.Pand, asm.Pand, asm.Pand),
	ir.Or:   forLanes(asm.Por, asm.Por, asm.Por, asm.Por),
	ir.Xor:  forLanes(asm.Pxor, asm.Pxor, asm.Pxor, asm.Pxor),
	ir.MinS: forLanes(asm.Pminsb, asm.Pminsw, asm.Pminsd, none),
	ir.MinU: forLanes(asm.Pminub, asm.Pminuw, asm.Pminud, none),
	ir.MaxS: forLanes(asm.Pmaxsb, asm.Pmaxsw, asm.Pmaxsd, none),
	ir.MaxU: forLanes(asm.Pmaxub, asm.Pmaxuw, asm.Pmaxud, none),
	ir.Eq:   forLanes(asm.Pcmpeqb, asm.Pcmpeqw, asm.Pcmpeqd, asm.Pcmpeqq),
}

var laneShifts = [ir.OpCount]struct{ immediate, variable byType }{
	ir.Shl:  {forLanes(none, asm.PsllwImm, asm.PslldImm, asm.PsllqImm), forLanes(none, asm.Psllw, asm.Pslld, asm.Psllq)},
	ir.ShrU: {forLanes(none, asm.PsrlwImm, asm.PsrldImm, asm.PsrlqImm), forLanes(none, asm.Psrlw, asm.Psrld, asm.Psrlq)},
	ir.ShrS: {forLanes(none, asm.PsrawImm, asm.PsradImm, none), forLanes(none, asm.Psraw, asm.Psrad, none)},
}

var (
	greater   = forLanes(asm.Pcmpgtb, asm.Pcmpgtw, asm.Pcmpgtd, asm.Pcmpgtq)
	broadcast = forLanes(asm.Pbroadcastb, asm.Pbroadcastw, asm.Pbroadcastd, asm.Pbroadcastq)
	insert    = forLanes(asm.Pinsrb, asm.Pinsrw, asm.Pinsrd, asm.Pinsrd)
	extract   = forLanes(asm.PextrbTo, asm.PextrwTo, asm.PextrdTo, asm.PextrdTo)

	// These go by the type of the result.
	widenSigned    = forLanes(none, asm.Pmovsxbw, asm.Pmovsxwd, asm.Pmovsxdq)
	widenUnsigned  = forLanes(none, asm.Pmovzxbw, asm.Pmovzxwd, asm.Pmovzxdq)
	interleaveHigh = forLanes(none, asm.Punpckhbw, asm.Punpckhwd, asm.Punpckhdq)
	packUnsigned   = forLanes(asm.Packuswb, asm.Packusdw, none, none)
)

// pick returns the immediate by which a shuffle takes four lanes.
func pick(a, b, c, d int64) int64 { return a | b<<2 | c<<4 | d<<6 }

func (s *selector) vector(in *ir.Inst) {
	x, t := in.Args[0], in.Type
	switch in.Op {
	case ir.Neg:
		s.packed(laneArithmetic[ir.Sub][t], s.Result(), s.zeros(), s.source(x))
	case ir.Not:
		s.invert(s.Reg(x))
	case ir.And:
		s.andLanes(in)
	case ir.Shl, ir.ShrS, ir.ShrU:
		s.shiftLanes(in)
	case ir.Splat:
		s.splat(x, t)
	case ir.Extract:
		s.extract(x, in.Aux)
	case ir.Insert:
		s.insert(in)
	case ir.Shuffle:
		s.shuffle(x, in.Args[1])
	case ir.WidenLowS:
		s.unary(widenSigned[t], 0, s.Result(), s.source(x))
	case ir.WidenLowU:
		s.unary(widenUnsigned[t], 0, s.Result(), s.source(x))
	case ir.WidenHighS:
		high := s.permute(s.Temp(t), s.source(x), pick(2, 3, 2, 3))
		s.unary(widenSigned[t], 0, s.Result(), register(high))
	case ir.WidenHighU:
		s.packed(interleaveHigh[t], s.Result(), s.Reg(x), spillable(s.zeros()))
	case ir.Narrow:
		s.narrow(x, in.Args[1], t)
	default:
		if laneArithmetic[in.Op][t] == none {
			s.Unexpected()
		}
		s.operation(laneArithmetic[in.Op][t], in)
	}
}

// packed emits dst = a op b in vector registers, and returns dst.
func (s *selector) packed(op asm.Op, dst, a mach.VReg, b source) mach.VReg {
	return s.binary(inst(regRegRM, op, 0), dst, a, b)
}

// permute emits dst = the 32-bit lanes of x that lanes picks, and returns dst.
func (s *selector) permute(dst mach.VReg, x source, lanes int64) mach.VReg {
	s.emit(instImm(regRM, asm.Pshufd, 0, lanes), x, mach.Def(dst))
	return dst
}

func (s *selector) zeros() mach.VReg { return s.VectorConstant(ir.I8x16, [ir.VectorSize]byte{}) }

// invert emits the root as ^x.
func (s *selector) invert(x mach.VReg) {
	s.packed(asm.Pxor, s.Result(), x, s.repeated(math.MaxUint8, ir.I8x16))
}

func (s *selector) andLanes(in *ir.Inst) {
	for i := range 2 {
		if x, _, ok := s.Match(in.Args[i], ir.Not); ok {
			s.packed(asm.Pandn, s.Result(), s.Reg(x), s.source(in.Args[1-i]))
			return
		}
	}
	s.operation(asm.Pand, in)
}

// compareVectors makes every comparison of integers from "equal" and a signed "greater".
func (s *selector) compareVectors(in *ir.Inst) {
	a, b, t := in.Args[0], in.Args[1], in.Type
	equal := laneArithmetic[ir.Eq][t]
	atMost := func(dst mach.VReg, a, b ir.Value) mach.VReg {
		least := s.packed(laneArithmetic[ir.MinU][t], s.Temp(t), s.Reg(a), s.source(b))
		return s.packed(equal, dst, least, register(s.Reg(a)))
	}
	switch in.Op {
	case ir.Eq:
		s.operation(equal, in)
	case ir.Ne:
		s.invert(s.packed(equal, s.Temp(t), s.Reg(a), s.source(b)))
	case ir.LtS:
		s.packed(greater[t], s.Result(), s.Reg(b), s.source(a))
	case ir.LeS:
		s.invert(s.packed(greater[t], s.Temp(t), s.Reg(a), s.source(b)))
	case ir.LeU:
		atMost(s.Result(), a, b)
	case ir.LtU:
		s.invert(atMost(s.Temp(t), b, a))
	default:
		s.floatMask(in, s.Result())
	}
}

func (s *selector) shiftLanes(in *ir.Inst) {
	forms, t, x := &laneShifts[in.Op], in.Type, s.Reg(in.Args[0])
	mask := int64(t.Bits() - 1)
	if n, ok := s.IR.IntValue(in.Args[1]); ok {
		s.update(forms.immediate[t], 0, s.Result(), x, n&mask)
		return
	}
	count := s.update(asm.AndImm, asm.Long, s.Temp(ir.I32), s.Reg(in.Args[1]), mask)
	s.packed(forms.variable[t], s.Result(), x, register(s.unary(asm.Movd, asm.Long, s.Temp(t), register(count))))
}

func (s *selector) splat(x ir.Value, t ir.Type) {
	if s.v3 && s.canFoldLoad(x) {
		s.unary(broadcast[t.Mask()], 0, s.Result(), s.source(x))
		return
	}
	var low mach.VReg
	if t.Lane().IsFloat() {
		low = s.Reg(x)
	} else {
		low = s.unary(asm.Movd, sizeOf(t.Lane()), s.Temp(t), s.source(x))
	}
	switch {
	case t.LaneSize() == 8:
		s.permute(s.Result(), register(low), pick(0, 1, 0, 1))
	case t.LaneSize() == 4:
		s.permute(s.Result(), register(low), 0)
	case s.v3:
		s.unary(broadcast[t], 0, s.Result(), register(low))
	case t == ir.I16x8:
		s.permute(s.Result(), register(s.unary(asm.Pshuflw, 0, s.Temp(t), register(low))), 0)
	default:
		s.packed(asm.Pshufb, s.Result(), low, spillable(s.zeros()))
	}
}

func (s *selector) extract(x ir.Value, lane int64) {
	switch t, result := s.IR.Type(x), mach.Def(s.Result()); {
	case t.Lane().IsFloat() && lane == 0:
		s.Emit(inst(composite, seqCopy, 0), result, s.use(x))
	case t == ir.F32x4:
		s.permute(s.Result(), s.source(x), pick(lane, lane, lane, lane))
	case t == ir.F64x2:
		s.permute(s.Result(), s.source(x), pick(2, 3, 2, 3))
	case t.LaneSize() >= 4 && lane == 0:
		s.Emit(inst(rmReg, asm.MovdTo, sizeOf(t)), result, s.use(x))
	default:
		s.Emit(instImm(rmReg, extract[t], sizeOf(t), lane), result, s.use(x))
	}
}

func (s *selector) insert(in *ir.Inst) {
	vector, x, lane := s.Reg(in.Args[0]), in.Args[1], in.Aux
	switch {
	case in.Type == ir.F32x4:
		s.binary(instImm(regRegRM, asm.Insertps, 0, lane<<4), s.Result(), vector, s.source(x))
	case in.Type == ir.F64x2 && lane == 0:
		s.binary(instImm(regRegRM, asm.Shufps, 0, pick(0, 1, 2, 3)), s.Result(), s.Reg(x), spillable(vector))
	case in.Type == ir.F64x2:
		s.packed(asm.Movlhps, s.Result(), vector, register(s.Reg(x)))
	default:
		s.binary(instImm(regRegRM, insert[in.Type], sizeOf(in.Type), lane), s.Result(), vector, s.source(x))
	}
}

// shuffle needs no table in memory if whole 32-bit lanes move.
func (s *selector) shuffle(x, table ir.Value) {
	bytes := s.IR.Vector(table)
	for i, from := range bytes {
		if from != bytes[i&^3]&^3+byte(i&3) {
			s.packed(asm.Pshufb, s.Result(), s.Reg(x), spillable(s.Reg(table)))
			return
		}
	}
	lane := func(i int) int64 { return int64(bytes[4*i] / 4) }
	s.permute(s.Result(), s.source(x), pick(lane(0), lane(1), lane(2), lane(3)))
}

// narrow clears the upper half of each lane first, since the instructions that pack also saturate.
func (s *selector) narrow(a, b ir.Value, t ir.Type) {
	if t == ir.I32x4 {
		s.binary(instImm(regRegRM, asm.Shufps, 0, pick(0, 2, 0, 2)), s.Result(), s.Reg(a), s.source(b))
		return
	}
	mask := s.repeated(1<<t.Bits()-1, s.IR.Type(a))
	first := s.packed(asm.Pand, s.Temp(t), s.Reg(a), mask)
	second := s.packed(asm.Pand, s.Temp(t), s.Reg(b), mask)
	s.packed(packUnsigned[t], s.Result(), first, register(second))
}
