package mach

import "sx/backend/abi"

// Slot is a piece of a frame.
type Slot uint32

const (
	NoSlot     Slot = iota
	Outgoing        // the stack arguments of calls, at the stack pointer
	Incoming        // the function's own stack arguments
	firstLocal      // the IR's stack slots in their order, then spill slots
)

// Frame is a function's part of the stack. The stack pointer moves only in prologues and
// epilogues, and everything is addressed from it:
//
//	Size     Incoming
//	Locals   the machine's: the return address, saved registers, padding
//	         the IR's slots and spill slots, the small ones lowest
//	0        Outgoing
//
// The fields are set by Finish. A frame of ProbeInterval bytes or more has its one prologue at the
// function's entry, where registers that carry no argument are free.
type Frame struct {
	Saved   abi.RegSet // the callee-saved registers that the function changes
	Calls   bool       // it has a Call, which needs an aligned stack and changes the link register
	Chained bool       // as in its Convention
	Locals  int        // a multiple of 16
	Size    int        // from Machine.FrameSize

	slots []frameSlot
}

// ProbeInterval is the size of a guard page: a larger frame must touch its pages in order.
const ProbeInterval = 4096

type frameSlot struct {
	size, offset int
	align        int32
	used         bool
}

func (fr *Frame) reset(chained bool) {
	*fr = Frame{Chained: chained, slots: append(fr.slots[:0], make([]frameSlot, firstLocal)...)}
}

// NewSlot adds a slot. It takes room only if an instruction refers to it.
func (fr *Frame) NewSlot(size, align int) Slot {
	fr.slots = append(fr.slots, frameSlot{size: size, align: int32(align)})
	return Slot(len(fr.slots) - 1)
}

// Offset returns the distance of a slot from the stack pointer.
func (fr *Frame) Offset(s Slot) int { return fr.slots[s].offset }
