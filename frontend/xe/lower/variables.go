package lower

import (
	"sx/frontend/xe/infer"
	"sx/frontend/xe/syntax"
	"sx/ir"
)

// A variable is a stack slot that owns its value. Once its last read has moved the value out it
// holds zero bits, which are a null pointer or a boxed number.

// declare makes a variable, until the end of the scope, that starts with an owned value.
func (l *lowerer) declare(v *syntax.Variable, first value) {
	l.slots[v.ID] = l.NewSlot(boxSize, boxSize)
	l.store(v, first)
	if l.instance.Holds(v).May(infer.Counted) {
		l.owned.Add(func() { l.releaseVariable(v) })
	}
}

func (l *lowerer) store(v *syntax.Variable, x value) {
	l.Store(l.slots[v.ID], 0, l.as(x, l.instance.Holds(v)))
}

// load borrows a variable's value.
func (l *lowerer) load(v *syntax.Variable) value {
	t := l.instance.Holds(v)
	return value{bits: l.Load(representation(t), l.slots[v.ID], 0), typ: t}
}

func (l *lowerer) releaseVariable(v *syntax.Variable) {
	if !l.instance.Holds(v).May(infer.Counted) {
		return
	}
	old := l.load(v)
	if old.owned = true; representation(old.typ) == ir.Ptr {
		l.If(l.BinaryInt(ir.Ne, old.bits, 0), func() { l.release(old) })
	} else {
		l.release(old)
	}
}

// take evaluates e for a new owner.
func (l *lowerer) take(e *syntax.Expr) value {
	v := l.expr(e)
	if e.Last && v.typ.May(infer.Counted) {
		l.Store(l.slots[e.Variable.ID], 0, l.Zero(representation(l.instance.Holds(e.Variable))))
		v.owned = true
	}
	return l.own(v)
}

// takeAll takes each of the operands. Reading a variable has no effect, so those come last, when
// the others are done with them; Expr.Last is true for this order.
func (l *lowerer) takeAll(operands []*syntax.Expr) []value {
	values := make([]value, len(operands))
	for _, reads := range []bool{false, true} {
		for i, e := range operands {
			if (e.Op == syntax.Read) == reads {
				values[i] = l.take(e)
			}
		}
	}
	return values
}

// borrowAll evaluates the operands of an operation that keeps none of them, and will release them.
func (l *lowerer) borrowAll(e *syntax.Expr) []value {
	values := make([]value, len(e.Operands))
	for i, operand := range e.Operands {
		values[i] = l.expr(operand)
	}
	l.at(e)
	return values
}
