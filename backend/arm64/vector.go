package arm64

import (
	"sx/backend/arm64/asm"
	"sx/backend/mach"
	"sx/ir"
)

var (
	laneOps = [ir.OpCount]asm.Inst{
		ir.Add: asm.VAdd, ir.Sub: asm.VSub, ir.Mul: asm.VMul, ir.Neg: asm.VNeg, ir.Narrow: asm.VUzp1,
		ir.MinS: asm.VSmin, ir.MinU: asm.VUmin, ir.MaxS: asm.VSmax, ir.MaxU: asm.VUmax,
	}
	byteOps = [ir.OpCount]asm.Inst{
		ir.And: asm.VAnd, ir.Or: asm.VOrr, ir.Xor: asm.VEor, ir.Not: asm.VNot, ir.Shuffle: asm.VTbl,
	}
	widenings = [ir.OpCount]asm.Inst{
		ir.WidenLowS: asm.VSshll, ir.WidenLowU: asm.VUshll, ir.WidenHighS: asm.VSshll2, ir.WidenHighU: asm.VUshll2,
	}
	// The machine asks "greater", so these take the operands in reverse; Ne is Eq inverted.
	laneComparisons = [ir.OpCount]asm.Inst{
		ir.Eq: asm.VCmeq, ir.Ne: asm.VCmeq, ir.LtS: asm.VCmgt, ir.LeS: asm.VCmge, ir.LtU: asm.VCmhi, ir.LeU: asm.VCmhs,
		ir.FEq: asm.VFcmeq, ir.FNe: asm.VFcmeq, ir.FLt: asm.VFcmgt, ir.FLe: asm.VFcmge,
	}
)

func (s *selector) vector(in *ir.Inst) {
	a, b, size := in.Args[0], in.Args[1], in.Type.LaneSize()
	switch op := in.Op; {
	case s.fuseLanes(in):
	case laneOps[op] != 0:
		s.direct(laneOps[op].Lanes(size), in)
	case byteOps[op] != 0:
		s.direct(byteOps[op], in)
	case widenings[op] != 0:
		s.direct(widenings[op].Left(size/2, 0), in)
	case op.IsComparison():
		s.compareLanes(in)
	case op == ir.Shl, op == ir.ShrS, op == ir.ShrU:
		s.shiftLanes(in)
	case op == ir.Select:
		s.Emit(mach.Inst{Op: opBlend}, mach.Def(s.Result()), mach.Use(s.Reg(a)), mach.Use(s.Reg(b)), mach.Use(s.Reg(in.Args[2])))
	case op == ir.Splat:
		s.splat(a, size)
	case op == ir.Extract:
		s.extract(in)
	case op == ir.Insert && s.IR.Type(b).IsFloat():
		s.defineOver(asm.InsScalar.Lane(size, int(in.Aux)), s.Reg(a), s.Reg(b))
	case op == ir.Insert:
		s.defineOver(asm.InsGeneral.Lane(size, int(in.Aux)), s.Reg(a), s.Reg(b))
	default:
		s.Unexpected()
	}
}

// fuseLanes emits the root together with one of its operands, if one instruction does both.
func (s *selector) fuseLanes(in *ir.Inst) bool {
	a, b := in.Args[0], in.Args[1]
	for range 2 {
		if x, y, ok := s.Match(b, ir.Mul); ok && in.Op == ir.Add {
			s.defineOver(asm.VMla.Lanes(in.Type.LaneSize()), s.Reg(a), s.Reg(x), s.Reg(y))
			return true
		}
		if x, _, ok := s.Match(b, ir.Not); ok && in.Op == ir.And {
			s.define(asm.VBic, s.Reg(a), s.Reg(x))
			return true
		}
		a, b = b, a
	}
	return false
}

func (s *selector) compareLanes(in *ir.Inst) {
	a, b, t := s.Reg(in.Args[0]), s.Reg(in.Args[1]), s.IR.Type(in.Args[0])
	code := laneComparisons[in.Op].Lanes(t.LaneSize())
	if t.Lane().IsFloat() {
		code = laneComparisons[in.Op].Double(is64(t))
	}
	if in.Op == ir.Ne || in.Op == ir.FNe {
		s.define(asm.VNot, s.compute(code, s.Temp(in.Type), b, a))
	} else {
		s.define(code, b, a)
	}
}

func (s *selector) shiftLanes(in *ir.Inst) {
	x, size, mask := s.Reg(in.Args[0]), in.Type.LaneSize(), int64(in.Type.Bits()-1)
	n, constant := s.IR.IntValue(in.Args[1])
	switch count := int(n & mask); {
	case constant && count == 0:
		s.Alias(x)
	case constant && in.Op == ir.Shl:
		s.define(asm.VShl.Left(size, count), x)
	case constant && in.Op == ir.ShrS:
		s.define(asm.VSshr.Right(size, count), x)
	case constant:
		s.define(asm.VUshr.Right(size, count), x)
	default:
		// Each lane takes a signed count from its lowest byte, and a negative one shifts right.
		left := s.compute(fitting(asm.And.Bitmask(mask)), s.Temp(ir.I32), s.Reg(in.Args[1]))
		if in.Op != ir.Shl {
			left = s.compute(asm.Sub, s.Temp(ir.I32), zero, left)
		}
		code := asm.VUshl
		if in.Op == ir.ShrS {
			code = asm.VSshl
		}
		s.define(code.Lanes(size), x, s.compute(asm.DupGeneral.Lane(1, 0), s.Temp(ir.I8x16), left))
	}
}

func (s *selector) splat(v ir.Value, size int) {
	if from, _, ok := s.Match(v, ir.Extract); ok && s.IR.Type(from).LaneSize() == size {
		s.define(asm.DupLane.Lane(size, int(s.Inst(v).Aux)), s.Reg(from))
	} else if s.IR.Type(v).IsFloat() {
		s.define(asm.DupLane.Lane(size, 0), s.Reg(v))
	} else {
		s.define(asm.DupGeneral.Lane(size, 0), s.Reg(v))
	}
}

func (s *selector) extract(in *ir.Inst) {
	code := asm.UmovW
	if in.Type.IsFloat() {
		code = asm.DupScalar
	} else if in.Type == ir.I64 {
		code = asm.UmovX
	}
	s.direct(code.Lane(s.IR.Type(in.Args[0]).LaneSize(), int(in.Aux)), in)
}
