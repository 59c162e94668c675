package random

import (
	"fmt"
	"slices"
	"strconv"
)

type variable struct {
	name     string
	typ      *typ
	readOnly bool // though not what it refers to
}

func (g *generator) bind(v variable) string {
	g.locals = append(g.locals, v)
	return v.name
}

// pinReferences keeps the references in scope pointing where they do, until the block ends.
func (g *generator) pinReferences() {
	g.locals = slices.Clone(g.locals)
	for i, v := range g.locals {
		g.locals[i].readOnly = v.readOnly || v.typ.refers()
	}
}

// access is what will be done to a place.
type access uint8

const (
	reading access = iota
	writing
	addressing
)

// variableWhere picks a variable that suits, mostly a local, and mostly a recent one.
func (g *generator) variableWhere(suits func(variable) bool) (v variable, found bool) {
	scopes := [][]variable{g.locals, g.globals}
	if g.oneIn(6) {
		slices.Reverse(scopes)
	}
	for _, scope := range scopes {
		candidates := slices.DeleteFunc(slices.Clone(scope), func(v variable) bool { return !suits(v) })
		if n := len(candidates); n > 0 {
			return candidates[max(g.IntN(n), g.IntN(n))], true
		}
	}
	return variable{}, false
}

func (g *generator) variableOfKind(k kind) (variable, bool) {
	return g.variableWhere(func(v variable) bool { return v.typ.kind == k })
}

// typeOfKind picks one of the program's types, or nil.
func (g *generator) typeOfKind(k kind) *typ {
	candidates := slices.DeleteFunc(slices.Clone(g.values), func(t *typ) bool { return t.kind != k })
	if len(candidates) == 0 {
		return nil
	}
	return pick(g, candidates...)
}

// place returns a variable or a part of one. There is a global of each of the program's types; for
// any other type the result may be empty.
func (g *generator) place(t *typ, a access, depth int) string {
	v, found := g.variableWhere(func(v variable) bool {
		return v.typ.contains(t) && (a == reading || v.typ.refers() || !v.readOnly) && (a != addressing || !v.typ.holdsLanesOf(t))
	})
	if !found {
		return ""
	}
	x := v.name
	for at := v.typ; !at.is(t); {
		switch at.kind {
		case record, tuple:
			f := pick(g, slices.DeleteFunc(slices.Clone(at.fields), func(f field) bool { return !f.typ.contains(t) })...)
			x, at = x+"."+f.name, f.typ
		case pointer:
			if at = at.elem; at.kind != record || at.is(t) || g.oneIn(2) {
				x += ".*"
			}
		default:
			x, at = x+"["+g.index(x, at, depth)+"]", at.elem
		}
	}
	return x
}

// holdsLanesOf reports whether a place of type part inside t could be a lane, which has no address.
func (t *typ) holdsLanesOf(part *typ) bool {
	if t.kind == vector {
		return t.elem.is(part)
	}
	return t.elem != nil && t.elem.holdsLanesOf(part) ||
		slices.ContainsFunc(t.fields, func(f field) bool { return f.typ != nil && f.typ.holdsLanesOf(part) })
}

// index returns an index that is in the range of x.
func (g *generator) index(x string, t *typ, depth int) string {
	switch {
	case t.kind == slice && depth <= 0:
		return pick(g, "0", x+".len - 1", x+".len / 2")
	case t.kind == slice:
		return fmt.Sprintf("cast(u32) %s %% %s.len", g.expression(g.integer(), depth-1), x)
	case depth <= 0 || g.oneIn(3):
		return strconv.Itoa(g.IntN(t.length))
	}
	return g.below(t.length, depth-1)
}

// below returns an s64 from 0 up to but not including n.
func (g *generator) below(n, depth int) string {
	x := g.expression(g.integer(), depth)
	switch g.choose(2, 2, 1) {
	case 0:
		return fmt.Sprintf("(cast(s64) %s & %d)", x, g.between(n/2, n-1))
	case 1:
		return fmt.Sprintf("cast(s64) (cast(%s) %s %% %d)", pick(g, "u8", "u16", "u32", "u64"), x, n)
	}
	return fmt.Sprintf("min(max(cast(s64) %s, 0), %d)", x, n-1)
}

// reference returns a pointer or a slice of type t, to something in scope.
func (g *generator) reference(t *typ, depth int) string {
	if v, found := g.variableWhere(func(v variable) bool { return v.typ.is(t) }); found && g.oneIn(2) {
		if t.kind == slice && g.oneIn(2) {
			return g.subslice(v.name, t, depth)
		}
		return v.name
	}
	if t.kind == pointer {
		return "@" + g.place(t.elem, addressing, depth)
	}
	arrays := slices.DeleteFunc(slices.Clone(g.values), func(a *typ) bool { return a.kind != array || !a.elem.is(t.elem) })
	whole := pick(g, arrays...)
	x := g.place(whole, addressing, 0)
	if g.oneIn(3) {
		return x
	}
	return g.subslice(x, whole, depth)
}

func (g *generator) subslice(x string, t *typ, depth int) string {
	if g.oneIn(2) {
		return fmt.Sprintf("%s[%s..]", x, g.index(x, t, depth))
	}
	return fmt.Sprintf("%s[..%s + 1]", x, g.index(x, t, depth))
}

// referenceType picks a type for which reference always finds something.
func (g *generator) referenceType() *typ {
	if g.oneIn(3) {
		return sliceOf(g.typeOfKind(array).elem)
	}
	return pointerTo(g.common())
}
