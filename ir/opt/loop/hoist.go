package loop

import (
	"sx/ir"
	"sx/ir/opt/alias"
	"sx/ir/opt/edit"
)

// Hoist moves work that is the same on every turn of a loop to just before the loop.
// Needs: nothing, though more of a rotated loop is certain to run.
// Guarantees: nothing that can fail moves, unless the first turn was certain to reach it.
type Hoist struct {
	Nest    *Nest
	Aliases *alias.Analysis

	memory memory
}

// Run applies the pass to f.
func (h *Hoist) Run(f *edit.Func) (changed bool) {
	loops := h.Nest.Find(f)
	h.memory.open(h.Aliases)
	for i := range loops {
		h.memory.enter(&loops[i])
		changed = h.sweep(&loops[i], nil) || changed
	}
	return changed
}

// sweep hoists from the blocks that l owns. If the loop is being versioned, more can go.
func (h *Hoist) sweep(l *Loop, version *Version) (changed bool) {
	var turn firstTurn
	for _, b := range l.Body {
		if turn.enter(l, b); !l.Owns(b) {
			continue
		}
		insts, worthwhile := l.Blocks[b].Insts, !l.Blocks[b].Cold
		kept := insts[:0]
		for _, v := range insts {
			switch op := l.Op(v); {
			case worthwhile && h.canMove(l, v, turn.isCertain()),
				version != nil && turn.isCertain() && version.isPresumed(v) && l.IsInvariant(l.Args(v)[0]):
				l.At(l.Preheader)
				l.Keep(v)
			case op == ir.Check && version != nil && version.mayDischargeIn(l, b) && version.discharge(l, v):
			default:
				kept = append(kept, v)
				turn.pass(op)
			}
		}
		l.Blocks[b].Insts, changed = kept, changed || len(kept) < len(insts)
		turn.leave(l, b)
	}
	return changed
}

func (h *Hoist) canMove(l *Loop, v ir.Value, certain bool) bool {
	switch op := l.Op(v); {
	case !op.IsPure() && !op.IsLoad() || !l.AreInvariant(l.Args(v)):
		return false
	case op.IsComparison():
		return l.Type(v).IsVector() // a scalar one is best left with its branch, as one instruction
	case op.IsLoad():
		at := h.memory.locate(v)
		return (certain || h.Aliases.IsAccessible(&at)) && !h.memory.mayChange(&at)
	case op.IsTotal() || certain:
		return true
	}
	divisor, constant := l.IntValue(l.Args(v)[1])
	return constant && divisor != 0
}

// firstTurn follows a walk through a loop's Body, and knows whether a loop that is entered must get
// as far as the walk has.
type firstTurn struct {
	always      bool // the current block runs on every turn that is completed
	interrupted bool // something earlier may have left the loop, failed, or run for ever
}

func (t *firstTurn) enter(l *Loop, b ir.Block) {
	t.always = l.nest.dominators.Dominates(b, l.Latch)
	t.interrupted = t.interrupted || !l.Owns(b)
}

func (t *firstTurn) pass(op ir.Op) {
	t.interrupted = t.interrupted || op == ir.Check || op == ir.Call || op == ir.Syscall || op == ir.MemoryGrow
}

func (t *firstTurn) leave(l *Loop, b ir.Block) { t.interrupted = t.interrupted || l.Exits(b) }

func (t *firstTurn) isCertain() bool { return t.always && !t.interrupted }
