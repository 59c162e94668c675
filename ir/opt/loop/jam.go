package loop

import (
	"slices"

	"sx/ir"
	"sx/ir/opt/alias"
	"sx/ir/opt/edit"
)

// Jam runs the inner loops of four turns of an outer loop side by side, as one. It takes an inner
// loop that sums floats, as in a product of matrices: one such sum must be added up in order, and
// waits for each addition, but four can overlap.
//
// A turn must be a head with no effects, the inner loop with none, and a tail of one block. The four
// heads run first, and whatever is unusual in them hands the turns to the loop as it was, which also
// makes the last few.
// Needs: after version, and after merge.
// Guarantees: nothing; it leaves dead code for prune.
type Jam struct {
	Nest    *Nest
	Aliases *alias.Analysis

	outer, inner Counted
	memory       memory
	head         []ir.Block // the way from the outer header to the inner preheader
	stores       []ir.Value // of the tail
	varies       map[ir.Value]bool
	copies       [jammedTurns]map[ir.Value]ir.Value
}

const (
	jammedTurns    = 4
	maxJammedInner = 20 // instructions
	maxJammedOuter = 160
	maxJammedSums  = 2
)

// Run applies the pass to f.
func (j *Jam) Run(f *edit.Func) (changed bool) {
	loops := j.Nest.Find(f)
	graph := f.Graph()
	j.memory.open(j.Aliases)
	for i := range loops {
		if !j.findLoops(&loops[i]) {
			continue
		}
		j.head = j.head[:0]
		b := j.inner.Preheader
		for ; len(graph.Preds(b)) == 1; b = graph.Preds(b)[0].From {
			j.head = append(j.head, b)
		}
		j.head = append(j.head, b)
		if slices.Reverse(j.head); b == j.outer.Header && j.isIndependent() && j.hasPlainTail() {
			j.transform()
			changed = true
		}
	}
	return changed
}

// findLoops reports whether l sums floats, and runs straight into the latch of a long counted loop.
func (j *Jam) findLoops(l *Loop) (ok bool) {
	sums := 0
	for _, param := range l.Blocks[l.Header].Params {
		if l.Type(param).IsFloat() {
			sums++
		}
	}
	if sums == 0 || sums > maxJammedSums || len(l.Body) > 1 || l.Size > maxJammedInner || l.IsCold() || int(l.Preheader) >= j.Nest.known {
		return false
	}
	outer := j.Nest.around(l.Preheader)
	if j.inner, ok = l.Counted(); !ok || outer == nil || outer.Size > maxJammedOuter || j.inner.Exit().To != outer.Latch || !j.inner.HasFixedStep() {
		return false
	}
	j.outer, ok = outer.Counted()
	return ok && j.outer.HasFixedStep() && j.outer.MayMake(4*jammedTurns)
}

// isIndependent reports whether the head and the inner loop have no effects but checks in the head,
// owe nothing to earlier turns, and make the same number of inner turns each time. It notes in
// j.varies the values that differ between outer turns.
func (j *Jam) isIndependent() bool {
	f, inner := j.outer.Func, &j.inner
	j.varies = map[ir.Value]bool{}
	carried, loaded := map[ir.Value]bool{}, map[ir.Value]bool{}
	someOf := func(values []ir.Value, set map[ir.Value]bool) bool {
		return slices.ContainsFunc(values, func(v ir.Value) bool { return set[v] })
	}
	for _, param := range f.Blocks[j.outer.Header].Params {
		j.varies[param], carried[param] = true, j.outer.IncrementOf(param) == 0
	}
	for _, b := range j.head {
		if b != j.outer.Header && len(f.Blocks[b].Params) > 0 {
			return false
		}
		for _, v := range f.Blocks[b].Insts {
			// A load may read too early, which is found out only at the end of the head: no other may trust it.
			op, args := f.Op(v), f.Args(v)
			isPlain := op.IsPure() || op.IsLoad() && !someOf(args, loaded) || op == ir.Jump || op == ir.Branch || op == ir.Check
			if !isPlain || someOf(args, carried) {
				return false
			}
			j.varies[v], loaded[v] = someOf(args, j.varies), op.IsLoad() || someOf(args, loaded)
		}
	}
	for i, param := range f.Blocks[inner.Header].Params {
		step := inner.IncrementOf(param)
		j.varies[param] = step == 0 || j.varies[step] || j.varies[inner.Entry().Args[i]]
	}
	for _, v := range f.Blocks[inner.Header].Insts {
		op, args := f.Op(v), f.Args(v)
		isPlain := op.IsPure() || op.IsLoad() && inner.Loop.IsAffine(args[0]) || op == ir.Branch
		if j.varies[v] = someOf(args, j.varies); !isPlain || someOf(args, carried) {
			return false
		}
	}
	return !someOf(inner.Entry().Args, carried) && !someOf(inner.BackEdge().Args, carried) && !j.varies[f.Terminator(inner.Latch)]
}

// hasPlainTail reports whether the tail's only effects are checks and a store or two of consecutive
// elements, and the head can tell where those are and that the checks will pass.
func (j *Jam) hasPlainTail() bool {
	c := &j.outer
	c.AtPreheader()
	j.stores = j.stores[:0]
	for _, v := range c.Blocks[c.Latch].Insts {
		switch op := c.Op(v); {
		case op == ir.Check && j.isForeseen(c.Args(v)[0], maxAffineDepth):
		case op.IsStore() && j.isForeseen(c.Args(v)[0], maxAffineDepth) && c.Loop.IsAffine(c.Args(v)[0]) && c.IsConsecutive(v):
			j.stores = append(j.stores, v)
		case op.HasEffect() && op != ir.Branch:
			return false
		}
	}
	return len(j.stores) <= maxJammedSums
}

// isForeseen reports whether a value of the tail can be computed at the end of the head.
func (j *Jam) isForeseen(v ir.Value, depth int) bool {
	c := &j.outer
	switch in := &c.Insts[v]; {
	case c.IsInvariant(v):
		return true
	case in.Op == ir.Param:
		return c.IncrementOf(v) != 0
	case in.Block != c.Latch:
		return slices.Contains(j.head, in.Block)
	default:
		return depth > 0 && in.Op.IsTotal() && !slices.ContainsFunc(c.Args(v), func(arg ir.Value) bool { return !j.isForeseen(arg, depth-1) })
	}
}
