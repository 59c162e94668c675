package asm

import "math/bits"

// Sums take a Shifted or Extended register, or an Immediate. Those ending in s set the flags.
const (
	Add  Inst = 0x0b000000
	Adds Inst = 0x2b000000
	Sub  Inst = 0x4b000000
	Subs Inst = 0x6b000000
)

// Logical instructions take a register, which may be Shifted and Complemented, or a Bitmask.
const (
	And  Inst = 0x0a000000
	Orr  Inst = 0x2a000000
	Eor  Inst = 0x4a000000
	Ands Inst = 0x6a000000
)

// These take only registers.
const (
	Madd   Inst = 0x1b000000 // D = A + N*M
	Smaddl Inst = 0x9b200000 // the same, with N and M extended from 32 bits
	Umaddl Inst = 0x9ba00000
	Smulh  Inst = 0x9b407c00
	Umulh  Inst = 0x9bc07c00
	Udiv   Inst = 0x1ac00800
	Sdiv   Inst = 0x1ac00c00
	Lslv   Inst = 0x1ac02000
	Lsrv   Inst = 0x1ac02400
	Asrv   Inst = 0x1ac02800
	Rorv   Inst = 0x1ac02c00
	Rbit   Inst = 0x5ac00000
	Clz    Inst = 0x5ac01000
	RevW   Inst = 0x5ac00800
	RevX   Inst = 0xdac00c00
)

// SettingFlags turns add, sub, and or bic into the form that also sets the flags. No other has one.
func (i Inst) SettingFlags() (_ Inst, exists bool) {
	switch {
	case i&0x3f000000 == Add, i&0x3f800000 == sumImmediate:
		return i | (Adds ^ Add), true
	case i&0x7f000000 == And, i&0x7f800000 == logicalImmediate:
		return i | (Ands ^ And), true
	}
	return 0, false
}

// Subtracting turns a multiplication that adds to A into one that subtracts from it.
func (i Inst) Subtracting() Inst { return i | 1<<15 }

// Shift is a way to move the bits of a register.
type Shift uint8

const (
	LSL Shift = iota
	LSR
	ASR
	ROR // not in a sum
)

// Shifted shifts M before it is used.
func (i Inst) Shifted(kind Shift, count int) Inst { return i | Inst(kind)<<22 | i.bitNumber(count, 10) }

// Complemented inverts M, after any shift: and becomes bic, orr becomes orn.
func (i Inst) Complemented() Inst { return i | 1<<21 }

// bitNumber returns n, which must be below the instruction's width, in a field.
func (i Inst) bitNumber(n, position int) Inst { return unsigned(n, 5+int(i>>31), position) }

// Extension is a way to widen the low part of a register.
type Extension uint8

const (
	UXTB Extension = iota
	UXTH
	UXTW
	UXTX // the whole register
	SXTB
	SXTH
	SXTW
)

// Bits returns the size of the part that is kept.
func (x Extension) Bits() int { return 8 << (x & 3) }

// Signed reports whether the part's top bit is copied.
func (x Extension) Signed() bool { return x >= SXTB }

// MaxExtendedShift is how far a sum can shift an extended register.
const MaxExtendedShift = 4

// Extended widens M and then shifts it left.
func (i Inst) Extended(x Extension, count int) Inst {
	return i | 1<<21 | Inst(x)<<13 | unsigned(count, 3, 10)
}

const (
	operation        Inst = 0xe0000000 // the width and the two bits that register and immediate forms have in common
	sumImmediate     Inst = 0x11000000
	logicalImmediate Inst = 0x12000000
)

// Immediate puts n in the place of M in a sum, if it is 12 bits, shifted by 12 or not. For a
// negative n it gives the opposite operation, which also sets the flags alike.
func (i Inst) Immediate(n int64) (_ Inst, fits bool) {
	if n < 0 {
		i, n = i^(Add^Sub), -n
	}
	i = i&operation | sumImmediate
	switch {
	case n&^0xfff == 0:
		return i | Inst(n)<<10, true
	case n&^0xfff000 == 0:
		return i | 1<<22 | Inst(n>>12)<<10, true
	}
	return 0, false
}

// Bitmask puts n in the place of M in a logical instruction, if it is a rotated run of ones that
// repeats every 2, 4, 8, 16, 32 or 64 bits.
func (i Inst) Bitmask(n int64) (_ Inst, fits bool) {
	pattern := uint64(n)
	if i.Width() == 32 {
		pattern = pattern<<32 | uint64(uint32(n))
	}
	if pattern == 0 || ^pattern == 0 {
		return 0, false
	}
	// Bring the start of a run to bit 0. The zeros at the top and that run then make one period.
	start := bits.TrailingZeros64(pattern & (pattern + 1))
	aligned := bits.RotateLeft64(pattern, -start)
	ones := bits.TrailingZeros64(^aligned)
	period := bits.LeadingZeros64(aligned) + ones
	if bits.RotateLeft64(pattern, period) != pattern {
		return 0, false
	}
	rotation, length := -start&(period-1), (-2*period|(ones-1))&63
	return i&operation | logicalImmediate | flag(period == 64, 22) | Inst(rotation)<<16 | Inst(length)<<10, true
}

// Bit field moves fill the rest of D with the field's sign, or with zeros.
const (
	Sbfm Inst = 0x13000000
	Ubfm Inst = 0x53000000
	Extr Inst = 0x13800000 // D = the low half of N:M shifted right
)

// FieldFrom moves the size bits of N that start at low to the bottom of D: ubfx, lsr, sxtw and so on.
func (i Inst) FieldFrom(low, size int) Inst {
	return i | i>>31<<22 | i.bitNumber(low, 16) | i.bitNumber(low+size-1, 10)
}

// FieldTo moves the bottom size bits of N to start at low in D: ubfiz, sbfiz and lsl.
func (i Inst) FieldTo(low, size int) Inst {
	return i | i>>31<<22 | i.bitNumber(-low&(i.Width()-1), 16) | i.bitNumber(size-1, 10)
}

// By sets the shift of an Extr.
func (i Inst) By(count int) Inst { return i | i>>31<<22 | i.bitNumber(count, 10) }

const (
	movn Inst = 0x12800000
	movz Inst = 0x52800000
	movk Inst = 0x72800000
)

// Constant returns the instructions, the first count of the four, that put n in r.
// If n needs only 32 bits they clear the upper half.
func Constant(r Reg, n uint64) (code [4]Inst, count int) {
	wide, pieces := n>>32 != 0, 2
	if wide {
		pieces = 4
	}
	// Start from all zeros or all ones, whichever leaves fewer 16-bit pieces to write.
	lead := 0
	for p := range pieces {
		switch uint16(n >> (16 * p)) {
		case 0:
			lead--
		case 0xffff:
			lead++
		}
	}
	op, background := movz, uint16(0)
	if lead > 0 {
		op, background = movn, 0xffff
	}
	code[0] = op.Wide(wide).With(D, r)
	for p := range pieces {
		piece := uint16(n >> (16 * p))
		if piece == background {
			continue
		}
		if op == movn {
			piece = ^piece
		}
		code[count] = op.Wide(wide).With(D, r) | Inst(p)<<21 | Inst(piece)<<5
		op, count = movk, count+1
	}
	if count > 1 {
		if orr, fits := Orr.Wide(wide).Bitmask(int64(n)); fits {
			return [4]Inst{orr.Regs(r, ZR)}, 1
		}
	}
	return code, max(count, 1)
}
