package check

import (
	"slices"

	"sx/frontend"
	"sx/frontend/stack/syntax"
	"sx/frontend/stack/typed"
)

// loop is where break and continue go. Both labels take the stack as the loop found it.
type loop struct {
	word       *syntax.Item
	next, done *typed.Step
}

// startLoop settles the stack, and returns its types.
func (b *body) startLoop() []*typed.Type {
	b.settleStack()
	return b.typesOf(b.stack)
}

// inLoop runs a block in which break and continue act on l, or are not allowed if that is nil.
func (b *body) inLoop(l *loop, block *syntax.Item) {
	outer := b.loop
	b.loop = l
	b.block(block)
	b.loop = outer
}

// unchanged checks that a block has left the stack with the types it found.
func (b *body) unchanged(types []*typed.Type) []*typed.Cell {
	if len(b.stack) > len(types) {
		d := b.errorf(b.at.Span, "the block of `%s` must leave (%s), not (%s); %s", b.at.Text, spell(types), b.describe(b.stack),
			syntax.LeftOut("that", "loops that grow the stack"))
		if b.at.Text != "while" {
			d.Hint("the block must consume what `%s` pushes; `drop` discards it", b.at.Text)
		}
		panic(frontend.Abandoned{})
	}
	return b.conform(b.stack, types, "the block of `"+b.at.Text+"` must leave")
}

// turn runs the body of a `while` or `for`, and ends at l.next.
func (b *body) turn(l *loop, block *syntax.Item, types []*typed.Type) {
	if b.inLoop(l, block); !b.left {
		b.jump(l.next, b.unchanged(types)...)
	}
}

func (b *body) jumpOut(isBreak bool) {
	if b.loop == nil {
		b.rejectf("`%s` can only be used in the body of a `while` or `for`, and not from a test, an array or an array word's block", b.at.Text)
	}
	to, at := b.loop.next, b.at
	if isBreak {
		to = b.loop.done
	}
	b.at = b.loop.word
	b.jump(to, b.conform(b.stack, b.typesOf(to.Out), "the `"+at.Text+"` in this loop must leave")...)
	b.at, b.left = at, true
}

func (b *body) while(test, block *syntax.Item) {
	types := b.startLoop()
	l := &loop{b.at, newLabel(types), newLabel(types)}
	b.jump(l.next, b.stack...)
	b.enter(l.next, len(types))
	b.inLoop(nil, test)
	cond := b.condition()
	b.stack = b.unchanged(types)
	tested := slices.Clone(b.stack)
	otherwise := b.branch(cond)
	b.turn(l, block, types)
	b.emit(otherwise)
	b.jump(l.done, tested...)
	b.enter(l.done, len(types))
}

// count is `for`. It tests before it adds, so that the last value may be the type's greatest.
func (b *body) count(block *syntax.Item) {
	bounds := b.pop(2)
	t := b.commonType(bounds...)
	if bounds = b.conform(bounds, []*typed.Type{t, t}, "`for` needs"); !t.IsInteger() {
		b.rejectf("`for` needs integers, not %s", t)
	}
	types := b.startLoop()
	head, l := newLabel(append(slices.Clone(types), t)), &loop{b.at, newLabel(types), newLabel(types)}
	goOn := func(cond *typed.Cell, next func() *typed.Cell) {
		otherwise := b.branch(cond)
		b.jump(head, append(slices.Clone(b.stack), next())...)
		b.emit(otherwise)
		b.jump(l.done, b.stack...)
	}
	goOn(b.apply("<=", b.boolean, bounds...), func() *typed.Cell { return bounds[0] })
	counter := b.enter(head, len(types))[0]
	b.push(counter)
	b.turn(l, block, types)
	b.enter(l.next, len(types))
	goOn(b.apply("<", b.boolean, counter, bounds[1]), func() *typed.Cell { return b.successor(counter) })
	b.enter(l.done, len(types))
}

func (b *body) successor(c *typed.Cell) *typed.Cell {
	return b.apply("+", c.Type, c, &typed.Cell{Type: c.Type, Literal: true, Bits: 1})
}
