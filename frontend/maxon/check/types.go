package check

import (
	"encoding/binary"
	"slices"

	"sx/frontend/maxon/typed"
	"sx/frontend/source"
	"sx/ir"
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

	bounds    *bounds // of a ranged number
	mixesWith []*typed.Type

	gathered     bool
	members      map[string][]*entity
	ordered      []*entity // the members, with the type's own first
	fields       []*entity
	conformances []*typed.Type
	generated    map[string]*function

	hasCases, writtenRaw, boxed bool
	open                        bool // it is an interface that stands for any binding of its `uses` names
}

type typeKey struct {
	kind   typed.TypeKind
	decl   *entity
	length int64
	parts  string
}

func (c *checker) about(t *typed.Type) *instance { return c.instances[t.Tag] }

func (c *checker) newType(t typed.Type) *typed.Type {
	if t.Tag = int64(len(c.instances)); t.Plain == nil {
		t.Plain = &t
	}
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
	if depth > maxTypeDepth || depth > 0 && len(c.instances) > maxTypes {
		c.errorf(at, "types are nested too deeply here: the limits are %d levels and %d types", maxTypeDepth, maxTypes).
			Hint("a generic type must not use ever larger instances of itself")
		return c.invalid
	}
	if slices.ContainsFunc(parts, func(part *typed.Type) bool { return part != part.Plain }) {
		t.Plain = c.intern(withoutRanges(t), decl, at)
	}
	made := c.newType(t)
	about := c.about(made)
	if about.decl, about.depth, about.abstract = decl, depth, abstract; decl != nil {
		about.in = c.contextFor(decl, decl, made, t.Args)
	}
	c.interned[key] = made
	return made
}

func withoutRanges(t typed.Type) typed.Type {
	t.Args = slices.Clone(t.Args)
	for i, arg := range t.Args {
		t.Args[i] = arg.Plain
	}
	if t.Kind == typed.Tuple {
		t.Fields = t.Args
	} else if t.Result != nil {
		t.Result = t.Result.Plain
	}
	return t
}

// contextFor is the context of the members that written, a type or an extension of decl, gives to self.
func (c *checker) contextFor(written, decl *entity, self *typed.Type, args []*typed.Type) *context {
	in := &context{file: written.in.file, self: self, forInterface: decl.Keyword == "interface"}
	generic := in.forInterface || len(args) > 0 && written.typ == nil // an alias is extended for one instance
	in.trusted = in.file.Library || generic && !c.about(self).abstract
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
	caseless := kind == typed.Enum && len(e.Cases) == 0
	return c.intern(typed.Type{Kind: kind, Name: e.Name.Text, Args: args, Length: length, Caseless: caseless}, e, at)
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
	c.integer.Stored, c.float.Stored, c.boolean.Stored = wide, ir.Number{Bits: 64, Float: true}, ir.Number{Bits: 8}
}

func (c *checker) tupleType(parts []*typed.Type, at source.Span) *typed.Type {
	return c.intern(typed.Type{Kind: typed.Tuple, Args: parts, Fields: parts}, nil, at)
}

func (c *checker) functionType(params []*typed.Type, result *typed.Type, at source.Span) *typed.Type {
	return c.intern(typed.Type{Kind: typed.Function, Args: params, Result: result}, nil, at)
}
