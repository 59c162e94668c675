package regalloc

// A block starts with the registers as its likeliest predecessor left them, less the values that
// are dead. The choices made here cost moves only on edges, which rewrite.go adds at the end.

import (
	"slices"

	"sx/backend/abi"
	"sx/backend/mach"
)

func (a *Allocator) enter(b mach.BlockID) {
	f := a.f
	block, info := &f.Blocks[b], &a.blocks[b]
	a.block, a.at, a.now, a.locked = b, block.Start, info.start, 0
	a.framed = a.framed || info.calls || block.Loop != mach.NoLoop
	a.avoided = info.fixed
	if block.Loop != mach.NoLoop {
		a.avoided |= a.loops[block.Loop].reserved | a.loops[block.Loop].contested
	}
	if b == 0 {
		return
	}

	preds := block.Preds
	for preds[len(preds)-1] >= b {
		preds = preds[:len(preds)-1]
	}
	likeliest := preds[0]
	for _, pred := range preds[1:] {
		if a.edgeWeight(pred) > a.edgeWeight(likeliest) {
			likeliest = pred
		}
	}
	exit := a.holdings(a.blocks[likeliest].exit)
	for _, held := range exit {
		a.values[held.v].next = never
	}
	for _, param := range block.Params {
		a.values[param].next = never
	}
	for _, live := range a.liveIn(b) {
		v := &a.values[live.v]
		v.next, v.crossesCall = info.start+live.distance, live.crossesCall
	}
	for _, held := range exit {
		if a.values[held.v].next != never {
			a.bind(held.v, held.reg, held.dirty)
		}
	}

	if len(preds) > 1 {
		a.merge(preds)
	}
	if len(block.Params) > 0 {
		a.placeParams(preds, likeliest)
	}
	if f.IsHeader(b) {
		a.prepareLoop()
	}
	info.entry = a.snapshot()
}

// edgeWeight guesses how often an edge from pred to the current block is taken.
func (a *Allocator) edgeWeight(pred mach.BlockID) float32 {
	return min(a.f.Blocks[pred].Weight, a.f.Blocks[a.block].Weight)
}

// merge drops the values that too many of the predecessors would have to reload.
func (a *Allocator) merge(preds []mach.BlockID) {
	var present [abi.NumRegs]float32
	total := float32(0)
	for _, pred := range preds {
		weight := a.edgeWeight(pred)
		total += weight
		for _, held := range a.holdings(a.blocks[pred].exit) {
			if r := a.values[held.v].reg; r != abi.NoReg {
				if r != held.reg && !a.f.Blocks[pred].Cold && a.isBetterShelter(held) {
					a.rebind(r, held.reg)
					r, present[held.reg], present[r] = held.reg, present[r], 0
				}
				present[r] += weight
				if held.dirty {
					a.dirty |= 1 << r
				}
			}
		}
	}
	inLoop := a.f.Blocks[a.block].Loop != mach.NoLoop
	for r := range a.occupied.All {
		distance := a.values[a.holder[r]].next - a.now
		wanted := distance < callDistance || inLoop && distance < exitDistance
		if missing := total - present[r]; 8*missing > total && !(wanted && 2*missing <= total) {
			a.drop(r)
		}
	}
}

// isBetterShelter reports whether a value is better off where another predecessor has it: it would
// only have to go back to such a register at the next call.
func (a *Allocator) isBetterShelter(held holding) bool {
	v, preserved := &a.values[held.v], a.preserved(held.v)
	return v.crossesCall && !preserved.Has(v.reg) && (preserved &^ a.occupied).Has(held.reg)
}

// drop takes the register r from its value as the block starts. The edges store the value.
func (a *Allocator) drop(r abi.Reg) {
	a.banish(a.holder[r])
	a.release(r)
}

// placeParams gives a register to each live parameter, unless its arguments are mostly in memory.
func (a *Allocator) placeParams(preds []mach.BlockID, likeliest mach.BlockID) {
	f := a.f
	params := f.Blocks[a.block].Params
	args := a.argsFrom(likeliest)
	exit := a.blocks[likeliest].exit

	// First those that can be where they are wanted or where they arrive, then the others.
	for i, param := range params {
		if v := &a.values[param]; v.next != never {
			wanted, arrives := a.preference(param), a.registerIn(exit, args[i])
			free := a.class(param) &^ a.occupied
			if arrives != abi.NoReg && free.Has(wanted) && wanted != v.fixed {
				a.bind(param, wanted, true)
			} else if free.Has(arrives) {
				a.bind(param, arrives, true)
			}
		}
	}
	for i, param := range params {
		v := &a.values[param]
		if v.next == never || v.reg != abi.NoReg || !f.IsHeader(a.block) && a.mostlyInMemory(preds, i) {
			continue
		}
		if r := a.makeRoom(param, a.class(param), v.next+1); r != abi.NoReg {
			a.bind(param, r, true)
		}
	}
}

