package mach

import (
	"slices"

	"sx/ir"
	"sx/ir/cfg"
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
}

type loopSpan struct {
	id         LoopID
	size, next BlockID
}

const (
	loopTurns  = 8          // how often a loop is taken to turn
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
	o.blocks, o.id = Zeroed(o.blocks, count), Zeroed(o.id, len(source.Blocks))
	o.spans, f.Blocks = Zeroed(o.spans, len(o.loops.All)), Zeroed(f.Blocks, count)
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
		f.Blocks[id] = Block{Loop: span.id, Cold: b != ir.Entry}
	}
}

// findUnlikely finds the blocks that are marked cold, or lead only to such blocks or to a dead end.
func (o *blockOrder) findUnlikely(source *ir.Func) {
	o.unlikely = Zeroed(o.unlikely, len(o.blocks))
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
func (o *blockOrder) weigh(source *ir.Func, f *Func) {
	f.Blocks[0].Weight = 1
	for i, b := range o.blocks {
		id, block := BlockID(i), &f.Blocks[i]
		// The exits of a loop may add up to more than went in, so the loop around sets a limit.
		around, turns := block.Loop, float32(1)
		if f.IsHeader(id) {
			around, turns = f.Loops[around].Parent, loopTurns
		}
		limit := float32(1)
		if around != NoLoop {
			limit = f.Blocks[f.Loops[around].Header].Weight
		}
		block.Weight = min(max(block.Weight, minWeight), limit, maxWeight) * turns

		succs := source.Blocks[b].Succs
		total, choice := float32(0), false
		for _, edge := range succs {
			total += o.odds(f, id, o.id[edge.To])
			choice = choice || !o.unlikely[o.id[edge.To]]
		}
		for _, edge := range succs {
			if to := o.id[edge.To]; to > id {
				// The conversion forbids a fused multiply-add, which only some hosts have.
				f.Blocks[to].Weight += float32(block.Weight * (o.odds(f, id, to) / total))
				if !block.Cold && !(choice && o.unlikely[to]) {
					f.Blocks[to].Cold = false
				}
			}
		}
	}
}

// odds returns the likelihood of an edge, relative to that of an ordinary one.
func (o *blockOrder) odds(f *Func, from, to BlockID) float32 {
	switch loop := f.Blocks[from].Loop; {
	case o.unlikely[to]:
		return coldChance
	case loop != NoLoop && !f.Loops[loop].Contains(to):
		return 1.0 / (loopTurns - 1)
	}
	return 1
}

// Zeroed returns n zero elements, in the storage of s if that is large enough.
func Zeroed[T any](s []T, n int) []T {
	s = slices.Grow(s[:0], n)[:n]
	clear(s)
	return s
}
