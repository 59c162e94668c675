package check

import (
	"slices"

	"sx/frontend/stack/syntax"
	"sx/frontend/stack/typed"
)

func newLabel(params []*typed.Type) *typed.Step {
	return &typed.Step{Kind: typed.LabelStep, Out: cellsOf(params)}
}

func (b *body) jump(to *typed.Step, args ...*typed.Cell) *typed.Step {
	return b.emit(&typed.Step{Kind: typed.JumpStep, To: [2]*typed.Step{to}, In: slices.Clone(args)})
}

// branch goes on here if a condition holds, and returns the label for when it does not.
func (b *body) branch(cond *typed.Cell) (otherwise *typed.Step) {
	s := b.emit(&typed.Step{Kind: typed.BranchStep, In: []*typed.Cell{cond}, To: [2]*typed.Step{newLabel(nil), newLabel(nil)}})
	b.emit(s.To[0])
	return s.To[1]
}

// enter goes on at a label whose first parameters are the stack; it returns the others.
func (b *body) enter(label *typed.Step, depth int) []*typed.Cell {
	b.emit(label)
	b.stack, b.left = slices.Clone(label.Out[:depth]), false
	return label.Out[depth:]
}

func (b *body) condition() *typed.Cell {
	c := b.settled(b.pop(1)[0])
	if !condition.admits(c.Type) {
		b.rejectf("`%s` needs a bool or a number for its condition, not %s", b.at.Text, c.Type)
	}
	return c
}

func (b *body) eval(block *syntax.Item) {
	before := slices.Clone(b.stack)
	b.block(block)
	for i, c := range b.stack {
		if i < len(before) && c == before[i] {
			continue
		}
		if c.Literal { // it may be a constant's, which must stay one
			b.stack[i] = new(*c)
		}
		b.stack[i].FromBlock = true
	}
}

func (b *body) assert(code, test *syntax.Item) {
	depth := len(b.stack)
	b.block(code)
	if b.block(test); b.left {
		return
	}
	if len(b.stack) != depth+1 {
		b.rejectf("the blocks of `assert` must together add one condition, but they change the depth by %d", len(b.stack)-depth)
	}
	b.apply("assert", nil, b.condition())
}

func (b *body) ifElse(yes, no *syntax.Item) {
	cond := b.condition()
	b.settleStack()
	before, done := slices.Clone(b.stack), newLabel(nil)
	var jumps []*typed.Step
	var stacks [][]*typed.Cell
	arm := func(block *syntax.Item) {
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
			jump.In = append(jump.In, stacks[arm][i])
		}
		if b.stack[i] = b.merge(typed.Choice{Jumps: jumps, Index: len(done.Out)}); b.stack[i] == nil {
			mismatch()
		}
		done.Out = append(done.Out, b.stack[i])
	}
	b.emit(done)
}

// merge returns the parameter for one argument of some jumps, or nil if their types differ.
// It is open if they all are.
func (b *body) merge(from typed.Choice) *typed.Cell {
	var args []*typed.Cell
	for _, jump := range from.Jumps {
		args = append(args, jump.In[from.Index])
	}
	t := b.commonType(args...)
	if !slices.ContainsFunc(args, func(c *typed.Cell) bool { return c.Type != nil }) {
		like := args[slices.IndexFunc(args, func(c *typed.Cell) bool { return b.usualType(c) == t })]
		b.choices = append(b.choices, &typed.Cell{Written: like.Written, Choice: &from})
		return b.choices[len(b.choices)-1]
	}
	for i, jump := range from.Jumps {
		if jump.In[from.Index] = b.typed(args[i], t); jump.In[from.Index].Type != t {
			return nil
		}
	}
	return &typed.Cell{Type: t}
}