func (a *Allocator) argsFrom(pred mach.BlockID) []mach.VReg {
	succs := a.f.Blocks[pred].Succs
	return succs[slices.IndexFunc(succs, func(edge mach.Edge) bool { return edge.To == a.block })].Args
}

func (a *Allocator) mostlyInMemory(preds []mach.BlockID, param int) bool {
	balance := float32(0)
	for _, pred := range preds {
		if arg := a.argsFrom(pred)[param]; a.values[arg].leaf || a.registerIn(a.blocks[pred].exit, arg) != abi.NoReg {
			balance -= a.edgeWeight(pred)
		} else {
			balance += a.edgeWeight(pred)
		}
	}
	return balance >= 0
}

// makeRoom returns an empty register for v among those allowed as the block starts, or NoReg.
// It may drop a value whose next use is at the given position or later.
func (a *Allocator) makeRoom(v mach.VReg, allowed abi.RegSet, beyond position) abi.Reg {
	if free := allowed &^ a.occupied; free != 0 {
		return a.choose(v, free, abi.NoReg)
	}
	if allowed == 0 {
		return abi.NoReg
	}
	r := a.victim(allowed)
	if a.values[a.holder[r]].next < beyond {
		return abi.NoReg
	}
	a.drop(r)
	return r
}

// spareRegisters is how many registers are left for a loop's own values when leaves are hoisted.
const spareRegisters = 2

// prepareLoop puts the values that a loop uses in registers where they can stay, nearest use first.
func (a *Allocator) prepareLoop() {
	block := &a.f.Blocks[a.block]
	loop := &a.loops[block.Loop]
	live := a.liveIn(a.block)
	slices.SortFunc(live, nearestFirst)
	unused := a.now + exitDistance
	// If most turns make no call, a leaf needs no register that survives one: it is made again afterwards.
	callsUsually := loop.calls && a.callsPerTurn(block.Loop) > 0.5
	for _, leaves := range [...]bool{false, true} {
		for _, entry := range live {
			v := &a.values[entry.v]
			if v.leaf != leaves || v.next >= unused {
				continue
			}
			stable := a.class(entry.v) &^ loop.contested
			if entry.crossesCall && (callsUsually || loop.calls && !v.leaf) {
				stable &= a.preserved(entry.v)
			}
			if stable.Has(v.reg) || v.reg != abi.NoReg && a.passesThrough(entry.v) {
				continue
			}
			if v.leaf && (callsUsually && stable&a.paid&^a.occupied == 0 || a.available(a.class(entry.v), unused) <= spareRegisters) {
				continue
			}
			switch r := a.makeRoom(entry.v, stable, unused); {
			case r == abi.NoReg:
			case v.reg == abi.NoReg:
				a.bind(entry.v, r, v.defined == a.block)
			default:
				a.rebind(v.reg, r)
			}
		}
	}
	for r := range a.occupied.All {
		v := &a.values[a.holder[r]]
		v.home = r
		if v.next < unused {
			loop.reserved |= 1 << r
		}
	}
	a.avoided |= loop.reserved
}

// callsPerTurn guesses how many blocks with a call run in one turn of a loop.
func (a *Allocator) callsPerTurn(id mach.LoopID) float32 {
	loop, weight := &a.f.Loops[id], float32(0)
	for b := loop.Header; b < loop.End; b++ {
		if a.blocks[b].calls {
			weight += a.f.Blocks[b].Weight
		}
	}
	return weight / a.f.Blocks[loop.Header].Weight
}

// passesThrough reports whether v is a parameter of the loop that is already where its use demands.
func (a *Allocator) passesThrough(id mach.VReg) bool {
	v := &a.values[id]
	return v.defined == a.block && v.fixed == v.reg && !v.crossesCall
}

// available counts the registers that are free, or hold a value that is next used at beyond or later.
func (a *Allocator) available(among abi.RegSet, beyond position) int {
	count := (among &^ a.occupied).Len()
	for r := range (among & a.occupied).All {
		if a.values[a.holder[r]].next >= beyond {
			count++
		}
	}
	return count
}
