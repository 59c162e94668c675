package check

import (
	"math"

	"sx/frontend/source"
	"sx/frontend/sx/syntax"
	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
)

// A jumpTarget is a loop, or the arm of a match that has no value, around the current statement.
type jumpTarget struct {
	node  typed.Expr // a Loop or a Block
	born  int32
	left  bool // by a `break`
	outer *jumpTarget
}

// jumpable checks code that `break` can leave, and reports whether one does.
func (b *body) jumpable(node typed.Expr, check func()) (left bool) {
	target := &jumpTarget{node: node, born: b.tick(), outer: b.jumps}
	b.jumps = target
	check()
	b.jumps = target.outer
	return target.left
}

func (b *body) breakStmt(s *syntax.Break) typed.Expr {
	if b.jumps == nil {
		return b.strayJump(s.Span(), "`break` needs a loop, or the arm of a match that gives no value")
	}
	b.jumps.left = true
	b.noteUse(use{born: b.jumps.born, span: s.Span()})
	return &typed.Break{Node: node(types.NoReturn, s.Span().Start), From: b.jumps.node}
}

func (b *body) continueStmt(s *syntax.Continue) typed.Expr {
	for target := b.jumps; target != nil; target = target.outer {
		if loop, ok := target.node.(*typed.Loop); ok {
			b.noteUse(use{born: target.born, span: s.Span()})
			return &typed.Continue{Node: node(types.NoReturn, s.Span().Start), Loop: loop}
		}
	}
	return b.strayJump(s.Span(), "`continue` needs a loop")
}

func (b *body) strayJump(span source.Span, message string) typed.Expr {
	if d := b.errorf(span, "%s", message); b.deferring {
		d.Hint("it cannot leave deferred code")
	}
	return anyValue(types.NoReturn)
}

func (b *body) while(e *syntax.While) typed.Expr {
	loop := &typed.Loop{Node: node(types.Void, e.Span().Start)}
	b.narrowed = b.narrowed.surviving(e, source.NoPos)
	always := b.narrowed
	g := b.guard(e.Binding, e.Cond)
	loop.Cond = b.then(g.before, g.value)
	left := b.jumpable(loop, func() { loop.Body = b.guarded(g, e.Binding, e.Body, types.Void) })
	if b.narrowed = g.ifFalse; left {
		b.narrowed = always
	}
	if cond, isConstant := loop.Cond.(*typed.Int); isConstant && cond.Value != 0 {
		if loop.Cond = nil; !left {
			loop.T = types.NoReturn
		}
	}
	return loop
}

// A walk is a for loop that is being made: it counts with a hidden local, which its names copy.
type walk struct {
	loop    *typed.Loop
	before  sequence
	guard   typed.Expr // if not nil, the loop is entered only if it holds
	counter typed.Expr
	turn    sequence // binds the names
}

func (b *body) forLoop(e *syntax.For) typed.Expr {
	at := e.Span().Start
	w := &walk{loop: &typed.Loop{Node: node(types.Void, at)}}
	outer := b.enter()
	if r, ok := e.Over.(*syntax.Range); ok {
		b.walkRange(w, r, e)
	} else {
		b.walkItems(w, e)
	}
	b.narrowed = b.narrowed.surviving(e.Body, source.NoPos)
	always := b.narrowed
	b.jumpable(w.loop, func() { w.loop.Body = b.then(w.turn, b.blockExpr(e.Body, types.Void)) })
	b.narrowed = always
	b.leave(outer, e.Body.Span())
	if w.guard != nil {
		return b.then(w.before, choose(types.Void, w.guard, w.loop, nil))
	}
	return b.then(w.before, w.loop)
}

func (b *body) bindCounter(w *walk, name *syntax.Ident, value typed.Expr) {
	if name != nil && name.Name != "_" {
		w.turn.add(b.initialise(b.declareVariable(name, types.S64, fixed).local, value, name.Span().Start))
	}
}

func (b *body) step(w *walk) typed.Expr {
	return b.store(w.counter, b.operate(typed.Add, w.counter, b.s64(1), w.loop.At), w.loop.At)
}

func (b *body) walkRange(w *walk, r *syntax.Range, e *syntax.For) {
	at := w.loop.At
	low := b.once(&w.before, b.position(r.Low))
	high := b.once(&w.before, b.position(r.High))
	w.counter = b.temporary(&w.before, low)
	w.loop.Next = b.step(w)
	switch last, isConstant := high.(*typed.Int); {
	case !r.Inclusive:
		w.loop.Cond = b.operate(typed.Lt, w.counter, high, at)
	case isConstant && last.Value != math.MaxInt64:
		w.loop.Cond = b.operate(typed.Lt, w.counter, b.s64(int64(last.Value)+1), at)
	default:
		// After s64.max both the counter and the value beyond the range wrap, so only equality can end it.
		w.guard = b.operate(typed.Le, low, high, at)
		beyond := b.once(&w.before, b.operate(typed.Add, high, b.s64(1), at))
		stop := &typed.Break{Node: node(types.NoReturn, at), From: w.loop}
		w.loop.Next = b.statements(sequence{w.loop.Next, choose(types.Void, b.operate(typed.Eq, w.counter, beyond, at), stop, nil)}, at)
	}
	b.bindCounter(w, e.Elem, w.counter)
	if e.Index != nil {
		b.bindCounter(w, e.Index, b.operate(typed.Sub, w.counter, low, at))
	}
}

func (b *body) walkItems(w *walk, e *syntax.For) {
	at := w.loop.At
	items, role := b.sequenceIn(e.Over), element
	var length typed.Expr
	switch t := items.Type(); {
	case isView(t):
		items = b.temporary(&w.before, items)
		length = b.field(items, types.LenField)
	case hasLength(t):
		if b.isFrozen(items) {
			role = frozenElement
		}
		items, length = deref(b.temporary(&w.before, b.addressOf(items))), b.s64(t.Len)
	default:
		if !bad(items) {
			b.wrongBase(items, e.Over.Span(), "`for` walks an array, a slice, a string or a range, not %s", t)
		}
		items, length = invalid, invalid
	}
	w.counter = b.temporary(&w.before, b.s64(0))
	w.loop.Cond, w.loop.Next = b.operate(typed.Lt, w.counter, length, at), b.step(w)
	if e.Elem != nil && e.Elem.Name != "_" {
		address := invalid
		if !bad(items) {
			address = b.addressOf(&typed.Index{Node: node(items.Type().Elem, at), X: items, Index: w.counter, InRange: true})
		}
		w.turn.add(b.initialise(b.declareVariable(e.Elem, address.Type(), role).local, address, at))
	}
	b.bindCounter(w, e.Index, w.counter)
}
