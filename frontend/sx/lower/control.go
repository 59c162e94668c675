package lower

import (
	"slices"

	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
	"sx/ir"
)

// exit is an enclosing loop or block that a Break or Continue may name.
type exit struct {
	node       typed.Expr
	defers     int      // how many were pending at its start
	done, next ir.Block // done is made on first use, since few blocks are ever left early
}

func (f *function) statement(e typed.Expr) {
	f.here(e.Pos())
	switch e := e.(type) {
	case *typed.Declare:
		f.declareLocal(e)
	case *typed.Assign:
		f.assign(e)
	case *typed.AssignAll:
		f.assignAll(e)
	case *typed.Loop:
		f.loop(e)
	case *typed.Defer:
		f.defers = append(f.defers, e.Body)
	case *typed.Break:
		i := f.unwindTo(e.From)
		if f.exits[i].done == 0 {
			f.exits[i].done = f.Block()
		}
		f.Jump(f.exits[i].done)
	case *typed.Continue:
		i := f.unwindTo(e.Loop)
		f.Jump(f.exits[i].next)
	case *typed.Return:
		var result value
		if e.Value != nil {
			result = f.eval(e.Value, f.resultRoom)
		}
		f.runDefers(0)
		f.here(e.At)
		f.leave(result)
	default:
		panic(unexpected(e))
	}
}

func (f *function) declareLocal(e *typed.Declare) {
	v := f.read(e.Value)
	f.here(e.At)
	f.bind(e.Local, v)
	f.show(e.Local, ir.Declared)
}

func (f *function) assign(e *typed.Assign) {
	outer, target := f.old, f.locate(e.Target)
	f.old = target
	if zero, ok := e.Value.(*typed.Zero); ok {
		f.into(target, zero)
	} else if v := f.locate(e.Value); f.Reachable() {
		f.here(e.At)
		f.store(e.Target.Type(), target, v)
	}
	f.old = outer
}

func (f *function) assignAll(e *typed.AssignAll) {
	targets, values := make([]value, len(e.Targets)), make([]value, len(e.Targets))
	for i, target := range e.Targets {
		targets[i] = f.locate(target)
	}
	for i, v := range e.Values {
		values[i] = f.read(v)
	}
	f.here(e.At)
	for i, target := range e.Targets {
		f.store(target.Type(), targets[i], values[i])
	}
}

// unwindTo runs the defers that lie between here and an enclosing node, and returns its exit.
func (f *function) unwindTo(node typed.Expr) int {
	i := len(f.exits) - 1
	for f.exits[i].node != node {
		i--
	}
	f.runDefers(f.exits[i].defers)
	return i
}

// runDefers runs, last first, the pending defers after the first keep. They stay pending.
func (f *function) runDefers(keep int) {
	pending := f.defers
	for i := len(pending) - 1; i >= keep && f.Reachable(); i-- {
		f.defers = slices.Clip(pending[:i])
		f.here(pending[i].Pos())
		f.discard(pending[i])
	}
	f.defers = pending
}

func (f *function) block(e *typed.Block, dst value) value {
	depth, defers, scope := len(f.exits), len(f.defers), f.Scope
	f.exits = append(f.exits, exit{node: e, defers: defers})
	for _, stmt := range e.Stmts {
		f.here(stmt.Pos())
		f.discard(stmt)
	}
	result := f.branchValue(e.T, e.Value, dst)
	f.runDefers(defers)
	if done := f.exits[depth].done; done != 0 {
		f.Jump(done)
		f.Enter(done)
	}
	f.exits, f.defers, f.Scope = f.exits[:depth], f.defers[:defers], scope
	return result
}

// branchValue computes a branch, which may be nil, of a control-flow node of type t.
func (f *function) branchValue(t *types.Type, branch typed.Expr, dst value) value {
	if branch != nil {
		f.here(branch.Pos())
	}
	switch {
	case branch == nil:
	case branch.Type() == t && t != types.NoReturn:
		return f.eval(branch, dst)
	default:
		f.discard(branch)
	}
	return f.undefined(t, dst)
}

