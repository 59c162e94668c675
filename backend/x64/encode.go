package x64

import (
	"math"

	"sx/backend/abi"
	"sx/backend/mach"
	"sx/backend/x64/asm"
	"sx/ir"
	"sx/ir/table"
	"sx/link/object"
)

// encoder writes the bytes of a function whose registers are allocated.
type encoder struct {
	vex, windows bool

	f       *mach.Func
	code    *mach.Code
	jumps   jumps
	flags   flags
	flagsAt []flags // by BlockID: what they say as the block starts
	detours []detour
	next    label // of the block that follows the current one

	// symbol is what the last operand that counts from rip refers to, until put writes it.
	symbol mach.Mem
	// callEnd is the offset just past the last call.
	callEnd int
}

func (e *encoder) encode(f *mach.Func, code *mach.Code) {
	e.f, e.code, e.detours, e.callEnd = f, code, e.detours[:0], -1
	e.jumps.reset(len(f.Blocks))
	e.flagsAt = table.Zeroed(e.flagsAt, len(f.Blocks))
	for i, b := range f.Order {
		if e.next = noLabel; i+1 < len(f.Order) {
			e.next = label(f.Order[i+1])
		}
		if f.Blocks[b].Align {
			e.jumps.alignLoop(label(b), len(code.Bytes))
		}
		e.bind(label(b))
		e.flags = e.flagsAt[b]
		e.block(b)
		for _, edge := range f.Blocks[b].Succs {
			if f.Blocks[edge.To].OneWayIn {
				e.flagsAt[edge.To] = e.flags
			}
		}
	}
	for _, d := range e.detours {
		e.rarePath(d)
	}
	if code.Align = functionAlign; f.Rare {
		code.Align = 1
	}
	e.jumps.finish(code)
	for _, b := range f.Order {
		code.BlockOffsets[b] = uint32(e.jumps.address(label(b)))
	}
}

func (e *encoder) block(b mach.BlockID) {
	insts, succs := e.f.Code(b), e.f.Blocks[b].Succs
	own := 0 // the first instruction from here on that the allocator did not add
	for i := range insts {
		in := &insts[i]
		if in.Op != mach.Jump {
			e.code.Mark(in.Origin)
		}
		switch in.Op {
		case mach.Const:
			for own = max(own, i); insts[own].Op <= mach.LoadAddress; {
				own++
			}
			e.constant(e.reg(in, 0), in.Type, in.Imm, readsFlags(&insts[own]))
		case mach.Jump:
			e.goTo(label(succs[0].To))
		default:
			if in.Op < mach.FirstOp {
				e.shared(in)
			} else if shape, op, size := unpack(in.Op); shape != composite {
				e.single(in, shape, op, size)
			} else if op == seqBranch {
				e.branch(asm.Cond(in.Cond), label(succs[0].To), label(succs[1].To))
			} else {
				e.sequence(in, op, size)
			}
		}
	}
}

// shared encodes an instruction that every machine has.
func (e *encoder) shared(in *mach.Inst) {
	switch in.Op {
	case mach.Move:
		e.move(asm.Quad, e.reg(in, 0), e.reg(in, 1))
	case mach.Load:
		load, _ := moves(in.Type)
		e.op(load, sizeOf(in.Type), e.reg(in, 0), e.address(in))
	case mach.Store:
		_, store := moves(in.Type)
		e.op(store, sizeOf(in.Type), e.reg(in, 0), e.address(in))
	case mach.LoadAddress:
		e.op(asm.Lea, asm.Quad, e.reg(in, 0), e.address(in))
	case mach.Call:
		if in.Mem.Kind == mach.InSymbol {
			e.code.Bytes = asm.AppendCall(e.code.Bytes, 0)
			e.relocate(in.Mem, 0)
		} else {
			e.op(asm.CallIndirect, 0, 0, e.operand(in, 0))
		}
		e.flags, e.callEnd = flags{}, len(e.code.Bytes)
		e.code.MarkCall(in, e.f.Frame.Size, e.f.Frame.Size-abi.WordSize)
	case mach.Fail:
		e.op(asm.Push, 0, 0, asm.Direct(asm.RAX))
		e.code.Bytes = asm.AppendCall(e.code.Bytes, 0)
		e.relocate(in.Mem, 0)
		e.code.MarkCall(in, mach.FailFrame, mach.FailFrame-abi.WordSize)
	case mach.TailCall:
		e.code.Bytes = asm.AppendJump(e.code.Bytes, asm.Always, false, 0)
		e.relocate(in.Mem, 0)
		e.code.MarkCall(in, 0, 0)
	case mach.Prologue:
		e.prologue()
	case mach.Epilogue:
		e.epilogue()
	case mach.CopyBlock:
		e.put(&asm.Inst{Op: asm.RepMovsb})
	case mach.Syscall:
		e.put(&asm.Inst{Op: asm.Syscall})
	case mach.Return:
		e.put(&asm.Inst{Op: asm.Ret})
	case mach.Trap:
		e.put(&asm.Inst{Op: asm.Ud2})
	default:
		panic("x64: an instruction has no encoding")
	}
}

