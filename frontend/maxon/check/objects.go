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
	switch name := n.X.Text; {
	case name == "int" || name == "float" || name == "byte":
		return b.fail(n.X.Span, "bare `%s` cannot be used as a type", name)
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

// derived returns the clone or equals that t has without defining it, or nil.
func (c *checker) derived(t *typed.Type, name string) (fn *function) {
	hasFields := t.Kind == typed.Tuple || t.Kind == typed.Struct
	switch {
	case name == "equals" && hasFields && (!c.fromLibrary(t) || t.Args == nil):
		fn = c.generated(t, name, c.boolean, []*typed.Type{t, t}, (*body).equalFields)
	case name == "clone" && hasFields:
		fn = c.generated(t, name, t, []*typed.Type{t}, (*body).cloneFields)
	case name == "clone" && t.Kind == typed.Union:
		fn = c.generated(t, name, t, []*typed.Type{t}, (*body).cloneCase)
	default:
		return nil
	}
	fn.hasSelf = true
	return fn
}

func (b *body) equalFields(args []*typed.Node) *typed.Node {
	same := b.constant(b.boolean, 1)
	for i, t := range slices.Backward(b.fieldTypes(args[0].Type)) {
		same = b.both(b.equal(b.field(args[0], i, t), b.field(args[1], i, t)), same)
	}
	return same
}

func (b *body) cloneFields(args []*typed.Node) *typed.Node {
	return b.newObject(args[0].Type, b.clones(args[0], 0, b.fieldTypes(args[0].Type))...)
}

func (b *body) cloneCase(args []*typed.Node) *typed.Node {
	t := args[0].Type
	choice := b.node(typed.Switch, t, b.ordinal(args[0]))
	for i, option := range b.cases(t) {
		addArm(choice, b.caseValue(t, i, b.clones(args[0], typed.PayloadField, option.Payload)...), int64(i))
	}
	return choice
}

// clones returns clones of the fields of an object, from the one numbered first.
func (b *body) clones(object *typed.Node, first int, types []*typed.Type) (fields []*typed.Node) {
	for i, t := range types {
		x := b.field(object, first+i, t)
		if t.IsCounted() && b.method(t, "clone", false) == nil {
			x = b.fail(b.at, "`%s` cannot be cloned, since it holds a `%s`", object.Type, t)
		} else if t.IsCounted() {
			x = b.ask(t, x, "clone")
		}
		fields = append(fields, x)
	}
	return fields
}
