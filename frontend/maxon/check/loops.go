package check

import (
	"math"
	"slices"

	"sx/frontend/maxon/syntax"
	"sx/frontend/maxon/typed"
	"sx/ir"
)

// target is a loop or a match, which `break` can leave.
type target struct {
	name       string
	exit, next *typed.Label // a match has no next
}

// within checks code that can jump to t.
func (b *body) within(t *target, check func() *typed.Node) *typed.Node {
	b.targets = append(b.targets, t)
	defer func() { b.targets = b.targets[:len(b.targets)-1] }()
	return check()
}

func (b *body) jump(n *syntax.Node) *typed.Node {
	labelled := n.Name != (syntax.Ident{})
	for _, t := range slices.Backward(b.targets) {
		switch {
		case labelled && t.name != n.Name.Text:
		case n.Kind == syntax.Break:
			return b.leave(t.exit)
		case t.next != nil:
			return b.leave(t.next)
		}
	}
	what := "loop"
	if n.Kind == syntax.Break {
		what = "loop or match"
	}
	if labelled {
		what += " labelled '" + n.Name.Text + "'"
	}
	b.errorf(n.Span, "there is no %s around this", what)
	return b.leave(&typed.Label{})
}

// loop is the parts of a loop besides its block. Any of them can leave by exit.
type loop struct {
	exit          *typed.Label
	setup         []*typed.Node
	before, after []*typed.Node // each turn
	element       *typed.Node   // of a `for`
}

func (b *body) repeat(n *syntax.Node, parts loop) *typed.Node {
	defer b.scope()()
	var steps []*typed.Node
	if n.Bind != nil {
		steps = b.receive(n.Bind, parts.element)
	}
	t := &target{name: n.Y.Name.Text, exit: parts.exit, next: &typed.Label{}}
	inside := b.statements(append(steps, b.within(t, func() *typed.Node { return b.block(n.Y) }))...)
	turn := b.statements(slices.Concat(parts.before, []*typed.Node{b.labelled(t.next, inside)}, parts.after)...)
	return b.labelled(parts.exit, b.statements(append(parts.setup, b.node(typed.Loop, b.never, turn))...))
}

func (b *body) while(n *syntax.Node) *typed.Node {
	parts := loop{exit: &typed.Label{}}
	if condition := b.condition(n.X); condition.Kind != typed.Const || condition.Int == 0 {
		parts.before = append(parts.before, b.leaveUnless(condition, parts.exit))
	}
	return b.repeat(n, parts)
}

func (b *body) forLoop(n *syntax.Node) *typed.Node {
	parts := loop{exit: &typed.Label{Used: true}}
	if n.X.Kind == syntax.Range {
		b.countThrough(&parts, n.X)
		return b.repeat(n, parts)
	}
	declare, subject := b.temporary(b.value(n.X, nil))
	parts.setup = append(parts.setup, declare)
	if at := b.method(subject.Type, "at", false, b.integer); at != nil && at.isInternal() {
		// The library's sequences are read by index, which needs no iterator.
		index := b.counter(&parts, b.intConstant(0))
		parts.before = append(parts.before, b.leaveUnless(b.binary(ir.LtS, index, b.send(subject, "count")), parts.exit))
		parts.element = b.send(subject, "at", index)
	} else {
		b.iterate(&parts, subject, n.X)
	}
	return b.repeat(n, parts)
}

// counter adds a variable that goes up by one each turn, and returns it.
func (b *body) counter(parts *loop, start *typed.Node) *typed.Node {
	declare, counter := b.temporary(start)
	parts.setup = append(parts.setup, declare)
	parts.after = append(parts.after, b.assignment(counter, b.binary(ir.Add, counter, b.intConstant(1))))
	return counter
}

func (b *body) countThrough(parts *loop, n *syntax.Node) {
	low, high := b.value(n.X, nil), b.value(n.Y, nil)
	characters := low.Type == b.character && high.Type == b.character
	if characters {
		low, high = b.send(low, "codepoint"), b.send(high, "codepoint")
	}
	low, high = b.asCodePoint(low, n.X, high.Type), b.asCodePoint(high, n.Y, low.Type)
	counter := b.counter(parts, b.convert(low, b.integer, n.X.Span))
	inclusive := n.Text == "to"
	if high = b.convert(high, b.integer, n.Y.Span); inclusive && high.Kind == typed.Const && high.Int < math.MaxInt64 {
		high, inclusive = b.intConstant(high.Int+1), false
	}
	declare, end := b.temporary(high)
	parts.setup = append(parts.setup, declare)
	if inclusive { // after i64.max both the counter and the value beyond the range wrap, so only equality can end it
		declare, beyond := b.temporary(b.binary(ir.Add, end, b.intConstant(1)))
		parts.setup = append(parts.setup, declare, b.leaveUnless(b.binary(ir.LeS, counter, end), parts.exit))
		parts.after = append(parts.after, b.leaveUnless(b.binary(ir.Ne, counter, beyond), parts.exit))
	} else {
		parts.before = append(parts.before, b.leaveUnless(b.binary(ir.LtS, counter, end), parts.exit))
	}
	if parts.element = counter; characters {
		parts.element = b.sendStatic(b.character, "ofCodepoint", counter)
	}
}

func (b *body) iterate(parts *loop, iterator *typed.Node, written *syntax.Node) {
	paired := b.isLibrary(iterator.Type, "WithIterator")
	if paired {
		iterator = b.readField(iterator, b.variableOf(iterator.Type, "source", false))
	}
	stopping := func(x *typed.Node) *typed.Node {
		x.Label = parts.exit
		return x
	}
	if b.method(iterator.Type, "createIterator", false) != nil {
		var declare *typed.Node
		declare, iterator = b.temporary(stopping(b.send(iterator, "createIterator")))
		parts.setup = append(parts.setup, declare)
	}
	current, advance := b.method(iterator.Type, "current", false), b.method(iterator.Type, "advance", false)
	if current == nil || advance == nil || !current.Result.HasValues() || current.Throws != nil {
		b.errorf(written.Span, "`%s` cannot be iterated", iterator.Type).Hint("it needs `createIterator()`, or `current()` and `advance()`")
		parts.element = b.bad()
		return
	}
	if parts.element = b.call(current, iterator); paired {
		parts.element = b.node(typed.New, b.tupleType([]*typed.Type{iterator.Type, current.Result}, b.at), iterator, parts.element)
	}
	parts.after = append(parts.after, stopping(b.call(advance, iterator)))
}