// single encodes one of the machine's own instructions.
func (e *encoder) single(in *mach.Inst, shape shape, op asm.Op, size asm.Size) {
	code := asm.Inst{Op: op, Size: size, Imm: in.Imm}
	operands, rm := e.f.Operands(in), 0
	switch shape {
	case regRM, merging:
		code.Reg, code.Third, rm = asm.Reg(operands[0].Reg), asm.Reg(operands[0].Reg), 1
	case regRegRM:
		code.Reg, code.Third, rm = asm.Reg(operands[0].Reg), asm.Reg(operands[1].Reg), 2
	case rmReg:
		code.Reg = asm.Reg(operands[len(operands)-1].Reg)
	}
	if in.Mem.Kind != mach.NoMem || in.Mem.Indexed {
		code.RM = e.address(in)
	} else {
		code.RM = e.operand(in, rm)
	}

	switch {
	case shape == merging && code.RM != asm.Direct(code.Reg):
		e.clear(code.Reg) // a result in a general register never has an address that it might be part of
	case op == asm.Blendv:
		code.Imm = int64(operands[3].Reg&15) << 4
	case op == asm.Lea:
		code = shortenLea(code)
	case op == asm.CmpImm && code.Imm == 0 && !code.RM.Memory:
		code = asm.Inst{Op: asm.TestTo, Size: size, Reg: code.RM.Base, RM: code.RM}
	}
	if !e.flags.answer(&code, asm.Cond(in.Cond)) {
		e.put(&code)
	}
}

// shortenLea turns a lea that only adds to or shifts its own destination into a simpler instruction.
func shortenLea(lea asm.Inst) asm.Inst {
	switch rm := lea.RM; {
	case rm.Base == asm.None && rm.Index == lea.Reg && rm.Disp == 0:
		return asm.Inst{Op: asm.ShlImm, Size: lea.Size, RM: asm.Direct(lea.Reg), Imm: int64(rm.Shift)}
	case rm.Base != lea.Reg:
	case rm.Index == asm.None:
		return asm.Inst{Op: asm.AddImm, Size: lea.Size, RM: asm.Direct(lea.Reg), Imm: int64(rm.Disp)}
	case rm.Shift == 0 && rm.Disp == 0:
		return asm.Inst{Op: asm.Add, Size: lea.Size, Reg: lea.Reg, RM: asm.Direct(rm.Index)}
	}
	return lea
}

func (e *encoder) branch(cond asm.Cond, yes, no label) {
	if yes == e.next || cond == floatEqual && no != e.next {
		cond, yes, no = cond.Not(), no, yes
	}
	switch cond {
	case floatEqual:
		e.jump(asm.Parity, no)
		e.jump(asm.Equal, yes)
	case floatNotEqual:
		e.jump(asm.NotEqual, yes)
		e.jump(asm.Parity, yes)
	default:
		e.jump(cond, yes)
	}
	e.goTo(no)
}

func (e *encoder) goTo(block label) {
	if block != e.next {
		e.jump(asm.Always, block)
	}
}

func (e *encoder) jump(cond asm.Cond, to label) { e.jumps.add(cond, to, len(e.code.Bytes)) }

func (e *encoder) bind(l label) {
	e.jumps.bind(l, len(e.code.Bytes))
	e.flags = flags{}
}

func (e *encoder) constant(r asm.Reg, t ir.Type, bits int64, keepFlags bool) {
	if t == ir.I32 {
		bits = int64(uint32(bits))
	}
	switch {
	case t.IsVector():
		e.vectorConstant(r, e.f.Vectors[bits])
	case bits == 0 && (t.IsFloat() || !keepFlags):
		e.clear(r)
	case t.IsFloat():
		load, _ := moves(t)
		e.op(load, 0, r, e.pooled(t, bits))
	case bits == int64(uint32(bits)):
		e.opImm(asm.MovFull, asm.Long, asm.Direct(r), bits)
	case fitsInt32(bits):
		e.opImm(asm.MovImm, asm.Quad, asm.Direct(r), bits)
	default:
		e.opImm(asm.MovFull, asm.Quad, asm.Direct(r), bits)
	}
}

