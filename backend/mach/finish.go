package mach

import (
	"cmp"
	"fmt"
	"slices"

	"sx/backend/abi"
	"sx/ir"
	"sx/ir/table"
	"sx/ir/target"
)

// Finisher completes a function whose registers are allocated: it lays out the frame, wraps the
// blocks that need one in prologues and epilogues, and orders the blocks.
type Finisher struct {
	machine Machine
	options Options
	f       *Func

	states []blockState // by BlockID
	work   []BlockID
	slots  []Slot
}

type blockState struct {
	reachable bool
	needs     bool  // its own instructions need the frame
	leads     bool  // it needs the frame, or leads to a block that does
	framed    bool  // the frame stands while it runs
	bare      bool  // it runs with no frame
	rank      int32 // its index in Func.Order, once that is settled
	placed    bool
	entered   bool       // an edge to it has been counted
	adapter   BlockID    // the block that builds the frame or takes it down on the way here; 0 if none
	feeders   [2]BlockID // the heaviest added blocks that jump to it, from above and round its loop; 0 if none
}

// NewFinisher returns a finisher. Each goroutine needs its own.
func NewFinisher(machine Machine, options Options) *Finisher {
	return &Finisher{machine: machine, options: options}
}

// maxFrameSize keeps every offset in a frame, plus any displacement, within 32 signed bits.
const maxFrameSize = 1 << 30

// Finish completes f. It fails only if the frame is too large.
func (fin *Finisher) Finish(f *Func) error {
	fin.f = f
	fin.states = table.Zeroed(fin.states, len(f.Blocks))
	f.Blocks[0].Start++ // past Params
	fin.skipEmptyBlocks()
	needed, exposed := fin.findNeeds()
	if needed {
		fin.layOutSlots()
	}
	if f.Frame.Locals > maxFrameSize {
		return fmt.Errorf("its local variables take %d bytes, and the limit is %d", f.Frame.Locals, maxFrameSize)
	}
	// Unwind tables, and probes of the stack, want one prologue at the entry.
	movable := fin.options.Optimise && !fin.options.Debug && f.Convention.Target.OS != target.Windows
	if needed && !(movable && f.Frame.Locals < ProbeInterval/2 && fin.shrinkWrap(exposed)) {
		for b := range fin.states {
			fin.states[b].framed = true
		}
	}
	entry := fin.wrap()
	f.Frame.Size = fin.machine.FrameSize(&f.Frame)
	f.Frame.slots[Incoming].offset = f.Frame.Size
	fin.layOutBlocks(entry)
	return nil
}

// findNeeds finds the blocks, slots and saved registers that the frame is for. It reports whether
// there are any, and whether the address of a slot is taken.
func (fin *Finisher) findNeeds() (needed, exposed bool) {
	f, fr := fin.f, &fin.f.Frame
	for b := range f.Blocks {
		state := &fin.states[b]
		if !state.reachable {
			continue
		}
		var touched abi.RegSet
		code := f.Code(BlockID(b))
		for i := range code {
			in := &code[i]
			if in.Mem.Kind == InFrame {
				fr.slots[in.Mem.Ref].used, state.needs = true, true
				exposed = exposed || in.Op != Load && in.Op != Store
			}
			if in.Op == Call && !fin.isFailure(code, i) {
				fr.Calls, state.needs = true, true
			}
			touched |= in.Clobbers
			for _, operand := range f.Operands(in) {
				if operand.Reg < abi.NumRegs {
					touched |= 1 << operand.Reg
				} else if f.VRegs[operand.VReg].Leaf == ir.Invalid {
					fr.slots[f.VRegs[operand.VReg].Slot].used, state.needs = true, true
				}
			}
		}
		touched &= f.Convention.CalleeSaved
		fr.Saved |= touched
		state.needs = state.needs || touched != 0
		needed = needed || state.needs
	}
	return needed, exposed
}

// isFailure reports whether code[i] is a call that may become a Fail, and so is no reason for a
// frame. Unwind tables do not describe a Fail, so a debugger would miss the caller.
func (fin *Finisher) isFailure(code []Inst, i int) bool {
	return code[i].fails && i == len(code)-2 && code[i+1].Op == Trap && !fin.options.Debug
}

// layOutSlots puts small slots nearest to the stack pointer, where offsets take the fewest bytes.
func (fin *Finisher) layOutSlots() {
	fr := &fin.f.Frame
	fin.slots = fin.slots[:0]
	offset := fr.slots[Outgoing].size
	place := func(slot *frameSlot) {
		align := max(1, int(slot.align))
		if slot.size >= ir.VectorSize { // it is likely to be copied and filled in vectors
			align = ir.VectorSize
		}
		slot.offset = abi.AlignUp(offset, align)
		offset = min(slot.offset+slot.size, 1<<62) // no sum of sizes may wrap
	}
	const small = 16
	for s := len(fr.slots) - 1; s >= int(firstLocal); s-- {
		if slot := &fr.slots[s]; slot.used && slot.size <= small {
			place(slot)
		} else if slot.used {
			fin.slots = append(fin.slots, Slot(s))
		}
	}
	slices.SortStableFunc(fin.slots, func(a, b Slot) int { return cmp.Compare(fr.slots[a].size, fr.slots[b].size) })
	for _, s := range fin.slots {
		place(&fr.slots[s])
	}
	fr.Locals = abi.AlignUp(offset, 16)
}

