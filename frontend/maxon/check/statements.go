package check

import (
	"sx/frontend/maxon/syntax"
	"sx/frontend/maxon/typed"
)

// scope ends the variables that are bound before its result is called.
func (b *body) scope() func() {
	count := len(b.locals)
	return func() { b.locals = b.locals[:count] }
}

func (b *body) block(n *syntax.Node) *typed.Node {
	defer b.scope()()
	var steps []*typed.Node
	for _, statement := range n.List {
		steps = append(steps, b.steps(statement)...)
	}
	return b.statements(steps...)
}

// steps checks a statement that may declare variables, which last as long as the sequence that the steps join.
func (b *body) steps(n *syntax.Node) []*typed.Node {
	defer b.moveTo(n)()
	switch {
	case n.Kind == syntax.Declare && n.Name.Text == "_":
		return []*typed.Node{b.discard(n.X)}
	case n.Kind == syntax.Declare || n.Kind == syntax.Unpack:
		return b.receive(n, b.value(n.X, nil))
	}
	return []*typed.Node{b.expression(n, b.void)}
}

func (b *body) discard(n *syntax.Node) *typed.Node {
	if n.Kind == syntax.Try {
		return b.expression(n, b.void)
	}
	return b.statements(b.value(n, nil))
}

// receive gives x to names: a new variable, an old one, or a tuple of these.
func (b *body) receive(names *syntax.Node, x *typed.Node) []*typed.Node {
	switch {
	case names.Kind == syntax.Name && names.Text == "_":
		return nil
	case names.Kind == syntax.Name:
		place := b.place(names)
		return []*typed.Node{b.store(place, b.convert(x, place.Type, names.Span))}
	case names.Kind == syntax.Declare:
		if l := b.letBehind(x); names.Text == "var" && l != nil && l.keyword == "let" && x.Type.IsCounted() {
			b.errorf(names.Span, "a `var` cannot start from `%s`, which is a `let` that holds a reference", l.name.Text).
				Hint("use `let` here, or take a `clone()`")
		}
		v := &typed.Var{Name: names.Name.Text, Type: x.Type}
		b.bind(v, names.Name, names.Text)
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
	if l := b.origins[x]; l != nil && !b.in.trusted && (l.keyword == "let" || l.keyword == "for") {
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
		if l.keyword == "for" {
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
	case l != nil && l.keyword == "match" && l.payload == nil:
		return b.fail(n.Span, "`%s` cannot be assigned, since the matched value is not a `var`", l.name.Text)
	case l == nil || l.keyword == "self":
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

// statement checks the statements that are not expressions and declare nothing beyond themselves.
func (b *body) statement(n *syntax.Node) *typed.Node {
	switch n.Kind {
	case syntax.Block:
		return b.block(n)
	case syntax.Ignore:
		return b.statements()
	case syntax.Assign:
		if n.X.Kind == syntax.Name && n.X.Text == "_" {
			return b.discard(n.Y)
		}
		place := b.place(n.X)
		return b.store(place, b.expect(n.Y, place.Type))
	case syntax.If:
		return b.ifStatement(n)
	case syntax.While:
		return b.while(n)
	case syntax.For:
		return b.forLoop(n)
	case syntax.TryBlock:
		return b.tryBlock(n)
	case syntax.Return:
		return b.returnStatement(n)
	case syntax.Break, syntax.Continue:
		return b.jump(n)
	case syntax.Throw:
		return b.throw(n)
	}
	defer b.scope()()
	return b.statements(b.steps(n)...)
}

func (b *body) ifStatement(n *syntax.Node) *typed.Node {
	if n.X.Kind == syntax.Try && n.X.Y == nil {
		return b.ifTry(n)
	}
	if n.Bind != nil || n.Name.Text != "" {
		return b.fail(n.X.Span, "an `if` that binds a value or an error needs `try` and a call that throws, with no `otherwise`")
	}
	return b.choose(b.void, b.condition(n.X), b.block(n.Y), b.optional(n.Z))
}

// optional checks a statement that may have been left out.
func (b *body) optional(n *syntax.Node) *typed.Node {
	if n == nil {
		return b.statements()
	}
	return b.statements(b.expression(n, b.void))
}

func (b *body) returnStatement(n *syntax.Node) *typed.Node {
	switch result := b.fn.Result; {
	case b.fn.decl == nil:
		b.errorf(n.Span, "`return` cannot be used in a closure or an initialiser")
	case n.X == nil && result != b.void:
		b.errorf(n.Span, "`return` needs a value of type `%s` here", result)
	case n.X != nil && result == b.void:
		b.errorf(n.X.Span, "`%s` has no result to return", b.fn.Name).Hint("declare one with `returns`")
	case n.X != nil && b.in.file.Library: // a collection gives back whatever was stored in it
		return b.node(typed.Return, b.never, b.expect(n.X, result))
	case n.X != nil:
		return b.node(typed.Return, b.never, b.withinRange(b.expect(n.X, result), n.X, b.fn.rangedResult))
	}
	return b.node(typed.Return, b.never)
}
