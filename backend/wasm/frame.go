package wasm

import (
	"sx/ir"
	"sx/ir/table"
	"sx/link/wasm"
)

// frame is a function's part of the shadow stack, which holds its slots: wasm's own stack has no
// addresses. A function with no slots has no frame, and one that makes no calls uses the memory
// below the stack pointer without moving it.
type frame struct {
	size    int64
	base    local   // holds its lowest address
	offsets []int64 // by slot
}

const frameAlign = 16

func (e *encoder) enterFrame() {
	frame := &e.frame
	frame.size, frame.offsets = 0, table.Zeroed(frame.offsets, len(e.f.Slots))
	for _, v := range e.demand.slots {
		index := e.f.Insts[v].Aux
		slot := e.f.Slots[index]
		frame.offsets[index] = alignUp(frame.size, max(slot.Align, 1))
		// Any size beyond the stack's overflows alike, and this one cannot wrap.
		frame.size = min(frame.offsets[index]+max(slot.Size, 1), wasm.StackSize+1)
	}
	if frame.size == 0 {
		return
	}
	frame.size, frame.base = alignUp(frame.size, frameAlign), e.locals.add(wasm.I32)

	// Wasm has no guard pages, so overflow needs a test.
	e.emitIndex(opGlobalGet, wasm.StackPointer)
	e.applyInt(ir.Sub, ir.I32, frame.size)
	e.tee(frame.base)
	e.applyInt(ir.LtS, ir.I32, wasm.StackBottom)
	e.open(opIf, withinBlock)
	e.emit(opUnreachable)
	e.close()
	if e.demand.calls {
		e.get(frame.base)
		e.emitIndex(opGlobalSet, wasm.StackPointer)
	}
}

func (e *encoder) leaveFrame() {
	if e.frame.size > 0 && e.demand.calls {
		e.get(e.frame.base)
		e.applyInt(ir.Add, ir.I32, e.frame.size)
		e.emitIndex(opGlobalSet, wasm.StackPointer)
	}
}

func alignUp(n int64, align int) int64 { return (n + int64(align) - 1) &^ (int64(align) - 1) }
