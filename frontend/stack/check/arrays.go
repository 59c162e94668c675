package check

import (
	"cmp"
	"slices"

	"sx/frontend"
	"sx/frontend/diag"
	"sx/frontend/stack/syntax"
	"sx/frontend/stack/typed"
)

// apart runs work on an empty stack of its own, and returns what it leaves.
func (b *body) apart(work func()) []*typed.Cell {
	stack, loop, at := b.stack, b.loop, b.at
	b.stack, b.loop, b.scopes = nil, nil, append(b.scopes, nil)
	work()
	left := b.stack
	b.stack, b.loop, b.scopes, b.at = stack, loop, b.scopes[:len(b.scopes)-1], at
	return left
}

func (b *body) arrayLiteral(it *syntax.Item, innermost *syntax.Type) {
	innermost = cmp.Or(it.Type, innermost)
	var decl *typed.StructDecl
	var named *typed.Type // stays nil for a generic struct whose arguments are left to be inferred
	if innermost != nil {
		if decl = b.structs[innermost.Name]; decl == nil || len(decl.Variables) == 0 || innermost.Args != nil {
			named = b.resolve(innermost, b.current.bound)
		}
	}
	elements := b.apart(func() {
		for _, element := range it.Items {
			if b.at = element; element.Kind == syntax.Block && decl != nil {
				b.structElement(element, decl, named)
			} else {
				b.item(element, innermost)
			}
		}
	})

	// A literal within another need not be one of its rows: a word may take it.
	if it.Type == nil && slices.ContainsFunc(elements, func(c *typed.Cell) bool { return !b.isMadeOf(c, named, decl) }) {
		named, decl = nil, nil
	}
	t := b.commonType(elements...)
	switch {
	case named != nil && (len(elements) == 0 || t.Kind != typed.Array):
		t = named
	case len(elements) == 0:
		b.rejectf("an empty array needs the type of its elements, as in `[:i64]`")
	case named != nil && t.Innermost() != named.Innermost() || decl != nil && t.Innermost().Decl != decl:
		b.rejectf("the elements must be of type %s, not %s", innermost.Name, t.Innermost())
	}
	deepest := slices.MaxFunc(append(b.typesOf(elements), t), func(x, y *typed.Type) int { return x.Depth - y.Depth })
	for i, element := range elements {
		// `[]` cannot tell how deep it is, so among deeper rows it is one of them.
		if r := element.Recipe; r != nil && r.Word == typed.ArrayWord && len(r.In) == 0 && it.Type != nil {
			if deepest.Innermost() == element.Type.Innermost() {
				b.release(element) // its copies keep their type
				element, t = b.apply(typed.ArrayWord, deepest), deepest
			}
		}
		elements[i] = b.typed(element, t)
	}
	if i := slices.IndexFunc(elements, func(c *typed.Cell) bool { return c.Type != t }); i >= 0 {
		other := b.usualType(elements[i])
		d := b.errorf(it.Span, "the elements of an array must have one type, not %s and %s", t, other)
		if t.Kind == typed.Array && t.Depth == other.Depth && t.Innermost().Kind == typed.Number && other.Innermost().Kind == typed.Number {
			d.Hint("a closing type reaches into the rows, as in `[[1 2] [0.5 3] :f64]`")
		}
		panic(frontend.Abandoned{})
	}
	b.push(b.apply(typed.ArrayWord, b.limited(t.ArrayType(), it.Span), elements...))
}

// isMadeOf reports whether c can be an element, at any depth, of a literal that names a type.
func (b *body) isMadeOf(c *typed.Cell, named *typed.Type, decl *typed.StructDecl) bool {
	switch {
	case c.Type == nil:
		return named != nil && named.Kind == typed.Number && (named.Float || !c.Written.Number.Float)
	case named == nil:
		return c.Type.Innermost().Decl == decl
	}
	return c.Type.Innermost() == named.Innermost()
}

func (b *body) structElement(block *syntax.Item, decl *typed.StructDecl, named *typed.Type) {
	fields := b.apart(func() { b.run(block.Items) })
	if len(fields) != len(decl.Fields) {
		b.rejectf("`%s` has %s, not %d", decl.Name.Text, diag.Count(len(decl.Fields), "field"), len(fields))
	}
	b.push(fields...)
	if b.at = (&syntax.Item{Span: block.Span, Text: decl.Name.Text}); named != nil {
		b.construct(decl, named.Args)
	} else {
		b.construct(decl, nil)
	}
}
