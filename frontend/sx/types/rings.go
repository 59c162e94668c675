package types

// No type holds itself by value, so every walk over a type's parts ends, even while checking goes on
// after an error. A ring is closed by the last of its types to be defined, and is cut there.

// withoutRing is part, or Invalid after a complaint if t, which is being defined, cannot hold it.
func (t *Type) withoutRing(part *Type) *Type {
	if part == nil || part.sealed {
		return part
	}
	t.table.searches++
	s := search{goal: t, number: t.table.searches, path: []*Type{t}}
	if !s.reaches(part) {
		return part
	}
	t.table.definer.ContainsItself(s.path)
	return Invalid
}

// A search looks for goal among what a type holds. It defines nothing.
type search struct {
	goal   *Type
	number int32
	path   []*Type
}

func (s *search) reaches(t *Type) bool {
	if t == s.goal {
		return true
	}
	if t.sealed || t.stage == declared || t.searched == s.number {
		return false
	}
	t.searched, s.path = s.number, append(s.path, t)
	sealed := true
	for part := range t.held {
		if s.reaches(part) {
			return true
		}
		sealed = sealed && part.sealed
	}
	t.sealed, s.path = sealed, s.path[:len(s.path)-1]
	return false
}

// held yields the types whose values lie inside one of t.
func (t *Type) held(yield func(*Type) bool) {
	if t.Kind == KindArray || t.Kind == KindOptional {
		yield(t.Elem)
		return
	}
	for _, f := range t.fields {
		if f.Type != nil && !yield(f.Type) {
			return
		}
	}
	if t.frame != nil {
		yield(t.frame)
	}
}
