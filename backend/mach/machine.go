// Package mach holds machine functions, and all the work on them that does not depend on the
// instruction set. A function passes through these steps:
//
//	abi.Expander       C's records as the pieces in which they travel
//	Selector.Select    IR to instructions on virtual registers, by Machine.Select
//	package regalloc   registers, spill slots and moves
//	Finisher.Finish    the frame, its prologues and epilogues, and the order of the blocks
//	Machine.Encode     bytes and relocations
//
// Packages x64 and arm64 each supply a Machine; package backend runs the steps.
package mach

// Options are the choices that shape a function's code.
type Options struct {
	Optimise bool
	Debug    bool // every function keeps its place in a backtrace
}

// Machine is an instruction set. Each worker has its own, so it may keep storage between calls.
// The registers that it may use without asking are those outside abi.Convention.Allocatable.
type Machine interface {
	// Select emits, in the order they run, the instructions for s.Root, which must define s.Result()
	// unless it has no value. For a Branch or Table the last one is the terminator, and its block
	// has the successors of the IR's. Condition flags last only within one call.
	//
	// It is never called for a leaf, Param, Call, Result, Syscall, PtrToInt, IntToPtr, Jump, Return
	// or Unreachable, nor for a value that nothing has asked for by s.Reg.
	Select(s *Selector)

	// Addressable reports whether one access of size bytes can take the address a.
	// A bare base register is always taken to be addressable.
	Addressable(a Address, size int) bool

	// FrameSize returns the distance from the stack pointer after the prologue to the arguments
	// on the caller's stack. That is fr.Locals, and above it whatever the machine keeps: saved
	// registers, the return address, padding. It is a multiple of 16 if fr.Calls or fr.Locals > 0.
	FrameSize(fr *Frame) int

	// Encode appends the blocks of f.Order to code, which is empty.
	Encode(f *Func, code *Code)

	// OpName names one of the machine's own operations, for listings.
	OpName(op Op) string
}

// Scheduler is a Machine that gains from reordering instructions.
type Scheduler interface {
	// Schedule is given each block of an optimised function, once all are selected.
	Schedule(f *Func, insts []Inst)
}
