package mach

import (
	"sx/ir"
	"sx/link/object"
)

// Origin says where in the source an instruction comes from, as in ir.Inst.
type Origin struct {
	Pos    ir.Pos
	Inline uint16
}

// Line says where the code from Offset on comes from.
type Line struct {
	Offset uint32
	Origin
}

// CallSite is a Call, Fail or TailCall as it was encoded.
type CallSite struct {
	*Inst
	Return uint32
	Frame  object.Frame
}

// Mark notes where the next bytes come from, if lines are wanted and that is news.
func (c *Code) Mark(origin Origin) {
	if c.WantLines && origin.Pos != 0 && (len(c.Lines) == 0 || c.Lines[len(c.Lines)-1].Origin != origin) {
		c.Lines = append(c.Lines, Line{uint32(len(c.Bytes)), origin})
	}
}

// MarkCall notes that the last bytes were the call in, if calls are wanted.
func (c *Code) MarkCall(in *Inst, frameSize, returnAddress int) {
	if c.WantCalls {
		frame := object.Frame{Size: uint32(frameSize), ReturnAddress: uint32(returnAddress)}
		c.Calls = append(c.Calls, CallSite{in, uint32(len(c.Bytes)), frame})
	}
}

// MarkStep notes that the last bytes were a step of a prologue, if that starts the function.
func (c *Code) MarkStep(step object.Step) {
	if c.startsWithPrologue {
		step.End = uint32(len(c.Bytes))
		c.Prologue = append(c.Prologue, step)
	}
}

// MarkRelease notes that the last bytes freed part of the frame, if lines are wanted.
func (c *Code) MarkRelease(bytes int) {
	if c.WantLines {
		c.Epilogues = append(c.Epilogues, object.Step{End: uint32(len(c.Bytes)), Kind: object.Release, Bytes: uint32(bytes)})
	}
}

// SpreadOrigins gives what the allocator added the origin of the instruction that it prepares for.
// A line's code then starts with its loads, and a block does not start on its neighbour's line.
func (f *Func) SpreadOrigins() {
	for _, b := range f.Order {
		var next Origin
		code := f.Code(b)
		for i := len(code) - 1; i >= 0 && code[i].Op != Prologue; i-- {
			if code[i].Origin.Pos == 0 {
				code[i].Origin = next
			}
			next = code[i].Origin
		}
	}
}

// Find returns the distance of one of the IR's slots from the caller's stack pointer, if it has a place.
func (fr *Frame) Find(index int) (offset int, placed bool) {
	slot := &fr.slots[int(firstLocal)+index]
	return slot.offset - fr.Size, slot.used
}
