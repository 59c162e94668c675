package check

import (
	"sx/frontend/maxon/syntax"
	"sx/frontend/maxon/typed"
)

// expect checks n where a value of type want is needed.
func (b *body) expect(n *syntax.Node, want *typed.Type) *typed.Node {
	x := b.expression(n, want)
	if x.Type == b.void {
		return b.noValue(n)
	}
	return b.convert(x, want, n.Span)
}

// value checks n where some value is needed. want, which may be nil, is only a hint.
func (b *body) value(n *syntax.Node, want *typed.Type) *typed.Node {
	x := b.expression(n, want)
	if x.Type == b.void || x.Type == b.never {
		return b.noValue(n)
	}
	return x
}

func (b *body) noValue(n *syntax.Node) *typed.Node {
	return b.fail(n.Span, "this gives no value, but one is needed here")
}

// expression checks n. want is nil, the type that is hoped for, or Void if n is a statement.
func (b *body) expression(n *syntax.Node, want *typed.Type) *typed.Node {
	if !b.descend(n.Span) {
		return b.bad()
	}
	defer b.ascend()
	defer b.moveTo(n)()
	switch n.Kind {
	case syntax.Int:
		return b.intConstant(n.Int)
	case syntax.Float:
		return b.floatConstant(n.Float)
	case syntax.Bool:
		return b.constant(b.boolean, n.Int)
	case syntax.Char:
		return b.characterConstant(n.Text)
	case syntax.Text:
		return b.textConstant(n.Text)
	case syntax.Bytes:
		return b.send(b.textConstant(n.Text), "toByteArray")
	case syntax.Template:
		return b.template(n)
	case syntax.Name, syntax.Member:
		return b.valueOf(b.resolve(n, false), n, want)
	case syntax.Call:
		return b.checkTried(b.callExpression(n), n)
	case syntax.Construct:
		return b.construct(n)
	case syntax.Tuple:
		return b.tuple(n, want)
	case syntax.Array:
		return b.arrayLiteral(n, b.argumentsOf(want, "Array", 1)[0])
	case syntax.Map:
		return b.mapLiteral(n, b.argumentsOf(want, "Map", 2))
	case syntax.From:
		return b.fromLiteral(n, want)
	case syntax.Unary:
		return b.unaryExpression(n)
	case syntax.Binary:
		return b.binaryExpression(n)
	case syntax.Range:
		return b.rangeValue(n)
	case syntax.Cast:
		return b.cast(n.X, b.rangedTypeOf(b.in, n.Type))
	case syntax.Conditional:
		return b.conditional(n, want)
	case syntax.Closure:
		return b.closure(n, want)
	case syntax.Match:
		return b.match(n, want)
	case syntax.Try:
		return b.try(n, want)
	}
	return b.statement(n)
}

func (b *body) condition(n *syntax.Node) *typed.Node {
	x := b.value(n, nil)
	if x.Type != b.boolean {
		return b.fail(n.Span, "a condition must be `bool`, not `%s`", x.Type)
	}
	return x
}

func (b *body) conditional(n *syntax.Node, want *typed.Type) *typed.Node {
	condition := b.condition(n.X)
	arms := []*typed.Node{b.branch(n.Y, want), nil}
	arms[1] = b.branch(n.Z, b.hint(want, arms[0]))
	t := b.unify(arms, []*syntax.Node{n.Y, n.Z}, want)
	return b.choose(t, condition, arms[0], arms[1])
}

// branch checks an arm of a choice, which need not finish.
func (b *body) branch(n *syntax.Node, want *typed.Type) *typed.Node {
	x := b.expression(n, want)
	if x.Type == b.void && want != nil && want != b.void {
		return b.noValue(n)
	}
	return x
}

// hint is what to hope for in the arm after first.
func (b *body) hint(want *typed.Type, first *typed.Node) *typed.Type {
	if want == nil && first.Type.HasValues() {
		return first.Type
	}
	return want
}

// unify gives the arms of a choice one type: their own if they agree, and otherwise want.
func (b *body) unify(arms []*typed.Node, written []*syntax.Node, want *typed.Type) *typed.Type {
	t := b.never
	for i, arm := range arms {
		switch {
		case arm.Type == b.never:
		case alike(arm.Type, t):
			b.mix(arm.Type, t)
		case t == b.never:
			t = arm.Type
		case want == b.void:
			return want
		case want != nil && (want.IsBox() || want.IsNumber()):
			for i, arm := range arms {
				if arm.Type != b.never {
					arms[i] = b.convert(arm, want, written[i].Span)
				}
			}
			return want
		default:
			b.errorf(written[i].Span, "the arms must have one type, but this is `%s` and an earlier one is `%s`", arm.Type, t)
			return b.invalid
		}
	}
	return t
}

func (b *body) tuple(n *syntax.Node, want *typed.Type) *typed.Node {
	var parts []*typed.Node
	for i, part := range n.List {
		if want != nil && want.Kind == typed.Tuple && len(want.Args) == len(n.List) {
			parts = append(parts, b.expect(part, want.Args[i]))
		} else {
			parts = append(parts, b.value(part, nil))
		}
	}
	return b.node(typed.New, b.tupleType(typesOf(parts), n.Span), parts...)
}
