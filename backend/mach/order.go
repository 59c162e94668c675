package mach

import (
	"slices"

	"sx/ir"
	"sx/ir/cfg"
	"sx/ir/table"
)

// blockOrder numbers the reachable blocks of an IR function as BlockID demands, and guesses how
// often each one runs.
type blockOrder struct {
	graph cfg.Graph
	loops cfg.Loops

	blocks   []ir.Block // by BlockID
	id       []BlockID  // by ir.Block
	spans    []loopSpan // by cfg.LoopID
	unlikely []bool     // by BlockID
	rareLoop []bool     // by LoopID: the way in is cold
}

type loopSpan struct {
	id         LoopID
	size, next BlockID
}

const (
	loopTurns  = 8          // how often a loop is taken to turn
	entryOdds  = 3          // on a loop being entered rather than skipped
	coldChance = 1.0 / 1024 // how often a branch is taken to choose a cold block
	maxWeight  = 1 << 40    // keeps sums finite however deep loops nest
	minWeight  = 1.0 / (1 << 20)
)

// compute gives f an empty block for each reachable block of source, and its loops.
func (o *blockOrder) compute(source *ir.Func, f *Func) {
	o.graph.Compute(source)
	o.loops.Compute(&o.graph)
	o.number(source, f)
	o.findUnlikely(source)
	o.weigh(source, f)
}

// number follows the reverse postorder, but sets aside a run of numbers for a loop at its header.
func (o *blockOrder) number(source *ir.Func, f *Func) {
	count := len(o.graph.Order)
	o.blocks, o.id = table.Zeroed(o.blocks, count), table.Zeroed(o.id, len(source.Blocks))
	o.spans, f.Blocks = table.Zeroed(o.spans, len(o.loops.All)), table.Zeroed(f.Blocks, count)
	f.selected = BlockID(count)
	for _, b := range o.graph.Order {
		if loop := o.loops.Of(b); loop != cfg.NoLoop {
			o.spans[loop].size++
		}
	}
	for i, loop := range o.loops.All {
		if loop.Parent != cfg.NoLoop {
			o.spans[loop.Parent].size += o.spans[i].size
		}
	}

	var whole loopSpan
	spanOf := func(loop cfg.LoopID) *loopSpan {
		if loop == cfg.NoLoop {
			return &whole
		}
		return &o.spans[loop]
	}
	for _, b := range o.graph.Order {
		span := spanOf(o.loops.Of(b))
		if o.loops.IsHeader(b) {
			parent := spanOf(o.loops.All[o.loops.Of(b)].Parent)
			span.next = parent.next
			parent.next += span.size
		}
		o.id[b], o.blocks[span.next] = span.next, b
		span.next++
	}

	whole.id = NoLoop
	for id, b := range o.blocks {
		span := spanOf(o.loops.Of(b))
		if o.loops.IsHeader(b) {
			span.id = LoopID(len(f.Loops))
			parent := spanOf(o.loops.All[o.loops.Of(b)].Parent)
			f.Loops = append(f.Loops, Loop{Header: BlockID(id), End: span.next, Parent: parent.id})
		}
		f.Blocks[id] = Block{Loop: span.id, Cold: b != ir.Entry, Remote: b != ir.Entry}
	}
}

// findUnlikely finds the blocks that are marked cold, or lead only to such blocks or to a dead end.
func (o *blockOrder) findUnlikely(source *ir.Func) {
	o.unlikely = table.Zeroed(o.unlikely, len(o.blocks))
	for id, b := range slices.Backward(o.blocks) {
		block := &source.Blocks[b]
		doomed := source.Op(source.Terminator(b)) != ir.Return
		for _, edge := range block.Succs {
			doomed = doomed && o.unlikely[o.id[edge.To]]
		}
		o.unlikely[id] = doomed || block.Cold
	}
}

// weigh shares the weight of each block among its successors. A block is cold if every path to it
// takes an unlikely edge where there is a likely one, so a function that ends the process is not.
// A loop starts afresh: however rarely it is entered, its turns are worth making fast.
func (o *blockOrder) weigh(source *ir.Func, f *Func) {
	o.rareLoop = table.Zeroed(o.rareLoop, len(f.Loops))
	f.Blocks[0].Weight = 1
	for id := range BlockID(len(o.blocks)) {
		block := &f.Blocks[id]
		// The exits of a loop may add up to more than went in, so the loop around sets a limit.
		around, turns := block.Loop, float32(1)
		if f.IsHeader(id) {
			around, turns = f.Loops[around].Parent, loopTurns
			o.rareLoop[block.Loop], block.Cold = block.Cold, false
		}
		limit := float32(1)
		if around != NoLoop {
			limit = f.Blocks[f.Loops[around].Header].Weight
		}
		block.Weight = min(max(block.Weight, minWeight), limit, maxWeight) * turns
		o.share(source, f, id)
	}
}

func (o *blockOrder) share(source *ir.Func, f *Func, from BlockID) {
	block, succs := &f.Blocks[from], source.Blocks[o.blocks[from]].Succs
	exits := func(to BlockID) bool { return block.Loop != NoLoop && !f.Loops[block.Loop].Contains(to) }
	var likelyExit, likelyStay bool
	for _, edge := range succs {
		if to := o.id[edge.To]; !o.unlikely[to] {
			likelyExit, likelyStay = likelyExit || exits(to), likelyStay || !exits(to)
		}
	}
	// The only way round a loop is never rare.
	rare := func(to BlockID) bool { return o.unlikely[to] && (likelyStay || likelyExit && exits(to)) }
	odds := func(to BlockID) float32 {
		switch {
		case rare(to):
			return coldChance
		case exits(to):
			return 1.0 / (loopTurns - 1)
		case to > from && o.startsLoop(source, to):
			return entryOdds
		}
		return 1
	}

	total := float32(0)
	for _, edge := range succs {
		total += odds(o.id[edge.To])
	}
	for _, edge := range succs {
		to := o.id[edge.To]
		if to <= from {
			continue
		}
		cold := block.Cold || rare(to)
		for loop := block.Loop; loop != NoLoop && !f.Loops[loop].Contains(to); loop = f.Loops[loop].Parent {
			cold = cold || o.rareLoop[loop]
		}
		target := &f.Blocks[to]
		target.Cold = target.Cold && cold
		target.Remote = target.Remote && (block.Remote || rare(to))
		// The conversion forbids a fused multiply-add, which only some hosts have.
		target.Weight += float32(block.Weight * (odds(to) / total))
	}
}

// startsLoop reports whether a block is a header, or leads straight down to one.
func (o *blockOrder) startsLoop(source *ir.Func, id BlockID) bool {
	b := o.blocks[id]
	succs := source.Blocks[b].Succs
	return o.loops.IsHeader(b) || len(succs) == 1 && o.id[succs[0].To] > id && o.loops.IsHeader(succs[0].To)
}
