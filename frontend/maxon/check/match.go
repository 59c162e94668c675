package check

import (
	"sx/frontend/maxon/syntax"
	"sx/frontend/maxon/typed"
)

// patterns are those of one match. The match is a switch over a key, which they turn into values of.
type patterns interface {
	// arm checks the patterns of an arm and binds their names. It returns the keys that choose the
	// arm, and the declarations of its bindings.
	arm(n *syntax.Node) (keys []int64, bindings []*typed.Node)
	// finish checks that everything is covered, given the default arm or nil, and returns the key.
	finish(match, fallback *syntax.Node) *typed.Node
}

func (b *body) match(n *syntax.Node, want *typed.Type) *typed.Node {
	x := b.value(n.X, nil)
	declare, subject := b.temporary(x)
	var kind patterns
	if k := x.Type.Kind; k == typed.Enum || k == typed.Union || k == typed.Errors {
		kind = b.newCasePatterns(x, subject)
	} else {
		kind = b.newLiteralPatterns(subject, n)
	}
	if want != b.void {
		return b.sequence(declare, b.arms(n, x.Type, kind, want))
	}
	t := &target{name: n.Name.Text, exit: &typed.Label{}}
	choice := b.within(t, func() *typed.Node { return b.arms(n, x.Type, kind, want) })
	return b.statements(declare, b.labelled(t.exit, choice))
}

func (b *body) arms(n *syntax.Node, subject *typed.Type, kind patterns, want *typed.Type) *typed.Node {
	choice := b.node(typed.Switch, b.never, nil)
	var fallback *syntax.Node
	var written []*syntax.Node
	hint := want
	for i, arm := range n.List {
		if arm.List == nil && arm.Text != "" && b.ordinalOf(subject, "default") >= 0 {
			arm = withDefaultAsCase(arm)
		}
		if arm.List == nil {
			if fallback = arm; i < len(n.List)-1 {
				b.errorf(arm.Span, "`default` must be the last arm")
			}
		}
		endScope := b.scope()
		keys, bindings := kind.arm(arm)
		if bindings != nil && i > 0 && n.List[i-1].FallsThrough {
			b.errorf(arm.Span, "an arm that binds values cannot be reached by `fallthrough`")
		}
		x := b.armBody(arm, hint)
		endScope()
		addArm(choice, b.sequence(append(bindings, x)...), keys...)
		choice.Arms[i].FallsThrough = arm.FallsThrough && i < len(n.List)-1
		hint, written = b.hint(hint, x), append(written, arm.X)
	}
	choice.Args[0] = kind.finish(n, fallback)
	if want != b.void {
		choice.Type = b.unify(choice.Args[1:], written, want)
		return choice
	}
	for i, arm := range choice.Arms {
		if !arm.FallsThrough && choice.Args[1+i].Type != b.never {
			choice.Type = b.void
		}
	}
	return choice
}

// withDefaultAsCase reads the `default` of an arm as the name of a case.
func withDefaultAsCase(arm *syntax.Node) *syntax.Node {
	named := *arm
	named.List = []*syntax.Node{{Kind: syntax.Pattern, Span: arm.Span, Name: syntax.Ident{Text: "default", Span: arm.Span}}}
	return &named
}

func (b *body) armBody(arm *syntax.Node, want *typed.Type) *typed.Node {
	if arm.Text == "gives" {
		return b.branch(arm.X, want)
	}
	if arm.FallsThrough && arm.X.Kind == syntax.Return {
		b.errorf(arm.X.Span, "`and fallthrough` cannot follow `return`")
	}
	x := b.optional(arm.X)
	if want != b.void && x.Type != b.never {
		return b.fail(arm.Span, "this match is used as a value, so its arms need `gives`")
	}
	return x
}
