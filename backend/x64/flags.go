package x64

import (
	"sx/backend/mach"
	"sx/backend/x64/asm"
)

// flags remembers what the condition flags say, so that a comparison that would tell nothing new
// can be left out. The zero value knows nothing.
type flags struct {
	// The flags are those of this comparison of registers, or of a register and an immediate.
	op          asm.Op
	size        asm.Size
	left, right asm.Reg
	imm         int64

	zeroOnly bool // arithmetic set them, so only Equal and NotEqual are to be trusted
}

// flagsOf returns what the flags say after in, if it is a comparison worth remembering.
func flagsOf(in *asm.Inst) flags {
	switch {
	case in.RM.Memory:
	case in.Op == asm.CmpImm:
		return flags{op: in.Op, size: in.Size, left: in.RM.Base, right: in.RM.Base, imm: in.Imm}
	case in.Op == asm.Cmp, in.Op == asm.TestTo, in.Op == asm.Ucomiss, in.Op == asm.Ucomisd:
		return flags{op: in.Op, size: in.Size, left: in.Reg, right: in.RM.Base}
	}
	return flags{}
}

// answer reports whether in is a comparison whose outcome for cond the flags already hold.
func (f *flags) answer(in *asm.Inst, cond asm.Cond) bool {
	if f.op != in.Op {
		return false
	}
	wanted := flagsOf(in)
	wanted.zeroOnly = f.zeroOnly && (cond == asm.Equal || cond == asm.NotEqual)
	return *f == wanted
}

// update follows the effect of an instruction.
func (f *flags) update(in *asm.Inst) {
	written := in.Reg
	switch in.Op {
	case asm.AddImm, asm.SubImm, asm.AndImm, asm.OrImm, asm.XorImm:
		if written = in.RM.Base; in.RM.Memory {
			*f = flags{}
			return
		}
		fallthrough
	case asm.Add, asm.Sub, asm.And, asm.Or, asm.Xor:
		*f = flags{op: asm.TestTo, size: in.Size, left: written, right: written, zeroOnly: true}
	case asm.MovFull, asm.Set:
		written = in.RM.Base
		fallthrough
	case asm.Mov, asm.Cmov, asm.Lea:
		if written == f.left || written == f.right {
			*f = flags{}
		}
	case asm.MovTo:
		// Its destination is always memory.
	default:
		*f = flagsOf(in)
	}
}

func readsFlags(in *mach.Inst) bool {
	shape, op, _ := unpack(in.Op)
	if shape == composite {
		return op == seqSet || op == seqChoose || op == seqBranch
	}
	return in.Op >= mach.FirstOp && (op == asm.AdcImm || op == asm.SbbImm)
}
