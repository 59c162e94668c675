package backendtest

import (
	"slices"

	"sx/ir"
)

// label is a block with a parameter for some of the variables. On entering it, the others go back
// to the values that they had when it was made, which dominate it.
type label struct {
	block   ir.Block
	carried []int
	before  []ir.Value
}

func (g *generator) newLabel() label {
	l := label{block: g.Block(), before: slices.Clone(g.variables)}
	rarity := pick(g, 1, 2, 4, 100)
	for i, v := range g.variables {
		if g.oneIn(rarity) {
			l.carried = append(l.carried, i)
			g.AddParam(l.block, g.Type(v))
		}
	}
	return l
}

func (g *generator) enterLabel(l label) {
	g.Enter(l.block)
	copy(g.variables, l.before)
	for i, variable := range l.carried {
		g.variables[variable] = g.Params(l.block)[i]
	}
}

// arguments returns values for the parameters of l: mostly their own variables', sometimes others.
func (g *generator) arguments(l label) (args []ir.Value) {
	for _, variable := range l.carried {
		v := g.variables[variable]
		if g.oneIn(5) {
			v = g.expression(g.Type(v), g.rand.IntN(2))
		}
		args = append(args, v)
	}
	return args
}

// fork ends the block with a Branch, Switch or Table on x, whose edges may have arguments.
func (g *generator) fork(op ir.Op, x ir.Value, cases []int64, targets []ir.Block, args [][]ir.Value) {
	g.Switch(x, cases, targets[1:], targets[0])
	terminator := &g.Insts[len(g.Insts)-1]
	if terminator.Op = op; op != ir.Switch {
		terminator.Aux = 0
	}
	for i := range args {
		g.Blocks[terminator.Block].Succs[i].Args = args[i]
	}
}

// statements builds a few, nested at most depth deep. Control can always reach their end.
func (g *generator) statements(depth int) {
	for range 1 + g.rand.IntN(7) {
		g.cost += g.turns
		switch n := g.rand.IntN(16); {
		case n < 3 && depth > 0:
			g.choice(depth - 1)
		case n < 5 && depth > 0:
			g.loop(depth - 1)
		case n < 7 && len(g.callees) > 0:
			if callee := g.rand.IntN(len(g.callees)); g.cost+g.turns*g.callees[callee].cost < maxCost {
				for _, result := range g.call(callee) {
					if !g.oneIn(4) {
						g.assign(result)
					}
				}
			}
		case n < 9:
			// The value is computed first and used last, so it must not be moved past the write.
			v := g.expression(pick(g, g.types...), 1)
			g.write()
			g.observe(v)
		default:
			g.assign(g.expression(pick(g, g.types...), 1+g.rand.IntN(3)))
		}
	}
}

func (g *generator) assign(v ir.Value) { g.variables[g.variable(g.Type(v))] = v }

func (g *generator) write() {
	size := func() ir.Value { return pick(g, g.below(reach, 0), g.Int(ir.I64, g.rand.Int64N(reach))) }
	switch t := pick(g, g.types...); {
	case t != ir.Ptr:
		op := ir.Store
		if t == ir.I32 {
			op = pick(g, ir.Store, ir.Store8, ir.Store16)
		}
		p, offset := g.place(1)
		g.StoreAs(op, p, offset, g.withoutNaN(g.expression(t, g.rand.IntN(3))))
	case g.oneIn(2):
		g.Copy(g.pointer(0), g.pointer(0), size())
	default:
		g.Fill(g.pointer(0), g.expression(ir.I32, 0), size())
	}
}

// choice builds a fork. Each edge leads to an arm of its own, or straight to a label.
func (g *generator) choice(depth int) {
	join := g.newLabel()
	g.labels = append(g.labels, join)
	op, x, cases, edges := g.selector()
	targets, args := make([]ir.Block, edges), make([][]ir.Value, edges)
	joining := g.rand.IntN(edges) // this edge leads to the join for certain
	destination := func(edge int) label {
		if edge == joining || !g.oneIn(3) {
			return join
		}
		return pick(g, g.labels...)
	}
	arms := make([]label, edges)
	for i := range targets {
		to := destination(i)
		if !g.oneIn(3) {
			arms[i] = g.newLabel()
			to = arms[i]
			g.Blocks[to.block].Cold = g.oneIn(8)
		}
		targets[i], args[i] = to.block, g.arguments(to)
	}
	g.fork(op, x, cases, targets, args)

	for i, arm := range arms {
		if arm.block == ir.Entry {
			continue
		}
		g.enterLabel(arm)
		g.statements(g.rand.IntN(depth + 1))
		if i != joining && g.oneIn(12) {
			g.leave()
		} else {
			to := destination(i)
			g.Jump(to.block, g.arguments(to)...)
		}
	}
	g.labels = g.labels[:len(g.labels)-1]
	g.enterLabel(join)
}

// selector chooses the terminator of a choice, and builds its operand.
func (g *generator) selector() (op ir.Op, x ir.Value, cases []int64, edges int) {
	switch g.rand.IntN(6) {
	case 0:
		edges = 1 + g.rand.IntN(6)
		return ir.Table, g.BinaryInt(ir.RemU, g.expression(ir.I32, 1), int64(edges)), nil, edges
	case 1:
		for _, n := range g.rand.Perm(8)[:1+g.rand.IntN(6)] {
			cases = append(cases, int64(n))
		}
		return ir.Switch, g.below(8, 1), cases, 1 + len(cases)
	}
	return ir.Branch, g.condition(), nil, 2
}

// loop builds a loop of a few turns, with its test at the top or at the bottom.
func (g *generator) loop(depth int) {
	turns, t := 1+g.rand.IntN(4), pick(g, ir.I32, ir.I64)
	exit, head := g.newLabel(), g.newLabel()
	counter := g.AddParam(head.block, t)
	g.Jump(head.block, append(g.arguments(head), g.Int(t, 0))...)
	g.enterLabel(head)
	g.assign(counter)
	test := func(count ir.Value, onward ir.Block, args []ir.Value) {
		leaving := g.arguments(exit)
		g.fork(ir.Branch, g.BinaryInt(ir.LtS, count, int64(turns)), nil, []ir.Block{onward, exit.block}, [][]ir.Value{args, leaving})
	}
	testFirst := g.oneIn(2)
	if testFirst {
		body := g.Block()
		test(counter, body, nil)
		g.Enter(body)
	}

	outerLabels := len(g.labels)
	g.labels = append(g.labels, exit)
	g.turns *= turns
	g.statements(depth)
	g.turns /= turns
	g.labels = g.labels[:outerLabels]

	next := g.BinaryInt(ir.Add, counter, 1)
	if testFirst && g.oneIn(2) { // a second back edge
		rest := g.Block()
		again := append(g.arguments(head), next)
		g.fork(ir.Branch, g.condition(), nil, []ir.Block{head.block, rest}, [][]ir.Value{again, nil})
		g.Enter(rest)
		g.statements(0)
	}
	if again := append(g.arguments(head), next); testFirst {
		g.Jump(head.block, again...)
	} else {
		test(next, head.block, again)
	}
	g.enterLabel(exit)
}
