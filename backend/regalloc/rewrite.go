package regalloc

import (
	"sx/backend/abi"
	"sx/backend/mach"
	"sx/ir/table"
)

type rewriter struct {
	plans    []edgePlan // by rising source block
	planned  []edit     // backs their moves
	insts    []mach.Inst
	argument []mach.VReg // by VReg, while an edge is planned: what it passes to that parameter
}

// edgePlan is the parallel move that takes the registers from the end of one block to the start of another.
type edgePlan struct {
	from   mach.BlockID
	succ   int
	moves  run
	wanted abi.RegSet // as the target starts
}

// planEdges finds the moves of every edge, and so the last of the reloads and evictions.
func (a *Allocator) planEdges() {
	w := &a.rewrite
	w.plans, w.planned = w.plans[:0], w.planned[:0]
	w.argument = table.Zeroed(w.argument, len(a.values))
	for b := range mach.BlockID(len(a.f.Blocks)) {
		for i, edge := range a.f.Blocks[b].Succs {
			// A block with one way in and no parameters takes the registers as they are.
			if to := &a.f.Blocks[edge.To]; a.reachable(b) && (len(to.Preds) > 1 || len(to.Params) > 0) {
				a.planEdge(b, i)
			}
		}
	}
}

func (a *Allocator) planEdge(from mach.BlockID, succ int) {
	w, edge := &a.rewrite, a.f.Blocks[from].Succs[succ]
	params := a.f.Blocks[edge.To].Params
	for _, held := range a.holdings(a.blocks[from].exit) {
		a.bind(held.v, held.reg, held.dirty)
	}
	for i, param := range params {
		w.argument[param] = edge.Args[i]
	}
	plan := edgePlan{from: from, succ: succ, moves: run{start: int32(len(w.planned))}}
	add := func(v, as mach.VReg, to location, eviction bool) {
		if m := a.copyOf(as, a.source(v, a.values[v].reg), to); m.from != m.to {
			m.v = v
			w.planned = table.Append(w.planned, edit{move: m, eviction: eviction})
		}
	}

	unsettled := a.dirty // the values that the edge may have to store
	for _, held := range a.holdings(a.blocks[edge.To].entry) {
		v := held.v
		if arg := w.argument[v]; arg != 0 {
			w.argument[v], v = 0, arg
		} else if held.dirty {
			unsettled &^= 1 << a.values[v].reg
		}
		add(v, held.v, location(held.reg), false)
		plan.wanted |= 1 << held.reg
	}
	weight := min(a.f.Blocks[from].Weight, a.f.Blocks[edge.To].Weight)
	for _, live := range a.liveIn(edge.To) {
		v := &a.values[live.v]
		if v.defined == edge.To {
			a.keepOnStack(live.v)
		} else if unsettled.Has(v.reg) {
			a.noteEviction(live.v, from, weight, -1)
			add(live.v, live.v, slotOf(live.v), true)
		}
	}
	for _, param := range params {
		v, arg := &a.values[param], w.argument[param]
		if arg != 0 && v.untracked {
			a.keepOnStack(param)
		}
		if arg != 0 && v.onStack {
			add(arg, param, slotOf(param), false)
			if r := a.values[arg].reg; !a.values[arg].leaf && !a.dirty.Has(r) {
				a.spills.affinities = append(a.spills.affinities, affinity{param, arg})
			}
		}
		w.argument[param] = 0
	}

	a.releaseAll()
	if plan.moves.end = int32(len(w.planned)); plan.moves.end > plan.moves.start {
		w.plans = append(w.plans, plan)
	}
}

// keepOnStack notes that a live parameter is passed in its slot, unless the edge has found it a register.
func (a *Allocator) keepOnStack(param mach.VReg) {
	if v := &a.values[param]; a.rewrite.argument[param] != 0 {
		v.onStack, v.reloaded = true, true
	}
}

