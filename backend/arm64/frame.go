package arm64

import (
	"sx/backend/abi"
	"sx/backend/arm64/asm"
	"sx/backend/mach"
	"sx/link/object"
)

// A prologue first pushes the save area and then allocates the locals, so that every save lies at
// an offset small enough for one instruction, and for Windows to unwind:
//
//	Size     the caller's stack arguments
//	         padding to 16 bytes
//	         the other saved registers, rising
//	Locals   x29 and x30, or x30 alone, if the function calls

const (
	wordSize = 8
	link     = abi.RegSet(1) << asm.LR
	record   = abi.RegSet(1)<<asm.FP | link
)

// savedRegisters returns the registers in the save area.
func savedRegisters(fr *mach.Frame) abi.RegSet {
	switch {
	case fr.Calls && fr.Chained:
		return fr.Saved | record
	case fr.Calls:
		return fr.Saved | link
	}
	return fr.Saved
}

// returnAddress returns the distance from the stack pointer to the saved x30, in a function that calls.
func (e *encoder) returnAddress() int {
	return e.f.Frame.Locals + wordSize*((savedRegisters(&e.f.Frame)&record).Len()-1)
}

func saveAreaSize(saved abi.RegSet) int { return (saved.Len()*wordSize + 15) &^ 15 }

// A save is one or two registers in the save area. Unwind tables know only pairs of neighbours.
type save struct {
	reg    abi.Reg
	pair   bool
	offset int
}

// maxSaves is the number of registers that a callee may have to keep: x19 to x30 and d8 to d15.
const maxSaves = 20

// appendSaves lists the save area from the bottom up.
func appendSaves(saves []save, saved abi.RegSet) []save {
	offset := 0
	for _, group := range [...]abi.RegSet{saved & record, saved &^ record} {
		for group != 0 {
			r := group.First()
			pair := group.Has(r + 1)
			saves = append(saves, save{r, pair, offset})
			if offset += wordSize; pair {
				offset += wordSize
			}
			group &^= abi.SetOf(r, r+1)
		}
	}
	return saves
}

// at returns the instruction that stores or loads s.
func (s save) at(stores bool, mode asm.Mode, offset int) asm.Inst {
	load, store := asm.LdrX, asm.StrX
	if s.reg >= abi.Vector {
		load, store = asm.LdrD, asm.StrD
	}
	access, r := load, asm.Reg(s.reg)
	if stores {
		access = store
	}
	if s.pair {
		return access.Pair(mode, offset).Regs(r, asm.SP).With(asm.A, r+1)
	}
	return access.At(mode, offset).Regs(r, asm.SP)
}

// prologue builds the frame, and describes that for unwinders if it starts the function.
func (e *encoder) prologue(describe bool) {
	step := func(kind object.StepKind, s save, bytes int) {
		if describe {
			end := uint32(len(e.code.Bytes))
			e.code.Prologue = append(e.code.Prologue, object.Step{End: end, Kind: kind, Reg: s.reg, Pair: s.pair, Bytes: uint32(bytes)})
		}
	}
	saved := savedRegisters(&e.f.Frame)
	for i, s := range appendSaves(make([]save, 0, maxSaves), saved) {
		if i == 0 {
			e.put(s.at(true, asm.PreIndex, -saveAreaSize(saved)))
			step(object.Push, s, saveAreaSize(saved))
		} else {
			e.put(s.at(true, asm.Offset, s.offset))
			step(object.Save, s, s.offset)
		}
	}
	if saved.Has(abi.Reg(asm.FP)) {
		e.addOffset(asm.FP, asm.SP, 0)
		step(object.SetFrame, save{}, 0)
	}
	if locals := e.f.Frame.Locals; locals > 0 {
		if locals >= maxUntouched {
			e.probe(locals)
		}
		e.addOffset(asm.SP, asm.SP, -locals)
		step(object.Allocate, save{}, locals)
	}
}

// maxUntouched bounds the locals of a function that does not probe. A call writes nothing to the
// stack, so the untouched bytes of a caller and of its callee must together stay within a page.
const maxUntouched = mach.ProbeInterval / 2

// probe touches each page of the size bytes below the stack pointer, so that the stack grows in
// order and an overflow cannot step over the guard page.
func (e *encoder) probe(size int) {
	const depth, bottom = asm.X16, asm.X17
	touch := asm.LdrX.Indexed(asm.UXTX, false).Regs(asm.ZR, asm.SP)
	e.integer(depth, 0)
	e.integer(bottom, -int64(size))
	loop := len(e.code.Bytes)
	e.put(touch.With(asm.M, depth))
	e.addOffset(depth, depth, -mach.ProbeInterval)
	e.put(asm.Subs.Wide(true).Regs(asm.ZR, depth, bottom))
	e.put(asm.BranchIf(asm.GT).To(loop - len(e.code.Bytes)))
	e.put(touch.With(asm.M, bottom))
}

func (e *encoder) epilogue() {
	if locals := e.f.Frame.Locals; locals > 0 {
		e.addOffset(asm.SP, asm.SP, locals)
		e.code.MarkRelease(locals)
	}
	saved := savedRegisters(&e.f.Frame)
	saves := appendSaves(make([]save, 0, maxSaves), saved)
	for i := len(saves) - 1; i > 0; i-- {
		e.put(saves[i].at(false, asm.Offset, saves[i].offset))
	}
	if len(saves) > 0 {
		e.put(saves[0].at(false, asm.PostIndex, saveAreaSize(saved)))
		e.code.MarkRelease(saveAreaSize(saved))
	}
}
