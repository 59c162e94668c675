// Package inline replaces calls by the code they would run: a callee's body, or for a function's
// last call to itself, a jump. Where a call stays, it moves into the callee what all its calls share.
package inline

import (
	"math"

	"sx/ir"
	"sx/ir/opt/edit"
	"sx/ir/table"
)

// Calls inlines the direct calls that Catalogue judges worth it.
// Needs: callees are optimised first; after promote, so that constant arguments show.
// Guarantees: Func.Inlines says where each instruction came from.
type Calls struct {
	Catalogue *Catalogue

	// Recursive makes the pass inline a function's calls to itself, and no others.
	Recursive bool

	transplant edit.Transplant
	chosen     []bool
	order      []ir.Block
}

// Run applies the pass to f.
func (c *Calls) Run(f *edit.Func) bool {
	if !c.choose(f) {
		return false
	}
	for _, b := range f.Graph().Order {
		var call ir.Value // the one inlined last
		for _, v := range f.Reopen(b) {
			switch in := f.Insts[v]; {
			case c.chosen[v]:
				call = v
				c.inline(f, v)
			case in.Op == ir.Result && in.Args[0] == call:
				f.Replace(v, f.Blocks[f.Current()].Params[in.Aux])
			default:
				f.Keep(v)
			}
		}
	}
	f.DropUnreachable()
	f.Resolve()
	return true
}

// choose marks the calls to inline, and reports whether there are any.
func (c *Calls) choose(f *edit.Func) (some bool) {
	size, records := -1, len(f.Inlines)
	for _, b := range f.Graph().Order {
		for _, v := range f.Blocks[b].Insts {
			if f.Op(v) != ir.Call || f.Callee(v) == 0 || (f.Callee(v) == f.Sym) != c.Recursive {
				continue
			}
			callee := &c.Catalogue.entries[f.Callee(v)]
			if callee.body == nil || !callee.body.Sig.Equal(f.Sigs[f.Insts[v].Aux]) {
				continue
			}
			if size < 0 {
				size, c.chosen = sizeOf(f.Func), table.Zeroed(c.chosen, len(f.Insts))
			}
			if records+len(callee.body.Inlines) < math.MaxUint16 && callee.isWorthInlining(f, v, size) {
				c.chosen[v], some = true, true
				size += callee.size
				records += 1 + len(callee.body.Inlines)
			}
		}
	}
	return some
}

// inline ends the current block with a copy of the callee, and moves on to where that returns.
func (c *Calls) inline(f *edit.Func, call ir.Value) {
	body := c.Catalogue.entries[f.Callee(call)].body
	rest := f.Continuation()
	for _, t := range body.Sig.Results {
		f.AddParam(rest, t)
	}
	for len(c.order) < len(body.Blocks) {
		c.order = append(c.order, ir.Block(len(c.order)))
	}
	entry := ir.Block(len(f.Blocks))
	c.transplant.Copy(f.Func, body, c.order[:len(body.Blocks)])

	f.Inlines = append(f.Inlines, ir.InlinedCall{Callee: body.Sym, Pos: f.Insts[call].Pos, Parent: f.Insts[call].Inline})
	own := uint16(len(f.Inlines))
	for _, nested := range body.Inlines {
		nested.Parent += own
		f.Inlines = append(f.Inlines, nested)
	}
	for b := entry; int(b) < len(f.Blocks); b++ {
		for _, v := range f.Blocks[b].Insts {
			f.Insts[v].Inline += own
		}
		if end := f.Terminator(b); f.Op(end) == ir.Return {
			f.AddEdge(b, rest, f.Args(end)...)
			f.Insts[end].Op, f.Insts[end].Args = ir.Jump, [3]ir.Value{}
		}
	}

	// The arguments stand for the parameters at once, so that promote sees where a slot's address goes.
	for i, param := range f.Blocks[entry].Params {
		f.Replace(param, f.Args(call)[1+i])
	}
	f.Blocks[entry].Params = nil
	f.For(call)
	f.Jump(entry)
	if results := f.Blocks[rest].Params; len(results) > 0 {
		f.Replace(call, results[0])
	}
	f.At(rest)
}
