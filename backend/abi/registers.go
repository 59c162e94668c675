package abi

import (
	"math/bits"

	"sx/ir"
	"sx/link/object"
)

// Reg is a general register by its number in the encoding, or Vector plus that of a vector register.
type Reg = object.Reg

const (
	Vector  = object.Vector // the first vector register
	NumRegs = 64
	NoReg   = Reg(0xff)
)

// RegSet is a set of registers, one bit each.
type RegSet uint64

// The two classes of register. Scalar floats live in vector registers.
const (
	GeneralRegs RegSet = 1<<Vector - 1
	VectorRegs         = ^GeneralRegs
)

// Class returns the registers that can hold a value of type t.
func Class(t ir.Type) RegSet {
	if t >= ir.F32 {
		return VectorRegs
	}
	return GeneralRegs
}

// SetOf returns the set of the given registers.
func SetOf(regs ...Reg) (set RegSet) {
	for _, r := range regs {
		set |= 1 << r
	}
	return set
}

// span returns the registers from first to last, both included.
func span(first, last Reg) RegSet { return RegSet(2)<<last - 1<<first }

// Has reports whether r is in the set. NoReg is in none.
func (s RegSet) Has(r Reg) bool { return s>>r&1 != 0 }

// Len returns the number of registers in the set.
func (s RegSet) Len() int { return bits.OnesCount64(uint64(s)) }

// First returns the lowest register of a set that is not empty.
func (s RegSet) First() Reg { return Reg(bits.TrailingZeros64(uint64(s))) }

// All visits the registers in rising order: for r := range set.All.
func (s RegSet) All(yield func(Reg) bool) {
	for ; s != 0 && yield(s.First()); s &= s - 1 {
	}
}
