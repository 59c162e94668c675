package loop

import (
	"slices"

	"sx/ir"
	"sx/ir/opt/edit"
	"sx/ir/table"
)

// Flatten replaces a small innermost loop of a few turns by that many copies of its body.
// Needs: after rotate.
// Guarantees: nothing; simplify then finds the counter constant in each copy.
type Flatten struct {
	Nest *Nest

	// Tables makes the pass take larger loops, but only those that index a slot or constant data
	// by their counter, or single out one of its values. Promotion or folding then removes much.
	Tables bool

	pinned []bool // by slot, once asked for
}

const (
	maxFlatSize          = 48 // of all the copies
	maxFlatBranchingSize = 24
	maxFlatTablesSize    = 200
	maxStencilTurns      = 4 // of a loop within another, which may then be vectorised
	maxStencilSize       = 96
	maxFlatSlot          = 256 // in bytes
	loopOverhead         = 3   // the instructions that count and test
)

// Run applies the pass to f.
func (p *Flatten) Run(f *edit.Func) bool {
	p.pinned = p.pinned[:0]
	loops := p.Nest.Find(f)
	for i := range loops {
		c, ok := loops[i].Counted()
		if !ok || !c.Innermost || c.IsCold() {
			continue
		}
		limit := int64(maxFlatSize)
		turns, ok := c.ConstantTurns()
		switch outer := c.nest.around(c.Preheader); {
		case p.Tables:
			limit = maxFlatTablesSize
		case len(c.Body) > 1:
			limit = maxFlatBranchingSize
		case turns <= maxStencilTurns && outer != nil && outer.isStraightAround(c.Loop):
			limit = maxStencilSize
		}
		if ok && (turns == 1 || turns*int64(max(c.Size-loopOverhead, 2)) <= limit) && (!p.Tables || p.indexesTable(&c) || c.singlesOutTurn()) {
			header, latch := c.chain(int(turns))
			c.Entry().To = header
			f.Decide(latch, 1-c.Back)
		}
	}
	return f.Mend()
}

// isStraightAround reports whether l is a long counted loop with no choices to make but those of inner.
func (l *Loop) isStraightAround(inner *Loop) bool {
	const guardAndTests = 3
	counted, ok := l.Counted()
	return ok && counted.MayMake(ir.VectorSize) && len(l.Body) <= len(inner.Body)+4 && l.Count(ir.Branch) <= guardAndTests
}

// singlesOutTurn reports whether a branch asks if the counter is some constant.
func (c *Counted) singlesOutTurn() bool {
	return slices.ContainsFunc(c.Body, func(b ir.Block) bool {
		op, x, y := c.EdgeTest(b, 0)
		return (op == ir.Eq || op == ir.Ne) && x == c.Counter && c.Op(y) == ir.Const
	})
}

func (p *Flatten) indexesTable(c *Counted) bool {
	for _, b := range c.Body {
		for _, v := range c.Blocks[b].Insts {
			in := &c.Insts[v]
			if in.Op != ir.PtrAdd || c.IsInvariant(in.Args[1]) || !c.IsAffine(v) {
				continue
			}
			switch base := &c.Insts[in.Args[0]]; {
			case base.Op == ir.Addr && c.Module.Symbol(ir.Sym(base.Aux)).Kind == ir.Constant:
				return true
			case base.Op == ir.Slot && c.Slots[base.Aux].Size <= maxFlatSlot && !p.isPinned(c.Func, base.Aux):
				return true
			}
		}
	}
	return false
}

// isPinned reports whether a slot would stay in memory however many loops were flattened.
func (p *Flatten) isPinned(f *edit.Func, slot int64) bool {
	if len(p.pinned) > 0 {
		return p.pinned[slot]
	}
	p.pinned = table.Zeroed(p.pinned, len(f.Slots))
	for b := range ir.Block(p.Nest.known) {
		l := p.Nest.around(b)
		for _, v := range f.Blocks[b].Insts {
			op := f.Op(v)
			for _, arg := range f.Args(v) {
				if f.Op(arg) == ir.Slot && (op == ir.Call || op == ir.PtrAdd && f.Op(f.Args(v)[1]) != ir.Const && (l == nil || !l.IsAffine(v))) {
					p.pinned[f.Insts[arg].Aux] = true
				}
			}
		}
	}
	return p.pinned[slot]
}

// chain makes n copies of the body, each of which but the last goes straight on to the next. It
// returns the first one's header and the last one's latch.
func (c *Counted) chain(n int) (header, latch ir.Block) {
	latchIndex := ir.Block(slices.Index(c.Body, c.Latch))
	for i := range n {
		next := c.Duplicate(c.Body...)
		if i == 0 {
			header = next
		} else {
			c.Decide(latch, c.Back)
			c.Blocks[latch].Succs[0].To = next
		}
		latch = next + latchIndex
	}
	return header, latch
}
