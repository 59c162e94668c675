package check

import (
	"sx/frontend"
	"sx/frontend/stack/typed"
)

// maxParts bounds a struct, whose parts all travel as values of their own.
const maxParts = 512

// measure lays out the structs made so far. That has to wait, as one may hold an array of itself.
func (c *checker) measure() {
	for _, t := range c.unmeasured {
		frontend.Attempt(func() { c.layOut(t) })
	}
	c.unmeasured = nil
}

func (c *checker) layOut(t *typed.Type) {
	if t.Kind != typed.Struct || t.Size > 0 {
		return
	}
	if t.LayingOut {
		t.Size = 1 // so that it is reported once
		c.failf(t.Decl.Name.Span, "the struct `%s` contains itself", t)
	}
	t.LayingOut = true
	for _, field := range t.Fields {
		if c.layOut(field); t.Leaves+field.Leaves > maxParts {
			t.Size, t.Leaves = 1, 0 // so that those that hold it are not reported too
			c.failf(t.Decl.Name.Span, "the struct `%s` has more than %d fields, counting those of the structs in it", t, maxParts)
		}
		t.Parts, t.Leaves = append(t.Parts, field.Parts...), t.Leaves+field.Leaves
	}
	t.Size, t.Leaves = max(1, typed.Place(t.Parts)), max(1, t.Leaves)
}
