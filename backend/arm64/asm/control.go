package asm

// Cond is a condition on the flags.
type Cond uint8

const (
	EQ Cond = iota
	NE
	HS // unsigned
	LO
	MI // of floats: less, and ordered
	PL
	VS
	VC
	HI // unsigned
	LS // unsigned; of floats: less or equal, and ordered
	GE
	LT
	GT
	LE
)

// Not returns the condition that holds exactly when c does not.
func (c Cond) Not() Cond { return c ^ 1 }

// Swapped returns the condition for the same comparison of integers with its operands exchanged.
func (c Cond) Swapped() Cond {
	return [...]Cond{EQ: EQ, NE: NE, HS: LS, LO: HI, HI: LO, LS: HS, GE: LE, LT: GT, GT: LT, LE: GE}[c]
}

// These take a condition by If. A choice gives N if it holds, else M, changed as its name says.
const (
	Csel  Inst = 0x1a800000
	Csinc Inst = 0x1a800400
	Csinv Inst = 0x5a800000
	Csneg Inst = 0x5a800400
	Fcsel Inst = 0x1e200c00

	Ccmp  Inst = 0x7a400000 // compares N with M if the condition holds
	Fccmp Inst = 0x1e200400
)

// If sets the condition of a choice or a conditional comparison.
func (i Inst) If(c Cond) Inst { return i | Inst(c)<<12 }

// Otherwise says that c is to hold after a conditional comparison that is not made.
func (i Inst) Otherwise(c Cond) Inst {
	const negative, zero, carry, overflow = 8, 4, 2, 1
	return i | [LE + 1]Inst{EQ: zero, HS: carry, MI: negative, VS: overflow, HI: carry, LT: negative, LE: zero}[c]
}

// SmallImmediate puts n in the place of M in a Ccmp, if it is five bits and a sign.
func (i Inst) SmallImmediate(n int64) (_ Inst, fits bool) {
	if n < 0 {
		i, n = i^(Add^Sub), -n
	}
	return i | 1<<11 | Inst(n&31)<<16, n&^31 == 0
}

const (
	B   Inst = 0x14000000
	Bl  Inst = 0x94000000
	Cbz Inst = 0x34000000 // tests D
	Br  Inst = 0xd61f0000 // goes to N
	Blr Inst = 0xd63f0000
	Ret Inst = 0xd65f03c0
	Svc Inst = 0xd4000001
	Brk Inst = 0xd4200020

	bCond Inst = 0x54000000
	tbz   Inst = 0x36000000
)

// BranchIf returns b.cond.
func BranchIf(c Cond) Inst { return bCond | Inst(c) }

// Tbz returns the branch that is taken if a bit of D is zero.
func Tbz(bit int) Inst { return tbz | unsigned(bit>>5, 1, 31) | Inst(bit&31)<<19 }

// Inverted returns the conditional branch that is taken exactly when i is not.
func (i Inst) Inverted() Inst {
	if i&0xff000000 == bCond {
		return i ^ 1
	}
	return i ^ 1<<24
}

// distanceField returns where a branch keeps its distance, which counts instructions.
func (i Inst) distanceField() (size, position int) {
	switch {
	case i&0x7c000000 == B:
		return 26, 0
	case i&0x7e000000 == tbz:
		return 14, 5
	}
	return 19, 5
}

// Reaches reports whether a branch can go distance bytes from its own start.
func (i Inst) Reaches(distance int) bool {
	size, _ := i.distanceField()
	return fitsSigned(distance/4, size)
}

// To sends a branch distance bytes from its own start.
func (i Inst) To(distance int) Inst {
	size, position := i.distanceField()
	return i | signed(distance/4, size, position)
}
