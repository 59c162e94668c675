package infer

import (
	"slices"

	"sx/frontend/xe/syntax"
)

// state is the type of each variable in scope at some point, by Slot. It is nil if control never
// comes there.
type state []Type

// merge adds the way in that has state from, of which the first count variables are still in scope.
func (s *state) merge(from state, count int) (grew bool) {
	if from == nil {
		return false
	}
	if *s == nil {
		*s = append(state{}, from[:count]...)
		return true
	}
	return widen(*s, from)
}

// walk is one pass over an instance's body, in the order in which it runs.
type walk struct {
	*solver
	*Instance
	now      state
	loop     *loopExits
	headGrew bool // a later pass of some loop may see more than this walk did
}

type loopExits struct {
	variables    int // in scope outside the loop
	broken, next state
}

func (w *walk) function() {
	w.now = state{}
	for i, param := range w.Function.Params {
		w.assign(param, w.Params[i])
	}
	if w.block(w.Function.Body); w.now != nil {
		w.Result |= Number
	}
}

func (w *walk) assign(v *syntax.Variable, t Type) {
	if v.Slot == len(w.now) {
		w.now = append(w.now, Never)
	}
	w.now[v.Slot] = t
	w.variables[v.ID] |= t
}

func (w *walk) block(body []syntax.Stmt) {
	for _, s := range body {
		if w.now == nil {
			return
		}
		w.statement(s)
	}
}

func (w *walk) statement(s syntax.Stmt) {
	switch s := s.(type) {
	case *syntax.Assign:
		w.assign(s.Variable, w.expr(s.Value))
	case *syntax.Evaluate:
		w.expr(s.Value)
	case *syntax.Return:
		w.Result |= w.expr(s.Value)
		w.now = nil
	case *syntax.Jump:
		if s.Keyword.Kind == syntax.Break {
			w.loop.broken.merge(w.now, w.loop.variables)
		} else {
			w.loop.next.merge(w.now, w.loop.variables)
		}
		w.now = nil
	case *syntax.If:
		w.branches(s)
	case *syntax.Loop:
		w.repetition(s)
	}
}

func (w *walk) branches(s *syntax.If) {
	before := w.now
	var after state
	arm := func(body []syntax.Stmt) {
		w.now = slices.Clone(before)
		w.block(body)
		after.merge(w.now, len(before))
		w.now = before
	}
	for _, a := range s.Arms {
		w.expr(a.Condition)
		arm(a.Body)
	}
	arm(s.Else)
	w.now = after
}

// repetition walks a loop's body once. What comes round to its top is kept for the next walk of
// the function, so that nested loops do not multiply the work.
func (w *walk) repetition(s *syntax.Loop) {
	outer, exits := w.loop, &loopExits{variables: len(w.now)}
	head := w.heads[s]
	head.merge(w.now, exits.variables)
	if s.Kind == syntax.While {
		w.now = head // a condition is evaluated on every pass, any other subject once
	}
	subject := w.expr(s.Subject)

	w.now, w.loop = slices.Clone(head), exits
	if s.Kind == syntax.For {
		w.assign(s.Variable, subject.Indexed())
	}
	w.block(s.Body)
	exits.next.merge(w.now, exits.variables)
	if head.merge(exits.next, exits.variables) {
		w.headGrew = true
	}
	w.heads[s] = head

	if s.Kind != syntax.While || !s.Subject.IsTrue() {
		exits.broken.merge(head, exits.variables)
	}
	w.now, w.loop = exits.broken, outer
}

func (w *walk) expr(e *syntax.Expr) Type {
	for _, operand := range e.Operands {
		w.expr(operand)
	}
	w.types[e.ID] |= w.result(e)
	return w.types[e.ID]
}

// result is the type of e, given those of its operands.
func (w *walk) result(e *syntax.Expr) Type {
	switch e.Op {
	case syntax.Read:
		return w.now[e.Variable.Slot]
	case syntax.Call:
		return w.invoke(e)
	case syntax.Index:
		return w.TypeOf(e.Operands[0]).Indexed()
	case syntax.Add:
		return sum(w.TypeOf(e.Operands[0]), w.TypeOf(e.Operands[1]))
	case syntax.ListLiteral:
		items := Never
		for _, item := range e.Operands {
			items |= w.TypeOf(item)
		}
		return ListOf(items)
	case syntax.Convert:
		if target := e.Operands[1]; target.Op == syntax.TextLiteral {
			return Targets[target.Text]
		}
		return Number | Boolean | Text
	case syntax.TextLiteral, syntax.Input, syntax.TypeOf:
		return Text
	case syntax.NumberLiteral, syntax.Negate, syntax.Subtract, syntax.Multiply, syntax.Divide, syntax.Modulo,
		syntax.Print, syntax.Length:
		return Number
	}
	return Boolean // of a literal, a comparison or logic
}

func (w *walk) invoke(e *syntax.Expr) Type {
	args := make([]Type, len(e.Operands))
	for i, arg := range e.Operands {
		if args[i] = w.TypeOf(arg); args[i] == Never {
			return Never
		}
	}
	w.callees[e] = w.call(w.Instance, e.Callee, args)
	return w.callees[e].Result
}
