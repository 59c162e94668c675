package check

import (
	"sx/frontend/maxon/syntax"
	"sx/frontend/maxon/typed"
	"sx/frontend/source"
)

// typeOf resolves a type where a value is to have it.
func (c *checker) typeOf(in *context, written *syntax.Type) *typed.Type {
	return unranged(c.rangedTypeOf(in, written))
}

func (c *checker) typesOf(in *context, written []*syntax.Type) (types []*typed.Type) {
	for _, w := range written {
		types = append(types, c.typeOf(in, w))
	}
	return types
}

// rangedTypeOf is typeOf that keeps the range of a number. A nil type is no value.
func (c *checker) rangedTypeOf(in *context, written *syntax.Type) *typed.Type {
	if written == nil {
		return c.void
	}
	if !c.descend(written.Span) {
		return c.invalid
	}
	defer c.ascend()
	switch written.Kind {
	case syntax.TupleType:
		return c.tupleType(c.typesOf(in, written.Args), written.Span)
	case syntax.FunctionType:
		return c.functionType(c.typesOf(in, written.Args), c.typeOf(in, written.Result), written.Span)
	case syntax.RangedType:
		return c.rangedType(in, written)
	case syntax.AppliedType:
		return c.appliedType(in, written, written.Args)
	}
	if !in.file.Library && c.reportBare(written.Path[0].Text, written.Span) {
		return c.invalid
	}
	m := c.typePath(in, written.Path)
	if m.typ == nil {
		m.typ = c.impliedBinding(in, m.generic)
	}
	return c.complete(m, written.Span)
}

// reportBare reports a number's keyword that is used as a type, and returns whether name is one.
func (c *checker) reportBare(name string, at source.Span) bool {
	isBare := name == "int" || name == "float" || name == "byte"
	if isBare {
		c.errorf(at, "bare `%s` cannot be used as a type", name).Hint("name a range, as in `typealias Count = int(0 to 1000)`")
	}
	return isBare
}

// complete returns the type that m names, which must not lack arguments.
func (c *checker) complete(m meaning, at source.Span) *typed.Type {
	if m.typ != nil {
		return m.typ
	}
	c.errorf(at, "`%s` is generic, and needs its arguments here", m.generic.Name.Text).
		Hint("name an instance first, as in `typealias Name = %s with …`", m.generic.Name.Text)
	return c.invalid
}

// typePath resolves a dotted name to a type or a generic.
func (c *checker) typePath(in *context, path []syntax.Ident) meaning {
	m, found := c.typeInContext(in, path[0])
	if !found {
		entities := c.lookUp(in.file, path[0])
		for namespace := path[0].Text; entities == nil && len(path) > 1 && c.isNamespace(namespace); namespace += "." + path[0].Text {
			path = path[1:]
			entities = c.lookUpIn(namespace, in.file, path[0])
		}
		if entities = filter(entities, (*entity).isType); entities != nil {
			m = c.typeNamed(entities[0], in)
		} else if in.self != nil {
			m.typ = c.associatedType(in.self, path[0].Text)
		}
		if m.typ == nil && m.generic == nil {
			c.reportUnknown(in.file, path[0], "type", nil)
			return meaning{typ: c.invalid}
		}
	}
	for _, name := range path[1:] {
		owner := c.complete(m, name.Span)
		alias := c.innerAlias(owner, name.Text, in)
		if alias == nil {
			c.errorf(name.Span, "`%s` has no alias `%s`", owner, name.Text)
			return meaning{typ: c.invalid}
		}
		m = c.typeNamed(alias, in)
	}
	return m
}

// typeInContext finds Self, a `uses` name, or an alias of the enclosing type.
func (c *checker) typeInContext(in *context, name syntax.Ident) (meaning, bool) {
	switch {
	case in.self == nil:
		return meaning{}, false
	case name.Text == "Self":
		return meaning{typ: in.self}, true
	case in.params[name.Text] != nil:
		return meaning{typ: in.params[name.Text]}, true
	}
	if alias := c.innerAlias(in.self, name.Text, in); alias != nil && (alias.in == in || alias.in.file.Library == in.file.Library) {
		return c.typeNamed(alias, in), true
	}
	return meaning{}, false
}

// innerAlias finds an alias among the members of t, and prefers one that is written beside its use.
func (c *checker) innerAlias(t *typed.Type, name string, from *context) (alias *entity) {
	for _, e := range c.gather(t).members[name] {
		if e.isType() && (alias == nil || e.in == from) {
			alias = e
		}
	}
	return alias
}

// typeNamed is the meaning of a declared type or alias. Within a generic, its bare name is Self.
func (c *checker) typeNamed(e *entity, from *context) meaning {
	switch {
	case e.Keyword == "typealias":
		if e.typ == nil {
			if !c.enter(e) {
				return meaning{typ: c.invalid}
			}
			e.typ, e.resolving = c.rangedTypeOf(e.in, e.Type), false
		}
		return meaning{typ: e.typ}
	case len(e.Uses) == 0:
		return meaning{typ: c.instantiate(e, nil, 0, e.Name.Span)}
	case from.self != nil && c.about(from.self).decl == e:
		return meaning{typ: from.self, generic: e}
	}
	return meaning{generic: e}
}

// appliedType resolves `Generic with args`.
func (c *checker) appliedType(in *context, written *syntax.Type, args []*syntax.Type) *typed.Type {
	m := c.typePath(in, written.Path)
	if m.generic == nil {
		c.errorf(written.Span, "`%s` takes no type arguments", m.typ)
		return c.invalid
	}
	e := m.generic
	if len(e.Uses) > 1 && len(args) == 1 && args[0].Kind == syntax.TupleType {
		args = args[0].Args
	}
	if len(args) != len(e.Uses) {
		c.errorf(written.Span, "`%s` takes %s, not %d", e.Name.Text, plural(len(e.Uses), "type argument"), len(args))
		return c.invalid
	}
	length := int64(0)
	if written.Length != nil {
		length = written.Length.Int
	}
	if isVector := e == c.library["Vector"][0]; isVector && length <= 0 || !isVector && written.Length != nil {
		c.errorf(written.Span, "a `Vector`, and no other type, takes a positive length, as in `Vector with 3 Real`")
		return c.invalid
	}
	var types []*typed.Type
	for _, arg := range args {
		types = append(types, c.rangedTypeOf(in, arg))
	}
	return c.constrained(c.instantiate(e, types, length, written.Span), written.Span)
}

// constrained returns t, and sees to it that its arguments will be held to its `where` clause.
func (c *checker) constrained(t *typed.Type, at source.Span) *typed.Type {
	if about := c.about(t); about.decl != nil && len(about.decl.Where) > 0 && !c.libraryText.Contains(at.Start) {
		c.deferred = append(c.deferred, func() {
			if arg, needed := c.unmet(about.in, about.decl.Where); arg != nil {
				c.errorf(at, "`%s` needs a type that is `%s`, and `%s` is not", t.Name, needed.Name.Text, arg)
			}
		})
	}
	return t
}
