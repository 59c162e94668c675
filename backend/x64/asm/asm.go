// Package asm turns x86-64 instructions on physical registers into bytes. It picks the shortest
// encoding of the instruction it is given, but never another instruction: that is package x64's job.
package asm

// Reg is a register. Its low four bits are its number in an encoding.
type Reg uint8

const (
	RAX Reg = iota
	RCX
	RDX
	RBX
	RSP
	RBP
	RSI
	RDI
	R8
	R9
	R10
	R11
	R12
	R13
	R14
	R15

	XMM0 Reg = 32 // the other vector registers follow it

	None Reg = 64 // an address has no base, or no index
	RIP  Reg = 80 // the base of an address that counts from the end of its instruction
)

func (r Reg) low() byte  { return byte(r & 7) }
func (r Reg) high() byte { return byte(r >> 3 & 1) }

// Size is the width in bytes of an instruction's integer operands.
type Size uint8

const (
	Byte Size = 1 << iota
	Word
	Long
	Quad
)

// Cond is a condition on the flags.
type Cond uint8

const (
	Overflow Cond = iota
	NoOverflow
	Below
	AboveEqual
	Equal
	NotEqual
	BelowEqual
	Above
	Sign
	NoSign
	Parity
	NoParity
	Less
	GreaterEqual
	LessEqual
	Greater
)

// Not returns the condition that holds exactly when c does not.
func (c Cond) Not() Cond { return c ^ 1 }

// Swapped returns the condition that means c once a comparison's operands have changed places.
func (c Cond) Swapped() Cond {
	switch c {
	case Below, Above, AboveEqual, BelowEqual:
		return c ^ (Below ^ Above)
	case Less, Greater, GreaterEqual, LessEqual:
		return c ^ (Less ^ Greater)
	}
	return c
}

// Operand is what the manual calls r/m: the register Base, or if Memory is set,
// the bytes at Base + Index<<Shift + Disp.
type Operand struct {
	Memory      bool
	Base, Index Reg
	Shift       uint8
	Disp        int32
}

// Direct returns the operand that is the register r.
func Direct(r Reg) Operand { return Operand{Base: r, Index: None} }

// At returns the operand in memory at base + disp.
func At(base Reg, disp int32) Operand {
	return Operand{Memory: true, Base: base, Index: None, Disp: disp}
}

// Indexed returns the operand in memory at base + index<<shift + disp.
func Indexed(base, index Reg, shift uint8, disp int32) Operand {
	return Operand{Memory: true, Base: base, Index: index, Shift: shift, Disp: disp}
}

// Inst is one instruction. Fields that its operation has no use for are ignored.
type Inst struct {
	Op   Op
	Size Size
	Cond Cond
	VEX  bool // use the three-operand form if Op is a vector instruction

	Reg   Reg // the register operand: the result, unless Op ends in To
	Third Reg // the operand that a VEX prefix adds: for most, the first source
	RM    Operand
	Imm   int64
}
