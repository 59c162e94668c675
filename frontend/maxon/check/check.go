// Package check resolves the names and types of a parsed Maxon program, reports what is wrong with
// it, and makes its typed tree. It emits no code and counts no references.
//
// Everything is resolved on demand. Each function that the user wrote is checked; a generic one is
// checked once with opaque arguments, which holds it to its constraints, and again for each instance
// that calls it. A function of the library is checked only if it is called.
package check

import (
	"sx/frontend/diag"
	"sx/frontend/maxon/syntax"
	"sx/frontend/maxon/typed"
	"sx/frontend/source"
)

// File is a parsed file.
type File struct {
	Source    *source.File
	Namespace string // its folder, with dots
	Library   bool
	Decls     []*syntax.Decl
}

type checker struct {
	diagnostics *diag.List
	files       []*file
	library     map[string][]*entity
	libraryText source.Span // of all its files, which are loaded one after another

	interned  map[typeKey]*typed.Type
	ranged    map[bounds]*typed.Type
	instances []*instance // by Tag

	invalid, void, never, integer, float, boolean, character, text, cstring *typed.Type

	pending, pendingLibrary []*function // whose bodies are to be checked
	deferred                []func()    // checks that must wait until declarations are resolved
	blame                   source.Span // the user's code that needs what is being checked
	depth                   int         // of the expressions and types being checked, through all declarations

	dispatchers   []*dispatcher
	loans         []loan
	possibleLoans []loan    // through function values
	variables     []*entity // globals and static fields
	program       typed.Program
}

// Check checks a program, whose first file is its entry and whose last files are the library.
func Check(diagnostics *diag.List, files []File) *typed.Program {
	c := &checker{
		diagnostics: diagnostics, library: map[string][]*entity{},
		interned: map[typeKey]*typed.Type{}, ranged: map[bounds]*typed.Type{},
	}
	c.declare(files)
	c.inheritUses()
	c.makeBasicTypes()
	c.attachExtensions()
	for _, f := range c.files {
		if !f.Library {
			c.checkEntities(f.entities)
		}
	}
	c.findMain()
	for c.drain(); !diagnostics.HasErrors() && c.extendDispatchers(); {
		c.drain()
	}
	c.settleLoans()
	if !diagnostics.HasErrors() {
		c.orderGlobals()
	}
	return &c.program
}

// drain does the work that has been put off. What the user did not write comes last, and only if all
// is well so far, since there it could only repeat an error less clearly.
func (c *checker) drain() {
	for c.diagnostics.ErrorCount() < 20*diag.MaxShown {
		switch {
		case len(c.deferred) > 0:
			pop(&c.deferred)()
		case len(c.pending) > 0:
			c.checkBody(pop(&c.pending))
		case len(c.pendingLibrary) > 0 && !c.diagnostics.HasErrors():
			c.checkBody(pop(&c.pendingLibrary))
		default:
			return
		}
	}
}

func pop[T any](queue *[]T) T {
	first := (*queue)[0]
	*queue = (*queue)[1:]
	return first
}

func (c *checker) findMain() {
	var main *entity
	for _, f := range c.files {
		for _, e := range f.names["main"] {
			if e.Keyword != "function" {
				continue
			}
			if main != nil {
				c.errorf(e.Name.Span, "a program has exactly one `main`").Note(main.Name.Span, "another is here")
			}
			main = e
		}
	}
	if main == nil {
		c.errorf(c.files[0].Source.Span(0, 0), "the program has no `main` function").Hint("add `function main() returns ExitCode`")
		return
	}
	fn := c.functionOf(main)
	if len(fn.Params) > 0 || fn.Throws != nil || fn.Result != c.integer || main.Type.Path[len(main.Type.Path)-1].Text != "ExitCode" {
		c.errorf(main.Name.Span, "`main` must take nothing, return `ExitCode` and not throw")
	}
	c.program.Main = fn.Func
}
