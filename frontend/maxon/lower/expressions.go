package lower

import (
	"sx/frontend/maxon/typed"
	"sx/ir"
)

// moveTo gives new instructions the position of n, until its result is called.
func (l *lowerer) moveTo(n *typed.Node) func() {
	outer := l.Pos
	if n.Pos != 0 {
		l.Pos = ir.Pos(n.Pos)
	}
	return func() { l.Pos = outer }
}

// value evaluates n, and leaves no scope open. The caller owns the result, which is 0 if n's type has no values.
func (l *lowerer) value(n *typed.Node) (v ir.Value) {
	if l.Reachable() {
		defer l.moveTo(n)()
		scope := l.owned.Mark()
		v = l.evaluate(n)
		l.owned.Close(scope)
	}
	if !l.Reachable() && n.Type.HasValues() {
		return l.Zero(n.Type.Held())
	}
	return v
}

func (l *lowerer) evaluate(n *typed.Node) ir.Value {
	switch n.Kind {
	case typed.Local, typed.Static, typed.Field:
		return l.retained(l.borrow(n, true), n.Type)
	case typed.Const:
		return l.Leaf(ir.Const, n.Type.Held(), n.Int)
	case typed.Text:
		return l.CallRuntime("string_of_literal", l.staticString(n.Text))
	case typed.Unary:
		return l.Convert(n.Op, n.Type.Held(), l.value(n.Args[0]))
	case typed.Binary:
		return l.binary(n)
	case typed.New:
		return l.construct(n)
	case typed.Call:
		return l.call(n)
	case typed.Invoke:
		return l.invoke(n)
	case typed.Closure:
		return l.closure(n.Func)
	case typed.Sequence:
		return l.sequence(n)
	case typed.If:
		return l.ifElse(n)
	case typed.Switch:
		return l.choose(n)
	case typed.Block:
		return l.block(n)
	case typed.Require:
		l.Require(l.value(n.Args[0]), n.Text)
	case typed.Panic:
		l.CallRuntime("panic_with", l.readOnly(n.Args[0], true), l.here())
	case typed.Assign:
		l.assign(n.Args[0], n.Args[1])
	case typed.Loop:
		l.loop(n.Args[0])
	case typed.Leave:
		l.leave(n.Label)
	case typed.Throw:
		l.raise(l.value(n.Args[0]), n.Args[0].Type, n.Label)
	case typed.Return:
		l.giveBack(n)
	default:
		panic("maxon: a declaration is outside a sequence")
	}
	return 0
}

func (l *lowerer) binary(n *typed.Node) ir.Value {
	x, y := l.borrow(n.Args[0], l.effectOf(n.Args[1]) == harmless), l.borrow(n.Args[1], true)
	if n.Swapped {
		x, y = y, x
	}
	if divisor, known := l.IntValue(y); (n.Op == ir.DivS || n.Op == ir.RemS) && (!known || divisor == 0) {
		l.Require(l.BinaryInt(ir.Ne, y, 0), "integer division by zero")
	}
	return l.Binary(n.Op, x, y)
}

func (l *lowerer) sequence(n *typed.Node) ir.Value {
	scope, calm := l.owned.Mark(), len(n.Args)
	for calm > 0 && l.effectOf(n.Args[calm-1]) == harmless {
		calm--
	}
	for i, step := range n.Args {
		switch {
		case !l.Reachable():
		case step.Kind == typed.Declare:
			l.declare(step, i+1 >= calm)
		case i == len(n.Args)-1 && n.Type.HasValues():
			return l.closeWith(step, scope)
		default:
			l.discard(step)
		}
	}
	return 0
}
