// Package x64 is the x86-64 instruction set as a mach.Machine: it selects instructions for the
// operations of the IR, and encodes a function once its registers are allocated. Calls, frames and
// the order of blocks are package mach's; the bytes of a single instruction are package asm's.
//
// The upper half of a register that holds an I32 is unspecified, so Wrap costs nothing. Most
// instructions clear it, though, and a Zext of their results costs nothing either.
package x64

import (
	"sx/backend/mach"
	"sx/ir/target"
)

type machine struct {
	selector selector
	encoder  encoder
}

// New returns a machine for one worker.
func New(t target.Target) mach.Machine {
	v3 := t.CPU >= target.V3
	return &machine{selector{v3: v3}, encoder{vex: v3, windows: t.OS == target.Windows}}
}

func (m *machine) Select(s *mach.Selector) {
	m.selector.Selector = s
	m.selector.selectRoot()
}

// maxShift is how far an address can shift its index.
const maxShift = 3

func (m *machine) Addressable(a mach.Address, size int) bool {
	// Code is position independent, and an address that counts from rip can have no index.
	return !a.Indexed || a.Kind != mach.InSymbol && a.Shift <= maxShift
}

func (m *machine) FrameSize(fr *mach.Frame) int { return layOutFrame(fr).size }

func (m *machine) Encode(f *mach.Func, code *mach.Code) { m.encoder.encode(f, code) }

func (m *machine) OpName(op mach.Op) string {
	shape, low, _ := unpack(op)
	if shape == composite {
		return sequenceNames[low]
	}
	return low.String()
}
