package arm64

import (
	"sx/backend/arm64/asm"
	"sx/ir"
)

// The conversions to integers saturate, and give 0 for a NaN, just as the IR's do.
var conversions = [ir.OpCount]asm.Inst{ir.SToF: asm.Scvtf, ir.UToF: asm.Ucvtf, ir.FToS: asm.Fcvtzs, ir.FToU: asm.Fcvtzu}

func (s *selector) convert(in *ir.Inst) {
	x := in.Args[0]
	from64, to64 := is64(s.IR.Type(x)), is64(in.Type)
	switch in.Op {
	case ir.Sext8:
		s.signExtend(x, 8, in.Type)
	case ir.Sext16:
		s.signExtend(x, 16, in.Type)
	case ir.Sext:
		s.signExtend(x, 32, in.Type)
	case ir.Zext:
		if s.ClearsUpperHalf(x) {
			s.Alias(s.Reg(x))
		} else {
			s.define(asm.Orr, zero, s.Reg(x))
		}
	case ir.Wrap:
		s.Alias(s.Reg(x))
	case ir.SToF, ir.UToF:
		if in.Type.IsVector() {
			s.direct(asm.VScvtf, in)
		} else {
			s.direct(conversions[in.Op].Wide(from64).Double(to64), in)
		}
	case ir.FToS, ir.FToU:
		s.direct(conversions[in.Op].Wide(to64).Double(from64), in)
	case ir.FConv:
		if to64 {
			s.direct(asm.FcvtDFromS, in)
		} else {
			s.direct(asm.FcvtSFromD, in)
		}
	case ir.Bitcast:
		s.bitcast(in)
	default:
		s.Unexpected()
	}
}

func (s *selector) bitcast(in *ir.Inst) {
	x, wide := in.Args[0], is64(in.Type)
	switch {
	case in.Type.IsVector():
		s.Alias(s.Reg(x))
	case s.IR.Op(x) == ir.Load && s.Foldable(x):
		load, _ := accesses(in.Type)
		s.load(load, s.Inst(x))
	case in.Type.IsFloat():
		s.direct(asm.FmovToFloat.Wide(wide).Double(wide), in)
	default:
		s.direct(asm.FmovToGeneral.Wide(wide).Double(wide), in)
	}
}

// signedLoads lists, by size in bytes, the loads that sign-extend to 32 bits and to 64.
var signedLoads = [...][2]asm.Access{1: {asm.LdrsbW, asm.LdrsbX}, 2: {asm.LdrshW, asm.LdrshX}, 4: {1: asm.Ldrsw}}

// signExtend emits the root as the low size bits of x, sign-extended to t.
func (s *selector) signExtend(x ir.Value, size int, t ir.Type) {
	in := s.Inst(x)
	if size == 32 && s.extendsForFree(x) {
		s.Alias(s.Reg(x))
		return
	}
	if in.Op.IsLoad() && s.Foldable(x) {
		if loaded := loadFor(in).Size(); 8*loaded >= size || in.Op == ir.Load8S || in.Op == ir.Load16S {
			s.load(signedLoads[min(loaded, size/8)][t.Bits()/64], in)
			return
		}
	}
	if narrow, extension, ok := s.extended(x); ok && extension.Signed() {
		x, size = narrow, min(size, extension.Bits())
	}
	s.define(fieldMove(true, t).FieldFrom(0, size), s.Reg(x))
}

// extendsForFree reports whether a Sext of x needs no instruction of its own.
func (s *selector) extendsForFree(x ir.Value) bool {
	return s.IsNatural(x) || s.LoadsWithSign(x)
}
