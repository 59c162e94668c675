package stack

import (
	"maps"
	"slices"
	"strings"

	"sx/frontend"
	"sx/frontend/diag"
	"sx/frontend/source"
	"sx/ir"
)

// typ is a type. Types are interned, so the same ones are the same pointer.
type typ struct {
	kind      typeKind
	name      string
	ir.Number // of a number, a bool or a char
	depth     int

	element *typ
	array   *typ // of this type, once it has been needed

	decl   *structDecl
	args   []*typ
	fields []*typ
	// parts are the scalars and references that make up a value, each one IR value: a struct is
	// flattened. Until a struct is laid out it has none.
	parts     []part
	size      int64
	leaves    int // its parts and its empty structs, which take work to print all the same
	layingOut bool
}

type typeKind uint8

const (
	numberKind typeKind = iota
	boolKind
	charKind
	stringKind
	identifierKind // a static text
	arrayKind
	structKind
)

type part struct {
	typ    *typ
	offset int64
}

type structDecl struct {
	name      *item
	variables []string
	types     []*typeExpr
	fields    []string
	instances []*typ
}

const (
	referenceSize = 8 // on every target
	maxParts      = 512
	maxTypeDepth  = 100
)

func (t *typ) String() string { return t.name }

func (t *typ) isInteger() bool { return t.kind == numberKind && !t.Float }
func (t *typ) isCounted() bool { return t.kind == stringKind || t.kind == arrayKind }

func (t *typ) holdsCounted() bool {
	return slices.ContainsFunc(t.parts, func(p part) bool { return p.typ.isCounted() })
}

// irType is that of a type that is one part.
func (t *typ) irType() ir.Type {
	if t.kind >= stringKind {
		return ir.Ptr
	}
	return t.Type()
}

func leaf(t typ) *typ {
	if t.size = t.Number.Size(); t.kind >= stringKind {
		t.size = referenceSize
	}
	t.parts, t.leaves = []part{{typ: &t}}, 1
	return &t
}

// arrayType returns the type of arrays of t.
func (t *typ) arrayType() *typ {
	if t.array == nil {
		t.array = leaf(typ{kind: arrayKind, name: abridged("[" + t.name + "]"), element: t, depth: t.depth + 1})
	}
	return t.array
}

// abridged keeps names short: that of a pair of pairs doubles at each level.
func abridged(name string) string {
	const longest = 200
	if len(name) > longest {
		return name[:longest] + "..."
	}
	return name
}

func (t *typ) innermost() *typ {
	for t.kind == arrayKind {
		t = t.element
	}
	return t
}

// universe holds the types of one program.
type universe struct {
	named                                     map[string]*typ
	i64, f64, boolean, char, text, identifier *typ
	structs                                   map[string]*structDecl
	unmeasured                                []*typ
}

func newUniverse() universe {
	u := universe{named: map[string]*typ{}, structs: map[string]*structDecl{}}
	add := func(kind typeKind, name string, bits uint8) *typ {
		u.named[name] = leaf(typ{kind: kind, name: name, Number: ir.Number{Bits: bits, Signed: name[0] == 'i', Float: name[0] == 'f'}})
		return u.named[name]
	}
	for name, bits := range map[string]uint8{"8": 8, "16": 16, "32": 32, "64": 64} {
		add(numberKind, "i"+name, bits)
		add(numberKind, "u"+name, bits)
	}
	add(numberKind, "f32", 32)
	u.i64, u.f64 = u.named["i64"], add(numberKind, "f64", 64)
	u.boolean, u.char = add(boolKind, "bool", 1), add(charKind, "char", 32)
	u.text, u.identifier = add(stringKind, "String", 0), add(identifierKind, "Identifier", 0)
	u.named["Size"] = u.i64
	return u
}

// traits stand for type variables; true marks those for numbers only.
var traits = map[string]bool{"Number": true, "Addable": true, "Multiplyable": true, "Math": true, "Comparable": false, "Equatable": false}

// bindings give type variables their types.
type bindings map[string]*typ

func (u *universe) isVariable(name string) bool {
	_, isTrait := traits[name]
	isLetter := 'A' <= name[0] && name[0] <= 'Z' && strings.Trim(name[1:], "0123456789") == ""
	return (isTrait || isLetter) && u.structs[name] == nil
}

// variablesOf lists the type variables that occur in some types.
func (u *universe) variablesOf(types []*typeExpr) (found []*typeExpr) {
	for _, t := range types {
		if u.isVariable(t.name) {
			found = append(found, t)
		}
		found = append(found, u.variablesOf(t.args)...)
	}
	return found
}

func (c *checker) resolveAll(types []*typeExpr, bound bindings) (resolved []*typ) {
	for _, t := range types {
		resolved = append(resolved, c.resolve(t, bound))
	}
	return resolved
}

