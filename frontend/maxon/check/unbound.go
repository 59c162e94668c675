package check

import (
	"slices"
	"strings"

	"sx/frontend/maxon/syntax"
	"sx/frontend/maxon/typed"
)

// An interface with `uses` names may be written as a type without `with`. It then means the binding
// that its surroundings or the whole program imply. Failing that, a parameter is left open, and its
// function is checked and compiled for each binding that a call brings.

// inheritUses gives an interface with no `uses` names those of the interfaces that it extends
// without binding them.
func (c *checker) inheritUses() {
	done := map[*entity]bool{}
	var inherit func(*entity) []syntax.Ident
	inherit = func(e *entity) []syntax.Ident {
		if e.Keyword != "interface" {
			return nil
		}
		if done[e] || len(e.Uses) > 0 || e.in.file.Library {
			return e.Uses
		}
		done[e] = true
		for _, parent := range e.Implements {
			if parent.Kind != syntax.NamedType {
				break // what follows a `with` may be more of its arguments
			}
			for _, found := range c.lookUp(e.in.file, parent.Path[0]) {
				for _, name := range inherit(found) {
					if !slices.ContainsFunc(e.Uses, func(own syntax.Ident) bool { return own.Text == name.Text }) {
						e.Uses = append(e.Uses, name)
					}
				}
			}
		}
		return e.Uses
	}
	for _, f := range c.files {
		for _, e := range f.entities {
			inherit(e)
		}
	}
}

// associatedType returns what t binds a `uses` name of one of its interfaces to, or nil.
func (c *checker) associatedType(t *typed.Type, name string) *typed.Type {
	for _, iface := range c.gather(t).conformances {
		if bound := c.about(iface).in.params[name]; bound != nil && !strings.HasPrefix(iface.Name, "__") {
			return bound
		}
	}
	return nil
}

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
	return c.soleBinding(generic)
}

// soleBinding returns the instance of a program's own interface if it implements no other, or nil.
func (c *checker) soleBinding(generic *entity) *typed.Type {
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

// parameterType resolves the type of a parameter of e, which may be open unless an interface fixes it.
func (c *checker) parameterType(e *entity, param *syntax.Param) *typed.Type {
	if bound := e.bindings[param]; bound != nil {
		return bound
	}
	if param.Type.Kind == syntax.NamedType && param.Default == nil && !e.in.file.Library {
		m := c.typePath(e.in, param.Type.Path)
		if m.generic != nil && m.generic.Keyword == "interface" && c.soleBinding(m.generic) == nil && !c.isRequired(e) {
			t := c.instantiate(m.generic, c.opaqueArguments(m.generic, nil), 0, param.Type.Span)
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
