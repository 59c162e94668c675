package check

import (
	"slices"

	"sx/frontend/maxon/syntax"
	"sx/frontend/maxon/typed"
)

// meaning is what an expression stands for: a value, a type, functions or a namespace.
type meaning struct {
	value *typed.Node

	typ     *typed.Type
	generic *entity

	functions []*function
	receiver  *typed.Node // of methods
	shadowed  []*function // top-level functions of the same name as these members

	namespace string
}

// owns reports whether the code being checked is a member of t, or of another instance of it.
func (b *body) owns(t *typed.Type) bool {
	return b.in.self != nil && !b.in.forInterface && b.about(b.in.self).decl == b.about(t).decl && b.fromLibrary(t) == b.in.file.Library
}

func (b *body) ownField(name string) *entity {
	if b.in.self == nil || !b.owns(b.in.self) {
		return nil
	}
	return b.variableOf(b.in.self, name, false)
}

// resolve finds what n stands for. What is about to be called prefers a function to a field of the same name.
func (b *body) resolve(n *syntax.Node, calling bool) meaning {
	if !b.descend(n.Span) {
		return meaning{value: b.bad()}
	}
	defer b.ascend()
	defer b.moveTo(n)()
	switch n.Kind {
	case syntax.Name:
		return b.resolveName(syntax.Ident{Text: n.Text, Span: n.Span}, calling)
	case syntax.Member:
		return b.resolveMember(n, calling)
	}
	return meaning{value: b.value(n, nil)}
}

func (b *body) resolveName(name syntax.Ident, calling bool) meaning {
	l := b.findLocal(name.Text)
	if l != nil && (!calling || l.Type.Kind == typed.Function) {
		return meaning{value: b.use(l)}
	}
	if m, found := b.typeInContext(b.in, name); found {
		return m
	}
	if m, found := b.ownMember(name, calling); found {
		return m
	}
	if entities := b.lookUp(b.in.file, name); entities != nil {
		return b.topLevel(entities)
	}
	switch {
	case l != nil:
		return meaning{value: b.use(l)}
	case b.isNamespace(name.Text):
		return meaning{namespace: name.Text}
	case name.Text == "self" || name.Text == "Self":
		b.errorf(name.Span, "there is no `%s` here", name.Text)
	case b.in.self != nil && !b.hasSelf() && b.gather(b.in.self).members[name.Text] != nil:
		b.errorf(name.Span, "`%s` belongs to an instance, and there is no `self` here", name.Text)
	default:
		var near []string
		for _, l := range b.locals {
			near = append(near, l.Name)
		}
		b.reportUnknown(b.in.file, name, "name", near)
	}
	return meaning{value: b.bad()}
}

func (b *body) topLevel(entities []*entity) (m meaning) {
	switch e := entities[0]; {
	case e.isVariable():
		return meaning{value: b.readGlobal(e)}
	case e.isType():
		return b.typeNamed(e, b.in)
	}
	for _, e := range filter(entities, (*entity).isFunction) {
		m.functions = append(m.functions, b.functionOf(e))
	}
	return m
}

// ownFunctions are those of the enclosing type that a bare name can call. In the library, that
// leaves out what a program's extension adds.
func (b *body) ownFunctions(name string, static bool) []*function {
	return filter(b.callable(b.in.self, name, static), func(fn *function) bool {
		return !b.in.file.Library || fn.in.file.Library
	})
}

// ownMember finds a bare name among the members of the enclosing type.
func (b *body) ownMember(name syntax.Ident, calling bool) (m meaning, found bool) {
	t := b.in.self
	if t == nil {
		return m, false
	}
	if b.hasSelf() {
		m.functions = b.ownFunctions(name.Text, false)
	}
	if m.functions != nil {
		m.receiver = b.use(b.findLocal("self"))
	}
	m.functions = append(m.functions, filter(b.ownFunctions(name.Text, true), func(static *function) bool {
		return !slices.ContainsFunc(m.functions, func(fn *function) bool { return sameSignature(fn, static) })
	})...)
	if !calling || m.functions == nil {
		field, static := b.ownField(name.Text), b.variableOf(t, name.Text, true)
		if field != nil && b.hasSelf() && (!calling || b.variableType(field).Kind == typed.Function) {
			return meaning{value: b.readField(b.use(b.findLocal("self")), field)}, true
		}
		if static != nil && b.owns(t) {
			return meaning{value: b.readGlobal(static)}, true
		}
	}
	outer := b.lookUp(b.in.file, name)
	if ordinal := b.ordinalOf(t, name.Text); ordinal >= 0 && m.functions == nil && outer == nil {
		return b.caseNamed(t, ordinal), true
	}
	if m.functions == nil && outer == nil && b.hasSelf() && slices.Contains(caseProperties, name.Text) {
		m.value = b.caseProperty(b.use(b.findLocal("self")), name.Text)
		return m, m.value != nil
	}
	if m.functions == nil || !calling && outer != nil && !outer[0].isFunction() {
		return m, false
	}
	if outer != nil && outer[0].isFunction() {
		m.shadowed = b.topLevel(outer).functions
	}
	return m, true
}

// valueOf returns the value that m, the meaning of n, stands for.
func (b *body) valueOf(m meaning, n *syntax.Node, want *typed.Type) *typed.Node {
	switch {
	case m.value != nil:
		return m.value
	case m.functions != nil:
		return b.namedFunctionValue(m, n, want)
	case m.typ == b.invalid:
		return b.bad()
	case m.namespace != "":
		return b.fail(n.Span, "`%s` is a namespace, not a value", m.namespace)
	}
	return b.fail(n.Span, "`%s` is a type, not a value", b.source(n))
}
