package loop

import (
	"math"
	"slices"

	"sx/ir"
	"sx/ir/opt/interval"
)

// Counted is a rotated loop whose latch goes back while a counter's next value has not passed an
// invariant limit. Other exits may end it sooner.
type Counted struct {
	*Loop
	Counter, Next ir.Value // a parameter of the header, and what the latch passes to it
	Start, Limit  ir.Value
	Increment     ir.Value // invariant; constant unless the counter rises
	Test          ir.Op    // an ordering, of Next and Limit if Rising and else of Limit and Next
	Rising        bool
}

// Counted returns the loop's counter, if it has one.
func (l *Loop) Counted() (c Counted, ok bool) {
	if len(l.Blocks[l.Latch].Succs) != 2 || l.Contains(l.Blocks[l.Latch].Succs[1-l.Back].To) {
		return c, false
	}
	op, next, limit := l.EdgeTest(l.Latch, l.Back)
	if op == ir.Invalid || op == ir.Eq || !l.Type(next).IsInt() {
		return c, false
	}
	rising := l.IsInvariant(limit)
	if !rising {
		next, limit = limit, next
	}
	index := slices.Index(l.BackEdge().Args, next)
	if index < 0 || !l.IsInvariant(limit) {
		return c, false
	}
	counter := l.Blocks[l.Header].Params[index]
	increment := l.IncrementOf(counter)
	if increment == 0 {
		return c, false
	}
	step, constant := l.IntValue(increment)
	if op == ir.Ne {
		// A counter that starts short of its limit and moves by one cannot miss it.
		op, rising, ok = ir.LtS, step > 0, constant && (step == 1 || step == -1)
	} else {
		ok = constant && step != 0 && step > 0 == rising && -maxIncrement <= step && step <= maxIncrement || !constant && rising
	}
	return Counted{l, counter, next, l.Entry().Args[index], limit, increment, op, rising}, ok
}

const maxIncrement = 1 << 24

// Exit returns the edge by which the latch leaves.
func (c *Counted) Exit() *ir.Edge { return &c.Blocks[c.Latch].Succs[1-c.Back] }

func (c *Counted) isStrict() bool { return c.Test == ir.LtS || c.Test == ir.LtU }
func (c *Counted) isSigned() bool { return c.Test == ir.LtS || c.Test == ir.LeS }

// Passes emits the loop's test, of any value against any limit.
func (c *Counted) Passes(value, limit ir.Value) ir.Value {
	if c.Rising {
		return c.Fold(c.Test, value, limit)
	}
	return c.Fold(c.Test, limit, value)
}

// Regular emits the condition under which Span and Repeats are right, and extensions of the counter
// are affine: it starts within its limit and never wraps around. That is nearly always so.
func (c *Counted) Regular() ir.Value {
	t := c.Type(c.Counter)
	regular := c.Passes(c.Start, c.Limit)
	also := func(op ir.Op, a, b ir.Value) { regular = c.Fold(ir.And, regular, c.Fold(op, a, b)) }
	step, constant := c.IntValue(c.Increment)
	if !constant {
		also(ir.LtU, c.Fold(ir.Add, c.Increment, c.Int(t, -1)), c.Int(t, maxIncrement))
		step = maxIncrement
	}
	if c.isStrict() { // the last value is short of the limit
		step -= max(-1, min(step, 1))
	}

	order, least, most := ir.LeU, int64(0), int64(-1)
	if c.isSigned() {
		order, least, most = ir.LeS, -1<<(t.Bits()-1), 1<<(t.Bits()-1)-1
	}
	if step > 0 {
		also(order, c.Limit, c.Int(t, most-step))
	} else if step < 0 {
		also(order, c.Int(t, least-step), c.Limit)
	}
	if t == ir.I32 {
		last := c.Limit
		if !c.Rising && c.isStrict() {
			last = c.Fold(ir.Add, last, c.Int(t, 1))
		}
		also(ir.LeS, c.Int(t, 0), c.Fold(ir.Or, c.Start, last))
	}
	return regular
}

// IsAffine is Loop.IsAffine, given that Regular holds.
func (c *Counted) IsAffine(v ir.Value) bool { return c.isAffine(v, c.Counter, maxAffineDepth) }

// IsConsecutive reports whether a load or store starts on each turn where it ended on the last, given
// that Regular holds. It may emit dead code.
func (c *Counted) IsConsecutive(access ir.Value) bool {
	address := c.Args(access)[0]
	return c.IsAffine(address) && c.Step(address) == c.Int(ir.I64, int64(c.AccessSize(access, c.PointerSize())))
}

// Span emits, as an unsigned I64, how far from its start the counter may be on the last turn.
func (c *Counted) Span() ir.Value {
	from, to := c.Start, c.Limit
	if !c.Rising {
		from, to = to, from
	}
	span := c.Fold(ir.Sub, to, from)
	if c.isStrict() {
		span = c.Fold(ir.Add, span, c.Int(c.Type(span), -1))
	}
	return c.Widen(ir.Zext, span)
}

// Repeats emits, as an unsigned I64, one less than the number of turns. Increment must be constant.
func (c *Counted) Repeats() ir.Value {
	step, _ := c.IntValue(c.Increment)
	return c.Fold(ir.DivU, c.Span(), c.Int(ir.I64, max(step, -step)))
}

// HasFixedStep reports whether Increment is constant.
func (c *Counted) HasFixedStep() bool { return c.Op(c.Increment) == ir.Const }

// ConstantTurns returns the number of turns, if that is a constant below 1<<32.
func (c *Counted) ConstantTurns() (turns int64, ok bool) {
	if c.Op(c.Start) != ir.Const || c.Op(c.Limit) != ir.Const || !c.HasFixedStep() {
		return 0, false
	}
	regular, _ := c.IntValue(c.Regular())
	repeats, _ := c.IntValue(c.Repeats())
	return repeats + 1, regular != 0 && uint64(repeats) < math.MaxUint32
}

// RequireTurns lets control reach a new preheader only if there are n turns to make, and else sends
// it straight to the header. It returns a limit that a counter passes while n more are left.
// Increment must be constant.
func (c *Counted) RequireTurns(n int) (nearer ir.Value) {
	step, _ := c.IntValue(c.Increment)
	c.AtPreheader()
	nearer = c.Fold(ir.Add, c.Limit, c.Int(c.Type(c.Counter), -step*int64(n-1)))
	c.Require(c.Passes(nearer, c.Limit), c.Header) // it did not wrap around
	c.Require(c.Passes(c.Start, nearer), c.Header)
	return nearer
}

// MayMake reports whether, for all that a glance at its start and limit shows, the loop can make n
// turns. It guides choices, and proves nothing.
func (c *Counted) MayMake(n int) bool {
	from, to := c.glance(c.Start), c.glance(c.Limit)
	if !c.Rising {
		from, to = to, from
	}
	step, _ := c.IntValue(c.Increment)
	_, span, exact := interval.Difference(ir.I64, to, from)
	return !exact || !c.isSigned() && min(from.Low, to.Low) < 0 || span >= int64(n)*max(step, -step, 1)
}

func (c *Counted) glance(v ir.Value) interval.Interval {
	operand := func(v ir.Value) interval.Interval {
		if n, ok := c.IntValue(v); ok {
			return interval.Exactly(n)
		}
		return interval.All(c.Type(v))
	}
	if in := &c.Insts[v]; in.Op.IsPure() {
		return interval.Apply(in.Op, in.Type, operand(in.Args[0]), operand(in.Args[1]))
	}
	return operand(v)
}
