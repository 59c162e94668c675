package regalloc

import (
	"slices"

	"sx/backend/abi"
	"sx/backend/mach"
	"sx/ir/table"
)

// file is the state of the registers at the instruction being allocated.
type file struct {
	allocatable, calleeSaved abi.RegSet

	holder   [abi.NumRegs]mach.VReg
	occupied abi.RegSet
	dirty    abi.RegSet // their values may not be in their slots yet
	locked   abi.RegSet // the instruction has claimed them
	paid     abi.RegSet // cost nothing more to use: caller-saved, or saved by the prologue already
	avoided  abi.RegSet // something nearby wants them

	block  mach.BlockID
	at     int32 // index of the instruction
	now    position
	framed bool // a call or a loop has been met, so there is no early exit left to keep cheap
}

func (r *file) reset(c *abi.Convention) {
	*r = file{allocatable: c.Allocatable, calleeSaved: c.CalleeSaved, paid: c.CallerSaved()}
}

// holding says that a value is in a register at the start or end of a block.
type holding struct {
	v     mach.VReg
	reg   abi.Reg
	dirty bool
}

func (a *Allocator) holdings(r run) []holding { return a.held[r.start:r.end] }

func (a *Allocator) snapshot() run {
	start := len(a.held)
	a.held = table.WithRoom(a.held, abi.NumRegs)
	for r := range a.occupied.All {
		a.held = append(a.held, holding{a.holder[r], r, a.dirty.Has(r)})
	}
	return run{int32(start), int32(len(a.held))}
}

func (a *Allocator) bind(v mach.VReg, r abi.Reg, dirty bool) {
	a.holder[r], a.values[v].reg = v, r
	a.occupied |= 1 << r
	a.paid |= 1 << r
	if dirty {
		a.dirty |= 1 << r
	}
}

func (a *Allocator) release(r abi.Reg) {
	a.values[a.holder[r]].reg = abi.NoReg
	a.occupied &^= 1 << r
	a.dirty &^= 1 << r
}

func (a *Allocator) releaseAll() {
	for r := range a.occupied.All {
		a.release(r)
	}
}

// rebind notes that the value in one register is now in another instead.
func (a *Allocator) rebind(from, to abi.Reg) {
	v, dirty := a.holder[from], a.dirty.Has(from)
	a.release(from)
	a.bind(v, to, dirty)
}

// preference returns the register in which v would need no move later, or NoReg.
func (a *Allocator) preference(id mach.VReg) abi.Reg {
	const maxSteps = 6
	for step := 0; step < maxSteps && id != 0; step++ {
		v := &a.values[id]
		if v.home != abi.NoReg {
			return v.home
		}
		if v.fixed != abi.NoReg && (v.flowsTo == 0 || a.f.Blocks[a.block].Loop == mach.NoLoop) {
			return v.fixed
		}
		id = v.flowsTo
	}
	return abi.NoReg
}

// choose returns the best of some free registers for v. Failing any better reason, it is fallback.
func (a *Allocator) choose(id mach.VReg, free abi.RegSet, fallback abi.Reg) abi.Reg {
	wanted := a.preference(id)
	if a.values[id].crossesCall && a.framed && free&a.preserved(id) != 0 {
		// A move is cheaper at a call after the loop than on every turn.
		if loop := a.f.Blocks[a.block].Loop; loop == mach.NoLoop || a.loops[loop].calls || !free.Has(wanted) {
			free &= a.preserved(id)
		}
	}
	if free.Has(wanted) {
		return wanted
	}
	calm := free &^ a.avoided
	switch {
	case calm.Has(fallback):
		return fallback
	case calm&^a.calleeSaved != 0:
		return (calm &^ a.calleeSaved).First()
	case calm&a.paid != 0 && a.framed:
		return (calm & a.paid).First()
	case free.Has(fallback):
		return fallback
	case free&^a.calleeSaved != 0:
		return (free &^ a.calleeSaved).First()
	case free&a.paid != 0:
		return (free & a.paid).First()
	}
	return free.First()
}

