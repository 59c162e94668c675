// Package abi describes the C calling conventions of the native targets, extended to several
// results and to vectors: which registers are whose, and where each argument and result travels.
// It emits no machine instructions; package mach does, from its placements.
package abi

import "sx/ir/target"

// Convention is the register use and argument passing of one target.
type Convention struct {
	Target target.Target

	// Allocatable leaves out the stack pointer, and on arm64 x16 and x17 (free for the machine's
	// own sequences), x18 (the system's) and x30. If frames are Chained, it leaves out rbp or x29.
	Allocatable RegSet
	CalleeSaved RegSet
	HalfSaved   RegSet // those of CalleeSaved of which a callee keeps only the low 8 bytes

	// Chained says that a frame starts with a record of the caller's frame pointer and the return
	// address, at which rbp or x29 then points.
	Chained bool

	// Shadow is the number of bytes that a caller sets aside for the callee, below the stack arguments.
	Shadow int

	// SyscallArgs carry a Linux system call's number and arguments, and SyscallResult its result.
	SyscallArgs     []Reg
	SyscallResult   Reg
	SyscallClobbers RegSet

	// BlockRegs hold the destination, source and size while a Block is copied, and are then lost.
	BlockRegs [3]Reg

	intArgs, floatArgs       []Reg
	intResults, floatResults []Reg
}

// The x64 registers that conventions name.
const (
	rax Reg = iota
	rcx
	rdx
	rbx
	rsp
	rbp
	rsi
	rdi
	r8
	r9
	r10
	r11
	r12
	r15 = r12 + 3
)

// The arm64 registers that conventions name.
const (
	x8  Reg = 8  // carries the address of a result in memory, and the number of a system call
	x29 Reg = 29 // the frame pointer
)

var (
	firstGeneral = []Reg{0, 1, 2, 3, 4, 5, 6, 7}
	firstVectors = []Reg{Vector, Vector + 1, Vector + 2, Vector + 3, Vector + 4, Vector + 5, Vector + 6, Vector + 7}
	x64Regs      = span(rax, r15)&^SetOf(rsp) | span(Vector, Vector+15)
)

var systemV = Convention{
	Allocatable: x64Regs,
	CalleeSaved: SetOf(rbx, rbp) | span(r12, r15),

	SyscallArgs:     []Reg{rax, rdi, rsi, rdx, r10, r8, r9},
	SyscallResult:   rax,
	SyscallClobbers: SetOf(rcx, r11),

	BlockRegs: [3]Reg{rdi, rsi, rcx},

	intArgs:      []Reg{rdi, rsi, rdx, rcx, r8, r9},
	floatArgs:    firstVectors,
	intResults:   []Reg{rax, rdx, rcx, r8},
	floatResults: firstVectors[:4],
}

var win64 = Convention{
	Allocatable: x64Regs,
	CalleeSaved: SetOf(rbx, rbp, rsi, rdi) | span(r12, r15) | span(Vector+6, Vector+15),
	Shadow:      32,

	intArgs:      []Reg{rcx, rdx, r8, r9},
	floatArgs:    firstVectors[:4],
	intResults:   []Reg{rax, rdx, rcx, r8},
	floatResults: firstVectors[:4],
}

var aapcs64 = Convention{
	Allocatable: span(0, 15) | span(19, x29) | VectorRegs,
	CalleeSaved: span(19, x29) | span(Vector+8, Vector+15),
	HalfSaved:   span(Vector+8, Vector+15),

	SyscallArgs:   []Reg{x8, 0, 1, 2, 3, 4, 5},
	SyscallResult: 0,

	intArgs:      firstGeneral,
	floatArgs:    firstVectors,
	intResults:   firstGeneral[:4],
	floatResults: firstVectors[:4],
}

// For returns the convention of a native target.
func For(t target.Target) *Convention {
	c := systemV
	if t.Arch == target.ARM64 {
		c = aapcs64
	} else if t.OS == target.Windows {
		c = win64
	}
	if c.Target = t; t.Arch == target.ARM64 && t.OS != target.Linux {
		c.Chain() // as macOS and Windows demand
	}
	return &c
}

// Chain makes the convention Chained, which code that is not can call and be called by.
func (c *Convention) Chain() {
	if c.Chained = true; c.Target.Arch == target.X64 {
		c.Allocatable &^= SetOf(rbp)
	} else {
		c.Allocatable &^= SetOf(x29)
	}
}

// CallerSaved returns the allocatable registers that a call may change.
func (c *Convention) CallerSaved() RegSet { return c.Allocatable &^ c.CalleeSaved }
