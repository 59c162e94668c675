package loop

import (
	"slices"

	"sx/ir"
	"sx/ir/opt/alias"
	"sx/ir/opt/edit"
)

// Recur hands a value that one turn stores straight to the load that reads it back on the next, as
// in a[i] = a[i-1] + x. The trip through memory would lie on the path from each turn to the next.
// Needs: after version, since a check may stand before the first load.
// Guarantees: edges are unchanged; it leaves dead code for prune.
type Recur struct {
	Nest    *Nest
	Aliases *alias.Analysis

	memory memory
}

const maxRecurringSize = 100

// Run applies the pass to f.
func (r *Recur) Run(f *edit.Func) (changed bool) {
	loops := r.Nest.Find(f)
	r.memory.open(r.Aliases)
	for i := range loops {
		if c, ok := loops[i].Counted(); ok && c.Innermost && !c.IsCold() && c.Size <= maxRecurringSize && c.HasFixedStep() {
			changed = r.forward(&c) || changed
		}
	}
	if changed {
		f.Resolve()
	}
	return changed
}

// forward looks at the loads that every turn makes before it has any effect.
func (r *Recur) forward(c *Counted) (changed bool) {
	r.memory.enter(c.Loop)
	for _, load := range c.Blocks[c.Header].Insts {
		in := c.Insts[load]
		if in.Op.HasEffect() {
			break
		}
		if in.Op != ir.Load || c.IsInvariant(in.Args[0]) {
			continue
		}
		if store := r.onlyWriter(c, load); store != 0 && c.readsBack(load, store) {
			c.AtPreheader()
			c.For(load)
			in.Args[0] = c.First(in.Args[0])
			c.Entry().Args = c.Grow(c.Entry().Args, c.Emit(in))
			c.BackEdge().Args = c.Grow(c.BackEdge().Args, c.Args(store)[1])
			c.Replace(load, c.AddParam(c.Header, in.Type))
			changed = true
		}
	}
	return changed
}

// onlyWriter returns the one instruction that may write the object of a load, if that is a store
// of the same type which every turn makes; otherwise 0.
func (r *Recur) onlyWriter(c *Counted, load ir.Value) (writer ir.Value) {
	if r.memory.list(); r.memory.tooMany || len(r.memory.stores) == 0 || len(r.memory.calls) > 0 {
		return 0
	}
	at := r.memory.locate(load)
	for i := range r.memory.stores {
		if store := &r.memory.stores[i]; r.Aliases.MayShareObject(&store.at, &at) {
			if writer != 0 {
				return 0
			}
			writer = store.inst
		}
	}
	if in := &c.Insts[writer]; in.Op != ir.Store || c.Type(in.Args[1]) != c.Type(load) || !c.nest.dominators.Dominates(in.Block, c.Latch) {
		return 0
	}
	return writer
}

// readsBack reports whether the address of a load is that which a store had a turn before.
func (c *Counted) readsBack(load, store ir.Value) bool {
	gap := sum{constant: c.Insts[store].Aux - c.Insts[load].Aux}
	from := c.Args(load)[0]
	if !gap.add(c, c.Args(store)[0], 1, maxAffineDepth) || !gap.add(c, from, -1, maxAffineDepth) || len(gap.terms) > 0 {
		return false
	}
	c.AtPreheader()
	isAffine := c.Loop.IsAffine(from) || c.IsAffine(from) && c.Regular() == c.Bool(true)
	return isAffine && c.Step(from) == c.Int(ir.I64, gap.constant)
}

// sum is a constant plus multiples of some values, in wrapping arithmetic of 64 bits.
type sum struct {
	constant int64
	terms    []term // none has a factor of zero
}

type term struct {
	value  ir.Value
	factor int64
}

// add adds a multiple of v, and reports whether that was simple enough.
func (s *sum) add(c *Counted, v ir.Value, factor int64, depth int) bool {
	in := &c.Insts[v]
	n, constant := c.IntValue(in.Args[1])
	switch {
	case in.Op == ir.Const:
		s.constant += factor * in.Aux
		return true
	case c.IsInvariant(v):
	case depth == 0:
		return false
	case in.Op == ir.Add || in.Op == ir.PtrAdd:
		return s.add(c, in.Args[0], factor, depth-1) && s.add(c, in.Args[1], factor, depth-1)
	case in.Op == ir.Mul && constant:
		return s.add(c, in.Args[0], factor*n, depth-1)
	case in.Op == ir.Shl && constant:
		return s.add(c, in.Args[0], factor<<(n&63), depth-1)
	}
	i := slices.IndexFunc(s.terms, func(t term) bool { return t.value == v })
	if i < 0 {
		i, s.terms = len(s.terms), append(s.terms, term{value: v})
	}
	if s.terms[i].factor += factor; s.terms[i].factor == 0 {
		s.terms = slices.Delete(s.terms, i, i+1)
	}
	return true
}
