package mach

import "slices"

// skipEmptyBlocks leads every edge past the blocks that only jump, and finds those still reachable.
func (fin *Finisher) skipEmptyBlocks() {
	f := fin.f
	// Backwards, so that a chain of empty blocks is walked once. A block that jumps back stays if
	// it jumps to another empty one, which keeps an endless loop from vanishing.
	isEmpty := func(b BlockID) bool {
		block := &f.Blocks[b]
		return block.End-block.Start == 1 && f.Insts[block.Start].Op == Jump
	}
	for b := BlockID(len(f.Blocks)) - 1; b >= 0; b-- {
		succs := f.Blocks[b].Succs
		for i := range succs {
			if to := succs[i].To; isEmpty(to) && !isEmpty(f.Blocks[to].Succs[0].To) {
				succs[i].To = f.Blocks[to].Succs[0].To
			}
		}
	}
	fin.states[0].reachable = true
	fin.spread(func(s *blockState) bool { return s.reachable }, func(s *blockState) *bool { return &s.reachable })
}

// The indices of blockState.feeders.
const (
	fromAbove = iota
	roundLoop
)

// layOutBlocks keeps the order of selection, in which loops are whole, but moves remote blocks to
// the end. A block that was added on an edge falls into its target, unless a heavier one does.
func (fin *Finisher) layOutBlocks(entry BlockID) {
	f, states := fin.f, fin.states
	for b := f.selected; int(b) < len(f.Blocks); b++ {
		block := &f.Blocks[b]
		to := block.Succs[0].To
		feeder := &states[to].feeders[fromAbove]
		if f.IsHeader(to) && block.Loop == f.Blocks[to].Loop {
			feeder = &states[to].feeders[roundLoop]
		}
		if states[b].reachable && block.Remote == f.Blocks[to].Remote && (*feeder == 0 || block.Weight > f.Blocks[*feeder].Weight) {
			*feeder = b
		}
	}
	fin.append(entry)
	fin.place(0)
	for _, remote := range [...]bool{false, true} {
		for b := range BlockID(len(f.Blocks)) {
			if f.Blocks[b].Remote == remote {
				fin.place(b)
			}
		}
	}
	fin.shapeLoops()
	if fin.options.Optimise {
		fin.copyLatches()
		fin.countWaysIn()
	}
}

func (fin *Finisher) countWaysIn() {
	f := fin.f
	fin.states[f.Order[0]].entered = true
	for _, b := range f.Order {
		for _, edge := range f.Blocks[b].Succs {
			state := &fin.states[edge.To]
			f.Blocks[edge.To].OneWayIn, state.entered = !state.entered, true
		}
	}
}

func (fin *Finisher) place(b BlockID) {
	f, state := fin.f, &fin.states[b]
	if !state.reachable || state.placed {
		return
	}
	for _, feeder := range state.feeders {
		last := f.Order[len(f.Order)-1]
		if feeder != 0 && (!fin.leadsTo(last, b) || f.Blocks[feeder].Weight >= f.Blocks[last].Weight) {
			fin.place(feeder)
		}
	}
	fin.append(b)

	// If only an added block is left to follow a branch, it does so, and saves the branch a jump.
	next := BlockID(0)
	for _, edge := range f.Blocks[b].Succs {
		to := &fin.states[edge.To]
		if !to.placed && to.feeders[roundLoop] == 0 && f.Blocks[edge.To].Remote == f.Blocks[b].Remote {
			if next != 0 || edge.To < f.selected {
				return
			}
			next = edge.To
		}
	}
	if next != 0 {
		fin.place(next)
	}
}

func (fin *Finisher) append(b BlockID) {
	if state := &fin.states[b]; !state.placed {
		state.placed = true
		fin.f.Order = append(fin.f.Order, b)
	}
}

func (fin *Finisher) leadsTo(from, to BlockID) bool {
	return slices.ContainsFunc(fin.f.Blocks[from].Succs, func(edge Edge) bool { return edge.To == to })
}

// shapeLoops works on each innermost loop. If it tests at the top and jumps back at the bottom,
// the test moves to the bottom, which saves a jump on every turn. Then its top is marked for alignment.
func (fin *Finisher) shapeLoops() {
	f := fin.f
	for start, end := 0, 0; start < len(f.Order); start = end {
		id := f.Blocks[f.Order[start]].Loop
		for end = start + 1; end < len(f.Order) && f.Blocks[f.Order[end]].Loop == id; {
			end++
		}
		if id == NoLoop || int(id)+1 < len(f.Loops) && f.Loops[id+1].Parent == id {
			continue
		}
		run := f.Order[start:end]
		top, bottom := run[0], run[len(run)-1]
		if f.Blocks[top].Cold {
			continue
		}
		leaves := func(edge Edge) bool {
			return f.Blocks[edge.To].Loop != id && f.Blocks[edge.To].Remote == f.Blocks[top].Remote
		}
		if len(f.Blocks[bottom].Succs) == 1 && fin.leadsTo(bottom, top) && slices.ContainsFunc(f.Blocks[top].Succs, leaves) {
			copy(run, run[1:])
			run[len(run)-1] = top
		}
		if top == f.Loops[id].Header || top == fin.states[f.Loops[id].Header].feeders[roundLoop] {
			f.Blocks[run[0]].Align = fin.options.Optimise && !slices.ContainsFunc(run, fin.entersKernel)
		}
	}
}

func (fin *Finisher) entersKernel(b BlockID) bool {
	return slices.ContainsFunc(fin.f.Code(b), func(in Inst) bool { return in.Op == Syscall })
}

// copyLatches replaces a jump to the short test at the bottom of a loop by a copy of that test,
// so that each arm of the loop's body goes round with one jump instead of two.
func (fin *Finisher) copyLatches() {
	const maxLatch = 3
	f := fin.f
	for i, b := range f.Order {
		fin.states[b].rank = int32(i)
	}
	for i, b := range f.Order {
		block := &f.Blocks[b]
		if f.Insts[block.End-1].Op != Jump || block.Cold || block.Loop == NoLoop {
			continue
		}
		to := block.Succs[0].To
		latch, rank := &f.Blocks[to], fin.states[to].rank
		goesRound := func(edge Edge) bool { return fin.states[edge.To].rank <= int32(i) }
		if int(rank) > i+1 && latch.Loop == block.Loop && latch.End-latch.Start <= maxLatch &&
			len(latch.Succs) == 2 && slices.ContainsFunc(latch.Succs, goesRound) {
			f.replaceTerminator(b, f.Code(to)...)
			block.Succs = latch.Succs
		}
	}
}
