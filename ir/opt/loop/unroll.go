package loop

import (
	"sx/ir"
	"sx/ir/opt/edit"
	"sx/ir/target"
)

// Unroll makes a small counted loop do several turns for each test, while that many are left. The
// loop as it was does the rest.
// Needs: after rotate and version.
// Guarantees: nothing; simplify then turns the steps between copies into offsets.
type Unroll struct {
	Nest *Nest

	// IsRemainder reports whether a header is that of a loop left with only a few turns to make.
	IsRemainder func(header ir.Block) bool
}

const (
	maxUnrolledSize  = 56
	maxUnrolledTurns = 4
)

// Run applies the pass to f.
func (p Unroll) Run(f *edit.Func) bool {
	if f.Module.Target.Arch == target.Wasm32 {
		return false // its engines unroll for themselves
	}
	loops := p.Nest.Find(f)
	for i := range loops {
		c, ok := loops[i].Counted()
		if !ok || len(c.Body) > 1 || c.IsCold() || p.IsRemainder(c.Header) || !c.HasFixedStep() || c.Size*maxUnrolledTurns > maxUnrolledSize || c.Count(ir.Call) > 0 {
			continue
		}
		switch turns, constant := c.ConstantTurns(); {
		case constant && turns%maxUnrolledTurns == 0:
			header, latch := c.chain(maxUnrolledTurns)
			c.Entry().To, c.Blocks[latch].Succs[c.Back].To = header, header
		case c.MayMake(4 * maxUnrolledTurns):
			c.unroll(maxUnrolledTurns)
		}
	}
	return f.Mend()
}

func (c *Counted) unroll(n int) {
	header, latch := c.chain(n)
	nearer := c.RequireTurns(n)
	c.Entry().To = header

	// The last copy's own test moves to a block that chooses between the old loop and the exit.
	c.At(latch)
	insts := c.Blocks[latch].Insts
	test := insts[len(insts)-1]
	c.Blocks[latch].Insts = insts[:len(insts)-1]
	rest := c.Continuation()
	back := &c.Blocks[rest].Succs[c.Back]
	back.To = c.Header
	c.Branch(c.Passes(c.Next, nearer), ir.Edge{To: header, Args: back.Args}, ir.Edge{To: rest})
	c.At(rest)
	cond := c.Emit(c.Insts[c.Args(test)[0]])
	c.Insts[test].Args[0] = cond
	c.Keep(test)
}
