package check

import (
	"maps"
	"slices"
	"strconv"

	"sx/frontend/maxon/syntax"
	"sx/frontend/maxon/typed"
)

// local is a variable that has a name.
type local struct {
	*typed.Var        // nil if it stands for a global
	keyword    string // let, var, for, match, self, parameter or closure parameter
	name       syntax.Ident
	owner      *body
	caught     bool        // it is the error of a try block
	payload    *typed.Node // of a match's binding: the place that assignments also go to
}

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

// bind brings a variable into scope. `_` binds nothing.
func (b *body) bind(v *typed.Var, name syntax.Ident, keyword string) *local {
	l := &local{Var: v, keyword: keyword, name: name, owner: b}
	if name.Text == "_" {
		return l
	}
	if !b.in.trusted && b.hasSelf() {
		if field := b.ownField(name.Text); field != nil {
			b.errorf(name.Span, "`%s` has the name of a field", name.Text).Note(field.Name.Span, "the field is here").
				Hint("in a method the bare name means the field, so choose another")
		}
	}
	b.locals = append(b.locals, l)
	return l
}

func (b *body) hasSelf() bool { return b.fn.hasSelf || b.outer != nil && b.outer.hasSelf() }

func (b *body) findLocal(name string) *local {
	for _, l := range slices.Backward(b.locals) {
		if l.Name == name {
			return l
		}
	}
	if b.outer != nil {
		return b.outer.findLocal(name)
	}
	return nil
}

