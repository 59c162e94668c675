package regalloc

// Liveness finds, for each operand and for the start of each block, how far off the next use of a
// value is. A block's list holds only the nearest values, so the work is linear however many are
// live. One that is left out counts as dead and loses its register, which is safe because it is
// marked untracked, and so is in its slot from the moment it is defined.

import (
	"cmp"
	"math"
	"slices"

	"sx/backend/mach"
	"sx/ir/table"
)

// position counts instructions from the end of the current block, so those inside it are negative.
type position int32

// What lies beyond a call, a loop's exit or a rare branch is far off, each more so than the last.
const (
	callDistance position = 1 << 8
	exitDistance position = 1 << 16
	coldDistance position = 1 << 20
	maxDistance  position = 1 << 28
	never        position = math.MaxInt32
)

// maxTracked is the length of a block's list of live values.
const maxTracked = 72

type liveness struct {
	nextUse []position // by operand: the next use of its value after the instruction
	lists   []liveValue
	found   []mach.VReg // the values met in the current block
	calls   int32       // the calls met in it so far
}

type liveValue struct {
	v           mach.VReg
	distance    position // from the start of the block
	crossesCall bool
}

func (a *Allocator) liveIn(b mach.BlockID) []liveValue {
	return a.lists[a.blocks[b].live.start:a.blocks[b].live.end]
}

func (a *Allocator) findLiveness() {
	f := a.f
	a.nextUse = table.WithRoom(a.nextUse[:0], f.NumOperands())[:f.NumOperands()]
	a.lists = a.lists[:0]
	for b := mach.BlockID(len(f.Blocks)) - 1; b >= 0; b-- {
		a.scanBlock(b)
		if id := f.Blocks[b].Loop; f.IsHeader(b) && f.Loops[id].Parent == mach.NoLoop {
			a.closeLoops(id)
		}
	}
}

// closeLoops carries liveness round the back edges of an outermost loop and those in it. In SSA
// form one more pass is enough, as whatever is live into a loop is live all through it.
func (a *Allocator) closeLoops(outermost mach.LoopID) {
	f := a.f
	end := outermost + 1
	for ; int(end) < len(f.Loops) && f.Loops[end].Parent >= outermost; end++ {
		header := f.Loops[end].Header
		for _, live := range a.liveIn(header) {
			a.noteUse(live.v, live.distance, live.crossesCall)
		}
		a.inherit(f.Loops[f.Loops[end].Parent].Header, exitDistance, true)
		a.recordLiveIn(header, 0)
	}
	for b := f.Loops[outermost].End - 1; b >= f.Loops[outermost].Header; b-- {
		a.scanBlock(b)
	}
	for id := end - 1; id > outermost; id-- {
		parent := f.Loops[id].Parent
		if a.loops[id].calls && f.Blocks[f.Loops[id].Header].Remote == f.Blocks[f.Loops[parent].Header].Remote {
			a.loops[parent].calls = true
		}
	}
}

// inherit notes the uses that lie beyond the start of b, which is the given distance off.
func (a *Allocator) inherit(b mach.BlockID, distance position, withLeaves bool) {
	for _, live := range a.liveIn(b) {
		if v := &a.values[live.v]; v.defined != b && (withLeaves || !v.leaf) {
			a.noteUse(live.v, min(live.distance+distance, maxDistance), live.crossesCall && distance < coldDistance)
		}
	}
}

func (a *Allocator) noteUse(id mach.VReg, at position, crossesCall bool) {
	v := &a.values[id]
	if v.next == never {
		a.found = append(a.found, id)
		v.calls, v.crossesCall = a.calls, false
	}
	v.next = min(v.next, at)
	v.crossesCall = v.crossesCall || crossesCall
}

func (a *Allocator) scanBlock(b mach.BlockID) {
	f := a.f
	block, info := &f.Blocks[b], &a.blocks[b]
	for _, param := range block.Params {
		a.values[param].defined, a.values[param].param = b, true
	}
	if !a.reachable(b) {
		return
	}
	for i := range block.Succs {
		a.scanEdge(b, &block.Succs[i])
	}

	at, code := position(0), f.Code(b)
	for i := len(code) - 1; i >= 0; i-- {
		at = max(at-length(&code[i]), -maxDistance)
		a.scanInstruction(b, &code[i], at)
	}
	if info.calls && block.Loop != mach.NoLoop {
		a.loops[block.Loop].calls = true
	}
	info.start = at
	a.recordLiveIn(b, at)
}

func length(in *mach.Inst) position {
	if in.Op == mach.Call {
		return callDistance
	}
	return 1
}

