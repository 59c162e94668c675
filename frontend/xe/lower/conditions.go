package lower

import (
	"sx/frontend/xe/infer"
	"sx/frontend/xe/syntax"
	"sx/ir"
)

// branch goes to yes or no by the truth of e.
func (l *lowerer) branch(e *syntax.Expr, yes, no ir.Block) {
	switch e.Op {
	case syntax.LogicalNot:
		l.branch(e.Operands[0], no, yes)
	case syntax.LogicalAnd, syntax.LogicalOr:
		second := l.Block()
		if e.Op == syntax.LogicalAnd {
			l.branch(e.Operands[0], second, no)
		} else {
			l.branch(e.Operands[0], yes, second)
		}
		l.Enter(second)
		l.branch(e.Operands[1], yes, no)
	default:
		v := l.expr(e)
		truth := l.truth(v)
		l.release(v)
		l.Branch(truth, yes, no)
	}
}

// logic gives the value of an `and` or an `or`.
func (l *lowerer) logic(e *syntax.Expr) value {
	yes, no, done := l.Block(), l.Block(), l.Block(ir.I32)
	l.branch(e, yes, no)
	l.Enter(yes)
	l.Jump(done, l.Bool(true))
	l.Enter(no)
	l.Jump(done, l.Bool(false))
	l.Enter(done)
	return boolean(l.Params(done)[0])
}

func (l *lowerer) not(truth ir.Value) ir.Value { return l.BinaryInt(ir.Eq, truth, 0) }

func (l *lowerer) truth(v value) ir.Value {
	switch v.typ.Kinds() {
	case infer.Boolean:
		return v.bits
	case infer.Number:
		return l.Binary(ir.FNe, v.bits, l.Zero(ir.F64))
	case infer.Text, infer.List:
		return l.BinaryInt(ir.Ne, l.objects.Length(v.bits), 0)
	}
	return l.CallRuntime("is_true", v.bits)
}

func (l *lowerer) equal(a, b value) ir.Value {
	switch {
	case !a.typ.Kinds().May(b.typ):
		return l.Bool(false)
	case a.typ == infer.Number || b.typ == infer.Number:
		// The box of anything else is a NaN, which equals no number.
		return l.CallRuntime("numbers_equal", l.as(a, infer.Number), l.as(b, infer.Number))
	case a.typ == infer.Boolean || b.typ == infer.Boolean:
		return l.Binary(ir.Eq, l.box(a), l.box(b))
	case a.typ == infer.Text && b.typ == infer.Text:
		return l.CallRuntime("texts_equal", a.bits, b.bits)
	}
	return l.CallRuntime("values_equal", l.box(a), l.box(b))
}
