package regalloc

import (
	"slices"

	"sx/backend/abi"
	"sx/backend/mach"
	"sx/ir"
)

// demands are the registers that an instruction names or destroys.
type demands struct {
	uses, early abi.RegSet // fixed uses, and fixed early definitions
	defs        abi.RegSet // all fixed definitions
}

func (a *Allocator) allocateInstruction(in *mach.Inst) {
	operands := a.f.Operands(in)
	next := a.nextUse[in.FirstOperand():][:len(operands)]
	if in.Commutes {
		a.commute(operands, next)
	}

	// Uses that are in registers already mostly stay there, and nothing may take those registers.
	var fixed demands
	values, present := a.values, abi.RegSet(0)
	reuser, reused, absent := -1, -1, false
	for i := range operands {
		switch operand := &operands[i]; {
		case operand.Constraint == mach.FixedReg:
			fixed.add(operand)
		case operand.Constraint == mach.ReusedReg:
			reuser, reused = i, int(operand.Reuses)
		case operand.Role == mach.Read:
			operand.Reg = values[operand.VReg].reg
			present, absent = present|1<<operand.Reg, absent || operand.Reg == abi.NoReg
		}
	}
	a.locked = present
	open := ^(fixed.uses | fixed.early) // for operands that name no register
	if absent || present&^open != 0 {
		a.fetchUses(operands, next, reused, open)
	}

	written := fixed.defs
	if reused >= 0 {
		r := a.prepareReuse(operands[reused].VReg, operands[reuser].VReg, next[reused], open&^fixed.defs)
		operands[reuser].Reg, operands[reused].Reg, written = r, r, written|1<<r
	}
	for i := range operands {
		switch operand := &operands[i]; {
		case operand.Role == mach.Read:
			v := &values[operand.VReg]
			if v.next = next[i]; v.reg != abi.NoReg {
				v.lastRead = a.block
			}
		case operand.Role == mach.WriteEarly && operand.Constraint == mach.AnyReg:
			operand.Reg = a.claim(operand.VReg, open&^fixed.defs, abi.NoReg)
			written |= 1 << operand.Reg
		}
	}
	demanded := fixed.uses | fixed.defs | in.Clobbers
	if demanded != 0 {
		a.meetDemands(in, operands, fixed)
	}
	inPlay := a.locked | demanded
	a.locked = written
	a.define(operands, next, inPlay)
	a.now += length(in)
}

// fetchUses brings the uses that name no register into allowed ones, or leaves one in memory.
func (a *Allocator) fetchUses(operands []mach.Operand, next []position, reused int, allowed abi.RegSet) {
	memoryTaken := false
	for i := range operands {
		switch operand := &operands[i]; {
		case operand.Role != mach.Read || operand.Constraint == mach.FixedReg || i == reused:
		case !memoryTaken && a.readsFromMemory(*operand, next[i]):
			v := &a.values[operand.VReg]
			memoryTaken, v.reloaded = true, !v.leaf
		default:
			operand.Reg = a.bringIn(operand.VReg, allowed)
		}
	}
}

func (d *demands) add(operand *mach.Operand) {
	switch operand.Role {
	case mach.Read:
		d.uses |= 1 << operand.Reg
	case mach.WriteEarly:
		d.early |= 1 << operand.Reg
		fallthrough
	default:
		d.defs |= 1 << operand.Reg
	}
}

// commute puts first the operand that is better overwritten.
func (a *Allocator) commute(operands []mach.Operand, next []position) {
	wanted := a.preference(operands[0].VReg)
	merit := func(i int) int {
		v := &a.values[operands[i].VReg]
		switch {
		case v.reg == abi.NoReg:
			return 2 // it must be loaded somewhere
		case next[i] == never && v.reg == wanted:
			return 5
		case next[i] == never:
			return 4
		case v.reg == wanted:
			return 1
		}
		return 0
	}
	if merit(2) > merit(1) {
		operands[1].VReg, operands[2].VReg = operands[2].VReg, operands[1].VReg
		next[1], next[2] = next[2], next[1]
	}
}

// readsFromMemory reports whether a use is better taken from memory than reloaded for later ones.
func (a *Allocator) readsFromMemory(operand mach.Operand, next position) bool {
	v := &a.values[operand.VReg]
	if operand.Constraint != mach.RegOrStack || v.reg != abi.NoReg {
		return false
	}
	if v.leaf && (a.f.VRegs[operand.VReg].Leaf != ir.Const || abi.Class(v.typ) != abi.VectorRegs) {
		return false
	}
	return next >= 0 || next-a.now >= callDistance || a.class(operand.VReg)&^a.occupied&^a.locked == 0
}

// bringIn returns an allowed register that holds v, and locks it.
func (a *Allocator) bringIn(v mach.VReg, allowed abi.RegSet) abi.Reg {
	current := a.values[v].reg
	if allowed.Has(current) {
		return current
	}
	r := a.claim(v, allowed, abi.NoReg)
	a.copyTo(v, r)
	if current == abi.NoReg {
		a.bind(v, r, false)
	} else {
		a.rebind(current, r)
	}
	return r
}

// copyTo copies v, from wherever it is, to r.
func (a *Allocator) copyTo(v mach.VReg, r abi.Reg) {
	a.addEdit(a.copyOf(v, a.source(v, a.values[v].reg), location(r)), false)
}

