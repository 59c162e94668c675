package vectorise

import (
	"slices"

	"sx/ir"
	"sx/ir/opt/edit"
	"sx/ir/opt/loop"
	"sx/ir/opt/scalar"
)

// Predicate turns the branches of a loop that maps consecutive elements into selects, where that
// would cost too much for scalars: several turns at once repay the work of both arms.
// Needs: after version, and after merge.
// Guarantees: as for selects.
type Predicate struct {
	Nest *loop.Nest
}

const (
	maxPredicatedBlocks = 7
	maxPredicatedCost   = 24
)

// Run applies the pass to f.
func (p Predicate) Run(f *edit.Func) (changed bool) {
	loops := p.Nest.Find(f)
	graph := f.Graph()
	for i := range loops {
		c, ok := loops[i].Counted()
		if !ok || !c.Innermost || len(c.Body) == 1 || len(c.Body) > maxPredicatedBlocks || c.IsCold() || !isMap(&c) {
			continue
		}
		for _, b := range slices.Backward(c.Body) {
			if b != c.Latch && f.Op(f.Terminator(b)) == ir.Branch {
				changed = scalar.ToSelects(f, graph, b, maxPredicatedCost) || changed
			}
		}
	}
	return changed
}

// isMap reports whether each of many turns only reads and writes its own narrow elements, whichever way it branches.
func isMap(c *loop.Counted) bool {
	const widest = ir.VectorSize / 4
	if len(c.Blocks[c.Header].Params) > 1 || !c.MayMake(2*ir.VectorSize) {
		return false
	}
	c.AtPreheader()
	for _, b := range c.Body {
		for _, v := range c.Blocks[b].Insts {
			switch op := c.Op(v); {
			case op.IsLoad() || op.IsStore():
				if b != c.Header && b != c.Latch || c.AccessSize(v, c.PointerSize()) > widest || !c.IsConsecutive(v) {
					return false
				}
			case op.IsTerminator():
				if b != c.Latch && c.Exits(b) {
					return false
				}
			case !op.IsTotal():
				return false
			}
		}
	}
	return true
}