// shrinkWrap tries to keep the frame from the paths that do not need it, and reports whether that
// pays. The frame stands from the first block that needs it to the end of the function. If no
// pointer into it is exposed, it goes early where a path joins one that never had a frame.
func (fin *Finisher) shrinkWrap(exposed bool) bool {
	f, states := fin.f, fin.states
	if states[0].needs {
		return false
	}
	fin.spread(func(s *blockState) bool { return s.needs }, func(s *blockState) *bool { return &s.framed })
	if !exposed {
		fin.findLeads()
		for b := range states {
			for _, edge := range f.Blocks[b].Succs {
				if to := &states[edge.To]; states[b].reachable && !states[b].framed && !to.leads {
					to.bare = true
				}
			}
		}
		fin.spread(func(s *blockState) bool { return s.bare }, func(s *blockState) *bool { return &s.bare })
	}

	spared := float32(0)
	for b := range states {
		state := &states[b]
		state.framed = state.framed && !state.bare
		if state.reachable && !state.framed && len(f.Blocks[b].Succs) == 0 && !f.Blocks[b].Remote {
			spared += f.Blocks[b].Weight
		}
	}
	const worthwhile = 1.0 / 16
	return spared >= worthwhile
}

// spread sets a flag on the blocks that are seeds, and on all that they lead to.
func (fin *Finisher) spread(isSeed func(*blockState) bool, flag func(*blockState) *bool) {
	for b := range fin.states {
		if isSeed(&fin.states[b]) {
			*flag(&fin.states[b]) = true
			fin.work = append(fin.work, BlockID(b))
		}
	}
	for len(fin.work) > 0 {
		for _, edge := range fin.f.Blocks[fin.pop()].Succs {
			if set := flag(&fin.states[edge.To]); !*set {
				*set = true
				fin.work = append(fin.work, edge.To)
			}
		}
	}
}

func (fin *Finisher) pop() BlockID {
	b := fin.work[len(fin.work)-1]
	fin.work = fin.work[:len(fin.work)-1]
	return b
}

// findLeads sweeps backwards once. It errs on the safe side by taking every back edge to lead to a need.
func (fin *Finisher) findLeads() {
	f, states := fin.f, fin.states
	for b := f.selected - 1; b >= 0; b-- {
		states[b].leads = states[b].needs
		for _, edge := range f.Blocks[b].Succs {
			to := edge.To
			if to >= f.selected { // it holds the moves of this edge
				beyond := f.Blocks[to].Succs[0].To
				states[to].leads = states[to].needs || beyond <= b || states[beyond].leads
			}
			states[b].leads = states[b].leads || to <= b || states[to].leads
		}
	}
}

// wrap adds the prologues and epilogues, and returns the block where the function now starts.
func (fin *Finisher) wrap() (entry BlockID) {
	f := fin.f
	for b := range BlockID(len(f.Blocks)) {
		state := fin.states[b]
		if !state.reachable {
			continue
		}
		for i, edge := range f.Blocks[b].Succs {
			if fin.states[edge.To].framed != state.framed {
				adapter := fin.adapter(b, edge.To)
				f.Blocks[b].Succs[i].To = adapter
			}
		}
		code := f.Code(b)
		last := len(code) - 1
		switch fails := last > 0 && fin.isFailure(code, last-1); {
		case fails && state.framed:
			f.Frame.Calls = true
		case fails:
			code[last-1].Op = Fail
			f.Blocks[b].End--
		case state.framed && (code[last].Op == Return || code[last].Op == TailCall):
			f.replaceTerminator(b, Inst{Op: Epilogue, Origin: code[last].Origin}, code[last])
		}
	}
	if fin.states[0].framed {
		return fin.adapter(0, 0)
	}
	return 0
}

// adapter returns the block through which control comes to a block from the other side of a
// prologue or epilogue. All such edges share it.
func (fin *Finisher) adapter(from, to BlockID) BlockID {
	f := fin.f
	if fin.states[to].adapter == 0 {
		op, start := Epilogue, len(f.Insts)
		if fin.states[to].framed {
			op = Prologue
		}
		f.Insts = append(f.Insts, Inst{Op: op})
		fin.states[to].adapter = f.AddEdgeBlock(start, from, Edge{To: to})
		fin.states = append(fin.states, blockState{reachable: true})
	}
	block := &f.Blocks[fin.states[to].adapter]
	block.Remote = block.Remote && f.Blocks[from].Remote || f.Blocks[to].Remote
	return fin.states[to].adapter
}
