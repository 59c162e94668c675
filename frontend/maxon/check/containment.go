package check

import (
	"strings"

	"sx/frontend/maxon/syntax"
	"sx/frontend/maxon/typed"
)

// checkContainment reports a type that can hold itself, which counting could never free. What an
// interface value or a closure holds is not part of its type, and is not followed.
func (c *checker) checkContainment(t *typed.Type, at syntax.Ident) {
	seen := map[*typed.Type]bool{}
	var path []*typed.Type
	var reaches func(*typed.Type) bool
	reaches = func(holder *typed.Type) bool {
		path = append(path, holder)
		for _, part := range c.parts(holder) {
			if c.about(part).decl == c.about(t).decl && (alike(part, t) || c.about(part).abstract && len(path) > maxTypeDepth/2) {
				return true
			}
			if !seen[part] {
				if seen[part] = true; reaches(part) {
					return true
				}
			}
		}
		path = path[:len(path)-1]
		return false
	}
	if reaches(t) {
		var names []string
		for _, step := range append(path[:min(len(path), 8)], t) {
			names = append(names, step.String())
		}
		c.errorf(at.Span, "`%s` can contain itself, in a cycle: %s", t.Name, strings.Join(names, " → ")).
			Hint("keep the parts in an array, and refer to them by index")
	}
}

// parts returns the types that a value of t can hold directly.
func (c *checker) parts(t *typed.Type) (parts []*typed.Type) {
	switch {
	case t.Kind == typed.Tuple || t.Kind == typed.Struct && c.fromLibrary(t):
		return t.Args
	case t.Kind == typed.Struct:
		return c.fieldTypes(t)
	case t.Kind == typed.Union:
		for _, option := range c.cases(t) {
			parts = append(parts, option.Payload...)
		}
	}
	return parts
}
