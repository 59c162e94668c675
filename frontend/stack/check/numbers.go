package check

import (
	"slices"

	"sx/frontend"
	"sx/frontend/stack/typed"
)

// usualType is the type of a cell, or that which an open one has with nothing to go by.
func (b *body) usualType(c *typed.Cell) *typed.Type {
	switch {
	case c.Type != nil:
		return c.Type
	case c.Written.Number.Float:
		return b.f64
	}
	return b.i64
}

func (b *body) settled(c *typed.Cell) *typed.Cell { return b.typed(c, b.usualType(c)) }

func (b *body) settleStack() {
	for i, c := range b.stack {
		b.stack[i] = b.settled(c)
	}
}

// typed gives an open number the type t, if it can have it. Any other cell is returned as it is.
func (b *body) typed(c *typed.Cell, t *typed.Type) *typed.Cell {
	if c.Type != nil || t.Kind != typed.Number || c.Written.Number.Float && !t.Float {
		return c
	}
	if c.Choice != nil {
		return b.typedChoice(c, t)
	}
	bits, fits := c.Written.Number.Encode(t.Number)
	if !fits {
		d := b.errorf(c.Written.Span, "this literal does not fit in %s", t)
		if b.at != c.Written {
			d.Note(b.at.Span, "it gets that type here")
		}
		panic(frontend.Abandoned{})
	}
	return &typed.Cell{Type: t, Literal: true, Bits: bits, FromBlock: c.FromBlock}
}

// typedChoice gives the type t to the numbers that c is one of. Unlike a literal, c is computed
// once, so its copies take the type too.
func (b *body) typedChoice(c *typed.Cell, t *typed.Type) *typed.Cell {
	for _, jump := range c.Choice.Jumps {
		arg := &jump.In[c.Choice.Index]
		if *arg = b.typed(*arg, t); (*arg).Type != t {
			b.rejectf("the result of an `if` cannot be both %s and %s", (*arg).Type, t)
		}
	}
	c.Type = t
	return c
}

// settleChoices ends a body: the choices that nothing gave a type take their usual one.
func (b *body) settleChoices() {
	for _, c := range slices.Backward(b.choices) {
		b.settled(c)
	}
}

// suits reports whether c has the type t, or is open and can have it.
func suits(c *typed.Cell, t *typed.Type) bool {
	if c.Type != nil || t.Kind != typed.Number {
		return c.Type == t
	}
	_, fits := c.Written.Number.Encode(t.Number)
	return fits
}

// commonType is the type that some cells should all have: that of the first that is not open.
func (b *body) commonType(cells ...*typed.Cell) *typed.Type {
	if i := slices.IndexFunc(cells, func(c *typed.Cell) bool { return c.Type != nil }); i >= 0 {
		return cells[i].Type
	}
	if slices.ContainsFunc(cells, func(c *typed.Cell) bool { return c.Written.Number.Float }) {
		return b.f64
	}
	return b.i64
}

// conform returns cells with exactly the given types, or fails with a demand such as "`f` needs".
func (b *body) conform(cells []*typed.Cell, types []*typed.Type, demand string) []*typed.Cell {
	conformed := slices.Clone(cells)
	for i := range min(len(cells), len(types)) {
		conformed[i] = b.typed(cells[i], types[i])
	}
	if !slices.EqualFunc(conformed, types, func(c *typed.Cell, t *typed.Type) bool { return c.Type == t }) {
		b.rejectf("%s (%s), not (%s)", demand, spell(types), b.describe(cells))
	}
	return conformed
}

func (b *body) typesOf(cells []*typed.Cell) []*typed.Type {
	types := make([]*typed.Type, len(cells))
	for i, c := range cells {
		types[i] = b.usualType(c)
	}
	return types
}

func (b *body) describe(cells []*typed.Cell) string { return spell(b.typesOf(cells)) }
