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
	IsParam  bool
	Scope    uint16 // the Inline of the code that can see it
}

// OpenScope gives the code from here on a scope within the current one, for a variable that has
// just got its first value. The caller ends it by setting Scope back.
func (b *Builder) OpenScope() {
	if len(b.Inlines) < math.MaxUint16 { // past that, variables share the last scope that is open
		b.Inlines = append(b.Inlines, InlinedCall{Pos: b.Pos, Parent: b.Scope})
		b.Scope = uint16(len(b.Inlines))
	}
}

// Describe records that the variable local, visible in the current scope, lies at an address.
func (b *Builder) Describe(local Local, address Value) {
	slot := address
	if local.Indirect = b.Op(address) != Slot; local.Indirect {
		size := b.Module.Target.PointerSize()
		slot = b.NewSlot(int64(size), size)
		b.Store(slot, 0, address)
	}
	local.Slot, local.Scope = int(b.Insts[slot].Aux), b.Scope
	symbol := b.Module.Symbol(b.Sym)
	symbol.Locals = append(symbol.Locals, local)
}
