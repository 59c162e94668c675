package stack

import (
	"slices"

	"sx/frontend"
)

// loop is where break and continue go. Both labels take the stack as the loop found it.
type loop struct {
	word       *item
	next, done *step
}

func newLabel(params []*typ) *step { return &step{kind: labelStep, out: cellsOf(params)} }

func (b *body) jump(to *step, args ...*cell) *step {
	return b.emit(&step{kind: jumpStep, to: [2]*step{to}, in: slices.Clone(args)})
}

// branch goes on here if a condition holds, and returns the label for when it does not.
func (b *body) branch(cond *cell) (otherwise *step) {
	s := b.emit(&step{kind: branchStep, in: []*cell{cond}, to: [2]*step{newLabel(nil), newLabel(nil)}})
	b.emit(s.to[0])
	return s.to[1]
}

// enter goes on at a label whose first parameters are the stack; it returns the others.
func (b *body) enter(label *step, depth int) []*cell {
	b.emit(label)
	b.stack, b.left = slices.Clone(label.out[:depth]), false
	return label.out[depth:]
}

func (b *body) condition() *cell {
	c := b.settled(b.pop(1)[0])
	if c.typ.kind > boolKind {
		b.rejectf("`%s` needs a bool or a number for its condition, not %s", b.at.text, c.typ)
	}
	return c
}

func (b *body) eval(block *item) {
	before := slices.Clone(b.stack)
	b.block(block)
	for i, c := range b.stack {
		if i < len(before) && c == before[i] {
			continue
		}
		if c.literal { // it may be a constant's, which must stay one
			b.stack[i] = new(*c)
		}
		b.stack[i].fromBlock = true
	}
}

func (b *body) assert(code, test *item) {
	depth := len(b.stack)
	b.block(code)
	if b.block(test); b.left {
		return
	}
	if len(b.stack) != depth+1 {
		b.rejectf("the blocks of `assert` must together add one condition, but they change the depth by %d", len(b.stack)-depth)
	}
	b.apply(assertWord, nil, b.condition())
}

func (b *body) ifElse(yes, no *item) {
	cond := b.condition()
	b.settleStack()
	before, done := slices.Clone(b.stack), newLabel(nil)
	var jumps []*step
	var stacks [][]*cell
	arm := func(block *item) {
		b.stack, b.left = slices.Clone(before), false
		if b.block(block); !b.left {
			jumps, stacks = append(jumps, b.jump(done)), append(stacks, b.stack)
		}
	}
	otherwise := b.branch(cond)
	arm(yes)
	b.emit(otherwise)
	arm(no)
	if b.left = len(stacks) == 0; b.left {
		return
	}

	// Only the places that the blocks leave different become parameters.
	first, last := stacks[0], stacks[len(stacks)-1]
	mismatch := func() {
		b.rejectf("the blocks of `if` must leave the same types, but one leaves (%s) and the other (%s)", b.describe(first), b.describe(last))
	}
	if len(first) != len(last) {
		mismatch()
	}
	b.stack = slices.Clone(first)
	for i := range first {
		if i < len(before) && first[i] == before[i] && last[i] == before[i] {
			continue
		}
		for arm, jump := range jumps {
			jump.in = append(jump.in, stacks[arm][i])
		}
		if b.stack[i] = b.merge(choice{jumps, len(done.out)}); b.stack[i] == nil {
			mismatch()
		}
		done.out = append(done.out, b.stack[i])
	}
	b.emit(done)
}

// merge returns the parameter for one argument of some jumps, or nil if their types differ.
// It is open if they all are.
func (b *body) merge(from choice) *cell {
	var args []*cell
	for _, jump := range from.jumps {
		args = append(args, jump.in[from.index])
	}
	t := b.commonType(args...)
	if !slices.ContainsFunc(args, func(c *cell) bool { return c.typ != nil }) {
		like := args[slices.IndexFunc(args, func(c *cell) bool { return b.usualType(c) == t })]
		b.choices = append(b.choices, &cell{number: like.number, choice: &from})
		return b.choices[len(b.choices)-1]
	}
	for i, jump := range from.jumps {
		if jump.in[from.index] = b.typed(args[i], t); jump.in[from.index].typ != t {
			return nil
		}
	}
	return &cell{typ: t}
}

// startLoop settles the stack, and returns its types.
func (b *body) startLoop() []*typ {
	b.settleStack()
	return b.typesOf(b.stack)
}

// inLoop runs a block in which break and continue act on l, or are not allowed if that is nil.
func (b *body) inLoop(l *loop, block *item) {
	outer := b.loop
	b.loop = l
	b.block(block)
	b.loop = outer
}

// unchanged checks that a block has left the stack with the types it found.
func (b *body) unchanged(types []*typ) []*cell {
	if len(b.stack) > len(types) {
		d := b.errorf(b.at.span, "the block of `%s` must leave (%s), not (%s); %s", b.at.text, abridged(spell(types)), b.describe(b.stack),
			leftOut("that", "loops that grow the stack"))
		if b.at.text != "while" {
			d.Hint("the block must consume what `%s` pushes; `drop` discards it", b.at.text)
		}
		panic(frontend.Abandoned{})
	}
	return b.conform(b.stack, types, "the block of `"+b.at.text+"` must leave")
}

