package check

import (
	"slices"

	"sx/frontend/maxon/syntax"
	"sx/frontend/maxon/typed"
)

func (c *checker) fieldTypes(t *typed.Type) []*typed.Type {
	if t.Fields == nil {
		var types []*typed.Type
		for _, field := range c.gather(t).fields {
			types = append(types, c.variableType(field))
		}
		t.Fields = types
	}
	return t.Fields
}

// newObject makes a struct or tuple, and sees to it that the program can destroy one.
func (b *body) newObject(t *typed.Type, fields ...*typed.Node) *typed.Node {
	b.fieldTypes(t)
	b.fieldTypes(t.Plain)
	if fn := b.method(t.Plain, "__finalise", false); fn != nil {
		b.need(fn, b.at)
		t.Plain.Finaliser = fn.Func
	}
	return b.node(typed.New, t, fields...)
}

// construct checks `T{…}`, and `Alias{e}`, which is a cast.
func (b *body) construct(n *syntax.Node) *typed.Node {
	m := b.resolve(n.X, false)
	if m.typ == nil && m.generic == nil {
		return b.fail(n.X.Span, "`{…}` follows a type, not a `%s`", b.valueOf(m, n.X, nil).Type)
	}
	t := b.complete(m, n.X.Span)
	switch {
	case b.reportBare(n.X.Text, n.X.Span):
		return b.bad()
	case t.IsNumber() && len(n.List) == 1 && n.List[0].Name.Text == "":
		return b.cast(n.List[0].X, t)
	case t.Kind != typed.Struct:
		return b.fail(n.Span, "`%s` cannot be built from fields", t)
	case !b.owns(t):
		b.errorf(n.Span, "`%s{…}` is allowed only in the type's own members", b.source(n.X)).Hint("call a static function of it, such as `create`")
		return b.bad()
	}
	x := b.newObject(t)
	for _, arg := range n.List {
		switch field := b.variableOf(t, arg.Name.Text, false); {
		case arg.Name.Text == "":
			return b.fail(arg.Span, "this value needs the name of its field")
		case field == nil:
			return b.fail(arg.Name.Span, "`%s` has no field `%s`", t, arg.Name.Text)
		case slices.Contains(x.Order, field.index):
			return b.fail(arg.Name.Span, "`%s` is given twice", arg.Name.Text)
		default:
			x.Args, x.Order = append(x.Args, b.expect(arg.X, t.Fields[field.index])), append(x.Order, field.index)
		}
	}
	for _, field := range b.about(t).fields {
		if !slices.Contains(x.Order, field.index) {
			x.Args, x.Order = append(x.Args, b.omittedField(field, n)), append(x.Order, field.index)
		}
	}
	return x
}

func (b *body) omittedField(field *entity, n *syntax.Node) *typed.Node {
	switch {
	case b.presets[field] != nil:
		return b.readPreset(field, n)
	case field.Body != nil:
		return b.callFunc(b.initialValue(field))
	}
	return b.fail(n.Span, "the field `%s` has no default, so it needs a value here", field.Name.Text)
}