// use reads a local, and has each closure between here and its function capture it.
func (b *body) use(l *local) *typed.Node {
	for inner := b; inner != l.owner; inner = inner.outer {
		if l.Captured = true; !slices.Contains(inner.fn.Captures, l.Var) {
			inner.fn.Captures = append(inner.fn.Captures, l.Var)
		}
	}
	x := b.read(l.Var)
	b.origins[x] = l
	return x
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

// ownMember finds a bare name among the members of the enclosing type.
func (b *body) ownMember(name syntax.Ident, calling bool) (m meaning, found bool) {
	t := b.in.self
	if t == nil {
		return m, false
	}
	if b.hasSelf() {
		m.functions = b.callable(b.methods(t, name.Text, false))
	}
	if m.functions != nil {
		m.receiver = b.use(b.findLocal("self"))
	}
	m.functions = append(m.functions, filter(b.callable(b.methods(t, name.Text, true)), func(static *function) bool {
		return !slices.ContainsFunc(m.functions, func(fn *function) bool { return sameParameters(fn, static) })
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

// callable keeps the methods that this file may call.
func (b *body) callable(methods []*function) []*function {
	if b.in.file.Library && slices.ContainsFunc(methods, (*function).isInternal) {
		return filter(methods, func(fn *function) bool { return fn.in.file.Library })
	}
	return filter(methods, func(fn *function) bool {
		return fn.entity == nil || fn.entity.visibleFrom(b.in.file) || !fn.in.file.Library && (b.in.trusted || b.isRequired(fn))
	})
}

// isRequired reports whether an interface of its type lists a method.
func (c *checker) isRequired(fn *function) bool {
	return slices.ContainsFunc(c.gather(fn.Owner).conformances, func(iface *typed.Type) bool {
		return slices.ContainsFunc(c.about(iface).decl.Members, func(d *syntax.Decl) bool { return d.Name.Text == fn.Name })
	})
}

func (b *body) resolveMember(n *syntax.Node, calling bool) meaning {
	if x := b.limit(n.X, n.Name.Text); x != nil && b.findLocal(n.X.Text) == nil {
		return meaning{value: x}
	}
	if field := b.presetField(n); field != nil {
		return meaning{value: b.readPreset(field, n)}
	}
	owner := b.resolve(n.X, false)
	if owner.functions != nil && n.X.Kind == syntax.Name && b.isNamespace(n.X.Text) {
		owner = meaning{namespace: n.X.Text}
	}
	switch {
	case owner.typ != nil || owner.generic != nil:
		return b.staticMember(unranged(b.complete(owner, n.X.Span)), n.Name, calling)
	case owner.namespace == "":
		return b.instanceMember(b.valueOf(owner, n.X, nil), n.Name, calling)
	}
	if entities := b.lookUpIn(owner.namespace, b.in.file, n.Name); entities != nil {
		return b.topLevel(entities)
	}
	if inner := owner.namespace + "." + n.Name.Text; b.isNamespace(inner) {
		return meaning{namespace: inner}
	}
	b.reportUnknown(b.in.file, n.Name, "member of `"+owner.namespace+"`:", nil)
	return meaning{value: b.bad()}
}

func (b *body) staticMember(t *typed.Type, name syntax.Ident, calling bool) meaning {
	functions := b.callable(b.methods(t, name.Text, true))
	if ordinal := b.ordinalOf(t, name.Text); ordinal >= 0 && (functions == nil || !calling) {
		return b.caseNamed(t, ordinal)
	}
	if functions != nil && calling {
		return meaning{functions: functions}
	}
	if e := b.variableOf(t, name.Text, true); e != nil && (b.in.trusted || e.visibleFrom(b.in.file)) {
		return meaning{value: b.readGlobal(e)}
	}
	if alias := b.innerAlias(t, name.Text, b.in); alias != nil {
		return b.typeNamed(alias, b.in)
	}
	if t.Kind == typed.Enum || t.Kind == typed.Union {
		if x := b.caseList(t, name.Text); x != nil {
			return meaning{value: x}
		}
	}
	if functions == nil {
		return meaning{value: b.noSuchMember(t, name, true)}
	}
	return meaning{functions: functions}
}

func (b *body) instanceMember(x *typed.Node, name syntax.Ident, calling bool) meaning {
	t := x.Type
	functions := b.callable(b.methods(t, name.Text, false))
	if functions != nil && calling {
		return meaning{functions: functions, receiver: x}
	}
	if e := b.variableOf(t, name.Text, false); e != nil && b.canSee(e) {
		return meaning{value: b.readField(x, e)}
	}
	if i, err := strconv.Atoi(name.Text); err == nil && t.Kind == typed.Tuple && i < len(t.Args) {
		return meaning{value: b.field(x, i, t.Args[i])}
	}
	if property := b.caseProperty(x, name.Text); property != nil {
		return meaning{value: property}
	}
	if functions == nil {
		return meaning{value: b.noSuchMember(t, name, false)}
	}
	return meaning{functions: functions, receiver: x}
}

func (b *body) canSee(field *entity) bool {
	return b.owns(field.in.self) || field.Visibility != syntax.Private && field.visibleFrom(b.in.file)
}

func (b *body) readField(object *typed.Node, field *entity) *typed.Node {
	return b.field(object, field.index, b.variableType(field))
}

func (b *body) noSuchMember(t *typed.Type, name syntax.Ident, static bool) *typed.Node {
	members := maps.Clone(b.gather(t).members)
	maps.DeleteFunc(members, func(_ string, same []*entity) bool {
		return same[0].in.file.Library && (!same[0].isFunction() || same[0].Visibility == syntax.Module)
	})
	switch same := members[name.Text]; {
	case same == nil && slices.Contains(leftOutMembers, name.Text):
		b.errorf(name.Span, "`%s` is not supported", name.Text)
	case same == nil:
		near := slices.Collect(maps.Keys(members))
		for _, option := range t.Cases {
			near = append(near, option.Name)
		}
		report := b.errorf(name.Span, "`%s` has no member `%s`", t, name.Text).Suggest(name.Text, near)
		if t.Kind == typed.Opaque {
			report.Hint("a generic body can use only what its `where` clause grants")
		}
	case slices.ContainsFunc(same, func(e *entity) bool { return e.Static == static }):
		b.reportHidden(name, same[0])
	case static:
		b.errorf(name.Span, "`%s` belongs to an instance of `%s`, not to the type", name.Text, t)
	default:
		b.errorf(name.Span, "`%s` is static; write `%s.%s`", name.Text, t.Name, name.Text)
	}
	return b.bad()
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
