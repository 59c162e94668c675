package check

import (
	"sx/frontend/maxon/syntax"
	"sx/frontend/maxon/typed"
)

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
