// Package asm encodes single A64 instructions. Each constant is an instruction with all its fields
// zero, and each method is a pure function that fills some in:
//
//	Add.Wide(true).Shifted(LSL, 3).Regs(0, 1, 2) // add x0, x1, x2, lsl #3
//
// Fields are independent, so the registers can be put in long after the rest is chosen. A method
// that reports whether an operand fits is there to be asked; any other panics on one that does not.
package asm

import "fmt"

// Inst is an instruction, or one with fields still to fill.
type Inst uint32

// Reg is a register's number. Only the low five bits count: the instruction decides the class.
type Reg uint8

const (
	X16 Reg = 16
	X17 Reg = 17
	FP  Reg = 29
	LR  Reg = 30

	// Number 31 is the stack pointer as the base of an address, and as D or N of a sum with an
	// immediate or extended operand, unless that D sets the flags. Elsewhere it is zero.
	SP Reg = 31
	ZR Reg = 31
)

// Field is the place of a register in an instruction, named as in the manual.
type Field uint8

const (
	D Field = iota // the result; also what a store writes and what cbz tests
	N              // the first source
	M              // the second source
	A              // the addend of a multiplication; the second register of a pair
)

var fieldShifts = [...]uint8{D: 0, N: 5, M: 16, A: 10}

// With puts r in a field.
func (i Inst) With(f Field, r Reg) Inst { return i | Inst(r&31)<<fieldShifts[f] }

// Regs fills D, N, M and A, or as many of them as there are registers.
func (i Inst) Regs(regs ...Reg) Inst {
	for f, r := range regs {
		i = i.With(Field(f), r)
	}
	return i
}

// Wide chooses 64-bit general registers over 32-bit ones.
func (i Inst) Wide(wide bool) Inst { return i | flag(wide, 31) }

// Width returns the size in bits of the instruction's general registers.
func (i Inst) Width() int { return 32 << (i >> 31) }

func flag(set bool, position int) Inst {
	if set {
		return 1 << position
	}
	return 0
}

// unsigned returns n in a field of size bits.
func unsigned(n, size, position int) Inst {
	if uint(n)>>size != 0 {
		panic(fmt.Sprintf("asm: %d does not fit in %d bits", n, size))
	}
	return Inst(n) << position
}

// signed returns n in a field of size bits, in two's complement.
func signed(n, size, position int) Inst {
	if !fitsSigned(n, size) {
		panic(fmt.Sprintf("asm: %d does not fit in %d signed bits", n, size))
	}
	return Inst(n) & (1<<size - 1) << position
}

func fitsSigned(n, size int) bool { return -1<<(size-1) <= n && n < 1<<(size-1) }
