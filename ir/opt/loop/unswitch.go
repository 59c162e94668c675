package loop

import (
	"sx/ir"
	"sx/ir/opt/edit"
)

// Unswitch takes a branch that goes the same way on every turn out of a small innermost loop, by
// making a copy of the loop for each way.
// Needs: after rotate and hoist.
// Guarantees: nothing; merge then joins the blocks that the branch kept apart.
type Unswitch struct {
	Nest *Nest
}

const (
	maxUnswitchedSize  = 64
	minUnswitchedTurns = 16
)

// Run applies the pass to f.
func (u Unswitch) Run(f *edit.Func) bool {
	loops := u.Nest.Find(f)
	for i := range loops {
		l := &loops[i]
		if !l.Innermost || len(l.Body) == 1 || l.Size > maxUnswitchedSize || l.IsCold() {
			continue
		}
		if c, ok := l.Counted(); !ok || !c.MayMake(minUnswitchedTurns) || l.Count(ir.Call) > 0 {
			continue
		}
		for position, b := range l.Body {
			if end := f.Terminator(b); f.Op(end) == ir.Branch && !l.Exits(b) && !f.Blocks[b].Cold && isInvariantTest(l, f.Args(end)[0]) {
				unswitch(l, position)
				break
			}
		}
	}
	return f.Mend()
}

// unswitch leaves l to take the first successor of Body[position], and a copy of l the second.
func unswitch(l *Loop, position int) {
	b := l.Body[position]
	cond := l.Args(l.Terminator(b))[0]
	twin := l.Duplicate(l.Body...)
	l.requireInvariant(cond, twin)
	l.Decide(b, 0)
	l.Decide(twin+ir.Block(position), 1)
}

// isInvariantTest reports whether cond is invariant, or a comparison that hoist has left in the loop.
func isInvariantTest(l *Loop, cond ir.Value) bool {
	return l.IsInvariant(cond) || l.Op(cond).IsComparison() && l.AreInvariant(l.Args(cond))
}

// requireInvariant is Require for a condition of which isInvariantTest holds.
func (l *Loop) requireInvariant(cond ir.Value, otherwise ir.Block) {
	if l.AtPreheader(); !l.IsInvariant(cond) {
		cond = l.Emit(l.Insts[cond])
	}
	l.Require(cond, otherwise)
}
