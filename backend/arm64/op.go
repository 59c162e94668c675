package arm64

import (
	"sx/backend/arm64/asm"
	"sx/backend/mach"
	"sx/ir"
)

const (
	// For these, Imm is an asm.Inst that lacks only registers. Cond has a bit for each asm.Field
	// that is still to fill, and the operands fill them in order.
	opPlain    = mach.FirstOp + iota // leaves the flags alone
	opCompare                        // sets the flags from its operands
	opTestZero                       // an opCompare of one register with zero, after which only EQ or NE is asked
	opChain                          // sets the flags from its operands and the flags
	opBranch                         // to Succs[0] if it is taken, else to Succs[1]

	// For these, Imm is an asm.Access and Cond is the asm.Extension of the index.
	opAccess    // loads or stores operand 0
	opStoreZero // has no operands but those of its address

	opAdvance // operand 0 = operand 1 + Imm, which an access may do on the side; Type gives the width
	opBlend   // operand 0 = operand 2 where the mask in 1 is set, else 3
)

var opNames = [...]string{
	opPlain: "plain", opCompare: "compare", opTestZero: "testzero", opChain: "chain", opBranch: "branch",
	opAccess: "access", opStoreZero: "storezero", opAdvance: "advance", opBlend: "blend",
}

// accesses gives the instructions that load and store a whole value.
func accesses(t ir.Type) (load, store asm.Access) {
	switch t {
	case ir.I32:
		return asm.LdrW, asm.StrW
	case ir.I64, ir.Ptr:
		return asm.LdrX, asm.StrX
	case ir.F32:
		return asm.LdrS, asm.StrS
	case ir.F64:
		return asm.LdrD, asm.StrD
	}
	return asm.LdrQ, asm.StrQ
}

// is64 reports whether a scalar, or each lane of a vector, takes 64 bits.
func is64(t ir.Type) bool { return t.Bits() == 64 }

// fitting returns an instruction whose immediate is known to fit.
func fitting(i asm.Inst, fits bool) asm.Inst {
	if !fits {
		panic("arm64: an immediate does not fit")
	}
	return i
}