// turn runs the body of a `while` or `for`, and ends at l.next.
func (b *body) turn(l *loop, block *item, types []*typ) {
	if b.inLoop(l, block); !b.left {
		b.jump(l.next, b.unchanged(types)...)
	}
}

func (b *body) jumpOut(isBreak bool) {
	if b.loop == nil {
		b.rejectf("`%s` can only be used in the body of a `while` or `for`, and not from a test, an array or an array word's block", b.at.text)
	}
	to, at := b.loop.next, b.at
	if isBreak {
		to = b.loop.done
	}
	b.at = b.loop.word
	b.jump(to, b.conform(b.stack, b.typesOf(to.out), "the `"+at.text+"` in this loop must leave")...)
	b.at, b.left = at, true
}

func (b *body) while(test, block *item) {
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
func (b *body) count(block *item) {
	bounds := b.pop(2)
	t := b.commonType(bounds...)
	if bounds = b.conform(bounds, []*typ{t, t}, "`for` needs"); !t.isInteger() {
		b.rejectf("`for` needs integers, not %s", t)
	}
	types := b.startLoop()
	head, l := newLabel(append(slices.Clone(types), t)), &loop{b.at, newLabel(types), newLabel(types)}
	goOn := func(cond *cell, next func() *cell) {
		otherwise := b.branch(cond)
		b.jump(head, append(slices.Clone(b.stack), next())...)
		b.emit(otherwise)
		b.jump(l.done, b.stack...)
	}
	goOn(b.apply(words["<="][0], b.boolean, bounds...), func() *cell { return bounds[0] })
	counter := b.enter(head, len(types))[0]
	b.push(counter)
	b.turn(l, block, types)
	b.enter(l.next, len(types))
	goOn(b.apply(words["<"][0], b.boolean, counter, bounds[1]), func() *cell { return b.successor(counter) })
	b.enter(l.done, len(types))
}

func (b *body) successor(c *cell) *cell {
	return b.apply(words["+"][0], c.typ, c, &cell{typ: c.typ, literal: true, bits: 1})
}

// walk is `map`, `filter`, `reduce` or `each`. The array and the result are kept off the stack.
func (b *body) walk(block *item) {
	word := b.at.text
	var carried []*cell // the result so far, if there is one
	if word == "reduce" {
		carried = b.pop(1)
	}
	array := b.settled(b.pop(1)[0])
	if array.typ.kind != arrayKind {
		b.rejectf("`%s` needs an array, not %s", word, array.typ)
	}
	types, length := b.startLoop(), b.apply(lengthWord, b.i64, array)
	switch word {
	case "reduce":
		if suits(carried[0], array.typ.element) {
			carried[0] = b.typed(carried[0], array.typ.element)
		}
		carried[0] = b.settled(carried[0])
	case "map":
		carried = []*cell{b.apply(roomWord, array.typ, length)}
	case "filter":
		carried = []*cell{b.apply(roomWord, array.typ, b.long(0))}
	}
	first, head := carried, newLabel(slices.Concat(types, []*typ{b.i64}, b.typesOf(carried)))
	b.jump(head, slices.Concat(b.stack, []*cell{b.long(0)}, carried)...)
	hidden := b.enter(head, len(types))
	index, carried := hidden[0], hidden[1:]
	otherwise := b.branch(b.apply(words["<"][0], b.boolean, index, length))
	again := func(carried ...*cell) { b.jump(head, slices.Concat(b.stack, []*cell{b.successor(index)}, carried)...) }

	if word == "reduce" {
		b.push(carried...)
	}
	b.push(b.apply(itemWord, array.typ.element, array, index))
	b.inLoop(nil, block)
	var result *cell
	if word != "each" {
		if len(b.stack) <= len(types) {
			b.rejectf("the block of `%s` must leave one result, and the stack below as it found it", word)
		}
		if word == "filter" {
			result = b.condition()
		} else {
			result = b.pop(1)[0]
		}
	}
	switch b.stack = b.unchanged(types); word {
	case "each":
		again()
	case "reduce":
		again(b.conform([]*cell{result}, b.typesOf(carried), "the block of `reduce` must give")...)
	case "map":
		// Only now is the type of the new array known.
		result = b.settled(result)
		t := b.limited(result.typ.arrayType(), b.at.span)
		first[0].typ, carried[0].typ = t, t
		again(b.apply(appendWord, t, carried[0], result))
	case "filter":
		skip := b.branch(result)
		again(b.apply(appendWord, array.typ, carried[0], b.apply(itemWord, array.typ.element, array, index)))
		b.emit(skip)
		again(carried...)
	}
	b.emit(otherwise)
	b.release(array)
	b.stack = slices.Concat(head.out[:len(types)], carried)
}
