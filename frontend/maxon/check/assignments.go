package check

import (
	"sx/frontend/maxon/syntax"
	"sx/frontend/maxon/typed"
)

// receive gives x to names: a new variable, an old one, or a tuple of these.
func (b *body) receive(names *syntax.Node, x *typed.Node) []*typed.Node {
	switch {
	case names.Kind == syntax.Name && names.Text == "_":
		return nil
	case names.Kind == syntax.Name:
		place := b.place(names)
		return []*typed.Node{b.store(place, b.convert(x, place.Type, names.Span))}
	case names.Kind == syntax.Declare:
		if l := b.letBehind(x); names.Text == "var" && l != nil && l.role == letRole && x.Type.IsCounted() && !b.in.trusted {
			b.errorf(names.Span, "a `var` cannot start from `%s`, which is a `let` that holds a reference", l.name.Text).
				Hint("use `let` here, or take a `clone()`")
		}
		v := &typed.Var{Name: names.Name.Text, Type: x.Type}
		b.bind(v, names.Name, keywordRoles[names.Text])
		return []*typed.Node{b.declaration(v, x)}
	}
	t := x.Type
	fits := t.Kind == typed.Tuple && len(t.Args) == len(names.List)
	if !fits {
		b.errorf(names.Span, "`%s` cannot be taken apart into %s", t, plural(len(names.List), "name"))
	}
	steps, parts := b.takeApart(x)
	for i, name := range names.List {
		part := b.bad()
		if fits {
			part = parts[i]
		}
		steps = append(steps, b.receive(name, part)...)
	}
	return steps
}

// takeApart evaluates a tuple, and returns its parts. One that is written out need never be made.
func (b *body) takeApart(x *typed.Node) (steps, parts []*typed.Node) {
	if x.Kind == typed.New {
		for _, arg := range x.Args {
			declare, part := b.temporary(arg)
			steps, parts = append(steps, declare), append(parts, part)
		}
		return steps, parts
	}
	declare, tuple := b.temporary(x)
	if l := b.letBehind(x); l != nil {
		b.origins[tuple] = l
	}
	for i, t := range x.Type.Args {
		parts = append(parts, b.field(tuple, i, t))
	}
	return []*typed.Node{declare}, parts
}

// letBehind returns the `let` or loop variable that x is, or is a field reached through; or nil.
func (b *body) letBehind(x *typed.Node) *local {
	for x.Kind == typed.Field {
		x = x.Args[0]
	}
	if l := b.origins[x]; l != nil && !b.in.file.Library && (l.role == letRole || l.role == loopRole) {
		return l
	}
	return nil
}

// place checks what is about to be assigned.
func (b *body) place(n *syntax.Node) *typed.Node {
	if field := b.presetField(n); field != nil {
		return b.preset(field)
	}
	if n.Kind != syntax.Name && n.Kind != syntax.Member {
		return b.fail(n.Span, "this cannot be assigned: it is not a variable or a field")
	}
	x := b.value(n, nil)
	if l := b.letBehind(x); l != nil {
		if l.role == loopRole {
			return b.fail(n.Span, "`%s` cannot be assigned, since `%s` is a loop variable", b.source(n), l.name.Text)
		}
		b.errorf(n.Span, "`%s` cannot be assigned, since `%s` is a `let`", b.source(n), l.name.Text).
			Note(l.name.Span, "it is declared here").Hint("declare it with `var`")
		return b.bad()
	}
	switch l := b.origins[x]; {
	case x.Type == b.invalid || x.Kind == typed.Static:
	case x.Kind == typed.Field && x.Args[0].Type.Kind == typed.Struct:
		if field := b.about(x.Args[0].Type).fields[x.Int]; field.Keyword == "let" {
			b.errorf(n.Span, "`%s` cannot be assigned: it is a `let` field", field.Name.Text).Note(field.Name.Span, "it is declared here")
		}
	case x.Kind == typed.Field && x.Args[0].Type.Kind == typed.Tuple:
	case l != nil && l.role == bindingRole && l.payload == nil:
		return b.fail(n.Span, "`%s` cannot be assigned, since the matched value is not a `var`", l.name.Text)
	case l == nil || l.role == selfRole:
		return b.fail(n.Span, "`%s` cannot be assigned: it is not a variable or a field", b.source(n))
	default:
		l.noteAssigned()
	}
	return x
}

// store assigns a place. A match's binding also writes into the value that it came from.
func (b *body) store(place, x *typed.Node) *typed.Node {
	if l := b.origins[place]; l != nil && l.payload != nil && l.owner == b {
		return b.statements(b.assignment(place, x), b.assignment(l.payload, place))
	}
	return b.assignment(place, x)
}
