package scalar

import (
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

func (p *Prune) mark(f *edit.Func) {
	graph := f.Graph()
	p.live, p.index = table.Zeroed(p.live, len(f.Insts)), table.Extended(p.index, len(f.Insts))
	for _, b := range graph.Order {
		for i, param := range f.Blocks[b].Params {
			p.index[param], p.live[param] = uint32(i), b == ir.Entry
		}
		for _, v := range f.Blocks[b].Insts {
			if f.Op(v).HasEffect() {
				p.need(v)
			}
		}
	}
	for len(p.work) > 0 {
		v := p.work[len(p.work)-1]
		p.work = p.work[:len(p.work)-1]
		if in := &f.Insts[v]; in.Op == ir.Param {
			for _, pred := range graph.Preds(in.Block) {
				p.need(pred.Edge(f.Func).Args[p.index[v]])
			}
		}
		for _, arg := range f.Args(v) {
			p.need(arg)
		}
	}
}

func (p *Prune) need(v ir.Value) {
	if !p.live[v] {
		p.live[v] = true
		p.work = append(p.work, v)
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