func (c *checker) resolve(e *typeExpr, bound bindings) *typ {
	args, decl := c.resolveAll(e.args, bound), c.structs[e.name]
	expectArgs := func(n int) {
		if len(args) != n {
			c.failf(e.span, "`%s` takes %s, not %d", e.name, diag.Count(n, "type argument"), len(args))
		}
	}
	switch {
	case e.name == arrayOf:
		expectArgs(1)
		return c.limited(args[0].arrayType(), e.span)
	case decl != nil:
		expectArgs(len(decl.variables))
		return c.structType(decl, args, e.span)
	case bound[e.name] != nil:
		expectArgs(0)
		return bound[e.name]
	case c.named[e.name] != nil:
		expectArgs(0)
		return c.named[e.name]
	case omissions[e.name] != "":
		c.failf(e.span, "%s", leftOut("`"+e.name+"`", omissions[e.name]))
	case c.isVariable(e.name):
		c.failf(e.span, "nothing gives the type variable `%s` a type here", e.name)
	}
	c.errorf(e.span, "unknown type `%s`", e.name).Suggest(e.name, slices.AppendSeq(slices.Collect(maps.Keys(c.named)), maps.Keys(c.structs)))
	panic(frontend.Abandoned{})
}

func (c *checker) limited(t *typ, span source.Span) *typ {
	if t.depth > maxTypeDepth {
		c.failf(span, "a type is nested more than %d levels deep", maxTypeDepth)
	}
	return t
}

func (c *checker) structType(decl *structDecl, args []*typ, span source.Span) *typ {
	if i := slices.IndexFunc(decl.instances, func(t *typ) bool { return slices.Equal(t.args, args) }); i >= 0 {
		if len(decl.instances[i].fields) < len(decl.fields) && c.defining == 0 {
			panic(frontend.Abandoned{}) // its fields had an error
		}
		return decl.instances[i]
	}
	t, bound := &typ{kind: structKind, name: decl.name.text, decl: decl, args: args}, bindings{}
	for i, arg := range args {
		bound[decl.variables[i]], t.depth = arg, max(t.depth, arg.depth+1)
	}
	if len(args) > 0 {
		t.name = abridged(t.name + "<" + spell(args) + ">")
		c.countInstance(span)
	}
	decl.instances, c.unmeasured = append(decl.instances, c.limited(t, span)), append(c.unmeasured, t)
	c.defining++
	defer func() { c.defining-- }()
	t.fields = c.resolveAll(decl.types, bound)
	return t
}

func spell(types []*typ) string {
	names := make([]string, len(types))
	for i, t := range types {
		names[i] = t.name
	}
	return strings.Join(names, " ")
}

// measure lays out the structs made so far. That has to wait, as one may hold an array of itself.
func (c *checker) measure() {
	for _, t := range c.unmeasured {
		frontend.Attempt(func() { c.layOut(t) })
	}
	c.unmeasured = nil
}

func (c *checker) layOut(t *typ) {
	if t.kind != structKind || t.size > 0 {
		return
	}
	if t.layingOut {
		t.size = 1 // so that it is reported once
		c.failf(t.decl.name.span, "the struct `%s` contains itself", t)
	}
	t.layingOut = true
	for _, field := range t.fields {
		if c.layOut(field); t.leaves+field.leaves > maxParts {
			t.size, t.leaves = 1, 0 // so that those that hold it are not reported too
			c.failf(t.decl.name.span, "the struct `%s` has more than %d fields, counting those of the structs in it", t, maxParts)
		}
		t.parts, t.leaves = append(t.parts, field.parts...), t.leaves+field.leaves
	}
	t.size, t.leaves = max(1, place(t.parts)), max(1, t.leaves)
}

// place gives parts their offsets, and returns the size of them all.
func place(parts []part) (size int64) {
	align := int64(1)
	for i, p := range parts {
		parts[i].offset = (size + p.typ.size - 1) &^ (p.typ.size - 1)
		size, align = parts[i].offset+p.typ.size, max(align, p.typ.size)
	}
	return (size + align - 1) &^ (align - 1)
}

// fieldParts is the range of a struct's parts that is one field.
func (t *typ) fieldParts(field int) (start, end int) {
	for _, earlier := range t.fields[:field] {
		start += len(earlier.parts)
	}
	return start, start + len(t.fields[field].parts)
}

// bind matches a type as it was written against an actual one, to find the types of its variables.
func (c *checker) bind(e *typeExpr, t *typ, bound bindings) {
	switch {
	case c.isVariable(e.name):
		if bound[e.name] == nil {
			bound[e.name] = t
		}
	case e.name == arrayOf && t.kind == arrayKind && len(e.args) == 1:
		c.bind(e.args[0], t.element, bound)
	case t.decl != nil && t.decl == c.structs[e.name] && len(e.args) == len(t.args):
		for i, arg := range e.args {
			c.bind(arg, t.args[i], bound)
		}
	}
}
