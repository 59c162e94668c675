package arm64

import (
	"sx/backend/arm64/asm"
	"sx/backend/mach"
	"sx/ir"
)

// selector chooses the instructions for one value of the IR, the root.
type selector struct{ *mach.Selector }

func (s *selector) selectRoot() {
	switch in := s.Inst(s.Root); {
	case in.Op.IsLoad() && s.LoadsWithSign(s.Root):
		s.load(signedLoads[loadFor(in).Size()][1], in)
	case in.Op.IsLoad():
		s.load(loadFor(in), in)
	case in.Op.IsStore():
		s.store(in)
	case in.Op == ir.Branch:
		s.branch(in.Args[0])
	case in.Op == ir.Table:
		s.table(in.Args[0])
	case ir.FAdd <= in.Op && in.Op <= ir.FNearest:
		s.float(in)
	case ir.Sext8 <= in.Op && in.Op <= ir.Bitcast:
		s.convert(in)
	case in.Type.IsVector() || in.Op == ir.Extract:
		s.vector(in)
	case in.Op == ir.Select:
		s.choose(in)
	case in.Op.IsComparison():
		s.setIf(s.test(s.Root, 0))
	default:
		s.integer(in)
	}
}

// Two numbers that no virtual register has stand for fields that take none.
const (
	none mach.VReg = 0     // the instruction has no such field
	zero           = ^none // the field names the zero register
)

// emit adds an instruction whose fields D, N, M and A take regs in that order, and which writes D.
func (s *selector) emit(op mach.Op, code asm.Inst, regs ...mach.VReg) {
	var operands [4]mach.Operand
	in, count := mach.Inst{Op: op}, 0
	for field, r := range regs {
		switch r {
		case none:
		case zero:
			code = code.With(asm.Field(field), asm.ZR)
		default:
			if operands[count] = mach.Use(r); asm.Field(field) == asm.D && op != opBranch {
				operands[count] = mach.Def(r)
			}
			in.Cond |= 1 << field
			count++
		}
	}
	in.Imm = int64(code)
	s.Emit(in, operands[:count]...)
}

// compute emits an instruction that reads its sources from N, M and A, and returns its result, dst.
func (s *selector) compute(code asm.Inst, dst mach.VReg, sources ...mach.VReg) mach.VReg {
	regs := [4]mach.VReg{dst}
	s.emit(opPlain, code, regs[:1+copy(regs[1:], sources)]...)
	return dst
}

// define is compute for the root.
func (s *selector) define(code asm.Inst, sources ...mach.VReg) {
	s.compute(code, s.Result(), sources...)
}

// defineOver is define for an instruction that changes D, which must start out as old.
func (s *selector) defineOver(code asm.Inst, old mach.VReg, sources ...mach.VReg) {
	operands := [4]mach.Operand{mach.DefReuse(s.Result(), 1+len(sources))}
	for i, source := range sources {
		operands[1+i] = mach.Use(source)
	}
	operands[1+len(sources)] = mach.Use(old)
	s.Emit(mach.Inst{Op: opPlain, Cond: 2<<len(sources) - 1, Imm: int64(code)}, operands[:2+len(sources)]...)
}

// direct emits the root as one instruction on the registers of its operands.
func (s *selector) direct(code asm.Inst, in *ir.Inst) {
	if in.Op.Arity() == 1 {
		s.define(code, s.Reg(in.Args[0]))
	} else {
		s.define(code, s.Reg(in.Args[0]), s.Reg(in.Args[1]))
	}
}

// regOrZero is Reg for a field in which number 31 is the zero register.
func (s *selector) regOrZero(v ir.Value) mach.VReg {
	if s.IsConstant(v, 0) {
		return zero
	}
	return s.Reg(v)
}

// isNear reports whether the operands of v are at hand, so that the root may repeat its work.
// A value from another block may have been hoisted out of a loop.
func (s *selector) isNear(v ir.Value) bool { return s.Inst(v).Block == s.Inst(s.Root).Block }

// matchNot returns x if v is its complement.
func (s *selector) matchNot(v ir.Value) (x ir.Value, ok bool) {
	if x, _, ok := s.Match(v, ir.Not); ok {
		return x, true
	}
	x, n, ok := s.MatchConstant(v, ir.Xor)
	return x, ok && n == -1
}

// ordered returns the operands of a binary operation, with a constant second if it may be.
func (s *selector) ordered(in *ir.Inst) (a, b ir.Value) {
	if a, b = in.Args[0], in.Args[1]; in.Op.IsCommutative() && s.IR.Op(a) == ir.Const {
		return b, a
	}
	return a, b
}
