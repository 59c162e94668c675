package loop

import (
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
		if v.findPresumable(l); !v.isWorthwhile(l) {
			continue
		}
		v.isRegular, v.fallback = false, f.Duplicate(l.Body...)
		// A loop that may stop early can pass all its checks though the tests fail.
		exits := 0
		for _, b := range l.Body {
			if l.Exits(b) {
				exits++
			}
		}
		for i := range ir.Block(len(l.Body)) {
			copied := &f.Blocks[v.fallback+i]
			copied.Cold = copied.Cold || exits == 1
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
			case !l.nest.dominators.Dominates(b, l.Latch):
			case op == ir.Call:
				return false
			case op == ir.Check:
				cond := l.Args(inst)[0]
				worthwhile = worthwhile || isInvariantTest(l, cond) || v.isRangeTest(cond)
			}
		}
	}
	return worthwhile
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

// discharge reports whether it has made a Check, which runs on every turn, unnecessary.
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