func (a *Allocator) scanEdge(from mach.BlockID, edge *mach.Edge) {
	f := a.f
	source, target := &f.Blocks[from], &f.Blocks[edge.To]
	distance := position(0)
	if target.Cold && !source.Cold {
		distance = coldDistance
	} else if source.Loop != mach.NoLoop && !f.Loops[source.Loop].Contains(edge.To) {
		distance = exitDistance
	}
	// A leaf is worth keeping from one block to the next only in a loop.
	a.inherit(edge.To, distance, source.Loop != mach.NoLoop && !target.Cold)
	for i, arg := range edge.Args {
		if v := &a.values[arg]; !v.leaf {
			a.noteUse(arg, distance, false)
			// A back edge matters most, and is met first; a value's own use, met later, may overrule this.
			if v.flowsTo == 0 || edge.To <= from {
				v.flowsTo = target.Params[i]
			}
		}
	}
}

func (a *Allocator) scanInstruction(b mach.BlockID, in *mach.Inst, at position) {
	values, operands := a.values, a.f.Operands(in)
	next := a.nextUse[in.FirstOperand():][:len(operands)]
	constrained := false
	for i := range operands {
		operand := &operands[i]
		v := &values[operand.VReg]
		next[i] = v.next
		if operand.Role != mach.Read {
			v.crossesCall = v.next != never && (v.crossesCall || v.calls != a.calls)
			v.next, v.defined = never, b
		}
		constrained = constrained || operand.Constraint == mach.FixedReg || operand.Constraint == mach.ReusedReg
	}
	if in.Op == mach.Call && !a.f.Blocks[b].Cold {
		a.calls++
		a.blocks[b].calls = true
	}
	for i := range operands {
		// A leaf is best computed straight into a register that is demanded.
		if operand := &operands[i]; operand.Role == mach.Read && (operand.Constraint != mach.FixedReg || !values[operand.VReg].leaf) {
			a.noteUse(operand.VReg, at, false)
		}
	}
	if constrained && in.Op != mach.Params {
		a.noteConstraints(b, in, operands)
	}
}

// noteConstraints turns an instruction's constraints into advice for the code before it.
func (a *Allocator) noteConstraints(b mach.BlockID, in *mach.Inst, operands []mach.Operand) {
	block := &a.f.Blocks[b]
	for _, operand := range operands {
		switch operand.Constraint {
		case mach.ReusedReg:
			a.noteFlow(in, int(operand.Reuses), operand.VReg)
			if in.Commutes {
				a.noteFlow(in, 2, operand.VReg)
			}
		case mach.FixedReg:
			a.blocks[b].fixed |= 1 << operand.Reg
			if block.Cold {
				continue
			}
			if v := &a.values[operand.VReg]; operand.Role == mach.Read && !v.leaf {
				v.fixed = operand.Reg
			}
			if in.Op != mach.Call && block.Loop != mach.NoLoop {
				a.loops[block.Loop].contested |= 1<<operand.Reg | in.Clobbers
			}
		}
	}
}

// noteFlow suggests that a use which dies here should already be where the result is wanted.
func (a *Allocator) noteFlow(in *mach.Inst, use int, result mach.VReg) {
	if a.nextUse[in.FirstOperand()+use] >= coldDistance {
		to := &a.values[result]
		v := &a.values[a.f.Operands(in)[use].VReg]
		v.flowsTo, v.fixed = to.flowsTo, to.fixed
	}
}

// recordLiveIn makes the values that are still live, at the position start, the list of b.
func (a *Allocator) recordLiveIn(b mach.BlockID, start position) {
	first := len(a.lists)
	a.lists = table.WithRoom(a.lists, len(a.found))
	for _, id := range a.found {
		v := &a.values[id]
		if v.next != never && (!v.leaf || a.f.Blocks[b].Loop != mach.NoLoop) {
			v.crossesCall = v.crossesCall || v.calls != a.calls
			a.lists = append(a.lists, liveValue{id, min(v.next-start, maxDistance), v.crossesCall})
		}
		v.next = never
	}
	a.found, a.calls = a.found[:0], 0

	// Cutting well below the limit spares the next few blocks a sort.
	if list := a.lists[first:]; len(list) > maxTracked {
		const kept = maxTracked * 3 / 4
		slices.SortFunc(list, nearestFirst)
		for _, live := range list[kept:] {
			a.values[live.v].untracked = true
		}
		a.lists = a.lists[:first+kept]
	}
	a.blocks[b].live = run{int32(first), int32(len(a.lists))}
}

func nearestFirst(x, y liveValue) int {
	return cmp.Or(cmp.Compare(x.distance, y.distance), cmp.Compare(x.v, y.v))
}
