// Package regalloc gives every operand of a machine function a register, and adds the moves,
// spills and reloads that this takes. It serves every machine, and knows no instruction.
//
// It works on SSA form in one forward walk, after Braun and Hack ("Register Spilling and
// Live-Range Splitting for SSA-Form Programs", "Preference-Guided Register Assignment"). A value
// has at most one register at a time, and a different one, or none, wherever that is cheaper:
//
//	liveness.go     backwards: how far off each value's next use is, and where it would like to be
//	entry.go        which values are in which registers as a block starts
//	instruction.go  registers for operands; when they run out, the value used furthest off yields
//	registers.go    the register file, and the choice of a register or a victim
//	spills.go       where spilled values are stored, and in which slots
//	webs.go         one slot for a spilled parameter and its arguments
//	rewrite.go      the new instruction list, with the moves that edges need
//	hoist.go        a lone move that goes before a branch instead
//	moves.go        parallel moves
//	check.go        a proof, sharing nothing with the rest, that the result is right
package regalloc

import (
	"sx/backend/abi"
	"sx/backend/mach"
	"sx/ir"
	"sx/ir/table"
)

// Allocator holds storage that is reused from one function to the next. Each goroutine needs its own.
type Allocator struct {
	f      *mach.Func
	values []value     // by VReg
	blocks []blockInfo // by BlockID
	loops  []loopInfo  // by LoopID

	liveness
	file
	edits   []edit
	held    []holding // backs the entry and exit of each block
	spills  spills
	moves   mover
	rewrite rewriter
}

// value is what is known of a virtual register.
type value struct {
	next     position  // of its next use, from wherever the current walk stands
	flowsTo  mach.VReg // the parameter or result that would best share its register
	defined  mach.BlockID
	lastRead mach.BlockID // the latest block to read it from a register

	calls       int32 // liveness: the calls counted when its last use was met
	lastEvicted int32 // 1 + the index of its latest eviction, if any

	typ   ir.Type
	leaf  bool
	param bool
	reg   abi.Reg // where it is now, if anywhere
	home  abi.Reg // where it last was as a loop started, or where its block would like it
	fixed abi.Reg // what its next constrained use demands

	crossesCall  bool // it lives through a call that is not rare
	untracked    bool // some list of live values had no room for it
	reloaded     bool // something reads it from its slot
	onStack      bool // a parameter that arrives in its slot
	storeOnWrite bool // it is stored as soon as it is defined, rather than at each eviction
}

type blockInfo struct {
	live        run        // of liveness.lists: what is live once the parameters are defined
	entry, exit run        // of Allocator.held
	start       position   // of its first instruction
	fixed       abi.RegSet // the registers that its instructions demand
	calls       bool
}

type loopInfo struct {
	contested abi.RegSet // demanded or destroyed by instructions other than calls
	reserved  abi.RegSet // hold something as the header starts
	calls     bool       // it has a call that is not rare
}

// run is a part of a slice.
type run struct{ start, end int32 }

// Allocate allocates the registers of f. Afterwards edges keep their arguments, but only for Check.
func (a *Allocator) Allocate(f *mach.Func) {
	a.f = f
	a.values = table.WithRoom(a.values[:0], len(f.VRegs))[:len(f.VRegs)]
	fresh := value{next: never, defined: -1, lastRead: -1, reg: abi.NoReg, home: abi.NoReg, fixed: abi.NoReg}
	for id := range a.values {
		v, data := &a.values[id], &f.VRegs[id]
		*v = fresh
		v.typ, v.leaf = data.Type, data.Leaf != ir.Invalid
	}
	a.blocks, a.loops = table.Zeroed(a.blocks, len(f.Blocks)), table.Zeroed(a.loops, len(f.Loops))
	a.edits, a.held = a.edits[:0], a.held[:0]
	a.spills.evictions = a.spills.evictions[:0]
	a.file.reset(f.Convention)
	a.moves.reset(len(f.VRegs))

	a.findLiveness()
	for b := range mach.BlockID(len(f.Blocks)) {
		if a.reachable(b) {
			a.enter(b)
			for a.at = f.Blocks[b].Start; a.at < f.Blocks[b].End; a.at++ {
				a.allocateInstruction(&f.Insts[a.at])
			}
			a.blocks[b].exit = a.snapshot()
			a.releaseAll()
		}
	}
	a.planEdges()
	a.placeSpills()
	a.rewriteFunction()
}

func (a *Allocator) reachable(b mach.BlockID) bool { return b == 0 || len(a.f.Blocks[b].Preds) > 0 }

func (a *Allocator) class(v mach.VReg) abi.RegSet {
	return abi.Class(a.values[v].typ) & a.allocatable
}

// preserved returns the registers in which v survives a call.
func (a *Allocator) preserved(v mach.VReg) abi.RegSet {
	if a.values[v].typ.IsVector() {
		return a.class(v) & a.calleeSaved &^ a.f.Convention.HalfSaved
	}
	return a.class(v) & a.calleeSaved
}
