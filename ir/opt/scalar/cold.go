package scalar

import (
	"slices"

	"sx/ir"
	"sx/ir/cfg"
	"sx/ir/opt/edit"
	"sx/ir/table"
)

// Cold marks the blocks that rarely run: those that end the program or call a cold function, those
// that lead only to such blocks, and those that only such blocks lead to.
// Needs: nothing.
// Guarantees: only the marks change; a block that dominates a loop gets none.
type Cold struct {
	spared []bool
}

// Run applies the pass to f.
func (c *Cold) Run(f *edit.Func) bool {
	graph := f.Graph()
	isRare := func(v ir.Value) bool {
		if f.Op(v) == ir.Call && f.Callee(v) != 0 {
			return f.Module.Symbol(f.Callee(v)).Cold
		}
		return f.Op(v) == ir.Unreachable
	}
	leadsToHot := func(edge ir.Edge) bool { return !f.Blocks[edge.To].Cold }
	comesFromHot := func(pred cfg.Pred) bool { return !f.Blocks[pred.From].Cold }

	c.spared = c.spared[:0]
	for _, b := range graph.Order[1:] {
		if slices.ContainsFunc(f.Blocks[b].Insts, isRare) || !slices.ContainsFunc(graph.Preds(b), comesFromHot) {
			c.mark(f, b)
		}
	}
	for _, b := range slices.Backward(graph.Order[1:]) {
		if succs := f.Blocks[b].Succs; len(succs) > 0 && !slices.ContainsFunc(succs, leadsToHot) {
			c.mark(f, b)
		}
	}
	return false
}

func (c *Cold) mark(f *edit.Func, b ir.Block) {
	if len(c.spared) == 0 {
		c.spared = table.Zeroed(c.spared, len(f.Blocks))
		for _, loop := range f.Loops().All {
			for above := loop.Header; above != ir.Entry && !c.spared[above]; above = f.Dominators().Parent(above) {
				c.spared[above] = true
			}
		}
	}
	f.Blocks[b].Cold = f.Blocks[b].Cold || !c.spared[b]
}
