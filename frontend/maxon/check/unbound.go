package check

import (
	"slices"

	"sx/frontend/maxon/syntax"
	"sx/frontend/maxon/typed"
)

// An interface with `uses` names may be written as a type without `with`. It then means the binding
// that its surroundings or the whole program imply. Failing that, a parameter is left open, and its
// function is checked and compiled for each binding that a call brings.

// impliedBinding returns the one instance that the bare name of a generic can mean, or nil.
func (c *checker) impliedBinding(in *context, generic *entity) *typed.Type {
	if generic.Keyword != "interface" {
		return nil
	}
	if in.self != nil {
		if own := c.conformance(in.self, generic); own != nil {
			return own
		}
	}
	if generic.in.file.Library {
		return nil
	}
	var sole *typed.Type
	for _, f := range c.files {
		for _, e := range f.entities {
			if f.Library || e.Implements == nil || e.Keyword == "interface" {
				continue
			}
			switch bound := c.conformance(c.generalSelf(e), generic); {
			case bound == nil:
			case c.about(bound).abstract || sole != nil && !alike(sole, bound):
				return nil
			case sole == nil:
				sole = bound
			}
		}
	}
	return sole
}

// parameterType resolves the type of a parameter of e, which may be open if e has a body.
func (c *checker) parameterType(e *entity, param *syntax.Param) *typed.Type {
	if bound := e.bindings[param]; bound != nil {
		return bound
	}
	if param.Type.Kind == syntax.NamedType && e.Body != nil && param.Default == nil && !e.in.file.Library {
		m := c.typePath(e.in, param.Type.Path)
		if m.typ == nil && m.generic.Keyword == "interface" && c.impliedBinding(e.in, m.generic) == nil {
			t := c.instantiate(m.generic, c.associatedTypes(m.generic, nil), 0, param.Type.Span)
			c.about(t).open = true
			return t
		}
	}
	return c.rangedTypeOf(e.in, param.Type)
}

func (c *checker) isOpen(fn *function) bool {
	return slices.ContainsFunc(fn.Params, func(param *typed.Var) bool { return c.about(param.Type).open })
}

// bindOpen returns the version of fn whose open parameters suit the arguments of the call n.
// It returns nil after an error.
func (b *body) bindOpen(fn *function, args []*typed.Node, n *syntax.Node) *function {
	e := &entity{Decl: fn.decl, in: fn.in, bindings: map[*syntax.Param]*typed.Type{}}
	abstract := false
	order, _ := arrange(fn, n)
	for i, position := range order {
		if open := fn.params()[position].Type; b.about(open).open {
			bound := b.conformance(args[i].Type, b.about(open).decl)
			if bound == nil {
				b.errorf(n.List[i].X.Span, "`%s` does not implement `%s`", args[i].Type, open.Name)
				return nil
			}
			e.bindings[fn.decl.Params[position]], abstract = bound, abstract || b.about(bound).abstract
		}
	}
	version := b.functionOf(e)
	for _, known := range fn.versions {
		if slices.Equal(known.paramTypes(), version.paramTypes()) {
			return known
		}
	}
	version.needed = abstract // only a generic body that is checked by itself calls it, and that makes no code
	fn.versions = append(fn.versions, version)
	return version
}
