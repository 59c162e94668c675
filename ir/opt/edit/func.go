// Package edit is the workbench that the optimiser's passes share: a function together with its
// cached control-flow analyses, and the means to add instructions, copy blocks and mend SSA form.
// It decides nothing: what is worth changing is each pass's business.
package edit

import (
	"sx/ir"
	"sx/ir/cfg"
)

// Func is the function being changed. One Func serves a worker for all its functions in turn.
type Func struct {
	*ir.Func
	Module *ir.Module

	graph      cfg.Graph
	dominators cfg.Dominators
	loops      cfg.Loops
	fresh      struct{ graph, dominators, loops bool }

	variables Variables
	cursor
	duplicates
}

// Open starts work on body.
func (f *Func) Open(body *ir.Func) {
	f.Func = body
	f.EdgesChanged()
}

// EdgesChanged discards the analyses. What they last returned stays readable until one is asked
// for again, so a pass may finish its walk over the old graph.
func (f *Func) EdgesChanged() { f.fresh.graph, f.fresh.dominators, f.fresh.loops = false, false, false }

// Graph returns the order and predecessors of the reachable blocks.
func (f *Func) Graph() *cfg.Graph {
	if !f.fresh.graph {
		f.graph.Compute(f.Func)
		f.fresh.graph = true
	}
	return &f.graph
}

// Dominators returns the dominator tree.
func (f *Func) Dominators() *cfg.Dominators {
	if !f.fresh.dominators {
		f.dominators.Compute(f.Graph())
		f.fresh.dominators = true
	}
	return &f.dominators
}

// Loops returns the loop forest.
func (f *Func) Loops() *cfg.Loops {
	if !f.fresh.loops {
		f.loops.Compute(f.Graph())
		f.fresh.loops = true
	}
	return &f.loops
}

// IsHeader reports whether a back edge leads to b. It needs no loop forest.
func (f *Func) IsHeader(b ir.Block) bool {
	graph := f.Graph()
	preds := graph.Preds(b)
	return len(preds) > 0 && graph.Rank(preds[len(preds)-1].From) >= graph.Rank(b)
}

// DropUnreachable empties the blocks that no path reaches, and reports whether there were any.
func (f *Func) DropUnreachable() (dropped bool) {
	graph := f.Graph()
	for b := range f.Blocks {
		if !graph.Reachable(ir.Block(b)) && len(f.Blocks[b].Insts) > 0 {
			f.Blocks[b] = ir.BlockData{}
			dropped = true
		}
	}
	return dropped
}

// PointerSize is the size of a pointer on the target.
func (f *Func) PointerSize() int { return f.Module.Target.PointerSize() }
