package stack

import (
	"cmp"
	"slices"

	"sx/frontend"
	"sx/frontend/diag"
)

// usualType is the type of a cell, or that which an open one has with nothing to go by.
func (b *body) usualType(c *cell) *typ {
	switch {
	case c.typ != nil:
		return c.typ
	case c.number.number.Float:
		return b.f64
	}
	return b.i64
}

func (b *body) settled(c *cell) *cell { return b.typed(c, b.usualType(c)) }

func (b *body) settleStack() {
	for i, c := range b.stack {
		b.stack[i] = b.settled(c)
	}
}

// typed gives an open number the type t, if it can have it. Any other cell is returned as it is.
func (b *body) typed(c *cell, t *typ) *cell {
	if c.typ != nil || t.kind != numberKind || c.number.number.Float && !t.Float {
		return c
	}
	if c.choice != nil {
		return b.typedChoice(c, t)
	}
	bits, fits := c.number.number.Encode(t.Number)
	if !fits {
		d := b.errorf(c.number.span, "this literal does not fit in %s", t)
		if b.at != c.number {
			d.Note(b.at.span, "it gets that type here")
		}
		panic(frontend.Abandoned{})
	}
	return &cell{typ: t, literal: true, bits: bits, fromBlock: c.fromBlock}
}

// typedChoice gives the type t to the numbers that c is one of. Unlike a literal, c is computed
// once, so its copies take the type too.
func (b *body) typedChoice(c *cell, t *typ) *cell {
	for _, jump := range c.choice.jumps {
		arg := &jump.in[c.choice.index]
		if *arg = b.typed(*arg, t); (*arg).typ != t {
			b.rejectf("the result of an `if` cannot be both %s and %s", (*arg).typ, t)
		}
	}
	c.typ = t
	return c
}

// settleChoices ends a body: the choices that nothing gave a type take their usual one.
func (b *body) settleChoices() {
	for _, c := range slices.Backward(b.choices) {
		b.settled(c)
	}
}

// suits reports whether c has the type t, or is open and can have it.
func suits(c *cell, t *typ) bool {
	if c.typ != nil || t.kind != numberKind {
		return c.typ == t
	}
	_, fits := c.number.number.Encode(t.Number)
	return fits
}

// commonType is the type that some cells should all have: that of the first that is not open.
func (b *body) commonType(cells ...*cell) *typ {
	if i := slices.IndexFunc(cells, func(c *cell) bool { return c.typ != nil }); i >= 0 {
		return cells[i].typ
	}
	if slices.ContainsFunc(cells, func(c *cell) bool { return c.number.number.Float }) {
		return b.f64
	}
	return b.i64
}

// conform returns cells with exactly the given types, or fails with a demand such as "`f` needs".
func (b *body) conform(cells []*cell, types []*typ, demand string) []*cell {
	conformed := slices.Clone(cells)
	for i := range min(len(cells), len(types)) {
		conformed[i] = b.typed(cells[i], types[i])
	}
	if !slices.EqualFunc(conformed, types, func(c *cell, t *typ) bool { return c.typ == t }) {
		b.rejectf("%s (%s), not (%s)", demand, abridged(spell(types)), b.describe(cells))
	}
	return conformed
}

func (b *body) typesOf(cells []*cell) []*typ {
	types := make([]*typ, len(cells))
	for i, c := range cells {
		types[i] = b.usualType(c)
	}
	return types
}

func (b *body) describe(cells []*cell) string { return abridged(spell(b.typesOf(cells))) }

// apart runs work on an empty stack of its own, and returns what it leaves.
func (b *body) apart(work func()) []*cell {
	stack, loop, at := b.stack, b.loop, b.at
	b.stack, b.loop, b.scopes = nil, nil, append(b.scopes, nil)
	work()
	left := b.stack
	b.stack, b.loop, b.scopes, b.at = stack, loop, b.scopes[:len(b.scopes)-1], at
	return left
}

func (b *body) arrayLiteral(it *item, innermost *typeExpr) {
	innermost = cmp.Or(it.typ, innermost)
	var decl *structDecl
	var named *typ // stays nil for a generic struct whose arguments are left to be inferred
	if innermost != nil {
		if decl = b.structs[innermost.name]; decl == nil || len(decl.variables) == 0 || innermost.args != nil {
			named = b.resolve(innermost, b.current.bound)
		}
	}
	elements := b.apart(func() {
		for _, element := range it.items {
			if b.at = element; element.kind == blockItem && decl != nil {
				b.structElement(element, decl, named)
			} else {
				b.item(element, innermost)
			}
		}
	})

	// A literal within another need not be one of its rows: a word may take it.
	if it.typ == nil && slices.ContainsFunc(elements, func(c *cell) bool { return !b.isMadeOf(c, named, decl) }) {
		named, decl = nil, nil
	}
	t := b.commonType(elements...)
	switch {
	case named != nil && (len(elements) == 0 || t.kind != arrayKind):
		t = named
	case len(elements) == 0:
		b.rejectf("an empty array needs the type of its elements, as in `[:i64]`")
	case named != nil && t.innermost() != named.innermost() || decl != nil && t.innermost().decl != decl:
		b.rejectf("the elements must be of type %s, not %s", innermost.name, t.innermost())
	}
	deepest := slices.MaxFunc(append(b.typesOf(elements), t), func(x, y *typ) int { return x.depth - y.depth })
	for i, element := range elements {
		// `[]` cannot tell how deep it is, so among deeper rows it is one of them.
		if r := element.recipe; r != nil && r.word == arrayWord && len(r.in) == 0 && it.typ != nil {
			if deepest.innermost() == element.typ.innermost() {
				element.typ, t = deepest, deepest
			}
		}
		elements[i] = b.typed(element, t)
	}
	if i := slices.IndexFunc(elements, func(c *cell) bool { return c.typ != t }); i >= 0 {
		other := b.usualType(elements[i])
		d := b.errorf(it.span, "the elements of an array must have one type, not %s and %s", t, other)
		if t.kind == arrayKind && t.depth == other.depth && t.innermost().kind == numberKind && other.innermost().kind == numberKind {
			d.Hint("a closing type reaches into the rows, as in `[[1 2] [0.5 3] :f64]`")
		}
		panic(frontend.Abandoned{})
	}
	b.push(b.apply(arrayWord, b.limited(t.arrayType(), it.span), elements...))
}

// isMadeOf reports whether c can be an element, at any depth, of a literal that names a type.
func (b *body) isMadeOf(c *cell, named *typ, decl *structDecl) bool {
	switch {
	case c.typ == nil:
		return named != nil && named.kind == numberKind && (named.Float || !c.number.number.Float)
	case named == nil:
		return c.typ.innermost().decl == decl
	}
	return c.typ.innermost() == named.innermost()
}

func (b *body) structElement(block *item, decl *structDecl, named *typ) {
	fields := b.apart(func() { b.run(block.items) })
	if len(fields) != len(decl.fields) {
		b.rejectf("`%s` has %s, not %d", decl.name.text, diag.Count(len(decl.fields), "field"), len(fields))
	}
	b.push(fields...)
	if b.at = (&item{span: block.span, text: decl.name.text}); named != nil {
		b.construct(decl, named.args)
	} else {
		b.construct(decl, nil)
	}
}