// rewriteFunction makes the final list of instructions. The moves of an edge go before its jump,
// or if it leaves a branch, in a block of their own unless hoistMove can do without.
func (a *Allocator) rewriteFunction() {
	f, w := a.f, &a.rewrite
	original := f.Insts
	f.Insts, w.insts = w.insts[:0], original
	added := len(a.edits) + len(w.planned) + len(w.plans) + len(a.spills.spilled)
	f.Reserve(len(original)+added+len(original)/8, 2*added)
	edits, plans := a.edits, w.plans
	for b := range mach.BlockID(len(a.blocks)) {
		if !a.reachable(b) {
			f.Blocks[b] = mach.Block{Loop: mach.NoLoop}
			continue
		}
		block, start := f.Blocks[b], len(f.Insts)
		for _, held := range a.holdings(a.blocks[b].entry) {
			if v := &a.values[held.v]; v.storeOnWrite && v.defined == b {
				a.emitStore(held.v, held.reg)
			}
		}
		for i := block.Start; i < block.End; i++ {
			for ; len(edits) > 0 && edits[0].before == i; edits = edits[1:] {
				if a.isMade(&edits[0]) {
					a.emit(edits[0].move)
				}
			}
			in := &original[i]
			if in.Op == mach.Jump && len(plans) > 0 && plans[0].from == b {
				a.emitEdge(plans[0])
				plans = plans[1:]
			}
			f.Insts = append(f.Insts, *in)
			if a.spills.anyOnWrite {
				a.storeResults(in)
			}
		}
		count := 0
		for count < len(plans) && plans[count].from == b {
			count++
		}
		own := plans[:count]
		plans = plans[count:]
		a.hoistMove(own, start)
		f.Blocks[b].Start, f.Blocks[b].End = int32(start), int32(len(f.Insts))

		for _, plan := range own {
			start, edge := len(f.Insts), &block.Succs[plan.succ]
			if a.emitEdge(plan); len(f.Insts) > start {
				*edge = mach.Edge{To: f.AddEdgeBlock(start, b, *edge)}
			}
		}
	}
}

func (a *Allocator) isMade(e *edit) bool {
	if !e.eviction {
		return e.from != e.to
	}
	v := &a.values[e.v]
	return v.reloaded && !v.storeOnWrite && e.from != e.to
}

func (a *Allocator) storeResults(in *mach.Inst) {
	for _, operand := range a.f.Operands(in) {
		if operand.Role != mach.Read && a.values[operand.VReg].storeOnWrite {
			a.emitStore(operand.VReg, operand.Reg)
		}
	}
}

func (a *Allocator) emitStore(v mach.VReg, r abi.Reg) { a.emit(a.copyOf(v, location(r), slotOf(v))) }

func (a *Allocator) movesOf(plan *edgePlan) []edit {
	return a.rewrite.planned[plan.moves.start:plan.moves.end]
}

func (a *Allocator) emitEdge(plan edgePlan) {
	for _, e := range a.movesOf(&plan) {
		if a.isMade(&e) {
			e.from, e.to = a.shared(e.from), a.shared(e.to)
			a.moves.add(e.move)
		}
	}
	for _, m := range a.sequence(plan.wanted) {
		a.emit(m)
	}
}

// emit adds the instruction for a move. Its operands name no VReg, unless it computes a leaf.
func (a *Allocator) emit(m move) {
	f := a.f
	from, to := mach.UseFixed(0, abi.Reg(m.from)), mach.DefFixed(0, abi.Reg(m.to))
	slot := func(l location) mach.Mem {
		return mach.Mem{Kind: mach.InFrame, Ref: uint32(f.VRegs[l.owner()].Slot)}
	}
	var in mach.Inst
	switch {
	case m.from == nowhere:
		in = f.Materialise(m.v, to.Reg)
	case !m.from.isReg():
		in = f.WithOperands(mach.Inst{Op: mach.Load, Type: m.typ, Mem: slot(m.from)}, to)
	case !m.to.isReg():
		in = f.WithOperands(mach.Inst{Op: mach.Store, Type: m.typ, Mem: slot(m.to)}, from)
	default:
		in = f.WithOperands(mach.Inst{Op: mach.Move, Type: m.typ}, to, from)
	}
	f.Insts = append(f.Insts, in)
}
