package mach

import (
	"sx/backend/abi"
	"sx/ir"
)

// placeStackParams makes a leaf of each parameter on the stack, which is then read where it is wanted.
func (s *Selector) placeStackParams() {
	s.Func.Convention.Place(s.IR.Sig, &s.own)
	for i, param := range s.IR.Blocks[ir.Entry].Params {
		if piece := &s.own.Args[i]; piece.Form == abi.Block {
			s.hasLocals = true
		} else if piece.Reg == abi.NoReg {
			reg := s.Reg(param)
			s.Func.VRegs[reg].Leaf, s.Func.VRegs[reg].Aux = ir.Param, int64(piece.Stack)
		}
	}
}

func (s *Selector) selectParams() {
	s.Emit(Inst{Op: Params})
	for i, param := range s.IR.Blocks[ir.Entry].Params {
		if reg := s.own.Args[i].Reg; reg != abi.NoReg {
			s.defineIfUsed(param, reg)
		}
	}
	for i, param := range s.IR.Blocks[ir.Entry].Params {
		if piece := &s.own.Args[i]; piece.Form == abi.Block {
			s.Emit(Inst{Op: LoadAddress, Type: ir.Ptr, Mem: onStack(Incoming, piece)}, Def(s.Reg(param)))
		}
	}
}

func onStack(area Slot, piece *abi.Piece) Mem {
	return Mem{Kind: InFrame, Ref: uint32(area), Disp: int32(piece.Stack)}
}

func (s *Selector) defineIfUsed(v ir.Value, r abi.Reg) {
	if reg := s.values[v].reg; reg != 0 {
		s.addOperand(DefFixed(reg, r))
	}
}

func (s *Selector) selectReturn(results []ir.Value) {
	s.Emit(Inst{Op: Return})
	for i, result := range results {
		s.addOperand(UseFixed(s.Reg(result), s.own.Results[i].Reg))
	}
}

// selectCall selects the call that starts insts, and the Results that follow it.
func (s *Selector) selectCall(insts []ir.Value) {
	f, call := s.Func, insts[0]
	args := s.IR.Args(call)
	f.Convention.Place(s.IR.Sigs[s.Inst(call).Aux], &s.callee)

	// A narrow argument that Apple packs is stored as an I32 too. The stores rise, so the next
	// argument overwrites the excess, and the last one's lands in room that is set aside here.
	outgoing := &f.Frame.slots[Outgoing]
	outgoing.size = max(outgoing.size, s.callee.StackSize)
	for i := range s.callee.Args {
		if piece := &s.callee.Args[i]; piece.Form == abi.Block {
			s.passBlock(piece, args[1+i])
		} else if piece.Reg == abi.NoReg {
			s.Emit(Inst{Op: Store, Type: piece.Type, Mem: onStack(Outgoing, piece)}, Use(s.Reg(args[1+i])))
			outgoing.size = max(outgoing.size, piece.Stack+piece.Type.Size(abi.WordSize))
		}
	}

	in := Inst{Op: Call, Clobbers: f.Convention.CallerSaved()}
	if sym := s.IR.Callee(call); sym != 0 {
		callee := s.Module.Symbol(sym)
		in.Mem, in.fails = Mem{Kind: InSymbol, Ref: uint32(sym)}, callee.NoReturn && callee.Cold
		s.Emit(in)
	} else {
		s.Emit(in, Use(s.Reg(args[0])))
	}
	s.passInRegisters(args[1:])
	if s.Inst(call).Type != ir.Void {
		s.defineIfUsed(call, s.callee.Results[0].Reg)
	}
	for _, v := range insts[1:] {
		if s.IR.Op(v) != ir.Result {
			break
		}
		s.defineIfUsed(v, s.callee.Results[s.Inst(v).Aux].Reg)
	}
}

func (s *Selector) passBlock(piece *abi.Piece, record ir.Value) {
	to, regs := s.Temp(ir.Ptr), s.Func.Convention.BlockRegs
	s.Emit(Inst{Op: LoadAddress, Type: ir.Ptr, Mem: onStack(Outgoing, piece)}, Def(to))
	s.Emit(Inst{Op: CopyBlock, Clobbers: abi.SetOf(regs[:]...)},
		UseFixed(to, regs[0]), UseFixed(s.Reg(record), regs[1]), UseFixed(s.Constant(ir.I64, int64(piece.Size)), regs[2]))
}

func (s *Selector) passInRegisters(args []ir.Value) {
	for i := range s.callee.Args {
		if reg := s.callee.Args[i].Reg; reg != abi.NoReg {
			s.addOperand(UseFixed(s.Reg(args[i]), reg))
		}
	}
	if s.callee.CountReg != abi.NoReg {
		s.addOperand(UseFixed(s.Constant(ir.I32, int64(s.callee.Count)), s.callee.CountReg))
	}
}

// tailCall returns the index of a call that ends insts and can return the results in the function's
// stead, or -1. The frame is gone by then, so nothing may point into it or be passed in it.
func (s *Selector) tailCall(insts, results []ir.Value) int {
	i := len(insts) - 1
	for i >= 0 && s.IR.Op(insts[i]) == ir.Result {
		i--
	}
	if !s.options.Optimise || s.options.Debug || s.hasLocals || i < 0 {
		return -1
	}
	call := insts[i]
	if s.IR.Op(call) != ir.Call || s.IR.Callee(call) == 0 {
		return -1
	}
	for n, result := range results {
		in := s.Inst(result)
		if passedOn := n == 0 && result == call || in.Op == ir.Result && in.Args[0] == call && in.Aux == int64(n); !passedOn {
			return -1
		}
	}
	convention := s.Func.Convention
	if convention.Place(s.IR.Sigs[s.Inst(call).Aux], &s.callee); s.callee.StackSize > convention.Shadow {
		return -1
	}
	return i
}

// selectTailCall selects a call that tailCall has just placed.
func (s *Selector) selectTailCall(call ir.Value) {
	s.Emit(Inst{Op: TailCall, Mem: Mem{Kind: InSymbol, Ref: uint32(s.IR.Callee(call))}})
	s.passInRegisters(s.IR.Args(call)[1:])
}

func (s *Selector) selectSyscall(v ir.Value) {
	convention := s.Func.Convention
	s.Emit(Inst{Op: Syscall, Clobbers: convention.SyscallClobbers})
	for i, arg := range s.IR.Args(v) {
		s.addOperand(UseFixed(s.Reg(arg), convention.SyscallArgs[i]))
	}
	s.addOperand(DefFixed(s.Reg(v), convention.SyscallResult))
}