func (e *encoder) vectorConstant(r asm.Reg, bytes [ir.VectorSize]byte) {
	all, some := byte(math.MaxUint8), byte(0)
	for _, b := range bytes {
		all, some = all&b, some|b
	}
	switch {
	case some == 0:
		e.clear(r)
	case all == math.MaxUint8:
		e.op(asm.Pcmpeqd, 0, r, asm.Direct(r))
	default:
		e.op(asm.Movaps, 0, r, e.relative(e.f.Pool.Vector(bytes)))
	}
}

// clear zeroes r without waiting for what it holds. For a general register it changes the flags.
func (e *encoder) clear(r asm.Reg) {
	if r >= asm.XMM0 {
		e.op(asm.Xorps, 0, r, asm.Direct(r))
	} else {
		e.op(asm.Xor, asm.Long, r, asm.Direct(r))
	}
}

// move copies a vector register whole, or size bytes of a general one.
func (e *encoder) move(size asm.Size, to, from asm.Reg) {
	switch {
	case to == from:
	case to >= asm.XMM0:
		e.op(asm.Movaps, 0, to, asm.Direct(from))
	default:
		e.op(asm.Mov, size, to, asm.Direct(from))
	}
}

// reg returns the register of an operand that is sure to have one.
func (e *encoder) reg(in *mach.Inst, i int) asm.Reg { return asm.Reg(e.f.Operands(in)[i].Reg) }

// operand returns where an operand is: in a register, in its spill slot, or for a constant in the pool.
func (e *encoder) operand(in *mach.Inst, i int) asm.Operand {
	operand := e.f.Operands(in)[i]
	if operand.Reg != abi.NoReg {
		return asm.Direct(asm.Reg(operand.Reg))
	}
	if leaf := &e.f.VRegs[operand.VReg]; leaf.Leaf == ir.Const {
		return e.pooled(leaf.Type, leaf.Aux)
	}
	return asm.At(asm.RSP, displacement(e.f.SpillOffset(operand)))
}

func (e *encoder) address(in *mach.Inst) asm.Operand {
	if in.Mem.Kind == mach.InSymbol {
		return e.relative(in.Mem)
	}
	rm := asm.At(asm.None, in.Mem.Disp)
	base, index := e.f.AddressRegs(in)
	switch in.Mem.Kind {
	case mach.InRegister:
		rm.Base = asm.Reg(base)
	case mach.InFrame:
		rm.Base, rm.Disp = asm.RSP, displacement(e.f.FrameOffset(in.Mem))
	}
	if in.Mem.Indexed {
		rm.Index, rm.Shift = asm.Reg(index), in.Mem.Shift
	}
	return rm
}

func displacement(offset int) int32 {
	if !fitsInt32(int64(offset)) {
		panic("x64: a frame is larger than 2 GiB")
	}
	return int32(offset)
}

// pooled returns a constant in memory; bits is as in mach.Const.
func (e *encoder) pooled(t ir.Type, bits int64) asm.Operand {
	if t.IsVector() {
		return e.relative(e.f.Pool.Vector(e.f.Vectors[bits]))
	}
	return e.relative(e.f.Pool.Scalar(bits, t.LaneSize()))
}

// relative returns the operand for an address in a symbol. It is good until the next is made.
func (e *encoder) relative(symbol mach.Mem) asm.Operand {
	e.symbol = symbol
	return asm.At(asm.RIP, 0)
}

// relocate points the last instruction at a symbol. Its field is followed by trailing bytes.
func (e *encoder) relocate(symbol mach.Mem, trailing int) {
	back := 4 + trailing
	e.code.Relocs = append(e.code.Relocs, object.Reloc{
		Offset: uint32(len(e.code.Bytes) - back), Kind: object.Rel32,
		Target: symbol.Symbol(), Addend: int64(symbol.Disp) - int64(back),
	})
}

// op writes an instruction in the two-operand style: with VEX, reg is also its first source.
func (e *encoder) op(op asm.Op, size asm.Size, reg asm.Reg, rm asm.Operand) {
	e.put(&asm.Inst{Op: op, Size: size, Reg: reg, Third: reg, RM: rm})
}

func (e *encoder) opImm(op asm.Op, size asm.Size, rm asm.Operand, imm int64) {
	e.put(&asm.Inst{Op: op, Size: size, RM: rm, Imm: imm})
}

func (e *encoder) put(in *asm.Inst) {
	in.VEX = e.vex
	e.code.Bytes = asm.Append(e.code.Bytes, in)
	if in.RM.Base == asm.RIP {
		e.relocate(e.symbol, in.ImmediateSize())
	}
	e.flags.update(in)
}
