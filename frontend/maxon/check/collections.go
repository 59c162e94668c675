package check

import (
	"sx/frontend/maxon/syntax"
	"sx/frontend/maxon/typed"
)

// argumentsOf returns the type arguments of t if it is the named collection, and otherwise count nils.
func (b *body) argumentsOf(t *typed.Type, collection string, count int) []*typed.Type {
	if t != nil && b.isLibrary(t, collection) {
		return t.Args
	}
	return make([]*typed.Type, count)
}

// elements checks a literal's items, which take the types in turn. A nil type becomes that of its first item.
func (b *body) elements(list []*syntax.Node, wanted ...*typed.Type) (items []*typed.Node, types []*typed.Type) {
	types = append(types, wanted...)
	for i, n := range list {
		if t := &types[i%len(types)]; *t != nil {
			items = append(items, b.expect(n, unranged(*t)))
		} else {
			items = append(items, b.value(n, nil))
			*t = items[i].Type
		}
	}
	return items, types
}

func (b *body) arrayLiteral(n *syntax.Node, element *typed.Type) *typed.Node {
	items, types := b.elements(n.List, element)
	return b.arrayOf(b.instantiate(b.library["Array"][0], types, 0, n.Span), items)
}

func (b *body) arrayOf(t *typed.Type, items []*typed.Node) *typed.Node {
	declare, array := b.temporary(b.sendStatic(t, "withCapacity", b.intConstant(int64(len(items)))))
	steps := []*typed.Node{declare}
	for _, item := range items {
		steps = append(steps, b.send(array, "pushReserved", item))
	}
	return b.sequence(append(steps, array)...)
}

func (b *body) mapLiteral(n *syntax.Node, wanted []*typed.Type) *typed.Node {
	items, types := b.elements(n.List, wanted...)
	t := b.constrained(b.instantiate(b.library["Map"][0], types, 0, n.Span), n.Span)
	declare, table := b.temporary(b.sendStatic(t, "create"))
	steps := []*typed.Node{declare}
	for i := 0; i < len(items); i += 2 {
		steps = append(steps, b.send(table, "upsert", items[i], items[i+1]))
	}
	return b.sequence(append(steps, table)...)
}

func (b *body) rangeValue(n *syntax.Node) *typed.Node {
	name := "Range"
	if n.Text == "upto" {
		name = "OpenRange"
	}
	low := b.expect(n.X, b.integer)
	if low.Type == b.invalid {
		return low
	}
	return b.sendStatic(b.libraryType(name), "create", low, b.expect(n.Y, b.integer))
}

var literalInterfaces = map[syntax.Kind]string{
	syntax.Text: "InitableFromStringLiteral", syntax.Template: "InitableFromStringLiteral",
	syntax.Char: "InitableFromCharLiteral", syntax.Array: "InitableFromArrayLiteral",
}

// fromLiteral checks `T from literal`. A generic T takes its argument from want or from the first element.
func (b *body) fromLiteral(n *syntax.Node, want *typed.Type) *typed.Node {
	m, needed := b.resolve(n.X, false), literalInterfaces[n.Y.Kind]
	if needed == "" {
		return b.fail(n.Y.Span, "`from` takes a string, character or array literal")
	}
	if m.typ == nil && m.generic == nil {
		return b.fail(n.X.Span, "`from` follows a type, not a `%s`", b.valueOf(m, n.X, nil).Type)
	}
	if m.typ == nil && want != nil && b.about(want).decl == m.generic {
		m.typ = want
	}
	var literal *typed.Node
	count := int64(len(n.Y.List))
	if m.typ == nil && len(m.generic.Uses) == 1 && n.Y.Kind == syntax.Array {
		if literal = b.arrayLiteral(n.Y, nil); literal.Type == b.invalid {
			return literal
		}
		length := int64(0)
		if m.generic == b.library["Vector"][0] {
			length = count
		}
		m.typ = b.constrained(b.instantiate(m.generic, literal.Type.Args, length, n.Span), n.Span)
	}
	t := b.complete(m, n.X.Span)
	iface := b.conformance(t, b.library[needed][0])
	switch {
	case iface == nil:
		return b.fail(n.Span, "`%s` does not implement `%s`", t, needed)
	case t.Length != 0 && t.Length != count:
		return b.fail(n.Y.Span, "`%s` needs %s, not %d", t, plural(int(t.Length), "element"), count)
	case n.Y.Kind != syntax.Array:
		literal = b.value(n.Y, nil)
	case literal == nil:
		literal = b.arrayLiteral(n.Y, iface.Args[0])
	}
	return b.sendStatic(t, "init", literal)
}
