package check

import (
	"slices"

	"sx/frontend/source"
	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
)

// A branch is one of the expressions that can give a node its value.
type branch struct {
	slot *typed.Expr
	span source.Span
}

// A choice is a node whose branches are all untyped, as in `if c then 1 else 2`.
// Like a literal, it takes its type from its context.
type choice struct {
	typed.Node
	whole    typed.Expr
	heads    []*typed.Node // of the nodes that pass the value on
	branches []branch      // those that have a value
	span     source.Span
}

// decide converts every branch of a choice.
func (b *body) decide(c *choice, to *types.Type, span source.Span) typed.Expr {
	result := c.whole
	for _, br := range c.branches {
		if br.span.Start == source.NoPos {
			br.span = span
		}
		if *br.slot = b.convert(*br.slot, to, br.span); bad(*br.slot) {
			result = invalid
		}
	}
	setTypes(c.heads, to)
	return result
}

// decidedBeside is x, typed by the other operand if it is a choice, so that it can be kept in a local.
func (b *body) decidedBeside(x, other operand) typed.Expr {
	if pending, ok := x.value.(*choice); ok && other.typ().IsNumber() {
		if t := b.commonType(nil, pending, other.value); t != nil {
			return b.decide(pending, t, x.span)
		}
	}
	return x.value
}

func setTypes(heads []*typed.Node, t *types.Type) {
	for _, head := range heads {
		head.T = t
	}
}

// commonType is the type at which values meet, or nil: that of one of them to which the others
// convert, made optional if need be for a null. It is untyped if they all are.
// A float literal among integers makes it the expected float type, or f32.
func (c *checker) commonType(want *types.Type, values ...typed.Expr) *types.Type {
	var common *types.Type
	hasNull, hasFloatLiteral := false, false
	for _, x := range values {
		switch t := x.Type(); {
		case t == types.Invalid:
			return t
		case t == types.UntypedNull:
			hasNull = true
		case t.Kind == types.KindUntyped:
			hasFloatLiteral = hasFloatLiteral || t == types.UntypedFloat
			if common == nil || common == types.UntypedInt {
				common = t
			}
		case common == nil || common.Kind == types.KindUntyped:
			common = t
		case t != common && !c.converts(x, common) && c.converts(anyValue(common), t):
			common = t
		}
	}
	if common == nil {
		return types.UntypedNull
	}
	if hasFloatLiteral && common.Kind == types.KindInt {
		common = c.numberType(types.UntypedFloat, want)
	}
	if hasNull && !c.converts(null, common) {
		common = c.types.Optional(c.defaultType(anyValue(common)))
	}
	if common.Kind == types.KindUntyped || c.allConvert(values, common) {
		return common
	}
	return nil
}

func (c *checker) allConvert(values []typed.Expr, to *types.Type) bool {
	return !slices.ContainsFunc(values, func(x typed.Expr) bool { return !c.converts(x, to) })
}

// join gives whole, and the other nodes in heads, the type at which its branches meet, and converts them.
// A branch that never ends takes no part.
func (b *body) join(whole typed.Expr, heads []*typed.Node, branches []branch, want *types.Type) typed.Expr {
	branches = slices.DeleteFunc(branches, func(br branch) bool { return (*br.slot).Type() == types.NoReturn })
	isVoid := func(br branch) bool { return (*br.slot).Type() == types.Void }
	switch {
	case slices.ContainsFunc(branches, func(br branch) bool { return bad(*br.slot) }):
		return invalid
	case len(branches) == 0:
		setTypes(heads, types.NoReturn)
		return whole
	case want == types.Void || !slices.ContainsFunc(branches, func(br branch) bool { return !isVoid(br) }):
		for _, br := range branches {
			*br.slot = b.dropped(*br.slot, br.span)
		}
		setTypes(heads, types.Void)
		return whole
	}
	if i := slices.IndexFunc(branches, isVoid); i >= 0 {
		return b.fail(branches[i].span, "this branch has no value, but another one does")
	}
	values := make([]typed.Expr, len(branches))
	for i, br := range branches {
		values[i] = *br.slot
	}
	t := b.joinedType(values, want)
	if t == nil {
		return b.disagreement(branches, firm(want))
	}
	pending := &choice{Node: node(t, whole.Pos()), whole: whole, heads: heads, branches: branches, span: branches[0].span}
	if t.Kind == types.KindUntyped {
		return pending
	}
	return b.decide(pending, t, pending.span)
}

// joinedType prefers the expected type, so that each branch converts to it in its own way,
// unless the branches are numbers that meet by themselves: the result may yet be an operand, and
// what is expected of the whole operation must not change its type.
func (b *body) joinedType(values []typed.Expr, want *types.Type) *types.Type {
	common := b.commonType(want, values...)
	if want == nil || common != nil && common.Kind == types.KindUntyped {
		return common
	}
	if sparesIntegers(want) {
		if common != nil && common.Kind == types.KindFloat {
			return common
		}
		want = types.S64
	}
	suffers := func(x typed.Expr) bool { return !isExactIn(x, common) }
	switch {
	case common != nil && common.IsNumber() && !slices.ContainsFunc(values, suffers):
	case common != nil && want.Kind == types.KindAny:
	case want.Kind == types.KindInt && slices.ContainsFunc(values, isUntypedFloat):
	case b.allConvert(values, want):
		return want
	}
	return common
}

// isExactIn reports whether a number that converts to t plainly loses nothing by it.
func isExactIn(x typed.Expr, t *types.Type) bool {
	switch x := x.(type) {
	case *intLiteral:
		if t.Kind == types.KindFloat {
			return x.huge == nil && x.magnitude <= 1<<24
		}
		return x.fits(t)
	case *choice:
		return !slices.ContainsFunc(x.branches, func(br branch) bool { return !isExactIn(*br.slot, t) })
	}
	return x.Type().Kind == t.Kind
}

// disagreement reports the first branch that does not meet those before it.
func (b *body) disagreement(branches []branch, want *types.Type) typed.Expr {
	values := []typed.Expr{*branches[0].slot}
	for i, br := range branches {
		if want != nil && !b.converts(*br.slot, want) {
			b.mismatch(*br.slot, want, br.span)
			break
		}
		if values = append(values, *br.slot); want == nil && (b.commonType(nil, values...) == nil || i == len(branches)-1) {
			b.errorf(br.span, "the branches do not meet: this one gives %s", (*br.slot).Type()).
				Note(branches[0].span, "this one gives %s", values[0].Type())
			break
		}
	}
	if want != nil && b.allConvert(values, want) && len(values) > len(branches) {
		return b.fail(branches[0].span, "the branches do not meet at one type")
	}
	return invalid
}
