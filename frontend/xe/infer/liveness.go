package infer

import (
	"math/big"
	"slices"

	"sx/frontend/xe/syntax"
)

// markLastReads sets Expr.Last on each read that may move its value out of the variable, so that
// `xs + [x]` finds a list with one holder. It walks the function backwards, with the set of
// variables whose values are still needed.
//
// Lowering keeps to the order that this assumes. An operation that keeps its operands (a call, a
// list, `+`) first evaluates those that are not variables, and takes the variables last: so in
// `xs = xs + [xs[0]]` the first `xs` is the last read. Any other operation borrows its operands,
// and the variables that they come from must hold them until it is done.
func markLastReads(f *syntax.Function) {
	l := liveness{heads: map[*syntax.Loop]*big.Int{}}
	for l.headGrew = true; l.headGrew; {
		l.live, l.headGrew = new(big.Int), false
		l.block(f.Body)
	}
}

type liveness struct {
	live         *big.Int // a bit for each Slot
	broken, next *big.Int // what is live where `break` and `continue` lead
	heads        map[*syntax.Loop]*big.Int
	headGrew     bool
}

func clone(set *big.Int) *big.Int { return new(big.Int).Set(set) }

func (l *liveness) need(v *syntax.Variable)      { l.live.SetBit(l.live, v.Slot, 1) }
func (l *liveness) overwrite(v *syntax.Variable) { l.live.SetBit(l.live, v.Slot, 0) }

func (l *liveness) block(body []syntax.Stmt) {
	for _, s := range slices.Backward(body) {
		l.statement(s)
	}
}

func (l *liveness) statement(s syntax.Stmt) {
	switch s := s.(type) {
	case *syntax.Assign:
		l.overwrite(s.Variable)
		l.kept(s.Value)
	case *syntax.Evaluate:
		l.expr(s.Value)
	case *syntax.Return:
		l.live = new(big.Int)
		l.kept(s.Value)
	case *syntax.Jump:
		if s.Keyword.Kind == syntax.Break {
			l.live = clone(l.broken)
		} else {
			l.live = clone(l.next)
		}
	case *syntax.If:
		after := clone(l.live)
		l.block(s.Else)
		for _, arm := range slices.Backward(s.Arms) {
			otherwise := l.live
			l.live = clone(after)
			l.block(arm.Body)
			l.live.Or(l.live, otherwise)
			l.expr(arm.Condition)
		}
	case *syntax.Loop:
		l.loop(s)
	}
}

func (l *liveness) loop(s *syntax.Loop) {
	if l.heads[s] == nil {
		l.heads[s] = new(big.Int)
	}
	outerBroken, outerNext := l.broken, l.next
	l.broken, l.next, l.live = l.live, l.heads[s], clone(l.heads[s])
	l.block(s.Body)
	if s.Kind == syntax.For {
		l.overwrite(s.Variable)
	}
	l.live.Or(l.live, l.broken)
	if s.Kind == syntax.While {
		l.expr(s.Subject)
	}
	if l.live.Cmp(l.heads[s]) != 0 {
		l.heads[s], l.headGrew = clone(l.live), true
	}
	if s.Kind != syntax.While {
		l.kept(s.Subject)
	}
	l.broken, l.next = outerBroken, outerNext
}

// kept goes through operands whose values get a new owner.
func (l *liveness) kept(operands ...*syntax.Expr) {
	for _, e := range slices.Backward(operands) {
		if e.Op == syntax.Read {
			e.Last = l.live.Bit(e.Variable.Slot) == 0
			l.need(e.Variable)
		}
	}
	for _, e := range slices.Backward(operands) {
		l.expr(e)
	}
}

func (l *liveness) expr(e *syntax.Expr) {
	switch e.Op {
	case syntax.Read:
		l.need(e.Variable)
	case syntax.Call, syntax.ListLiteral, syntax.Add:
		l.kept(e.Operands...)
	default:
		for _, operand := range e.Operands {
			for operand.Op == syntax.Index {
				operand = operand.Operands[0]
			}
			if operand.Op == syntax.Read {
				l.need(operand.Variable)
			}
		}
		for _, operand := range slices.Backward(e.Operands) {
			l.expr(operand)
		}
	}
}
