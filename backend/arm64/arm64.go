// Package arm64 is the A64 instruction set as a mach.Machine: it selects instructions for the
// operations of the IR, and encodes a function once its registers are allocated. Calls, frames and
// the order of blocks are package mach's; the bits of a single instruction are package asm's.
//
// The upper half of a register that holds an I32 is unspecified, so Wrap costs nothing. Every
// 32-bit instruction clears it, though, and a Zext of such a result costs nothing either.
//
// The encoder keeps x16 and x17 for itself: x16 for an address that several accesses share, x17 for
// the inside of a short sequence.
package arm64

import (
	"sx/backend/arm64/asm"
	"sx/backend/mach"
)

type machine struct {
	selector selector
	encoder  encoder
}

// New returns a machine for one worker.
func New() mach.Machine { return new(machine) }

func (m *machine) Select(s *mach.Selector) {
	m.selector.Selector = s
	m.selector.selectRoot()
}

func (m *machine) Addressable(a mach.Address, size int) bool {
	if a.Indexed {
		return a.Kind == mach.InRegister && a.Disp == 0 && (a.Shift == 0 || 1<<a.Shift == size)
	}
	return a.Kind != mach.InRegister || asm.Reaches(int(a.Disp), size)
}

func (m *machine) Schedule(f *mach.Func, insts []mach.Inst) { gatherPairs(f, insts) }

func (m *machine) FrameSize(fr *mach.Frame) int {
	return fr.Locals + saveAreaSize(savedRegisters(fr))
}

func (m *machine) Encode(f *mach.Func, code *mach.Code) { m.encoder.encode(f, code) }

func (m *machine) OpName(op mach.Op) string { return opNames[op] }
