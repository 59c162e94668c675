package loop

import (
	"slices"

	"sx/ir"
	"sx/ir/opt/edit"
	"sx/ir/target"
)

// Flatten replaces a small innermost loop of a few turns by that many copies of its body.
// Needs: after rotate.
// Guarantees: nothing; simplify then finds the counter constant in each copy.
type Flatten struct {
	Nest *Nest
}

const (
	maxFlatSize     = 140 // of all the copies of a body of one block
	maxFlatBranches = 64  // of all the copies of any other body
	loopOverhead    = 3   // the instructions that count and test
)

// Run applies the pass to f.
func (p Flatten) Run(f *edit.Func) bool {
	loops := p.Nest.Find(f)
	for i := range loops {
		c, ok := loops[i].Counted()
		if !ok || !c.Innermost || c.IsCold() {
			continue
		}
		limit := int64(maxFlatSize)
		if len(c.Body) > 1 || c.Count(ir.Call) > 0 {
			limit = maxFlatBranches
		}
		if turns, ok := c.ConstantTurns(); ok && (turns == 1 || turns*int64(max(c.Size-loopOverhead, 2)) <= limit) {
			header, latch := c.chain(int(turns))
			c.Entry().To = header
			f.Decide(latch, 1-c.Back)
		}
	}
	return f.Mend()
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

// Unroll makes a small counted loop do several turns for each test, while that many are left. The
// loop as it was does the rest.
// Needs: after rotate and version.
// Guarantees: nothing; simplify then turns the steps between copies into offsets.
type Unroll struct {
	Nest *Nest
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
		if !ok || len(c.Body) > 1 || c.IsCold() || !c.HasFixedStep() || c.Size*maxUnrolledTurns > maxUnrolledSize || c.Count(ir.Call) > 0 {
			continue
		}
		switch turns, constant := c.ConstantTurns(); {
		case constant && turns%maxUnrolledTurns == 0:
			header, latch := c.chain(maxUnrolledTurns)
			c.Entry().To, c.Blocks[latch].Succs[c.Back].To = header, header
		case !constant || turns >= 4*maxUnrolledTurns:
			c.unroll(maxUnrolledTurns)
		}
	}
	return f.Mend()
}

func (c *Counted) unroll(n int) {
	t := c.Type(c.Counter)
	step, _ := c.IntValue(c.Increment)
	header, latch := c.chain(n)

	// A counter that passes the test against nearer has n turns to go, unless that wrapped around.
	c.AtPreheader()
	nearer := c.Fold(ir.Add, c.Limit, c.Int(t, -step*int64(n-1)))
	c.Require(c.Passes(nearer, c.Limit), c.Header)
	c.Require(c.Passes(c.Start, nearer), c.Header)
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
