package check

import (
	"slices"

	"sx/frontend/maxon/syntax"
	"sx/frontend/maxon/typed"
)

// methods returns the static or the instance functions of t that have a name, with its own first.
func (c *checker) methods(t *typed.Type, name string, static bool) (found []*function) {
	for _, e := range c.gather(t).members[name] {
		if e.isFunction() && e.Static == static {
			found = append(found, c.functionOf(e))
		}
	}
	if found == nil && !static {
		if fn := c.derived(t, name); fn != nil {
			found = append(found, fn)
		}
	}
	return found
}

// method returns the function of t that takes these types, or nil.
func (c *checker) method(t *typed.Type, name string, static bool, params ...*typed.Type) *function {
	return taking(c.methods(t, name, static), params)
}

// implementation returns the function of t that answers for one of an interface, or nil.
func (c *checker) implementation(t *typed.Type, required *function) *function {
	return taking(filter(c.methods(t, required.Name, !required.hasSelf), func(fn *function) bool {
		return sameSignature(fn, required) && fn.isInternal() == required.isInternal()
	}), required.paramTypes())
}

// taking returns the first function with these parameters, or failing that with ones that are alike; or nil.
func taking(functions []*function, params []*typed.Type) (found *function) {
	for _, fn := range functions {
		if slices.Equal(fn.paramTypes(), params) {
			return fn
		}
		if found == nil && allAlike(fn.paramTypes(), params) {
			found = fn
		}
	}
	return found
}

// callable returns the methods that this file may call. A type's own method wins over an
// extension's even where it cannot be seen, and one extension's over a later one's.
func (b *body) callable(t *typed.Type, name string, static bool) (found []*function) {
	all := b.methods(t, name, static)
	if b.in.file.Library && slices.ContainsFunc(all, (*function).isInternal) {
		all = filter(all, func(fn *function) bool { return fn.in.file.Library })
	}
	for i, fn := range all {
		hides := func(earlier *function) bool {
			return earlier.in != fn.in && sameSignature(earlier, fn) && (b.canCall(earlier) || earlier.in.extension == nil && !earlier.isInternal())
		}
		if b.canCall(fn) && !slices.ContainsFunc(all[:i], hides) {
			found = append(found, fn)
		}
	}
	return found
}

func (b *body) canCall(fn *function) bool {
	return fn.entity == nil || fn.entity.visibleFrom(b.in.file) || !fn.in.file.Library && (b.in.trusted || b.isRequired(fn.entity))
}

// isRequired reports whether e is a method that an interface of its type lists.
func (c *checker) isRequired(e *entity) bool {
	return e.in.self != nil && slices.ContainsFunc(c.gather(e.in.self).conformances, func(iface *typed.Type) bool {
		return slices.ContainsFunc(c.about(iface).decl.Members, func(d *syntax.Decl) bool { return d.Name.Text == e.Name.Text })
	})
}
