package x64

import (
	"sx/backend/abi"
	"sx/backend/mach"
	"sx/backend/x64/asm"
	"sx/ir"
	"sx/link/object"
)

// frame is what a prologue builds, in the order that Windows can unwind:
//
//	size        the caller's stack arguments
//	            the return address
//	            rbp, if the frame is chained
//	allocated   the pushed general registers
//	            padding to 16 bytes
//	Locals      the saved vector registers
type frame struct {
	pushed, vectors abi.RegSet
	allocated, size int
	chained         bool
}

func layOutFrame(fr *mach.Frame) frame {
	f := frame{pushed: fr.Saved & abi.GeneralRegs, vectors: fr.Saved & abi.VectorRegs}
	f.allocated = fr.Locals + ir.VectorSize*f.vectors.Len()
	above := abi.WordSize * (1 + f.pushed.Len())
	if f.chained = fr.Chained && (fr.Calls || f.allocated > 0 || f.pushed != 0); f.chained {
		above += abi.WordSize
	}
	if fr.Calls || f.allocated > 0 {
		f.allocated += above % 16
	}
	f.size = f.allocated + above
	return f
}

func (e *encoder) prologue() {
	f := layOutFrame(&e.f.Frame)
	if f.chained {
		e.op(asm.Push, 0, 0, asm.Direct(asm.RBP))
		e.code.MarkStep(object.Step{Kind: object.Push, Reg: abi.Reg(asm.RBP), Bytes: abi.WordSize})
		e.op(asm.MovTo, asm.Quad, asm.RSP, asm.Direct(asm.RBP))
		e.code.MarkStep(object.Step{Kind: object.SetFrame})
	}
	for r := range f.pushed.All {
		e.op(asm.Push, 0, 0, asm.Direct(asm.Reg(r)))
		e.code.MarkStep(object.Step{Kind: object.Push, Reg: r, Bytes: abi.WordSize})
	}
	if f.allocated >= mach.ProbeInterval {
		e.probe(f.allocated)
	}
	if f.allocated > 0 {
		e.moveStack(-f.allocated)
		e.code.MarkStep(object.Step{Kind: object.Allocate, Bytes: uint32(f.allocated)})
	}
	offset := e.f.Frame.Locals
	for r := range f.vectors.All {
		e.op(asm.MovupsTo, 0, asm.Reg(r), asm.At(asm.RSP, int32(offset)))
		e.code.MarkStep(object.Step{Kind: object.Save, Reg: r, Bytes: uint32(offset)})
		offset += ir.VectorSize
	}
}

// moveStack adds to the stack pointer. For one word of padding, a push or a pop is shorter.
// No convention passes or returns anything in r11.
func (e *encoder) moveStack(bytes int) {
	switch {
	case bytes == -abi.WordSize:
		e.op(asm.Push, 0, 0, asm.Direct(asm.RAX))
	case bytes == abi.WordSize:
		e.op(asm.Pop, 0, 0, asm.Direct(asm.R11))
	case bytes < 0:
		e.opImm(asm.SubImm, asm.Quad, asm.Direct(asm.RSP), int64(displacement(-bytes)))
	default:
		e.opImm(asm.AddImm, asm.Quad, asm.Direct(asm.RSP), int64(bytes))
	}
}

// probe touches each page of the size bytes below the stack pointer, so that the stack grows in
// order and an overflow cannot step over the guard page.
func (e *encoder) probe(size int) {
	depth, loop := asm.Direct(asm.R11), e.jumps.newLabel()
	e.clear(asm.R11)
	e.bind(loop)
	e.opImm(asm.SubImm, asm.Quad, depth, mach.ProbeInterval)
	e.op(asm.TestTo, asm.Long, asm.RAX, asm.Indexed(asm.RSP, asm.R11, 0, 0))
	e.opImm(asm.CmpImm, asm.Quad, depth, -int64(displacement(size-size%mach.ProbeInterval)))
	e.jump(asm.NotEqual, loop)
}

func (e *encoder) epilogue() {
	f := layOutFrame(&e.f.Frame)
	offset := e.f.Frame.Locals
	for r := range f.vectors.All {
		e.op(asm.Movups, 0, asm.Reg(r), asm.At(asm.RSP, int32(offset)))
		offset += ir.VectorSize
	}
	// Windows would take a return address that points at an epilogue for a frame being left.
	if e.windows && e.callEnd == len(e.code.Bytes) {
		e.code.Bytes = asm.AppendNops(e.code.Bytes, 1)
	}
	if f.allocated > 0 {
		e.moveStack(f.allocated)
		e.code.MarkRelease(f.allocated)
	}
	for r := asm.R15; f.pushed != 0; r-- {
		if f.pushed.Has(abi.Reg(r)) {
			e.pop(r)
			f.pushed &^= abi.SetOf(abi.Reg(r))
		}
	}
	if f.chained {
		e.pop(asm.RBP)
	}
}

func (e *encoder) pop(r asm.Reg) {
	e.op(asm.Pop, 0, 0, asm.Direct(r))
	e.code.MarkRelease(abi.WordSize)
}
