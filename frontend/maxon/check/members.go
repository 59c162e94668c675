package check

import (
	"slices"

	"sx/frontend/maxon/syntax"
	"sx/frontend/maxon/typed"
)

// maxConformances stops an interface that extends ever larger instances of itself.
const maxConformances = 1000

// gather returns what is known of t, with its members and conformances: its own, then those that
// extensions add. While it works it returns what it has so far, so `implements` can name an inner alias.
func (c *checker) gather(t *typed.Type) *instance {
	t = unranged(t)
	about := c.about(t)
	if about.gathered {
		return about
	}
	about.gathered = true
	if t.Kind == typed.Interface {
		c.conform(t, t)
	} else if about.decl != nil {
		c.addMembers(t, about.decl, about.in)
		c.extend(t, t)
	}
	if t.Kind == typed.Enum {
		c.conform(t, c.libraryType("__Enum", c.rawType(t)))
	} else if t.Kind == typed.Union {
		c.conform(t, c.libraryType("__Cases"))
	}
	// An interface's extensions can add conformances, whose own extensions then apply.
	for i := 0; i < len(about.conformances); i++ {
		c.extend(t, about.conformances[i])
	}
	return about
}

// extend gives t the extensions of subject, which is t or an interface that it conforms to.
func (c *checker) extend(t, subject *typed.Type) {
	decl := c.about(subject).decl
	for _, extension := range decl.extensions {
		if extension.typ != nil && !alike(extension.typ, subject) {
			continue
		}
		in := c.contextFor(extension, decl, t, subject.Args)
		if arg, _ := c.unmet(in, extension.Where); arg == nil {
			c.addMembers(t, extension, in)
		}
	}
}

// addMembers gives t the members and conformances that written declares.
func (c *checker) addMembers(t *typed.Type, written *entity, in *context) {
	about := c.about(t)
	for _, d := range written.Members {
		e := &entity{Decl: d, in: in, index: len(about.fields)}
		if e.isField() {
			about.fields = append(about.fields, e)
		}
		about.members[d.Name.Text] = append(about.members[d.Name.Text], e)
		about.ordered = append(about.ordered, e)
	}
	for _, iface := range c.interfacesOf(in, written.Implements) {
		c.conform(t, iface)
	}
}

// conform records that t conforms to iface and to all that it extends. A type that is known only by
// its interfaces takes their signatures for members, and any other only their aliases.
func (c *checker) conform(t, iface *typed.Type) {
	about, decl := c.about(t), c.about(iface).decl
	if decl == nil || slices.Contains(about.conformances, iface) {
		return
	}
	if len(about.conformances) == maxConformances {
		c.errorf(decl.Name.Span, "`%s` is one interface too many for `%s`: the limit is %d", iface, t, maxConformances)
		return
	}
	about.conformances = append(about.conformances, iface)
	in := c.contextFor(decl, decl, t, iface.Args)
	if t.Kind == typed.Opaque && c.isLibrary(iface, "Iterable") && iface.Args[1].Kind == typed.Opaque {
		c.conform(iface.Args[1], c.libraryType("Iterator", iface.Args[0]))
	}
	if t.Kind == typed.Interface || t.Kind == typed.Opaque {
		c.addMembers(t, decl, in)
		return
	}
	for _, d := range decl.Members {
		if d.Keyword == "typealias" {
			about.members[d.Name.Text] = append(about.members[d.Name.Text], &entity{Decl: d, in: in})
		}
	}
	for _, parent := range c.interfacesOf(in, decl.Implements) {
		c.conform(t, parent)
	}
}

// interfacesOf resolves an `implements` or `extends` list, where `with` takes as many of the entries
// as its interface has `uses` names.
func (c *checker) interfacesOf(in *context, list []*syntax.Type) (interfaces []*typed.Type) {
	for len(list) > 0 {
		written := pop(&list)
		if len(written.Path) == 0 {
			c.errorf(written.Span, "expected an interface, found a tuple")
			continue
		}
		m := c.typePath(in, written.Path)
		t, args := m.typ, slices.Clip(written.Args)
		switch {
		case args != nil:
			if m.generic != nil && len(args[0].Args) != len(m.generic.Uses) {
				for len(args) < len(m.generic.Uses) && len(list) > 0 {
					args = append(args, pop(&list))
				}
			}
			t = c.appliedType(in, written, args)
		case t == nil:
			t = c.inheritedArguments(in, m, written)
		}
		if t.Kind == typed.Interface {
			interfaces = append(interfaces, t)
		} else {
			c.errorf(written.Span, "`%s` is not an interface", t)
		}
	}
	return interfaces
}

// inheritedArguments binds an interface that has no `with` to the `uses` names that are spelled like its own.
func (c *checker) inheritedArguments(in *context, m meaning, written *syntax.Type) *typed.Type {
	var args []*typed.Type
	for _, name := range m.generic.Uses {
		if in.params[name.Text] == nil {
			c.errorf(written.Span, "`%s` needs a type for `%s`", m.generic.Name.Text, name.Text).Hint("write `%s with …`", m.generic.Name.Text)
			return c.invalid
		}
		args = append(args, in.params[name.Text])
	}
	return c.instantiate(m.generic, args, 0, written.Span)
}

// conformance returns the instance of an interface that t conforms to, or nil.
func (c *checker) conformance(t *typed.Type, iface *entity) *typed.Type {
	for _, candidate := range c.gather(t).conformances {
		if c.about(candidate).decl == iface {
			return candidate
		}
	}
	return nil
}

func (c *checker) conforms(t, iface *typed.Type) bool {
	return slices.ContainsFunc(c.gather(t).conformances, func(candidate *typed.Type) bool { return alike(candidate, iface) })
}

// is reports whether t conforms to an interface that the language knows by name, which a program
// may have declared for itself.
func (c *checker) is(t *typed.Type, iface string) bool {
	return slices.ContainsFunc(c.gather(t).conformances, func(candidate *typed.Type) bool { return candidate.Name == iface })
}

// constraint resolves the two sides of `T is Interface`. The interface is nil after an error.
func (c *checker) constraint(in *context, constraint syntax.Constraint) (*typed.Type, *entity) {
	arg, found := in.params[constraint.Param.Text], c.lookUp(in.file, constraint.Interface)
	switch {
	case arg == nil:
		c.errorf(constraint.Param.Span, "`%s` is not one of the `uses` names here", constraint.Param.Text)
	case found == nil:
		c.reportUnknown(in.file, constraint.Interface, "interface", nil)
	case found[0].Keyword != "interface":
		c.errorf(constraint.Interface.Span, "`%s` is not an interface", constraint.Interface.Text)
	default:
		return arg, found[0]
	}
	return arg, nil
}

// unmet returns the first argument that does not satisfy a `where` clause, and the interface that it lacks.
func (c *checker) unmet(in *context, where []syntax.Constraint) (*typed.Type, *entity) {
	for _, constraint := range where {
		if arg, iface := c.constraint(in, constraint); iface != nil && c.conformance(arg, iface) == nil {
			return arg, iface
		}
	}
	return nil, nil
}

// variableOf returns the static or the instance field of t that has a name, or nil.
func (c *checker) variableOf(t *typed.Type, name string, static bool) *entity {
	for _, e := range c.gather(t).members[name] {
		if e.isVariable() && e.Static == static {
			return e
		}
	}
	return nil
}
