package loop

import "sx/ir"

// This file emits tests, for use before a loop, of which bytes its loads and stores can touch.

// address emits p plus an offset as a number.
func (c *Counted) address(p ir.Value, offset int64) ir.Value {
	return c.Fold(ir.Add, c.Convert(ir.PtrToInt, ir.I64, p), c.Int(ir.I64, offset))
}

// reach emits the run of bytes within which an affine access stays on all turns. That is right if
// Regular and isSmall hold.
func (c *Counted) reach(access ir.Value) (start, extent, isSmall ir.Value) {
	p := c.Args(access)[0]
	start, step, repeats := c.address(c.First(p), c.Insts[access].Aux), c.Step(p), c.Repeats()
	if n, constant := c.IntValue(step); constant && n < 0 {
		start, step = c.Fold(ir.Add, start, c.Fold(ir.Mul, repeats, step)), c.Int(ir.I64, -n)
	}
	isSmall = c.Fold(ir.LtU, c.Fold(ir.Or, step, repeats), c.Int(ir.I64, 1<<31))
	return start, c.Fold(ir.Add, c.Fold(ir.Mul, repeats, step), c.Int(ir.I64, int64(c.AccessSize(access, c.PointerSize())))), isSmall
}

// areApart emits whether a run of bytes shares none with another of constant size. They overlap just
// when the other's last byte is less than both their sizes past the start.
func (c *Counted) areApart(start, extent, other ir.Value, size int64) ir.Value {
	last := c.Fold(ir.Sub, c.Fold(ir.Add, other, c.Int(ir.I64, size-1)), start)
	return c.Fold(ir.LeU, c.Fold(ir.Add, extent, c.Int(ir.I64, size-1)), last)
}
