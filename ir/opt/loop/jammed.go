package loop

import (
	"slices"

	"sx/ir"
)

// This file is the part of Jam that writes the new loop.

// foresee emits a value of which isForeseen holds.
func (j *Jam) foresee(v ir.Value) ir.Value {
	c := &j.outer
	in := c.Insts[v]
	if c.IsInvariant(v) || in.Block != c.Latch {
		return v
	}
	for i := range in.Op.Arity() {
		in.Args[i] = j.foresee(in.Args[i])
	}
	return c.Emit(in)
}

// conditions emits, at the end of the head, all that must hold for a turn's head and inner loop to
// run before the tails of the three turns before it.
func (j *Jam) conditions() (all []ir.Value) {
	c := &j.inner
	c.AtPreheader()
	for _, v := range c.Blocks[j.outer.Latch].Insts {
		if c.Op(v) == ir.Check {
			all = append(all, j.foresee(c.Args(v)[0]))
		}
	}
	all = append(all, c.Regular())
	j.memory.enter(c.Loop)
	for _, b := range append(j.head, c.Header) {
		for _, load := range slices.Clone(c.Blocks[b].Insts) {
			if !c.Op(load).IsLoad() {
				continue
			}
			for _, store := range j.stores {
				if from, to := j.memory.locate(load), j.memory.locate(store); j.Aliases.MayShareObject(&from, &to) {
					start, extent, isSmall := c.reach(load)
					behind := (jammedTurns - 1) * int64(c.AccessSize(store, c.PointerSize()))
					earliest := c.address(j.foresee(c.Args(store)[0]), c.Insts[store].Aux-behind)
					all = append(all, isSmall, c.areApart(start, extent, earliest, behind))
				}
			}
		}
	}
	return all
}

func (j *Jam) transform() {
	c := &j.outer
	conditions := j.conditions()
	nearer := c.RequireTurns(jammedTurns + 1)
	c.Require(c.Regular(), c.Header)
	header := c.NewBlock()
	c.Entry().To = header
	var params []ir.Value
	for _, param := range c.Blocks[c.Header].Params {
		params = append(params, c.AddParam(header, c.Type(param)))
	}

	c.At(header)
	for turn := range jammedTurns {
		j.emitHead(turn, params, conditions)
	}
	j.emitInner()
	for turn := range jammedTurns {
		params = j.emitTail(turn, params)
	}
	counter := params[slices.Index(c.Blocks[c.Header].Params, c.Counter)]
	c.Branch(c.Passes(counter, nearer), ir.Edge{To: header, Args: params}, ir.Edge{To: c.Header, Args: params})
}

func (j *Jam) emitHead(turn int, params, conditions []ir.Value) {
	c := &j.outer
	require := func(cond ir.Value, taken int) {
		onward := c.NewBlock()
		edges := [2]ir.Edge{{To: c.Header, Args: params}, {To: c.Header, Args: params}}
		edges[taken] = ir.Edge{To: onward}
		c.Branch(j.copyOf(turn, cond), edges[0], edges[1])
		c.At(onward)
	}
	j.copies[turn] = map[ir.Value]ir.Value{}
	for i, param := range c.Blocks[c.Header].Params {
		if step := c.IncrementOf(param); step != 0 {
			j.copies[turn][param] = c.Fold(c.Op(c.BackEdge().Args[i]), params[i], c.Fold(ir.Mul, step, c.Int(c.Type(step), int64(turn))))
		}
	}
	for i, b := range j.head {
		for _, v := range c.Blocks[b].Insts {
			switch c.For(v); c.Op(v) {
			case ir.Jump:
			case ir.Check:
				require(c.Args(v)[0], 0)
			case ir.Branch:
				require(c.Args(v)[0], slices.IndexFunc(c.Blocks[b].Succs, func(e ir.Edge) bool { return e.To == j.head[i+1] }))
			default:
				j.copy(turn, v)
			}
		}
	}
	for _, cond := range conditions {
		require(cond, 0)
	}
}

// emitInner makes what does not vary between the turns only once.
func (j *Jam) emitInner() {
	c := &j.inner
	body, after := c.NewBlock(), c.NewBlock()
	each := func(v ir.Value, do func(turn int)) {
		for turn := range jammedTurns {
			if turn == 0 || j.varies[v] {
				do(turn)
			} else {
				j.copies[turn][v] = j.copies[0][v]
			}
		}
	}
	passed := func(edge *ir.Edge) (args []ir.Value) {
		for i, param := range c.Blocks[c.Header].Params {
			each(param, func(turn int) { args = append(args, j.copyOf(turn, edge.Args[i])) })
		}
		return args
	}
	c.Jump(body, passed(c.Entry())...)
	c.At(body)
	for _, param := range c.Blocks[c.Header].Params {
		each(param, func(turn int) { j.copies[turn][param] = c.AddParam(body, c.Type(param)) })
	}
	insts := c.Blocks[c.Header].Insts
	for _, v := range insts[:len(insts)-1] {
		each(v, func(turn int) { j.copy(turn, v) })
	}
	var edges [2]ir.Edge
	edges[c.Back], edges[1-c.Back] = ir.Edge{To: body, Args: passed(c.BackEdge())}, ir.Edge{To: after}
	c.Branch(j.copyOf(0, c.Args(insts[len(insts)-1])[0]), edges[0], edges[1])
	c.At(after)
}

// emitTail is given the outer header's parameters for a turn, and returns those for the next.
func (j *Jam) emitTail(turn int, params []ir.Value) (next []ir.Value) {
	c := &j.outer
	for i, param := range c.Blocks[c.Header].Params {
		j.copies[turn][param] = params[i]
	}
	for i, param := range c.Blocks[c.Latch].Params {
		j.copies[turn][param] = j.copyOf(turn, j.inner.Exit().Args[i])
	}
	for _, v := range c.Blocks[c.Latch].Insts {
		if op := c.Op(v); op != ir.Check && op != ir.Branch {
			j.copy(turn, v)
		}
	}
	for _, arg := range c.BackEdge().Args {
		next = append(next, j.copyOf(turn, arg))
	}
	return next
}

func (j *Jam) copy(turn int, v ir.Value) {
	in := j.outer.Insts[v]
	for i := range in.Op.Arity() {
		in.Args[i] = j.copyOf(turn, in.Args[i])
	}
	j.outer.For(v)
	j.copies[turn][v] = j.outer.Emit(in)
}

func (j *Jam) copyOf(turn int, v ir.Value) ir.Value {
	if copied, ok := j.copies[turn][v]; ok {
		return copied
	}
	return v
}
