package scalar

import (
	"slices"

	"sx/ir"
	"sx/ir/opt/edit"
	"sx/ir/table"
)

// Merge straightens control flow: edges bypass blocks that only jump, a choice between equal edges
// becomes a jump, and a block with one way in joins the block that jumps to it.
// Needs: nothing.
// Guarantees: a block with one way in has no parameters; a loop gains no entries or back edges.
type Merge struct {
	// Final lets it bypass the empty block before a loop, which the loop passes would only put back.
	Final bool

	bypassable []bool
	args       []ir.Value
}

// Run applies the pass to f.
func (m *Merge) Run(f *edit.Func) bool {
	graph := f.Graph()
	m.bypassable = table.Zeroed(m.bypassable, len(f.Blocks))
	changed := false
	for _, b := range slices.Backward(graph.Order) {
		m.bypassable[b] = m.canBypass(f, b)
		changed = m.shortenEdges(f, b) || changed
	}
	for _, b := range graph.Order {
		changed = simplifyChoice(f, b) || changed
	}
	if changed {
		f.EdgesChanged()
	}
	f.DropUnreachable()
	return joinBlocks(f) || changed
}

// canBypass reports whether b only jumps on, and its parameters are used for nothing else.
func (m *Merge) canBypass(f *edit.Func, b ir.Block) bool {
	graph, block := f.Graph(), &f.Blocks[b]
	if len(block.Insts) != 1 || f.Op(block.Insts[0]) != ir.Jump || f.IsHeader(b) {
		return false
	}
	to := block.Succs[0].To
	if f.IsHeader(to) {
		return len(block.Params) == 0 && len(graph.Preds(b)) == 1 && (m.Final || graph.Rank(to) < graph.Rank(b))
	}
	return len(block.Params) == 0 || len(graph.Preds(to)) > 1
}

// shortenEdges leads the edges of b past empty blocks, whose own edges are short already. The
// analyses are left as they were.
func (m *Merge) shortenEdges(f *edit.Func, b ir.Block) (changed bool) {
	succs := f.Blocks[b].Succs
	for i := range succs {
		edge := &succs[i]
		if !m.bypassable[edge.To] {
			continue
		}
		empty := &f.Blocks[edge.To]
		m.args = append(m.args[:0], edge.Args...)
		edge.To, edge.Args = empty.Succs[0].To, edge.Args[:0]
		for _, arg := range empty.Succs[0].Args {
			if f.Op(arg) == ir.Param {
				if j := slices.Index(empty.Params, arg); j >= 0 {
					arg = m.args[j]
				}
			}
			edge.Args = f.Grow(edge.Args, arg)
		}
		changed = true
	}
	return changed
}

// simplifyChoice drops a choice that is settled or makes no difference, and the negation of a branch's condition.
func simplifyChoice(f *edit.Func, b ir.Block) bool {
	succs := f.Blocks[b].Succs
	if len(succs) < 2 {
		return false
	}
	if !slices.ContainsFunc(succs[1:], func(e ir.Edge) bool { return !e.Equal(succs[0]) }) {
		f.Decide(b, 0)
		return true
	}
	end := &f.Insts[f.Terminator(b)]
	if n, constant := f.IntValue(end.Args[0]); constant && end.Op == ir.Branch {
		if n == 0 {
			succs[0] = succs[1]
		}
		f.Decide(b, 0)
		return true
	}
	if cond := &f.Insts[end.Args[0]]; end.Op == ir.Branch && cond.Op == ir.Eq && f.Op(cond.Args[0]).IsComparison() {
		if n, ok := f.IntValue(cond.Args[1]); ok && n == 0 {
			end.Args[0], succs[0], succs[1] = cond.Args[0], succs[1], succs[0]
			return true
		}
	}
	return false
}

func joinBlocks(f *edit.Func) (changed bool) {
	graph := f.Graph()
	replaced := false
	for _, b := range graph.Order {
		if preds, block := graph.Preds(b), &f.Blocks[b]; len(preds) == 1 && len(block.Params) > 0 {
			edge := preds[0].Edge(f.Func)
			for i, param := range block.Params {
				f.Replace(param, edge.Args[i])
			}
			block.Params, edge.Args, replaced = nil, nil, true
		}
	}
	for _, b := range graph.Order {
		for block := &f.Blocks[b]; len(block.Succs) == 1 && len(graph.Preds(block.Succs[0].To)) == 1; {
			next := &f.Blocks[block.Succs[0].To]
			block.Insts = block.Insts[:len(block.Insts)-1]
			for _, v := range next.Insts {
				f.Append(b, v)
			}
			block.Succs = next.Succs
			*next, changed = ir.BlockData{}, true
		}
	}
	if changed {
		f.EdgesChanged()
	}
	if replaced {
		f.Resolve()
	}
	return changed || replaced
}
