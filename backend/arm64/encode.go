package arm64

import (
	"encoding/binary"
	"math/bits"

	"sx/backend/abi"
	"sx/backend/arm64/asm"
	"sx/backend/mach"
	"sx/ir/table"
	"sx/link/object"
)

// encoder writes the bytes of a function whose registers are allocated.
type encoder struct {
	f       *mach.Func
	code    *mach.Code
	next    mach.BlockID // the block that follows the current one, or -1
	jumps   []jump
	far     []bool   // by BlockID: its conditional branch cannot be trusted to reach
	fusions []fusion // by instruction of the current block

	known
	knownAt []known // by BlockID: as the block starts
}

// known is what earlier instructions have left that a later one may use. The zero value knows nothing.
type known struct {
	anchor     anchor     // what x16 holds
	comparison asm.Inst   // the flags are those of this comparison,
	compared   abi.RegSet // which read these registers
}

const instSize = 4

func (e *encoder) encode(f *mach.Func, code *mach.Code) {
	e.f, e.code, e.far = f, code, table.Zeroed(e.far, len(f.Blocks))
	code.Align = instSize
	e.blocks()
	if !e.jumpsReach() {
		e.markFarJumps()
		code.Rewind()
		e.blocks()
	}
	e.resolveJumps()
}

func (e *encoder) blocks() {
	e.jumps, e.knownAt = e.jumps[:0], table.Zeroed(e.knownAt, len(e.f.Blocks))
	for i, b := range e.f.Order {
		if e.next = -1; i+1 < len(e.f.Order) {
			e.next = e.f.Order[i+1]
		}
		e.code.BlockOffsets[b] = uint32(len(e.code.Bytes))
		e.known = e.knownAt[b]
		e.block(b)
		for _, edge := range e.f.Blocks[b].Succs {
			if e.f.Blocks[edge.To].OneWayIn {
				e.knownAt[edge.To] = e.known
			}
		}
	}
}

func (e *encoder) block(b mach.BlockID) {
	insts := e.f.Code(b)
	e.planFusions(insts)
	for i := range insts {
		in := &insts[i]
		if !e.fusions[i].absorbed {
			if in.Op != mach.Jump {
				e.code.Mark(in.Origin)
			}
			e.instruction(b, insts, i)
		}
		if isBarrier(in) {
			e.known = known{}
		} else if e.comparison != 0 {
			if _, written := e.touches(in); written&e.compared != 0 {
				e.comparison = 0
			}
		}
	}
}

func (e *encoder) instruction(b mach.BlockID, insts []mach.Inst, i int) {
	switch in := &insts[i]; in.Op {
	case opPlain, opAdvance:
		code := e.withRegisters(in)
		if e.fusions[i].setsFlags {
			code, e.comparison = fitting(code.SettingFlags()), 0
		}
		e.put(code)
	case opCompare, opTestZero:
		code := e.withRegisters(in)
		if code != e.comparison && !e.fusions[i].answered {
			e.put(code)
		}
		if in.Op == opCompare || !e.fusions[i].answered { // else only the zero flag is the comparison's
			e.comparison = code
			e.compared, _ = e.touches(in)
		}
	case opChain:
		e.put(e.withRegisters(in))
		e.comparison = 0
	case opBranch:
		e.branch(b, e.withRegisters(in))
	case opAccess, opStoreZero, mach.Load, mach.Store:
		e.access(insts, i)
	case opBlend:
		e.blend(e.reg(in, 0), e.reg(in, 1), e.reg(in, 2), e.reg(in, 3))
	case mach.Move:
		e.move(e.reg(in, 0), e.reg(in, 1))
	case mach.Const:
		e.constant(e.reg(in, 0), in.Type, in.Imm)
	case mach.LoadAddress:
		e.loadAddress(e.reg(in, 0), in.Mem)
	case mach.Call:
		if in.Mem.Kind == mach.InSymbol {
			e.putRelocated(asm.Bl, object.Call26, in.Mem)
		} else {
			e.put(asm.Blr.With(asm.N, e.reg(in, 0)))
		}
		e.code.MarkCall(in, e.f.Frame.Size, e.returnAddress())
	case mach.Fail:
		e.put(save{reg: abi.Reg(asm.LR)}.at(true, asm.PreIndex, -mach.FailFrame))
		e.putRelocated(asm.Bl, object.Call26, in.Mem)
		e.code.MarkCall(in, mach.FailFrame, 0)
	case mach.TailCall:
		e.putRelocated(asm.B, object.Call26, in.Mem)
		e.code.MarkCall(in, 0, 0)
	case mach.Syscall:
		e.put(asm.Svc)
	case mach.Prologue:
		e.prologue()
	case mach.Epilogue:
		e.epilogue()
	case mach.Jump:
		e.goTo(b, e.f.Blocks[b].Succs[0].To)
	case mach.Return:
		e.put(asm.Ret)
	case mach.Trap:
		e.put(asm.Brk)
	default:
		panic("arm64: an instruction has no encoding")
	}
}

// withRegisters completes an instruction of which the selector chose all else.
func (e *encoder) withRegisters(in *mach.Inst) asm.Inst {
	if in.Op == opAdvance {
		return fitting(asm.Add.Wide(is64(in.Type)).Immediate(in.Imm)).Regs(e.reg(in, 0), e.reg(in, 1))
	}
	code, operands := asm.Inst(in.Imm), e.f.Operands(in)
	for i, fields := 0, in.Cond; fields != 0; i, fields = i+1, fields&(fields-1) {
		code = code.With(asm.Field(bits.TrailingZeros8(fields)), asm.Reg(operands[i].Reg))
	}
	return code
}

// reg returns the register of an operand. It keeps the bit that tells the two classes apart.
func (e *encoder) reg(in *mach.Inst, i int) asm.Reg { return asm.Reg(e.f.Operands(in)[i].Reg) }

func (e *encoder) move(to, from asm.Reg) {
	switch {
	case to == from:
	case abi.Reg(to) >= abi.Vector:
		e.put(asm.VOrr.Regs(to, from, from))
	default:
		e.put(asm.Orr.Wide(true).Regs(to, asm.ZR, from))
	}
}

// blend picks the one of three instructions that overwrites the operand whose register dst shares.
func (e *encoder) blend(dst, mask, yes, no asm.Reg) {
	switch dst {
	case yes:
		e.put(asm.VBif.Regs(dst, no, mask))
	case no:
		e.put(asm.VBit.Regs(dst, yes, mask))
	default:
		e.move(dst, mask)
		e.put(asm.VBsl.Regs(dst, yes, no))
	}
}

func (e *encoder) put(code asm.Inst) {
	e.code.Bytes = binary.LittleEndian.AppendUint32(e.code.Bytes, uint32(code))
}

// putRelocated writes an instruction that the linker points at a place in a symbol.
func (e *encoder) putRelocated(code asm.Inst, kind object.RelocKind, symbol mach.Mem) {
	e.code.Relocs = append(e.code.Relocs, object.Reloc{
		Offset: uint32(len(e.code.Bytes)), Kind: kind, Target: symbol.Symbol(), Addend: int64(symbol.Disp),
	})
	e.put(code)
}
