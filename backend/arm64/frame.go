package arm64

import (
	"sx/backend/abi"
	"sx/backend/arm64/asm"
	"sx/backend/mach"
	"sx/ir/target"
	"sx/link/object"
)

// A prologue first pushes the save area and then allocates the locals, so that every save lies at
// an offset small enough for one instruction, and for Windows to unwind:
//
//	Size     the caller's stack arguments
//	         padding to 16 bytes
//	         the other saved registers, rising
//	Locals   x29 and x30, or whichever of them is saved

const (
	link   = abi.RegSet(1) << asm.LR
	record = abi.RegSet(1)<<asm.FP | link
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
	return e.f.Frame.Locals + abi.WordSize*((savedRegisters(&e.f.Frame)&record).Len()-1)
}

func saveAreaSize(saved abi.RegSet) int { return abi.AlignUp(saved.Len()*abi.WordSize, 16) }

// A save is one or two registers in the save area.
type save struct {
	reg, second abi.Reg // as in object.Step
	offset      int
}

// maxSaves is the number of registers that a callee may have to keep: x19 to x30 and d8 to d15.
const maxSaves = 20

// appendSaves lists the save area from the bottom up. Windows can unwind only pairs of neighbours.
func (e *encoder) appendSaves(saves []save) []save {
	saved, offset := savedRegisters(&e.f.Frame), 0
	windows := e.f.Convention.Target.OS == target.Windows
	for _, group := range [...]abi.RegSet{saved & record, saved &^ record} {
		for r := range group.All {
			if last := len(saves) - 1; last >= 0 && saves[last].takes(r, windows) {
				saves[last].second = r
			} else {
				saves = append(saves, save{reg: r, offset: offset})
			}
			offset += abi.WordSize
		}
	}
	return saves
}

// takes reports whether r can be the second register of s.
func (s save) takes(r abi.Reg, onlyNeighbour bool) bool {
	return s.second == 0 && (s.reg < abi.Vector) == (r < abi.Vector) && (!onlyNeighbour || r == s.reg+1)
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
	if s.second != 0 {
		return access.Pair(mode, offset).Regs(r, asm.SP).With(asm.A, asm.Reg(s.second))
	}
	return access.At(mode, offset).Regs(r, asm.SP)
}

func (e *encoder) prologue() {
	saved := savedRegisters(&e.f.Frame)
	for i, s := range e.appendSaves(make([]save, 0, maxSaves)) {
		if i == 0 {
			e.put(s.at(true, asm.PreIndex, -saveAreaSize(saved)))
			e.code.MarkStep(object.Step{Kind: object.Push, Reg: s.reg, Second: s.second, Bytes: uint32(saveAreaSize(saved))})
		} else {
			e.put(s.at(true, asm.Offset, s.offset))
			e.code.MarkStep(object.Step{Kind: object.Save, Reg: s.reg, Second: s.second, Bytes: uint32(s.offset)})
		}
	}
	if e.f.Frame.Chained && e.f.Frame.Calls {
		e.addOffset(asm.FP, asm.SP, 0)
		e.code.MarkStep(object.Step{Kind: object.SetFrame})
	}
	if locals := e.f.Frame.Locals; locals > 0 {
		if locals >= maxUntouched {
			e.probe(locals)
		}
		e.addOffset(asm.SP, asm.SP, -locals)
		e.code.MarkStep(object.Step{Kind: object.Allocate, Bytes: uint32(locals)})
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
	saves := e.appendSaves(make([]save, 0, maxSaves))
	for i := len(saves) - 1; i > 0; i-- {
		e.put(saves[i].at(false, asm.Offset, saves[i].offset))
	}
	if len(saves) > 0 {
		e.put(saves[0].at(false, asm.PostIndex, saveAreaSize(saved)))
		e.code.MarkRelease(saveAreaSize(saved))
	}
}
