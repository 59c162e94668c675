package scalar

import (
	"slices"

	"sx/ir"
	"sx/ir/opt/edit"
)

// Thread gives an edge its own copy of the small block that it leads to, when its arguments or its
// own condition settle the choice at the end of that block. That is what is left of a truth value
// that was built by branching, and of an optional or tagged result that was inlined.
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
		if len(graph.Preds(b)) < 2 || len(block.Succs) < 2 || len(block.Insts) > maxThreadedSize || f.IsHeader(b) {
			continue
		}
		deciding := decidingParam(f, b)
		work := 0
		for _, pred := range graph.Preds(b) {
			if edge := pred.Edge(f.Func); deciding >= 0 && settles(f, edge.Args[deciding], b) || repeatsTest(f, pred.From, b) {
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

// settles reports whether b's choice is simpler once it is known to be made on arg. Even a
// comparison helps a bare branch, since the two then make one instruction.
func settles(f *edit.Func, arg ir.Value, b ir.Block) bool {
	return f.Op(arg).IsLeaf() || f.Op(arg).IsComparison() && len(f.Blocks[b].Insts) == 1
}

// repeatsTest reports whether b branches on the same comparison as from, or on its opposite.
func repeatsTest(f *edit.Func, from, b ir.Block) bool {
	op, x, y := f.EdgeTest(b, 0)
	for succ := 0; succ < 2 && op != ir.Invalid; succ++ {
		if earlier, a, b := f.EdgeTest(from, succ); earlier == op && a == x && b == y {
			return true
		}
	}
	return false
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