// prepareReuse returns an allowed register that holds the value of use, and that result may overwrite.
func (a *Allocator) prepareReuse(use, result mach.VReg, next position, allowed abi.RegSet) abi.Reg {
	v := &a.values[use]
	current := v.reg
	if current != abi.NoReg {
		v.lastRead = a.block
	}
	if allowed.Has(current) {
		if next == never {
			return current
		}
		others := allowed & a.class(use) &^ a.locked
		if v.next = next; others&^a.occupied == 0 && a.idleness(current) >= a.idleness(a.victim(others)) {
			a.evict(current)
			return current
		}
		if a.preference(result) == current { // the old value makes way, which saves a move back
			r := a.claim(use, allowed, abi.NoReg)
			a.copyTo(use, r)
			a.rebind(current, r)
			return current
		}
	}
	r := a.claim(result, allowed, abi.NoReg)
	a.copyTo(use, r)
	return r
}

// meetDemands puts fixed uses in their registers, and live values out of harm's way, all at once.
func (a *Allocator) meetDemands(in *mach.Inst, operands []mach.Operand, fixed demands) {
	doomed := in.Clobbers | fixed.defs
	for _, operand := range operands {
		if operand.Role == mach.Read && operand.Constraint == mach.FixedReg {
			if current := a.values[operand.VReg].reg; current != operand.Reg {
				a.moves.add(a.copyOf(operand.VReg, a.source(operand.VReg, current), location(operand.Reg)))
				doomed |= 1 << operand.Reg
			}
		}
	}
	a.releaseDead(operands)
	if in.Op == mach.Call {
		for r := range (a.occupied & a.f.Convention.HalfSaved).All {
			if !a.preserved(a.holder[r]).Has(r) {
				doomed |= 1 << r
			}
		}
	}

	// The values that are needed soonest get the first choice of shelter.
	var buffer [abi.NumRegs]abi.Reg
	threatened := buffer[:0]
	for r := range (a.occupied & doomed).All {
		threatened = append(threatened, r)
	}
	slices.SortFunc(threatened, func(x, y abi.Reg) int {
		return nearestFirst(a.liveAt(x), a.liveAt(y))
	})
	for _, r := range threatened {
		v := a.holder[r]
		if to := a.shelter(r, in.Op == mach.Call, ^(doomed | fixed.uses | a.locked)); to == abi.NoReg {
			a.evict(r)
		} else {
			a.moves.add(a.copyOf(v, location(r), location(to)))
			a.rebind(r, to)
			a.locked |= 1 << to
		}
	}
	for _, m := range a.sequence(a.occupied | a.locked | fixed.uses) {
		a.addEdit(m, false)
	}
}

func (a *Allocator) liveAt(r abi.Reg) liveValue {
	return liveValue{v: a.holder[r], distance: a.values[a.holder[r]].next}
}

// shelter returns an empty, safe register for the value in r, or NoReg if it is better evicted.
func (a *Allocator) shelter(r abi.Reg, fromCall bool, safe abi.RegSet) abi.Reg {
	id := a.holder[r]
	v, block := &a.values[id], &a.f.Blocks[a.block]
	safe &= a.class(id)
	if fromCall {
		safe &= a.preserved(id)
		if v.leaf {
			return abi.NoReg
		}
		// Saving one more register costs every call of the function, unless that is shrink-wrapped.
		if block.Cold || v.next >= coldDistance || !a.dirty.Has(r) && block.Loop == mach.NoLoop {
			safe &= a.paid
		}
	}
	if free := safe &^ a.occupied; free != 0 {
		return a.choose(id, free, abi.NoReg)
	}
	if safe == 0 || block.Cold {
		return abi.NoReg
	}
	rival := a.victim(safe)
	margin := int64(0)
	if fromCall {
		margin = int64(exitDistance) / 2
	}
	if a.idleness(rival) <= a.idleness(r)+margin {
		return abi.NoReg
	}
	a.evict(rival)
	return rival
}

// releaseDead frees the registers of the values that are read for the last time, and returns the first.
func (a *Allocator) releaseDead(operands []mach.Operand) (first abi.Reg) {
	first = abi.NoReg
	for _, operand := range operands {
		if v := &a.values[operand.VReg]; operand.Role == mach.Read && v.next == never && v.reg != abi.NoReg {
			if first == abi.NoReg {
				first = v.reg
			}
			a.release(v.reg)
		}
	}
	return first
}

// define gives the remaining results registers, and notes where all of them are. The other
// results' registers are locked, and the instruction reads or changes those in play.
func (a *Allocator) define(operands []mach.Operand, next []position, inPlay abi.RegSet) {
	freed := a.releaseDead(operands)
	for i := range operands {
		operand := &operands[i]
		if operand.Role == mach.Read {
			continue
		}
		if operand.Role == mach.Write && operand.Constraint == mach.AnyReg {
			a.makeWay(a.values[operand.VReg].fixed, inPlay)
			operand.Reg = a.claim(operand.VReg, a.allocatable, freed)
		}
		v := &a.values[operand.VReg]
		if v.next = next[i]; v.next != never {
			a.bind(operand.VReg, operand.Reg, true)
			// Other arguments of the same parameter will follow this one.
			if to := &a.values[v.flowsTo]; v.flowsTo != 0 && to.home == abi.NoReg && a.preference(v.flowsTo) == abi.NoReg {
				to.home = operand.Reg
			}
		}
	}
}

// makeWay frees r for an argument of the coming call, if its value must take shelter from that call anyway.
func (a *Allocator) makeWay(r abi.Reg, inPlay abi.RegSet) {
	if !(a.occupied &^ a.locked).Has(r) || !a.blocks[a.block].calls {
		return
	}
	id := a.holder[r]
	free := a.preserved(id) &^ (a.occupied | a.locked | inPlay)
	if v := &a.values[id]; v.crossesCall && !v.leaf && free != 0 {
		to := a.choose(id, free, abi.NoReg)
		a.copyTo(id, to)
		a.rebind(r, to)
	}
}
