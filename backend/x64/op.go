package x64

import (
	"sx/backend/abi"
	"sx/backend/mach"
	"sx/backend/x64/asm"
	"sx/ir"
)

// A shape says which operands of a mach.Inst go to which fields of an asm.Inst. If the instruction
// has an address, that is its r/m operand instead. An operand that goes nowhere is implicit in the
// instruction, or shares a register with one that is named.
type shape uint8

const (
	rmOnly    shape = iota + 1 // operand 0 is RM
	regRM                      // operand 0 is Reg and Third; 1 is RM
	regRegRM                   // operand 0 is Reg; 1 is Third; 2 is RM
	rmReg                      // operand 0 is RM; the last is Reg
	merging                    // regRM, for an instruction that would wait for what Reg held before
	composite                  // not one instruction but a sequence
)

// A sequence is several instructions, or a choice that has to wait until registers are known.
// Sequences are numbered in place of an asm.Op.
const (
	seqAdd         asm.Op = iota // operand 0 = 1 + 2
	seqCopy                      // operand 0 = 1, in vector registers
	seqSet                       // operand 0 = 1 if Cond holds, else 0
	seqChoose                    // operand 0 = 2 if Cond holds, else 1
	seqBranch                    // to Succs[0] if Cond holds, else to Succs[1]
	seqDivide                    // rax, rdx = the quotient and remainder of rax by operand 0; Imm is a division
	seqUnsignedToF               // operand 0, of Type, = the unsigned 64-bit operand 1; 2 and 3 are scratch
	seqToSigned                  // operand 0 = operand 1, of Type, saturated
	seqToUnsigned                // the same; for Quad, operand 2 is a scratch vector register
)

var sequenceNames = [...]string{
	seqAdd: "add", seqCopy: "copy", seqSet: "set", seqChoose: "choose", seqBranch: "branch", seqDivide: "divide",
	seqUnsignedToF: "utof", seqToSigned: "ftos", seqToUnsigned: "ftou",
}

// The kinds of seqDivide.
const (
	divideUnsigned = iota
	divideSigned   // by anything but -1
	divideGuarded  // signed, by anything
)

// After a comparison of floats, equality takes two flags, since a NaN sets Equal and Parity.
// Only seqBranch takes these conditions. Cond.Not turns each into the other.
const (
	floatEqual = asm.Always + 2 + iota
	floatNotEqual
)

const (
	rax = abi.Reg(asm.RAX)
	rcx = abi.Reg(asm.RCX)
	rdx = abi.Reg(asm.RDX)
)

// inst returns a machine instruction. Its Op packs the three arguments, above those of package mach.
func inst(shape shape, op asm.Op, size asm.Size) mach.Inst {
	return mach.Inst{Op: mach.Op(shape)<<12 | mach.Op(size)<<8 | mach.Op(op)}
}

func instImm(shape shape, op asm.Op, size asm.Size, imm int64) mach.Inst {
	in := inst(shape, op, size)
	in.Imm = imm
	return in
}

func instCond(shape shape, op asm.Op, size asm.Size, cond asm.Cond) mach.Inst {
	in := inst(shape, op, size)
	in.Cond = uint8(cond)
	return in
}

func unpack(op mach.Op) (shape, asm.Op, asm.Size) {
	return shape(op >> 12), asm.Op(op), asm.Size(op >> 8 & 15)
}

// sizeOf returns the size of a scalar, or of one lane of a vector.
func sizeOf(t ir.Type) asm.Size { return asm.Size(t.LaneSize()) }

// byType holds the variants of an operation. A missing one is asm.Invalid, which does not encode.
type byType [ir.F64x2 + 1]asm.Op

func forFloats(ss, sd, ps, pd asm.Op) byType {
	return byType{ir.F32: ss, ir.F64: sd, ir.F32x4: ps, ir.F64x2: pd}
}

func forLanes(b, w, d, q asm.Op) byType {
	return byType{ir.I8x16: b, ir.I16x8: w, ir.I32x4: d, ir.I64x2: q}
}

// moves returns the instructions that load and store a whole value at any alignment.
func moves(t ir.Type) (load, store asm.Op) {
	switch {
	case t.IsVector():
		return asm.Movups, asm.MovupsTo
	case t == ir.F32:
		return asm.Movss, asm.MovssTo
	case t == ir.F64:
		return asm.Movsd, asm.MovsdTo
	}
	return asm.Mov, asm.MovTo
}

func fitsInt8(n int64) bool  { return n == int64(int8(n)) }
func fitsInt32(n int64) bool { return n == int64(int32(n)) }
