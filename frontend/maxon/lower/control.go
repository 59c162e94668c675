package lower

import (
	"sx/frontend/maxon/typed"
	"sx/ir"
)

// flowInto evaluates one branch of a choice of type t, and goes on to where the branches meet.
func (l *lowerer) flowInto(join ir.Block, t *typed.Type, branch *typed.Node) {
	if t.HasValues() {
		l.jump(join, l.value(branch))
	} else {
		l.discard(branch)
		l.jump(join)
	}
}

func (l *lowerer) jump(to ir.Block, args ...ir.Value) {
	if l.Reachable() {
		l.Jump(to, args...)
	} else {
		l.Unreachable()
	}
}

// meet continues where branches meet, and returns the value that they bring.
func (l *lowerer) meet(join ir.Block) ir.Value {
	if l.Enter(join); len(l.Params(join)) > 0 {
		return l.Params(join)[0]
	}
	return 0
}

func (l *lowerer) ifElse(n *typed.Node) ir.Value {
	arms, join := []ir.Block{l.Block(), l.Block()}, l.Block(held(n.Type)...)
	l.branch(n.Args[0], arms[0], arms[1])
	for i, arm := range arms {
		l.Enter(arm)
		l.flowInto(join, n.Type, n.Args[1+i])
	}
	return l.meet(join)
}

// branch goes to yes or no by a condition, without making values of the `and`, `or` and `not` in it.
func (l *lowerer) branch(condition *typed.Node, yes, no ir.Block) {
	switch args := condition.Args; {
	case !l.Reachable():
		l.Unreachable()
	case condition.Kind == typed.Binary && condition.Op == ir.Xor && args[1].Kind == typed.Const && args[1].Int == 1:
		l.branch(args[0], no, yes)
	case condition.Kind == typed.If:
		arms := []ir.Block{l.Block(), l.Block()}
		l.branch(args[0], arms[0], arms[1])
		for i, arm := range arms {
			l.Enter(arm)
			l.branch(args[1+i], yes, no)
		}
	case !condition.Type.HasValues():
		l.discard(condition)
		l.Unreachable()
	default:
		l.Branch(l.value(condition), yes, no)
	}
}

func (l *lowerer) choose(n *typed.Node) ir.Value {
	key := l.value(n.Args[0])
	if len(n.Arms) == 0 {
		l.Unreachable()
		return 0
	}
	var arms, targets []ir.Block
	var values []int64
	for i, arm := range n.Arms {
		if arms = append(arms, l.Block()); i < len(n.Arms)-1 {
			for _, v := range arm.Values {
				values, targets = append(values, v), append(targets, arms[i])
			}
		}
	}
	join := l.Block(held(n.Type)...)
	l.Switch(key, values, targets, arms[len(arms)-1])
	for i, arm := range n.Arms {
		if l.Enter(arms[i]); arm.FallsThrough {
			l.discard(n.Args[1+i])
			l.jump(arms[i+1])
		} else {
			l.flowInto(join, n.Type, n.Args[1+i])
		}
	}
	return l.meet(join)
}

func (l *lowerer) loop(turn *typed.Node) {
	head := l.Block()
	l.Jump(head)
	l.Enter(head)
	l.discard(turn)
	l.jump(head)
}

func (l *lowerer) block(n *typed.Node) ir.Value {
	join, scope := l.Block(held(n.Type)...), l.owned.Mark()
	if len(n.Args) == 1 {
		l.exits[n.Label] = exit{join, scope}
		l.flowInto(join, n.Type, n.Args[0])
		return l.meet(join)
	}
	handler := l.Block(n.Label.Error.Held())
	l.exits[n.Label] = exit{handler, scope}
	l.flowInto(join, n.Type, n.Args[0])
	l.create(n.Var, l.meet(handler))
	var results []ir.Value
	if n.Type.HasValues() {
		results = append(results, l.closeWith(n.Args[1], scope))
	} else {
		l.discard(n.Args[1])
		l.owned.Close(scope)
	}
	l.jump(join, results...)
	return l.meet(join)
}
