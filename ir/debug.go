package ir

import (
	"math"

	"sx/ir/datatype"
)

// Local tells a debugger where a variable of the source lives. Only a function that will not be
// optimised may have any: passes keep neither its slots nor their contents.
type Local struct {
	Name     string
	Type     *datatype.Type
	Pos      Pos
	Slot     int  // index into Func.Slots
	Indirect bool // the slot holds the variable's address
	Role     Role
	Scope    uint16 // the Inline of the code that can see it
}

// Role says how a Local gets its first value.
type Role uint8

const (
	Declared Role = iota // at some point in the function
	Parameter
	Captured
)

// Describe records that local lies at an address, and has its first value. One that is Declared
// gives the code from here on a scope of its own, which the caller ends by setting Scope back.
func (b *Builder) Describe(local Local, address Value) {
	slot := address
	if local.Indirect = b.Op(address) != Slot; local.Indirect {
		size := b.Module.Target.PointerSize()
		slot = b.NewSlot(int64(size), size)
		b.Store(slot, 0, address)
	}
	if local.Role == Declared {
		if len(b.Inlines) == math.MaxUint16 {
			return // no scope can be numbered, and in a wider one the variable would show before it has a value
		}
		b.Inlines = append(b.Inlines, InlinedCall{Pos: b.Pos, Parent: b.Scope})
		b.Scope = uint16(len(b.Inlines))
	}
	local.Slot, local.Scope = int(b.Insts[slot].Aux), b.Scope
	symbol := b.Module.Symbol(b.Sym)
	symbol.Locals = append(symbol.Locals, local)
}
