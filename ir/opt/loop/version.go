package loop

import (
	"slices"

	"sx/ir"
	"sx/ir/opt/edit"
)

// Version takes checks out of an innermost loop, by testing before it that they will pass on every
// turn. If that is in doubt an untouched copy of the loop runs instead, so a check that fails does
// so on the same turn as ever. What a check had held in place is hoisted as well, and so are loads
// that the loop's stores can be tested to miss.
// Needs: after rotate and hoist.
// Guarantees: nothing.
type Version struct {
	Hoist *Hoist

	counted   Counted
	isCounted bool
	isGuarded bool     // a branch may be there to keep an index in range
	isRegular bool     // counted.Regular has been required
	fallback  ir.Block // the header of the copy
	presumed  []access
	moved     []ir.Value
}

const maxVersionedSize = 150

// Run applies the pass to f.
func (v *Version) Run(f *edit.Func) bool {
	loops := v.Hoist.Nest.Find(f)
	v.Hoist.memory.open(v.Hoist.Aliases)
	for i := range loops {
		l := &loops[i]
		if !l.Innermost || l.IsCold() || l.Size > maxVersionedSize {
			continue
		}
		v.counted, v.isCounted = l.Counted()
		v.isGuarded = slices.ContainsFunc(l.Body, func(b ir.Block) bool { return !l.Exits(b) && !branchesOnData(l, b) })
		if v.findPresumable(l); !v.isWorthwhile(l) {
			continue
		}
		v.isRegular, v.fallback = false, f.Duplicate(l.Body...)
		// A loop that may stop early, or skip a check, can run well though the tests fail.
		isSure := !slices.ContainsFunc(l.Body, func(b ir.Block) bool { return b != l.Latch && l.Exits(b) }) && (v.isGuarded || len(l.Body) == 1)
		for i := range ir.Block(len(l.Body)) {
			copied := &f.Blocks[v.fallback+i]
			copied.Cold = copied.Cold || isSure
		}
		v.Hoist.sweep(l, v)
		v.requireUnchanged()
	}
	return f.Mend()
}

// isWorthwhile reports whether a check or a load can go, from a loop that is not dominated by calls.
func (v *Version) isWorthwhile(l *Loop) bool {
	worthwhile := len(v.presumed) > 0
	for _, b := range l.Body {
		for _, inst := range l.Blocks[b].Insts {
			switch op := l.Op(inst); {
			case op == ir.Call && l.nest.dominators.Dominates(b, l.Latch):
				return false
			case op == ir.Check && v.mayDischargeIn(l, b):
				cond := l.Args(inst)[0]
				worthwhile = worthwhile || isInvariantTest(l, cond) || v.isRangeTest(cond)
			}
		}
	}
	return worthwhile
}

// branchesOnData reports whether any choice that b makes is unrelated to which turn it is.
func branchesOnData(l *Loop, b ir.Block) bool {
	if len(l.Blocks[b].Succs) < 2 {
		return true
	}
	cond := l.Args(l.Terminator(b))[0]
	if !l.Op(cond).IsComparison() {
		return l.Op(cond).IsLoad() && !l.IsInvariant(cond)
	}
	moves := func(v ir.Value) bool { return !l.IsInvariant(v) && l.IsAffine(v) }
	return !l.AreInvariant(l.Args(cond)) && !slices.ContainsFunc(l.Args(cond), moves)
}

// mayDischargeIn reports whether the checks of b are likely to hold on every turn, even if only some reach it.
func (v *Version) mayDischargeIn(l *Loop, b ir.Block) bool {
	return l.nest.dominators.Dominates(b, l.Latch) || !v.isGuarded && !l.Blocks[b].Cold
}

// isRangeTest reports whether cond compares an index that moves by equal steps with a fixed length.
func (v *Version) isRangeTest(cond ir.Value) bool {
	c := &v.counted
	if !v.isCounted || c.Op(cond) != ir.LtU {
		return false
	}
	index, length := c.Args(cond)[0], c.Args(cond)[1]
	return c.Type(index) == ir.I64 && c.IsInvariant(length) && c.IsAffine(index) && (c.HasFixedStep() || index == c.Counter)
}

// discharge reports whether it has made a Check unnecessary.
func (v *Version) discharge(l *Loop, check ir.Value) bool {
	cond := l.Args(check)[0]
	switch {
	case isInvariantTest(l, cond):
		l.requireInvariant(cond, v.fallback)
	case v.isRangeTest(cond):
		v.requireInRange(l.Args(cond)[0], l.Args(cond)[1])
	default:
		return false
	}
	return true
}

func (v *Version) requireRegular() {
	if v.counted.AtPreheader(); !v.isRegular {
		v.counted.Require(v.counted.Regular(), v.fallback)
		v.isRegular = true
	}
}

// requireInRange tests that an index starts below length and has room for all its steps.
func (v *Version) requireInRange(index, length ir.Value) {
	c := &v.counted
	v.requireRegular()
	first := c.First(index)
	c.Require(c.Fold(ir.LtU, first, length), v.fallback)

	room := c.Fold(ir.Add, c.Fold(ir.Sub, length, first), c.Int(ir.I64, -1))
	if !c.HasFixedStep() {
		c.Require(c.Fold(ir.LeU, c.Span(), room), v.fallback)
		return
	}
	step, repeats := c.Step(index), c.Repeats()
	switch n, constant := c.IntValue(step); {
	case !constant:
		// Both factors fit in 32 bits, so their product is exact.
		c.Require(c.BinaryInt(ir.LtU, c.Fold(ir.Or, step, repeats), 1<<32), v.fallback)
		c.Require(c.Fold(ir.LeU, c.Fold(ir.Mul, repeats, step), room), v.fallback)
	case n > 0:
		c.Require(c.Fold(ir.LeU, repeats, c.Fold(ir.DivU, room, step)), v.fallback)
	case n < 0:
		c.Require(c.Fold(ir.LeU, repeats, c.Fold(ir.DivU, first, c.Int(ir.I64, -n))), v.fallback)
	}
}
