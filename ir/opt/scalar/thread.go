package scalar

import (
	"slices"

	"sx/ir"
	"sx/ir/opt/edit"
)

// Thread gives an edge its own copy of the small block that it leads to, when its arguments settle
// the choice at the end of that block. That is what is left of a truth value that was built by
// branching, and of an optional or tagged result that was inlined.
// Needs: nothing; simplify then removes the choices.
// Guarantees: no loop header is copied, so control flow stays reducible.
type Thread struct {
	settled []*ir.Edge
}

const (
	maxThreadedSize = 8
	maxThreadedWork = 160 // instructions and parameters copied for one block
)

// Run applies the pass to f.
func (t *Thread) Run(f *edit.Func) bool {
	graph := f.Graph()
	t.settled = t.settled[:0]
	for _, b := range graph.Order[1:] {
		block := &f.Blocks[b]
		if len(block.Params) == 0 || len(block.Succs) < 2 || len(block.Insts) > maxThreadedSize || f.IsHeader(b) {
			continue
		}
		deciding := decidingParam(f, b)
		if deciding < 0 {
			continue
		}
		// A bare branch is better off next to the comparison that it is given, too.
		bare := len(block.Insts) == 1
		work := 0
		for _, pred := range graph.Preds(b) {
			edge := pred.Edge(f.Func)
			if op := f.Op(edge.Args[deciding]); op.IsLeaf() || bare && op.IsComparison() {
				if work += len(block.Insts) + len(block.Params) + len(block.Succs); work <= maxThreadedWork {
					t.settled = append(t.settled, edge)
				}
			}
		}
	}
	// Later blocks go first, so that the copy of an earlier one inherits its redirected edges.
	for _, edge := range slices.Backward(t.settled) {
		edge.To = f.Duplicate(edge.To)
	}
	return f.Mend()
}

// decidingParam returns the index of the parameter that, with constants, makes b's choice, or -1.
func decidingParam(f *edit.Func, b ir.Block) int {
	v := f.Args(f.Terminator(b))[0]
	for range maxThreadedSize {
		in := &f.Insts[v]
		switch {
		case in.Op == ir.Param:
			return slices.Index(f.Blocks[b].Params, v)
		case !in.Op.IsTotal() || in.Block != b:
			return -1
		case in.Op.Arity() == 1 || in.Op.Arity() == 2 && f.Op(in.Args[1]) == ir.Const:
			v = in.Args[0]
		case in.Op.Arity() == 2 && f.Op(in.Args[0]) == ir.Const:
			v = in.Args[1]
		}
	}
	return -1
}
