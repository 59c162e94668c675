package scalar

import (
	"math"
	"slices"

	"sx/ir"
	"sx/ir/cfg"
	"sx/ir/opt/edit"
)

// Selects replaces a branch whose arms only compute a few cheap values by both arms and a Select
// for each result. That costs little where the branch was predictable, and saves much where not.
// Needs: after merge, and after simplify has learnt what it can from the branches.
// Guarantees: nothing that can fail or has an effect is run where it was not before.
type Selects struct{}

const maxSelectCost = 7 // instructions of both arms, and Selects

// Run applies the pass to f.
func (Selects) Run(f *edit.Func) (changed bool) {
	graph := f.Graph()
	for _, b := range slices.Backward(graph.Order) {
		if f.Op(f.Terminator(b)) == ir.Branch && !f.Blocks[b].Cold {
			changed = ToSelects(f, graph, b, maxSelectCost) || changed
		}
	}
	return changed
}

// arm is one way from a branch to where it joins the other.
type arm struct {
	insts []ir.Value
	edge  ir.Edge
}

func armOf(f *edit.Func, graph *cfg.Graph, edge ir.Edge) arm {
	block := &f.Blocks[edge.To]
	if len(graph.Preds(edge.To)) == 1 && len(block.Succs) == 1 && len(block.Params) == 0 && !block.Cold {
		return arm{block.Insts[:len(block.Insts)-1], block.Succs[0]}
	}
	return arm{edge: edge}
}

// ToSelects replaces the branch that ends b, if that costs at most limit, and reports whether it did.
// The graph may be stale, as long as no block has gained predecessors.
func ToSelects(f *edit.Func, graph *cfg.Graph, b ir.Block, limit int) bool {
	yes, no := armOf(f, graph, f.Blocks[b].Succs[0]), armOf(f, graph, f.Blocks[b].Succs[1])
	if yes.edge.To != no.edge.To || len(yes.insts)+len(no.insts) > limit {
		return false
	}
	cond := f.Args(f.Terminator(b))[0]
	cost := 0
	for _, insts := range [][]ir.Value{yes.insts, no.insts} {
		for _, v := range insts {
			cost += speculationCost(f.Op(v))
		}
	}
	for i, arg := range yes.edge.Args {
		switch t := f.Type(arg); {
		case arg == no.edge.Args[i]:
		case t <= ir.Ptr:
			cost++
		case t.IsFloat() && (f.Op(cond) == ir.FLt || f.Op(cond) == ir.FLe):
			cost += 3 // a mask and a blend, at worst
		default:
			return false
		}
	}
	if cost > limit {
		return false
	}

	f.At(b)
	f.For(f.Terminator(b))
	for _, insts := range [][]ir.Value{yes.insts, no.insts} {
		for _, v := range insts {
			f.Keep(v)
		}
	}
	for i, arg := range yes.edge.Args {
		if other := no.edge.Args[i]; arg != other {
			yes.edge.Args[i] = f.Emit(ir.Inst{Op: ir.Select, Type: f.Type(arg), Args: [3]ir.Value{cond, arg, other}})
		}
	}
	for _, edge := range f.Blocks[b].Succs {
		if edge.To != yes.edge.To {
			f.Blocks[edge.To] = ir.BlockData{}
		}
	}
	f.Blocks[b].Succs[0] = yes.edge
	f.Decide(b, 0)
	return true
}

func speculationCost(op ir.Op) int {
	switch {
	case !op.IsTotal() || op == ir.FDiv || op == ir.FSqrt:
		return math.MaxInt16
	case op == ir.Wrap || op == ir.Zext:
		return 0
	case op == ir.Mul || op == ir.FMul || op == ir.FAdd || op == ir.FSub:
		return 2
	}
	return 1
}