// claim locks and returns an empty register for v, among those allowed; it evicts a value if it must.
func (a *Allocator) claim(v mach.VReg, allowed abi.RegSet, fallback abi.Reg) (r abi.Reg) {
	allowed &= a.class(v) &^ a.locked
	if free := allowed &^ a.occupied; free != 0 {
		r = a.choose(v, free, fallback)
	} else {
		r = a.victim(allowed)
		a.evict(r)
	}
	a.locked |= 1 << r
	a.paid |= 1 << r
	return r
}

// victim returns the one of some occupied registers whose value is least worth keeping.
func (a *Allocator) victim(among abi.RegSet) abi.Reg {
	if among == 0 {
		panic("regalloc: an instruction demands more registers than there are")
	}
	best, bestIdleness := abi.NoReg, int64(-1)
	for r := range among.All {
		if idleness := a.idleness(r); idleness > bestIdleness {
			best, bestIdleness = r, idleness
		}
	}
	return best
}

// idleness is the distance to the next use of the value in r, stretched if evicting it is cheap.
func (a *Allocator) idleness(r abi.Reg) int64 {
	v := &a.values[a.holder[r]]
	distance := int64(v.next) - int64(a.now)
	loop := a.f.Blocks[a.block].Loop
	switch {
	case v.leaf:
		return 4 * distance
	case !a.dirty.Has(r) || loop != mach.NoLoop && v.defined < a.f.Loops[loop].Header:
		return 3 * distance // no store is needed, or one outside the loop will do
	}
	return distance
}

// evict takes the register r from a value that is still live.
func (a *Allocator) evict(r abi.Reg) {
	id := a.holder[r]
	if !a.banish(id) && a.dirty.Has(r) {
		a.noteEviction(id, a.block, a.f.Blocks[a.block].Weight, len(a.edits))
		a.addEdit(a.copyOf(id, location(r), slotOf(id)), true)
	}
	a.release(r)
}

// banish is called when v loses its register in the current block. If the loops around have not
// read v yet, they held it for nothing and would reload it on every turn. So history is rewritten:
// they never had it, and it is spilled on the way in. This is why no estimate of pressure is needed.
func (a *Allocator) banish(id mach.VReg) bool {
	f, v := a.f, &a.values[id]
	block := &f.Blocks[a.block]
	if block.Cold {
		return false
	}
	from := a.block + 1
	for loop := block.Loop; loop != mach.NoLoop; loop = f.Loops[loop].Parent {
		header := f.Loops[loop].Header
		outside := v.defined < header || v.defined == header && v.param
		usual := 2*block.Weight > f.Blocks[header].Weight || loop == block.Loop && v.next >= exitDistance
		held := header == a.block || a.registerIn(a.blocks[header].entry, id) != abi.NoReg
		if !outside || !usual || !held || v.lastRead >= header {
			break
		}
		from = header
	}
	if from > a.block {
		return false
	}
	for b := from; b <= a.block; b++ {
		a.forget(id, &a.blocks[b].entry)
		a.forget(id, &a.blocks[b].exit)
	}
	a.cancelEvictions(id, from)
	return true
}

// registerIn returns the register that v has in a snapshot, or NoReg.
func (a *Allocator) registerIn(snapshot run, v mach.VReg) abi.Reg {
	for _, held := range a.holdings(snapshot) {
		if held.v == v {
			return held.reg
		}
	}
	return abi.NoReg
}

// forget removes v from a snapshot.
func (a *Allocator) forget(v mach.VReg, snapshot *run) {
	held := a.holdings(*snapshot)
	if i := slices.IndexFunc(held, func(h holding) bool { return h.v == v }); i >= 0 {
		held[i] = held[len(held)-1]
		snapshot.end--
	}
}
