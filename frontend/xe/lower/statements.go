package lower

import (
	"sx/frontend/counted"
	"sx/frontend/xe/infer"
	"sx/frontend/xe/syntax"
	"sx/ir"
)

// loopTargets are where `break` and `continue` lead, and the scope that they leave.
type loopTargets struct {
	done, next ir.Block
	scope      counted.Mark
}

// statements stops where control does: inference gave what follows no types.
func (l *lowerer) statements(body []syntax.Stmt) {
	for _, s := range body {
		if !l.Reachable() {
			return
		}
		l.statement(s)
	}
}

// block runs body, ends the scope that started at the mark, and goes on to next.
func (l *lowerer) block(scope counted.Mark, body []syntax.Stmt, next ir.Block) {
	l.statements(body)
	l.owned.Close(scope)
	l.Jump(next)
}

func (l *lowerer) statement(s syntax.Stmt) {
	switch s := s.(type) {
	case *syntax.Assign:
		v := l.take(s.Value)
		if l.Pos = ir.Pos(s.Name.Span.Start); s.Declares {
			l.declare(s.Variable, v)
		} else {
			l.releaseVariable(s.Variable)
			l.store(s.Variable, v)
		}
	case *syntax.Evaluate:
		l.release(l.expr(s.Value))
	case *syntax.Return:
		v := l.take(s.Value)
		l.Pos = ir.Pos(s.Keyword.Start)
		l.leave(v)
	case *syntax.Jump:
		l.Pos = ir.Pos(s.Keyword.Span.Start)
		if s.Keyword.Kind == syntax.Break {
			l.owned.Jump(l.loop.done, l.loop.scope)
		} else {
			l.owned.Jump(l.loop.next, l.loop.scope)
		}
	case *syntax.If:
		l.branches(s)
	case *syntax.Loop:
		if s.Kind == syntax.While {
			l.while(s)
		} else {
			l.countedLoop(s)
		}
	}
}

func (l *lowerer) branches(s *syntax.If) {
	done := l.Block()
	for _, arm := range s.Arms {
		yes, no := l.Block(), l.Block()
		l.branch(arm.Condition, yes, no)
		l.Enter(yes)
		l.block(l.owned.Mark(), arm.Body, done)
		l.Enter(no)
	}
	l.block(l.owned.Mark(), s.Else, done)
	l.Enter(done)
}

func (l *lowerer) body(s *syntax.Loop, targets loopTargets) {
	outer := l.loop
	l.loop = targets
	l.block(targets.scope, s.Body, targets.next)
	l.loop = outer
}

func (l *lowerer) while(s *syntax.Loop) {
	head, inside, done := l.Block(), l.Block(), l.Block()
	l.Jump(head)
	l.Enter(head)
	l.branch(s.Subject, inside, done)
	l.Enter(inside)
	l.body(s, loopTargets{done, head, l.owned.Mark()})
	l.Enter(done)
}

// countedLoop builds a `repeat` or a `for`, which owns its subject until it ends.
func (l *lowerer) countedLoop(s *syntax.Loop) {
	outside := l.owned.Mark()
	subject := l.take(s.Subject)
	var count ir.Value
	if s.Kind == syntax.For {
		subject = l.expect(subject, infer.Counted, "for-loop iteration")
		count = l.length(subject)
		l.owned.Add(func() { l.release(subject) })
	} else {
		count = l.CallRuntime("repeat_count", l.box(subject), l.Location())
	}

	head, inside, next, done := l.Block(ir.I64), l.Block(), l.Block(), l.Block()
	l.Jump(head, l.Long(0))
	l.Enter(head)
	index := l.Params(head)[0]
	l.Branch(l.Binary(ir.LtS, index, count), inside, done)

	l.Enter(inside)
	scope := l.owned.Mark()
	if s.Kind == syntax.For {
		l.declare(s.Variable, l.own(l.item(subject, index)))
	}
	l.body(s, loopTargets{done, next, scope})

	l.Enter(next)
	l.at(s.Subject)
	l.Jump(head, l.BinaryInt(ir.Add, index, 1))
	l.Enter(done)
	l.owned.Close(outside)
}
