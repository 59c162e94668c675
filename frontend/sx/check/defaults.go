package check

import (
	"sx/frontend/source"
	"sx/frontend/sx/syntax"
	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
)

// initialValue is what a variable of a declared type starts as; e is nil if none is written.
func (b *body) initialValue(e syntax.Expr, t *types.Type, span source.Span) typed.Expr {
	if e == nil {
		return b.defaultValue(t, span.Start)
	}
	return b.coerce(e, t)
}

// defaultValue is zero, except where the field of a struct has a default.
func (b *body) defaultValue(t *types.Type, at source.Pos) typed.Expr {
	if !b.hasDefaults(t) || t.Size() == 0 {
		return b.zeroOf(t)
	}
	if t.Kind == types.KindArray {
		return &typed.Repeat{Node: node(t, at), X: b.defaultValue(t.Elem, at)}
	}
	if !b.enterDefault(source.Span{Start: at, End: at}, len(t.Members())) {
		return invalid
	}
	defer b.leaveDefault()
	values := make([]typed.Expr, len(t.Members()))
	for i := range values {
		values[i] = b.fieldDefault(t, i, at)
	}
	return composite(t, values, at)
}

func (c *checker) hasDefaults(t *types.Type) bool {
	if t.Kind == types.KindArray {
		return c.hasDefaults(t.Elem)
	}
	if t.Kind != types.KindStruct && t.Kind != types.KindTuple {
		return false
	}
	has, known := c.defaulted[t]
	if !known {
		for i, f := range t.Members() {
			has = has || c.hasDefaults(f.Type) || t.Kind == types.KindStruct && c.nominals[t].fields[i].initial != nil
		}
		c.defaulted[t] = has
	}
	return has
}

func (b *body) fieldDefault(t *types.Type, index int, at source.Pos) typed.Expr {
	fieldType := t.Members()[index].Type
	if t.Kind != types.KindStruct || b.nominals[t].fields[index].initial == nil {
		return b.defaultValue(fieldType, at)
	}
	// Whoever makes the struct cannot see that a default such as `.[1, 2]` for a slice would lie in their frame.
	outlives := b.outlives
	b.outlives = true
	x := b.useDefault(b.nominals[t].fields[index].initial, fieldType)
	b.outlives = outlives
	return x
}

// An initial is the default of a field or parameter. Unless it is constant, it is computed at each use.
type initial struct {
	syntax   syntax.Expr
	env      env
	constant typed.Expr // once it is known to be
}

func (b *body) useDefault(d *initial, t *types.Type) typed.Expr {
	if d.constant != nil {
		if bad(d.constant) {
			b.echoes++
		}
		return d.constant
	}
	x := b.elsewhere(d.env, d.syntax, t, b.coerce)
	if _, isFunction := x.(*typed.FuncRef); typed.IsConstant(x) && !isFunction || bad(x) {
		d.constant = x
	}
	return x
}

// elsewhere checks a default value, which is written in another scope but computed here.
func (b *body) elsewhere(where env, e syntax.Expr, to *types.Type, check func(syntax.Expr, *types.Type) typed.Expr) typed.Expr {
	env, jumps := b.env, b.jumps
	b.env, b.jumps = where, nil
	x := b.expandDefault(e, func() typed.Expr { return check(e, to) })
	b.env, b.jumps = env, jumps
	return x
}

func (b *body) expandDefault(e syntax.Expr, check func() typed.Expr) typed.Expr {
	return expand(b, e, "this default value", invalid, check)
}

// expand guards an expression that is checked afresh at each use, as are the functions and types that
// it declares. Those may use it again, at once or when their own turn comes.
func expand[T any](b *body, e syntax.Expr, what string, refused T, check func() T) T {
	switch state := b.expansions[e]; {
	case state == circular || b.exhausted:
		b.echoes++
		return refused
	case state == expanding:
		b.expansions[e] = circular
		b.report(e.Span(), "%s depends on itself", what)
		return refused
	}
	if !b.enterDefault(e.Span(), 1) {
		return refused
	}
	defer b.leaveDefault()
	b.expansions[e] = expanding
	postponed := b.postponed
	x := check()
	if b.expansions[e] == expanding {
		delete(b.expansions, e)
	}
	if b.postponed > postponed && !b.mayGenerate(e.Span()) {
		return refused
	}
	return x
}

// maxDefaultParts bounds the work behind one use of a default, which can double with each declaration.
const maxDefaultParts = 100_000

// defaulting follows the outermost default that is being worked out.
type defaulting struct {
	depth, parts int
	site         source.Span
}

// enterDefault counts parts towards the limit. If it allows them, leaveDefault must follow.
func (b *body) enterDefault(span source.Span, parts int) bool {
	d := &b.defaulting
	if d.depth == 0 {
		*d = defaulting{site: span}
	}
	if d.parts += parts; d.parts <= maxDefaultParts && !b.exhausted {
		d.depth++
		return true
	}
	if b.echoes++; !b.exhausted {
		b.errorf(d.site, "this needs more than %d default values, with those that they need", maxDefaultParts)
		b.exhausted = true
	}
	return false
}

func (b *body) leaveDefault() { b.defaulting.depth-- }

type expansion uint8

const (
	expanding expansion = iota + 1
	circular
)
