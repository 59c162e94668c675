package scalar

import (
	"slices"

	"sx/ir"
	"sx/ir/opt/edit"
	"sx/ir/table"
)

// Prune removes the instructions and block parameters on which no effect depends, even those that
// feed one another around a loop.
// Needs: nothing.
// Guarantees: edges are unchanged.
type Prune struct {
	live  []bool
	index []uint32 // by parameter: its place in its block
	work  []ir.Value
}

// Run applies the pass to f.
func (p *Prune) Run(f *edit.Func) (changed bool) {
	f.DropUnreachable()
	p.mark(f)
	graph := f.Graph()
	for _, b := range graph.Order {
		block := &f.Blocks[b]
		before := len(block.Insts) + len(block.Params)
		block.Insts = p.keepLive(block.Insts, block.Insts)
		if p.hasDead(block.Params) {
			for _, pred := range graph.Preds(b) {
				edge := pred.Edge(f.Func)
				edge.Args = p.keepLive(edge.Args, block.Params)
			}
			block.Params = p.keepLive(block.Params, block.Params)
		}
		changed = changed || len(block.Insts)+len(block.Params) < before
	}
	return changed
}

// mark goes through the function backwards, and so meets a value after all its uses but those that
// lie round a back edge.
func (p *Prune) mark(f *edit.Func) {
	p.live, p.index = table.Zeroed(p.live, len(f.Insts)), table.Extended(p.index, len(f.Insts))
	for _, b := range slices.Backward(f.Graph().Order) {
		for _, v := range slices.Backward(f.Blocks[b].Insts) {
			if p.live[v] || f.Op(v).HasEffect() {
				p.live[v] = true
				for _, arg := range f.Args(v) {
					p.live[arg] = true
				}
			}
		}
		for i, param := range f.Blocks[b].Params {
			if p.index[param] = uint32(i); p.live[param] || b == ir.Entry {
				p.live[param], p.work = true, append(p.work, param)
			}
		}
		p.catchUp(f, b)
	}
}

// catchUp marks what the values in p.work depend on, as far as the walk has passed it on the way to b.
func (p *Prune) catchUp(f *edit.Func, b ir.Block) {
	graph := f.Graph()
	need := func(v ir.Value) {
		if in := &f.Insts[v]; !p.live[v] && !in.Op.IsLeaf() && graph.Rank(in.Block) >= graph.Rank(b) {
			p.work = append(p.work, v)
		}
		p.live[v] = true
	}
	for len(p.work) > 0 {
		v := p.work[len(p.work)-1]
		p.work = p.work[:len(p.work)-1]
		if in := &f.Insts[v]; in.Op == ir.Param {
			for _, pred := range graph.Preds(in.Block) {
				need(pred.Edge(f.Func).Args[p.index[v]])
			}
		}
		for _, arg := range f.Args(v) {
			need(arg)
		}
	}
}

func (p *Prune) hasDead(values []ir.Value) bool {
	for _, v := range values {
		if !p.live[v] {
			return true
		}
	}
	return false
}

// keepLive filters values in place, keeping those whose counterpart in deciding is live.
func (p *Prune) keepLive(values, deciding []ir.Value) []ir.Value {
	kept := values[:0]
	for i, v := range values {
		if p.live[deciding[i]] {
			kept = append(kept, v)
		}
	}
	return kept
}
