package check

import (
	"cmp"
	"slices"
	"strings"

	"sx/frontend/maxon/syntax"
	"sx/frontend/maxon/typed"
	"sx/frontend/source"
)

type file struct {
	File
	entities []*entity
	names    map[string][]*entity
}

// context is where a declaration is resolved: its file and, for a member, one instance of its type.
type context struct {
	file         *file
	self         *typed.Type
	params       map[string]*typed.Type // the `uses` names
	extension    *syntax.Decl           // that the member is written in, or nil
	forInterface bool                   // the member was written for an interface, and so sees no fields
	// trusted code is the library, or an instance of code that has been checked in the abstract.
	// The rules of visibility and of sharing a `let` do not apply to it.
	trusted bool
}

// entity is a declaration in one context, with what has been resolved of it.
type entity struct {
	*syntax.Decl
	in        *context
	resolving bool

	typ        *typed.Type // that an alias names, or of a variable or field
	function   *function
	initial    *typed.Func // computes a variable's initial value, or a field's default
	global     *typed.Global
	general    *typed.Type                   // the Self for which a compound is checked
	index      int                           // of an instance field
	extensions []*entity                     // of a type or interface
	extended   *entity                       // by an extension, whose typ is set if it names an alias
	bindings   map[*syntax.Param]*typed.Type // of a function's open parameters
}

func (e *entity) isVariable() bool { return e.Keyword == "let" || e.Keyword == "var" }

func (e *entity) isField() bool { return e.isVariable() && e.in.self != nil && !e.Static }

func (e *entity) isFunction() bool { return e.Keyword == "function" }

func (e *entity) isType() bool { return !e.isVariable() && !e.isFunction() }

// visibleFrom applies the marks. In the library, what has no mark is for everyone.
func (e *entity) visibleFrom(from *file) bool {
	home, mark := e.in.file, e.Visibility
	if e.in.extension != nil {
		mark = max(mark, e.in.extension.Visibility)
	}
	switch {
	case home.Library:
		return from.Library || mark != syntax.Module
	case mark == syntax.Module:
		return home.Namespace == "" || strings.HasPrefix(from.Namespace+".", home.Namespace+".")
	}
	return home == from || mark == syntax.Exported
}

func (c *checker) declare(files []File) {
	for _, parsed := range files {
		f := &file{File: parsed, names: map[string][]*entity{}}
		names, in := f.names, &context{file: f, trusted: f.Library}
		if f.Library {
			names = c.library
			c.libraryText.Start = cmp.Or(c.libraryText.Start, f.Source.Base)
			c.libraryText.End = f.Source.Pos(len(f.Source.Text))
		}
		for _, d := range f.Decls {
			e := &entity{Decl: d, in: in}
			if f.entities = append(f.entities, e); d.Keyword != "extension" {
				names[d.Name.Text] = append(names[d.Name.Text], e)
			}
		}
		c.files = append(c.files, f)
	}
}

// attachExtensions gives each extension to what it extends. Those of aliases come last, since
// resolving an alias may gather the members of a type.
func (c *checker) attachExtensions() {
	var late []func()
	for _, f := range c.files {
		for _, e := range f.entities {
			if e.Keyword != "extension" {
				continue
			}
			switch found := c.lookUp(f, e.Name); {
			case found == nil:
				c.reportUnknown(f, e.Name, "type", nil)
			case found[0].Keyword == "typealias":
				late = append(late, func() {
					e.typ = unranged(c.typeNamed(found[0], e.in).typ)
					c.attach(e, c.about(e.typ).decl)
				})
			default:
				c.attach(e, found[0])
			}
		}
	}
	for _, attach := range late {
		attach()
	}
}

func (c *checker) attach(extension, to *entity) {
	if to == nil || !to.isType() {
		c.errorf(extension.Name.Span, "`%s` cannot be extended: it is not a type, enum, union or interface", extension.Name.Text)
		return
	}
	extension.extended, to.extensions = to, append(to.extensions, extension)
}

// lookUp finds a top-level name: in the file, in what other files make visible, or in the library.
func (c *checker) lookUp(from *file, name syntax.Ident) []*entity {
	found := from.names[name.Text]
	if found == nil && !from.Library {
		found = c.offered(from, name, func(*file) bool { return true })
	}
	if found == nil {
		found = visible(c.library[name.Text], from)
	}
	return found
}

func (c *checker) lookUpIn(namespace string, from *file, name syntax.Ident) []*entity {
	return c.offered(from, name, func(f *file) bool { return f.Namespace == namespace })
}

func (c *checker) offered(from *file, name syntax.Ident, among func(*file) bool) (found []*entity) {
	for _, f := range c.files {
		offer := visible(f.names[name.Text], from)
		if offer == nil || !among(f) {
			continue
		}
		if found != nil {
			c.errorf(name.Span, "`%s` is ambiguous: two files offer it", name.Text).
				Note(found[0].Name.Span, "one is here").Note(offer[0].Name.Span, "the other is here").
				Hint("qualify it with its namespace, which is its folder with dots")
			break
		}
		found = offer
	}
	return found
}

func visible(entities []*entity, from *file) []*entity {
	return filter(entities, func(e *entity) bool { return e.visibleFrom(from) })
}

func filter[T any](items []T, keep func(T) bool) (kept []T) {
	for _, item := range items {
		if keep(item) {
			kept = append(kept, item)
		}
	}
	return kept
}

func (c *checker) isNamespace(name string) bool {
	return slices.ContainsFunc(c.files, func(f *file) bool { return strings.HasPrefix(f.Namespace+".", name+".") })
}

// maxDepth bounds the recursion through declarations that are resolved on demand.
const maxDepth = 10000

// descend counts a level of an expression or a type. If it returns true, the caller must call ascend.
func (c *checker) descend(at source.Span) bool {
	if c.depth == maxDepth {
		c.errorf(at, "declarations need each other too deeply here: the limit is %d levels", maxDepth).
			Hint("declare each one before those that use it")
		return false
	}
	c.depth++
	return true
}

func (c *checker) ascend() { c.depth-- }

// enter guards the resolving of e against a cycle. If it returns true, the caller must clear e.resolving.
func (c *checker) enter(e *entity) bool {
	if e.resolving {
		c.errorf(e.Name.Span, "`%s` is defined in terms of itself, in a cycle", e.Name.Text)
		return false
	}
	e.resolving = true
	return true
}
