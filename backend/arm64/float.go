package arm64

import (
	"sx/backend/arm64/asm"
	"sx/ir"
)

// A product is never fused with a sum: that rounds once, and the IR rounds twice.
var floatOps = [ir.OpCount]struct{ scalar, vector asm.Inst }{
	ir.FAdd:     {asm.Fadd, asm.VFadd},
	ir.FSub:     {asm.Fsub, asm.VFsub},
	ir.FMul:     {asm.Fmul, asm.VFmul},
	ir.FDiv:     {asm.Fdiv, asm.VFdiv},
	ir.FNeg:     {asm.Fneg, asm.VFneg},
	ir.FAbs:     {asm.Fabs, asm.VFabs},
	ir.FSqrt:    {asm.Fsqrt, asm.VFsqrt},
	ir.FFloor:   {asm.Frintm, asm.VFrintm},
	ir.FCeil:    {asm.Frintp, asm.VFrintp},
	ir.FTrunc:   {asm.Frintz, asm.VFrintz},
	ir.FNearest: {asm.Frintn, asm.VFrintn},
}

func (s *selector) float(in *ir.Inst) {
	code := floatOps[in.Op].scalar
	if in.Type.IsVector() {
		code = floatOps[in.Op].vector
	} else if _, _, product := s.Match(in.Args[0], ir.FMul); product && in.Op == ir.FNeg {
		code, in = asm.Fnmul, s.Inst(in.Args[0])
	} else if _, _, difference := s.Match(in.Args[0], ir.FSub); difference && in.Op == ir.FAbs {
		code, in = asm.Fabd, s.Inst(in.Args[0])
	}
	s.direct(code.Double(is64(in.Type)), in)
}