func (f *function) loop(e *typed.Loop) {
	head, body, done := f.Block(), f.Block(), f.Block()
	next := head
	if e.Next != nil {
		next = f.Block()
	}
	f.exits = append(f.exits, exit{node: e, defers: len(f.defers), done: done, next: next})
	f.Jump(head)
	f.Enter(head)
	if e.Cond != nil {
		f.condition(e.Cond, body, done)
	} else {
		f.Jump(body)
	}
	f.Enter(body)
	f.discard(e.Body)
	f.Jump(next)
	if e.Next != nil {
		f.Enter(next)
		f.here(e.Next.Pos())
		f.discard(e.Next)
		f.Jump(head)
	}
	f.Enter(done)
	f.exits = f.exits[:len(f.exits)-1]
}

// condition ends the block by going to yes or no, without making a value of `and`, `or` or `!`.
func (f *function) condition(e typed.Expr, yes, no ir.Block) {
	if not, ok := e.(*typed.Unary); ok && not.Op == typed.Not {
		f.condition(not.X, no, yes)
		return
	}
	both, ok := e.(*typed.Binary)
	if !ok || both.Op != typed.AndThen && both.Op != typed.OrElse {
		f.Branch(f.scalar(e), yes, no)
		return
	}
	second := f.Block()
	if both.Op == typed.AndThen {
		f.condition(both.X, second, no)
	} else {
		f.condition(both.X, yes, second)
	}
	f.Enter(second)
	f.condition(both.Y, yes, no)
}

// shortCircuit makes a value of `and` or `or`.
func (f *function) shortCircuit(e *typed.Binary) ir.Value {
	second, decided, done := f.Block(), f.Block(), f.Block(ir.I32)
	if e.Op == typed.AndThen {
		f.condition(e.X, second, decided)
	} else {
		f.condition(e.X, decided, second)
	}
	f.Enter(second)
	f.Jump(done, f.scalar(e.Y))
	f.Enter(decided)
	f.Jump(done, f.Bool(e.Op == typed.OrElse))
	f.Enter(done)
	return f.Params(done)[0]
}

// join is where the branches of a node meet, with its value.
type join struct {
	t     *types.Type
	dst   value
	block ir.Block
}

func (f *function) newJoin(t *types.Type, dst value) join {
	j := join{t, dst, f.Block()}
	for _, p := range f.shape(t).list() {
		f.AddParam(j.block, p.typ)
	}
	return j
}

// arm lowers one branch, from its block to the join.
func (f *function) arm(block ir.Block, branch typed.Expr, j join) {
	f.Enter(block)
	v := f.branchValue(j.t, branch, j.dst)
	f.Jump(j.block, v.parts[:f.shape(j.t).count]...)
}

func (f *function) joined(j join) value {
	if f.Enter(j.block); f.shape(j.t).inMemory {
		return j.dst
	}
	var v value
	copy(v.parts[:], f.Params(j.block))
	return v
}

func (f *function) ifElse(e *typed.If, dst value) value {
	yes, j := f.Block(), f.newJoin(e.T, dst)
	no := j.block
	if e.Else != nil {
		no = f.Block()
	}
	f.here(e.At)
	f.condition(e.Cond, yes, no)
	if f.arm(yes, e.Then, j); e.Else != nil {
		f.arm(no, e.Else, j)
	}
	return f.joined(j)
}

func (f *function) switchOn(e *typed.Switch, dst value) value {
	x := f.scalar(e.X)
	var values []int64
	var targets []ir.Block
	arms := make([]ir.Block, len(e.Cases))
	for i, c := range e.Cases {
		arms[i] = f.Block()
		for _, n := range c.Values {
			values, targets = append(values, caseValue(f.Type(x), int64(n))), append(targets, arms[i])
		}
	}
	otherwise, j := f.Block(), f.newJoin(e.T, dst)
	f.here(e.At)
	f.Switch(x, values, targets, otherwise)
	for i, c := range e.Cases {
		f.arm(arms[i], c.Body, j)
	}
	f.arm(otherwise, e.Default, j)
	return f.joined(j)
}

func caseValue(t ir.Type, n int64) int64 {
	if t == ir.I32 {
		return int64(int32(n))
	}
	return n
}
