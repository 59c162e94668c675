package scalar

import (
	"slices"

	"sx/ir"
	"sx/ir/cfg"
	"sx/ir/opt/edit"
)

// Cold marks the blocks that rarely run: those that end the program or call a cold function, those
// that lead only to such blocks, and those that only such blocks lead to.
// Needs: nothing.
// Guarantees: only the marks change; no mark spreads to the entry or into a loop.
type Cold struct{}

// Run applies the pass to f.
func (Cold) Run(f *edit.Func) bool {
	graph := f.Graph()
	isRare := func(v ir.Value) bool {
		if f.Op(v) == ir.Call && f.Callee(v) != 0 {
			return f.Module.Symbol(f.Callee(v)).Cold
		}
		return f.Op(v) == ir.Unreachable
	}
	leadsToHot := func(edge ir.Edge) bool { return !f.Blocks[edge.To].Cold }
	comesFromHot := func(pred cfg.Pred) bool { return !f.Blocks[pred.From].Cold }

	for _, b := range graph.Order[1:] {
		block := &f.Blocks[b]
		block.Cold = block.Cold || slices.ContainsFunc(block.Insts, isRare) || !slices.ContainsFunc(graph.Preds(b), comesFromHot)
	}
	for _, b := range slices.Backward(graph.Order[1:]) {
		block := &f.Blocks[b]
		block.Cold = block.Cold || len(block.Succs) > 0 && !slices.ContainsFunc(block.Succs, leadsToHot)
	}
	return false
}
