package arm64

import (
	"sx/backend/abi"
	"sx/backend/arm64/asm"
	"sx/backend/mach"
	"sx/ir/table"
)

// A fusion says how an instruction is merged with another of its block. Two accesses to
// neighbouring places become a pair, an access takes over a later step of its base register, and
// arithmetic sets the flags for a later comparison. This waits until registers are allocated, so
// that it also serves spills and never costs a move.
type fusion struct {
	absorbed bool     // another instruction does its work
	partner  int8     // how many instructions on the other half of its pair is
	mode     asm.Mode // PreIndex or PostIndex, if it adds step to its base
	step     int16

	setsFlags bool // of arithmetic: it does so for the next comparison
	answered  bool // of that comparison
}

// fusionWindow is how many instructions apart two may be and still be fused.
const fusionWindow = 12

func (e *encoder) planFusions(insts []mach.Inst) {
	e.fusions = table.Zeroed(e.fusions, len(insts))
	if !e.f.Optimise {
		return
	}
	for i := range insts {
		if isDirect(&insts[i]) && e.fusions[i] == (fusion{}) {
			window := insts[i:min(len(insts), i+fusionWindow)]
			if t := e.transferOf(&insts[i]); !e.planPair(t, window, e.fusions[i:]) {
				e.planStep(t, window, e.fusions[i:])
			}
		} else if op := insts[i].Op; op == opCompare || op == opTestZero {
			e.planFlags(insts[:i+1], e.fusions)
		}
	}
}

// planPair looks for a partner for t, the first of insts. A second load moves up to the first,
// and a first store moves down to the second, if nothing between them can tell.
func (e *encoder) planPair(t transfer, insts []mach.Inst, fusions []fusion) bool {
	size, stores := t.access.Size(), t.access.IsStore()
	if size < 4 {
		return false
	}
	var read abi.RegSet
	_, written := e.touches(&insts[0])
	for i := 1; i < len(insts); i++ {
		in := &insts[i]
		if isBarrier(in) || written.Has(abi.Reg(t.base)) || stores && written.Has(abi.Reg(t.reg)) {
			break
		}
		if isDirect(in) && accessOf(in) == t.access && fusions[i] == (fusion{}) {
			other := e.transferOf(in)
			low := min(t.offset, other.offset)
			adjacent := other.base == t.base && max(t.offset, other.offset) == low+size && t.access.CanPair(low)
			if adjacent && stores {
				fusions[0].absorbed, fusions[i].partner = true, int8(-i)
				return true
			}
			if adjacent && !(read | written).Has(abi.Reg(other.reg)) {
				fusions[i].absorbed, fusions[0].partner = true, int8(i)
				return true
			}
		}
		if isAccess(in) && (stores || accessOf(in).IsStore()) {
			break
		}
		r, w := e.touches(in)
		read, written = read|r, written|w
	}
	return false
}

// planStep lets t, the first of insts, do the addition that is the next thing to touch its base.
func (e *encoder) planStep(t transfer, insts []mach.Inst, fusions []fusion) {
	if t.base == asm.SP || t.base == t.reg {
		return
	}
	for i := 1; i < len(insts) && !isBarrier(&insts[i]); i++ {
		in := &insts[i]
		if read, written := e.touches(in); !(read | written).Has(abi.Reg(t.base)) {
			continue
		}
		step := int(in.Imm)
		if in.Op == opAdvance && is64(in.Type) && e.reg(in, 0) == e.reg(in, 1) && asm.CanStep(step) {
			switch t.offset {
			case 0:
				fusions[0], fusions[i].absorbed = fusion{mode: asm.PostIndex, step: int16(step)}, true
			case step:
				fusions[0], fusions[i].absorbed = fusion{mode: asm.PreIndex, step: int16(step)}, true
			}
		}
		return
	}
}

// planFlags looks back from the comparison that ends insts for arithmetic that can stand in for it:
// a difference of the same operands, or for an opTestZero, whatever made its operand. Nothing reads
// the flags between the two, as every reader follows a comparison of its own.
func (e *encoder) planFlags(insts []mach.Inst, fusions []fusion) {
	last := len(insts) - 1
	comparison := e.withRegisters(&insts[last])
	compared, _ := e.touches(&insts[last])
	for i := last - 1; i >= max(0, last-fusionWindow); i-- {
		in := &insts[i]
		if isBarrier(in) || in.Op == opCompare || in.Op == opTestZero || in.Op == opChain {
			return
		}
		_, written := e.touches(in)
		changesOperand := written&compared != 0
		if (in.Op == opPlain || in.Op == opAdvance) && !fusions[i].absorbed {
			code, can := e.withRegisters(in).SettingFlags()
			sameDifference := !changesOperand && code.With(asm.D, asm.ZR) == comparison
			makesOperand := changesOperand && insts[last].Op == opTestZero && code.Width() == comparison.Width()
			if can && (sameDifference || makesOperand) {
				fusions[i].setsFlags, fusions[last].answered = true, true
				return
			}
		}
		if changesOperand {
			return
		}
	}
}

// touches returns the registers of in's operands.
func (e *encoder) touches(in *mach.Inst) (read, written abi.RegSet) {
	for _, operand := range e.f.Operands(in) {
		if operand.Role == mach.Read {
			read |= 1 << operand.Reg
		} else {
			written |= 1 << operand.Reg
		}
	}
	return read, written
}

// isBarrier reports whether in may change registers, flags or memory beyond what its operands say.
func isBarrier(in *mach.Inst) bool { return mach.LoadAddress < in.Op && in.Op < mach.FirstOp }
