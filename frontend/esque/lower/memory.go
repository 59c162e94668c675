package lower

import (
	"sx/frontend/esque/typed"
	"sx/ir"
)

// maxOnStack is the size in bytes above which a tensor lives in the runtime's scratch memory.
const maxOnStack = 1024

// room returns memory for a tensor. It lasts until the function or the turn of a loop ends.
func (l *lowerer) room(t typed.Type) ir.Value {
	if t.Size() > maxOnStack {
		return l.CallRuntime("take_scratch", l.Long(t.Size()))
	}
	return l.NewSlot(t.Size(), ir.VectorSize)
}

// roomUnless returns dst if there is one, else new room.
func (l *lowerer) roomUnless(dst ir.Value, t typed.Type) ir.Value {
	if dst == 0 && t.IsTensor() {
		return l.room(t)
	}
	return dst
}

func (l *lowerer) markScratch() ir.Value {
	if l.in.Largest <= maxOnStack {
		return 0
	}
	return l.CallRuntime("mark_scratch")
}

func (l *lowerer) releaseScratch(mark ir.Value) {
	if mark != 0 {
		l.CallRuntime("release_scratch", mark)
	}
}
