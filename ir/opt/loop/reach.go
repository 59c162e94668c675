package loop

import "sx/ir"

// This file emits tests, for use before a loop, of which bytes its loads and stores can touch.

// address emits p plus an offset as a number.
func (c *Counted) address(p ir.Value, offset int64) ir.Value {
	return c.Fold(ir.Add, c.Convert(ir.PtrToInt, ir.I64, p), c.Int(ir.I64, offset))
}

// StartOf emits, as a number, the address that an affine load or store has on the first turn.
func (c *Counted) StartOf(access ir.Value) ir.Value {
	return c.address(c.First(c.Args(access)[0]), c.Insts[access].Aux)
}

// Distance emits, unsigned, how far past one address another lies. It wraps as pointers do: an access
// that the first turns skip may start below zero, and come round to its object later.
func (c *Counted) Distance(from, to ir.Value) ir.Value {
	distance := c.Fold(ir.Sub, to, from)
	if bits := 8 * c.PointerSize(); bits < 64 {
		return c.Fold(ir.And, distance, c.Int(ir.I64, 1<<bits-1))
	}
	return distance
}

// reach emits the run of bytes within which an affine access stays on all turns. That is right if
// Regular and isSmall hold.
func (c *Counted) reach(access ir.Value) (start, extent, isSmall ir.Value) {
	start, step, repeats := c.StartOf(access), c.Step(c.Args(access)[0]), c.Repeats()
	if n, constant := c.IntValue(step); constant && n < 0 {
		start, step = c.Fold(ir.Add, start, c.Fold(ir.Mul, repeats, step)), c.Int(ir.I64, -n)
	}
	isSmall = c.Fold(ir.LtU, c.Fold(ir.Or, step, repeats), c.Int(ir.I64, 1<<31))
	return start, c.Fold(ir.Add, c.Fold(ir.Mul, repeats, step), c.Int(ir.I64, int64(c.AccessSize(access, c.PointerSize())))), isSmall
}

// areApart emits whether a run of bytes shares none with another of constant size. They overlap just
// when the other's last byte is less than both their sizes past the start.
func (c *Counted) areApart(start, extent, other ir.Value, size int64) ir.Value {
	last := c.Distance(start, c.Fold(ir.Add, other, c.Int(ir.I64, size-1)))
	return c.Fold(ir.LeU, c.Fold(ir.Add, extent, c.Int(ir.I64, size-1)), last)
}
