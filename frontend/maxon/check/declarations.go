package check

import (
	"slices"

	"sx/frontend/maxon/syntax"
	"sx/frontend/maxon/typed"
)

// checkEntities checks the declarations of a file, or the members of one type or extension.
func (c *checker) checkEntities(entities []*entity) {
	earlier := map[string][]*entity{}
	for _, e := range entities {
		c.blame = e.Name.Span
		switch e.Keyword {
		case "function":
			c.checkFunction(c.functionOf(e))
		case "typealias":
			c.typeNamed(e, e.in)
		case "let", "var":
			c.variableType(e)
			c.initialValue(e)
		case "extension":
			if e.extended != nil {
				c.checkCompound(e)
			}
			continue
		default:
			c.checkCompound(e)
		}
		if i := slices.IndexFunc(earlier[e.Name.Text], func(other *entity) bool { return c.clash(other, e) }); i >= 0 {
			c.errorf(e.Name.Span, "`%s` is declared twice", e.Name.Text).Note(earlier[e.Name.Text][i].Name.Span, "the first is here")
		}
		earlier[e.Name.Text] = append(earlier[e.Name.Text], e)
	}
}

// clash reports whether two declarations cannot share their name.
func (c *checker) clash(a, b *entity) bool {
	if a.isFunction() && b.isFunction() {
		return a.Static == b.Static && slices.Equal(a.function.rangedParams, b.function.rangedParams) && sameSignature(a.function, b.function)
	}
	return a.in.self == nil || a.isFunction() == b.isFunction()
}

// generalSelf returns the most general Self of a type, an interface or an extension. It is known
// before its constraints are resolved, since they may ask for it.
func (c *checker) generalSelf(written *entity) *typed.Type {
	if written.general != nil {
		return written.general
	}
	decl := written
	if written.Keyword == "extension" {
		decl = written.extended
	}
	if decl == nil {
		return c.invalid
	}
	subject := written.typ
	if subject == nil {
		subject = c.instantiate(decl, c.opaqueArguments(decl, nil), 0, written.Name.Span)
	}
	if written.general = subject; decl.Keyword == "interface" {
		written.general = c.opaque("Self")
	}
	if written.typ == nil && subject != c.invalid {
		c.grantConstraints(c.about(subject).in.params, decl, written)
	}
	if decl.Keyword == "interface" {
		c.conform(written.general, subject)
	}
	return written.general
}

// checkCompound checks a type, an interface or an extension, for the most general Self.
func (c *checker) checkCompound(written *entity) {
	self := c.generalSelf(written)
	members := filter(c.gather(self).ordered, func(e *entity) bool { return slices.Contains(written.Members, e.Decl) })
	for _, e := range members {
		if e.isVariable() && (written.Keyword == "interface" || e.isField() && written.Keyword != "type") {
			c.errorf(e.Name.Span, "only a `type` can have fields")
			return
		}
	}
	c.checkEntities(members)
	if written.Keyword == "interface" {
		c.checkInheritance(self, written)
		return
	}
	if self.Kind == typed.Enum || self.Kind == typed.Union {
		for ordinal, option := range c.cases(self) {
			if option.Payload != nil && written.Keyword != "extension" {
				c.checkFunction(c.caseMaker(self, ordinal))
			}
		}
	}
	if written.Keyword != "extension" {
		c.checkContainment(self, written.Name)
	}
	if written.Implements != nil && self.Kind != typed.Opaque {
		for _, iface := range c.about(self).conformances {
			c.checkConformance(self, iface, written.Name)
		}
	}
}

func (c *checker) checkInheritance(self *typed.Type, e *entity) {
	for _, iface := range c.about(self).conformances {
		decl := c.about(iface).decl
		for _, parent := range c.interfacesOf(c.contextFor(decl, decl, self, iface.Args), decl.Implements) {
			if c.about(parent).decl == e {
				c.errorf(e.Name.Span, "`%s` extends itself", e.Name.Text)
			}
		}
	}
}

func (c *checker) opaque(name string) *typed.Type {
	return c.newType(typed.Type{Kind: typed.Opaque, Name: name})
}

// grantConstraints makes the opaque types for the `uses` names of decl conform to what it and written demand.
func (c *checker) grantConstraints(params map[string]*typed.Type, decl, written *entity) {
	for _, e := range slices.Compact([]*entity{decl, written}) {
		for _, constraint := range e.Where {
			if arg, iface := c.constraint(&context{file: e.in.file, params: params}, constraint); iface != nil {
				c.conform(arg, c.instantiate(iface, c.opaqueArguments(iface, params), 0, constraint.Interface.Span))
			}
		}
	}
}

// opaqueArguments stands in for what a generic's `uses` names are bound to, but for those in params.
func (c *checker) opaqueArguments(generic *entity, params map[string]*typed.Type) (args []*typed.Type) {
	for _, name := range generic.Uses {
		arg := params[name.Text]
		if arg == nil {
			arg = c.opaque(name.Text)
		}
		args = append(args, arg)
	}
	return args
}

// checkConformance reports, at a type's name, each function of iface that it lacks.
func (c *checker) checkConformance(t, iface *typed.Type, at syntax.Ident) {
	decl := c.about(iface).decl
	in := c.contextFor(decl, decl, t, iface.Args)
	for _, d := range decl.Members {
		if d.Keyword != "function" {
			continue
		}
		required := c.functionOf(&entity{Decl: d, in: in})
		actual := c.implementation(t, required)
		if actual != nil && actual.generate != nil && actual.Name == "equals" {
			actual = nil // `==` needs no method, but Equatable does
		}
		if slices.Contains(required.paramTypes(), c.invalid) || required.Result == c.invalid || required.Throws == c.invalid ||
			actual != nil && c.fulfils(actual, required) {
			continue
		}
		report := c.errorf(at.Span, "`%s` does not implement `%s`: it needs `%s`", t.Name, iface.Name, required)
		if near := c.methods(t, d.Name.Text, d.Static); near != nil && near[0].decl != nil {
			report.Note(near[0].decl.Name.Span, "this one differs")
		}
	}
}

func (c *checker) fulfils(actual, required *function) bool {
	switch {
	case !alike(actual.Result, required.Result) && actual.Result != c.invalid:
		return false
	case actual.Throws == required.Throws:
		return true
	case actual.Throws == nil:
		return required.Name == "createIterator" && required.in.file.Library
	}
	return required.Throws != nil && c.canCarry(required.Throws, actual.Throws)
}
