package check

import (
	"maps"
	"slices"
	"strings"

	"sx/frontend"
	"sx/frontend/diag"
	"sx/frontend/source"
	"sx/frontend/stack/syntax"
	"sx/frontend/stack/typed"
	"sx/ir"
)

const maxTypeDepth = 100

// universe holds the types of one program.
type universe struct {
	named                                     map[string]*typed.Type
	i64, f64, boolean, char, text, identifier *typed.Type
	structs                                   map[string]*typed.StructDecl
	unmeasured                                []*typed.Type
}

func newUniverse() universe {
	u := universe{named: map[string]*typed.Type{}, structs: map[string]*typed.StructDecl{}}
	add := func(kind typed.Kind, name string, bits uint8) *typed.Type {
		u.named[name] = typed.Leaf(typed.Type{Kind: kind, Name: name, Number: ir.Number{Bits: bits, Signed: name[0] == 'i', Float: name[0] == 'f'}})
		return u.named[name]
	}
	for name, bits := range map[string]uint8{"8": 8, "16": 16, "32": 32, "64": 64} {
		add(typed.Number, "i"+name, bits)
		add(typed.Number, "u"+name, bits)
	}
	add(typed.Number, "f32", 32)
	u.i64, u.f64 = u.named["i64"], add(typed.Number, "f64", 64)
	u.boolean, u.char = add(typed.Bool, "bool", 1), add(typed.Char, "char", 32)
	u.text, u.identifier = add(typed.String, "String", 0), add(typed.Identifier, "Identifier", 0)
	u.named["Size"] = u.i64
	return u
}

// traits stand for type variables; true marks those for numbers only.
var traits = map[string]bool{"Number": true, "Addable": true, "Multiplyable": true, "Math": true, "Comparable": false, "Equatable": false}

// bindings give type variables their types.
type bindings map[string]*typed.Type

func (u *universe) isVariable(name string) bool {
	_, isTrait := traits[name]
	isLetter := 'A' <= name[0] && name[0] <= 'Z' && strings.Trim(name[1:], "0123456789") == ""
	return (isTrait || isLetter) && u.structs[name] == nil
}

// variablesOf lists the type variables that occur in some types.
func (u *universe) variablesOf(types []*syntax.Type) (found []*syntax.Type) {
	for _, t := range types {
		if u.isVariable(t.Name) {
			found = append(found, t)
		}
		found = append(found, u.variablesOf(t.Args)...)
	}
	return found
}

func (c *checker) resolveAll(types []*syntax.Type, bound bindings) (resolved []*typed.Type) {
	for _, t := range types {
		resolved = append(resolved, c.resolve(t, bound))
	}
	return resolved
}

func (c *checker) resolve(e *syntax.Type, bound bindings) *typed.Type {
	args, decl := c.resolveAll(e.Args, bound), c.structs[e.Name]
	expectArgs := func(n int) {
		if len(args) != n {
			c.failf(e.Span, "`%s` takes %s, not %d", e.Name, diag.Count(n, "type argument"), len(args))
		}
	}
	switch {
	case e.Name == syntax.ArrayOf:
		expectArgs(1)
		return c.limited(args[0].ArrayType(), e.Span)
	case decl != nil:
		expectArgs(len(decl.Variables))
		return c.structType(decl, args, e.Span)
	case bound[e.Name] != nil:
		expectArgs(0)
		return bound[e.Name]
	case c.named[e.Name] != nil:
		expectArgs(0)
		return c.named[e.Name]
	case syntax.Omissions[e.Name] != "":
		c.failf(e.Span, "%s", syntax.LeftOut("`"+e.Name+"`", syntax.Omissions[e.Name]))
	case c.isVariable(e.Name):
		c.failf(e.Span, "nothing gives the type variable `%s` a type here", e.Name)
	}
	c.errorf(e.Span, "unknown type `%s`", e.Name).Suggest(e.Name, slices.AppendSeq(slices.Collect(maps.Keys(c.named)), maps.Keys(c.structs)))
	panic(frontend.Abandoned{})
}

func (c *checker) limited(t *typed.Type, span source.Span) *typed.Type {
	if t.Depth > maxTypeDepth {
		c.failf(span, "a type is nested more than %d levels deep", maxTypeDepth)
	}
	return t
}

func (c *checker) structType(decl *typed.StructDecl, args []*typed.Type, span source.Span) *typed.Type {
	if i := slices.IndexFunc(decl.Instances, func(t *typed.Type) bool { return slices.Equal(t.Args, args) }); i >= 0 {
		if c.defining == 0 {
			requireFields(decl.Instances[i])
		}
		return decl.Instances[i]
	}
	t, bound := &typed.Type{Kind: typed.Struct, Name: decl.Name.Text, Decl: decl, Args: args}, bindings{}
	for i, arg := range args {
		bound[decl.Variables[i]], t.Depth = arg, max(t.Depth, arg.Depth+1)
	}
	if len(args) > 0 {
		t.Name = typed.Abridged(t.Name + "<" + spell(args) + ">")
		c.countInstance(span)
	}
	decl.Instances, c.unmeasured = append(decl.Instances, c.limited(t, span)), append(c.unmeasured, t)
	c.defining++
	defer func() { c.defining-- }()
	t.Fields = c.resolveAll(decl.Types, bound)
	return t
}

// requireFields gives up on a struct whose fields had an error.
func requireFields(t *typed.Type) {
	if len(t.Fields) < len(t.Decl.Fields) {
		panic(frontend.Abandoned{})
	}
}

func spell(types []*typed.Type) string {
	names := make([]string, len(types))
	for i, t := range types {
		names[i] = t.Name
	}
	return typed.Abridged(strings.Join(names, " "))
}

// bind matches a type as it was written against an actual one, to find the types of its variables.
func (c *checker) bind(e *syntax.Type, t *typed.Type, bound bindings) {
	switch {
	case c.isVariable(e.Name):
		if bound[e.Name] == nil {
			bound[e.Name] = t
		}
	case e.Name == syntax.ArrayOf && t.Kind == typed.Array && len(e.Args) == 1:
		c.bind(e.Args[0], t.Element, bound)
	case t.Decl != nil && t.Decl == c.structs[e.Name] && len(e.Args) == len(t.Args):
		for i, arg := range e.Args {
			c.bind(arg, t.Args[i], bound)
		}
	}
}
