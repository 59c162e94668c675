package check

import (
	"slices"

	"sx/frontend/maxon/typed"
)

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
