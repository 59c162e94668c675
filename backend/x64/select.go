package x64

import (
	"sx/backend/abi"
	"sx/backend/mach"
	"sx/backend/x64/asm"
	"sx/ir"
)

// selector chooses the instructions for one value of the IR, the root. Between an instruction that
// sets the flags and one that reads them it emits nothing; the encoder relies on that.
type selector struct {
	*mach.Selector
	v3 bool
}

func (s *selector) selectRoot() {
	switch in := s.Inst(s.Root); {
	case in.Op.IsLoad():
		s.load(in)
	case in.Op.IsStore():
		s.store(in)
	case in.Op == ir.Branch:
		s.branch(in)
	case in.Op == ir.Table:
		s.table(in)
	case in.Op == ir.Select:
		s.choose(in)
	case in.Op.IsComparison():
		s.comparison(in)
	case ir.FAdd <= in.Op && in.Op <= ir.FNearest:
		s.float(in)
	case ir.Sext8 <= in.Op && in.Op <= ir.Bitcast:
		s.convert(in)
	case in.Type.IsVector() || in.Op == ir.Extract:
		s.vector(in)
	default:
		s.integer(in)
	}
}

// use reads v from a register.
func (s *selector) use(v ir.Value) mach.Operand { return mach.Use(s.Reg(v)) }

// immediate returns the value of v if it is a constant that an instruction can hold.
func (s *selector) immediate(v ir.Value) (n int64, ok bool) {
	n, ok = s.IR.IntValue(v)
	return n, ok && fitsInt32(n)
}

// A source is the r/m operand of an instruction: a register, or else an address.
type source struct {
	reg     mach.Operand
	address mach.Address
}

func (src source) inMemory() bool { return src.reg.VReg == 0 }

// register is the source that reads v from a register and nowhere else.
func register(v mach.VReg) source { return source{reg: mach.Use(v)} }

// spillable is the source that reads v where it happens to be. It suits an instruction that reads
// no more bytes than v has.
func spillable(v mach.VReg) source { return source{reg: mach.UseOrStack(v)} }

// memory returns the place that a load or store reaches.
func (s *selector) memory(access *ir.Inst) source {
	a := s.MatchAddress(access.Args[0], access.Aux, 0) // the size never matters
	if a.Indexed && a.Shift == 0 {
		a.Shift = s.factorShift(a.Index)
		a.Factored = a.Shift > 0
	}
	return source{address: a}
}

// source is spillable, but takes over the load that gives v if it can.
func (s *selector) source(v ir.Value) source {
	if s.canFoldLoad(v) {
		return s.memory(s.Inst(v))
	}
	return spillable(s.Reg(v))
}

// canFoldLoad reports whether v can be read from memory by the instruction that uses it. Without
// VEX, such an instruction faults on a vector that is not aligned.
func (s *selector) canFoldLoad(v ir.Value) bool {
	in := s.Inst(v)
	return in.Op == ir.Load && (s.v3 || !in.Type.IsVector()) && s.Foldable(v)
}

// ordered returns the operands of a binary operation, with a constant or a load second if it may be.
func (s *selector) ordered(in *ir.Inst) (a, b ir.Value) {
	a, b = in.Args[0], in.Args[1]
	if in.Op.IsCommutative() && s.prefersSecond(a, b) {
		return b, a
	}
	return a, b
}

func (s *selector) prefersSecond(a, b ir.Value) bool {
	return s.IR.Op(b) != ir.Const && (s.IR.Op(a) == ir.Const || s.canFoldLoad(a) && !s.canFoldLoad(b))
}

// emit adds an instruction that has the given operands and then src.
func (s *selector) emit(in mach.Inst, src source, operands ...mach.Operand) {
	if src.inMemory() {
		in.Commutes = false
		s.EmitMem(in, src.address, operands...)
		return
	}
	var all [4]mach.Operand
	s.Emit(in, append(append(all[:0], operands...), src.reg)...)
}

// unary emits dst = op src, and returns dst.
func (s *selector) unary(op asm.Op, size asm.Size, dst mach.VReg, src source) mach.VReg {
	s.emit(inst(regRM, op, size), src, mach.Def(dst))
	return dst
}

// update emits an instruction that changes its one operand: dst = a op imm. It returns dst.
func (s *selector) update(op asm.Op, size asm.Size, dst, a mach.VReg, imm int64) mach.VReg {
	s.Emit(instImm(regRM, op, size, imm), s.overwrite(dst), mach.Use(a))
	return dst
}

// binary emits dst = a op b for an instruction of shape regRegRM, and returns dst.
func (s *selector) binary(in mach.Inst, dst, a mach.VReg, b source) mach.VReg {
	def := s.overwrite(dst)
	in.Commutes = in.Commutes && def.Constraint == mach.ReusedReg
	s.emit(in, b, def, mach.Use(a))
	return dst
}

// overwrite defines dst in the register of operand 1, unless VEX lets it have its own.
func (s *selector) overwrite(dst mach.VReg) mach.Operand {
	if s.v3 && abi.Class(s.Func.VRegs[dst].Type) == abi.VectorRegs {
		return mach.Def(dst)
	}
	return mach.DefReuse(dst, 1)
}

// operation emits the root, a binary operation, as the one instruction op.
func (s *selector) operation(op asm.Op, in *ir.Inst) {
	a, b := s.ordered(in)
	code := inst(regRegRM, op, sizeOf(in.Type))
	code.Commutes = in.Op.IsCommutative()
	s.binary(code, s.Result(), s.Reg(a), s.source(b))
}
