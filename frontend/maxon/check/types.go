package check

import (
	"encoding/binary"
	"slices"

	"sx/frontend/maxon/syntax"
	"sx/frontend/maxon/typed"
	"sx/frontend/source"
)

// These stop a generic type whose instances call for ever more instances.
const (
	maxTypeDepth = 64
	maxTypes     = 20000
)

// instance is what the checker knows of a type.
type instance struct {
	decl     *entity // nil unless the type has a name
	in       *context
	depth    int
	abstract bool // it mentions an opaque type, so no code is made for it

	gathered     bool
	members      map[string][]*entity
	ordered      []*entity // the members, with the type's own first
	fields       []*entity
	conformances []*typed.Type
	generated    map[string]*function

	hasCases, writtenRaw, boxed bool
}

type typeKey struct {
	kind   typed.TypeKind
	decl   *entity
	length int64
	parts  string
}

func (c *checker) about(t *typed.Type) *instance { return c.instances[t.Tag] }

func (c *checker) newType(t typed.Type) *typed.Type {
	t.Tag = int64(len(c.instances))
	c.instances = append(c.instances, &instance{abstract: t.Kind == typed.Opaque, members: map[string][]*entity{}})
	return &t
}

// intern returns the one type like t.
func (c *checker) intern(t typed.Type, decl *entity, at source.Span) *typed.Type {
	parts := t.Args
	if t.Result != nil {
		parts = append(slices.Clip(parts), t.Result)
	}
	var tags []byte
	depth, abstract := 0, false
	for _, part := range parts {
		if part == c.invalid {
			return part
		}
		tags = binary.AppendVarint(tags, part.Tag)
		depth, abstract = max(depth, c.about(part).depth+1), abstract || c.about(part).abstract
	}
	key := typeKey{t.Kind, decl, t.Length, string(tags)}
	if known := c.interned[key]; known != nil {
		return known
	}
	if depth > maxTypeDepth || depth > 1 && len(c.instances) > maxTypes {
		c.errorf(at, "types are nested too deeply here: the limits are %d levels and %d types", maxTypeDepth, maxTypes).
			Hint("a generic type must not use ever larger instances of itself")
		return c.invalid
	}
	made := c.newType(t)
	about := c.about(made)
	if about.decl, about.depth, about.abstract = decl, depth, abstract; decl != nil {
		about.in = c.contextFor(decl, decl, made, t.Args)
	}
	c.interned[key] = made
	return made
}

// contextFor is the context of the members that written, a type or an extension of decl, gives to self.
func (c *checker) contextFor(written, decl *entity, self *typed.Type, args []*typed.Type) *context {
	in := &context{file: written.in.file, self: self, forInterface: decl.Keyword == "interface"}
	in.trusted = in.file.Library || (len(args) > 0 || in.forInterface) && !c.about(self).abstract
	if written != decl {
		in.extension = written.Decl
	}
	if len(args) > 0 {
		in.params = map[string]*typed.Type{}
		for i, arg := range args {
			in.params[decl.Uses[i].Text] = arg
		}
	}
	return in
}

var (
	keywordKinds = map[string]typed.TypeKind{"type": typed.Struct, "enum": typed.Enum, "union": typed.Union, "interface": typed.Interface}
	libraryKinds = map[string]typed.TypeKind{
		"int": typed.Int, "float": typed.Float, "bool": typed.Bool, "Character": typed.Character,
		"String": typed.String, "cstring": typed.Pointer, "Slots": typed.Pointer,
	}
)

func (c *checker) instantiate(e *entity, args []*typed.Type, length int64, at source.Span) *typed.Type {
	kind := keywordKinds[e.Keyword]
	if special, found := libraryKinds[e.Name.Text]; found && e.in.file.Library {
		kind = special
	}
	return c.intern(typed.Type{Kind: kind, Name: e.Name.Text, Args: args, Length: length}, e, at)
}

func (c *checker) libraryType(name string, args ...*typed.Type) *typed.Type {
	return c.instantiate(c.library[name][0], args, 0, c.blame)
}

// isLibrary reports whether t is an instance of the library's type of that name.
func (c *checker) isLibrary(t *typed.Type, name string) bool {
	return c.about(t).decl == c.library[name][0]
}

func (c *checker) fromLibrary(t *typed.Type) bool {
	decl := c.about(t).decl
	return decl != nil && decl.in.file.Library
}

func (c *checker) makeBasicTypes() {
	c.invalid = c.newType(typed.Type{Kind: typed.Invalid, Name: "an unknown type"})
	c.void = c.newType(typed.Type{Kind: typed.Void, Name: "no value"})
	c.never = c.newType(typed.Type{Kind: typed.Never, Name: "no value"})
	c.integer, c.float, c.boolean = c.libraryType("int"), c.libraryType("float"), c.libraryType("bool")
	c.character, c.text, c.cstring = c.libraryType("Character"), c.libraryType("String"), c.libraryType("cstring")
}

func (c *checker) tupleType(parts []*typed.Type, at source.Span) *typed.Type {
	return c.intern(typed.Type{Kind: typed.Tuple, Args: parts, Fields: parts}, nil, at)
}

func (c *checker) functionType(params []*typed.Type, result *typed.Type, at source.Span) *typed.Type {
	return c.intern(typed.Type{Kind: typed.Function, Args: params, Result: result}, nil, at)
}

// typeOf resolves a type where a value is to have it.
func (c *checker) typeOf(in *context, written *syntax.Type) *typed.Type {
	t, _ := c.rangedTypeOf(in, written)
	return t
}

func (c *checker) typesOf(in *context, written []*syntax.Type) (types []*typed.Type) {
	for _, w := range written {
		types = append(types, c.typeOf(in, w))
	}
	return types
}

// rangedTypeOf is typeOf that also gives the bounds of a ranged alias. A nil type is no value.
func (c *checker) rangedTypeOf(in *context, written *syntax.Type) (*typed.Type, *bounds) {
	if written == nil {
		return c.void, nil
	}
	switch written.Kind {
	case syntax.TupleType:
		return c.tupleType(c.typesOf(in, written.Args), written.Span), nil
	case syntax.FunctionType:
		return c.functionType(c.typesOf(in, written.Args), c.typeOf(in, written.Result), written.Span), nil
	case syntax.RangedType:
		return c.rangedType(in, written)
	case syntax.AppliedType:
		return c.appliedType(in, written, written.Args), nil
	}
	if name := written.Path[0].Text; !in.file.Library && (name == "int" || name == "float" || name == "byte") {
		c.errorf(written.Span, "bare `%s` cannot be used as a type", name).Hint("name a range, as in `typealias Count = int(0 to 1000)`")
		return c.invalid, nil
	}
	m := c.typePath(in, written.Path)
	return c.complete(m, written.Span), m.bounds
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
		if entities = filter(entities, (*entity).isType); entities == nil {
			c.reportUnknown(in.file, path[0], "type", nil)
			return meaning{typ: c.invalid}
		}
		m = c.typeNamed(entities[0], in)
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
			e.typ, e.bounds = c.rangedTypeOf(e.in, e.Type)
			e.resolving = false
		}
		return meaning{typ: e.typ, bounds: e.bounds}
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
	return c.constrained(c.instantiate(e, c.typesOf(in, args), length, written.Span), written.Span)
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
