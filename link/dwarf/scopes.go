package dwarf

import "sx/link/object"

// scope is a function or a part of one, with all that lies in it.
type scope struct {
	object.Scope
	spans    []span // rising, and apart
	locals   []*object.Local
	children []*scope // those that have code
}

// span is the code between two offsets in a function.
type span struct{ start, end uint32 }

// scopeTree returns the scope of a whole function of size bytes.
func scopeTree(source *object.Source, size uint32) *scope {
	scopes := make([]scope, 1+len(source.Scopes))
	for i, s := range source.Scopes {
		scopes[1+i].Scope = s
	}
	for i, local := range source.Locals {
		scopes[local.Scope].locals = append(scopes[local.Scope].locals, &source.Locals[i])
	}

	// Going from one scope to the next leaves and enters only those below their common ancestor.
	// A parent has the lower number, so the higher of the two is always one of them.
	var current object.ScopeID
	moveTo := func(next object.ScopeID, offset uint32) {
		for from, to := current, next; from != to; {
			if from > to {
				left := &scopes[from]
				left.spans[len(left.spans)-1].end, from = offset, left.Parent
			} else {
				entered := &scopes[to]
				entered.spans, to = append(entered.spans, span{start: offset}), entered.Parent
			}
		}
		current = next
	}
	for _, line := range source.Lines {
		moveTo(line.Scope, line.Offset)
	}
	moveTo(0, size)

	for i := range scopes[1:] {
		if s := &scopes[1+i]; len(s.spans) > 0 {
			scopes[s.Parent].children = append(scopes[s.Parent].children, s)
		}
	}
	return &scopes[0]
}
