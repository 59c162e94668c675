package check

import (
	"slices"

	"sx/frontend/maxon/syntax"
	"sx/frontend/maxon/typed"
)

// role is how a variable came to be, which decides whether it can be assigned.
type role uint8

const (
	letRole role = iota
	varRole
	loopRole
	bindingRole // in a pattern
	selfRole
	parameterRole
)

var keywordRoles = map[string]role{"let": letRole, "var": varRole, "for": loopRole}

// local is a variable that has a name.
type local struct {
	*typed.Var // nil if it stands for a global
	role       role
	name       syntax.Ident
	owner      *body
	caught     bool        // it is the error of a try block
	payload    *typed.Node // of a match's binding: the place that assignments also go to
}

func (l *local) isAssignable() bool { return l.role == varRole || l.role == parameterRole }

func (l *local) noteAssigned() { l.Assigned, l.ByReference = true, l.role == parameterRole }

// scope ends the variables that are bound before its result is called.
func (b *body) scope() func() {
	count := len(b.locals)
	return func() { b.locals = b.locals[:count] }
}

// bind brings a variable into scope. `_` binds nothing.
func (b *body) bind(v *typed.Var, name syntax.Ident, role role) *local {
	l := &local{Var: v, role: role, name: name, owner: b}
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
