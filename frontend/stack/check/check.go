// Package check runs each body of a stack program on a stack of typed cells, records the steps that
// this takes, and reports all that is wrong beyond syntax. Computing a constant is left to an Evaluator.
package check

import (
	"maps"
	"slices"

	"sx/frontend"
	"sx/frontend/diag"
	"sx/frontend/source"
	"sx/frontend/stack/syntax"
	"sx/frontend/stack/typed"
)

const maxInstances = 10_000 // of generic functions and structs

// An Evaluator computes a constant cell now, and gives its bits if it is a scalar.
type Evaluator func(*typed.Cell) (bits int64, err error)

type checker struct {
	universe
	diagnostics *diag.List
	evaluator   Evaluator
	functions   map[string]*function
	defined     map[string]source.Span // the functions and structs
	top         scope
	unreached   map[string]bool // top-level constants that an earlier error kept from being defined
	constants   []*typed.Constant

	queue     []*use // of the bodies to check
	current   *use
	defining  int // structs whose fields are being resolved
	generated int // instances of generic functions and structs
}

type function struct {
	declared  *syntax.Item // the word `fn`
	signature *syntax.Item
	block     *syntax.Item
	generic   bool
	instances []*typed.Instance
}

// use is an instance, and what checking its body needs.
type use struct {
	*typed.Instance
	function *function // nil for the top level
	bound    bindings  // the body may name these too
	caller   *use      // the first, if the function is generic
	calledAt source.Span
}

// scope holds the constants of a block.
type scope map[string]definition

type definition struct {
	span     source.Span
	value    *typed.Cell
	constant *typed.Constant // nil if the value is a literal
}

// Program checks the items of a file; the result is of use only if it reports no error. It gives up
// on a body at its first error, after which its stack is anyone's guess.
func Program(file *source.File, items []*syntax.Item, diagnostics *diag.List, evaluate Evaluator) *typed.Program {
	main := &typed.Instance{Name: "main", Pos: file.Span(0, 0).Start}
	c := &checker{
		universe: newUniverse(), diagnostics: diagnostics, evaluator: evaluate,
		functions: map[string]*function{}, defined: map[string]source.Span{}, top: scope{}, unreached: map[string]bool{},
	}
	var code []*syntax.Item
	var definitions []func()
	for _, it := range items {
		switch {
		case it.Is("fn") || it.Is("struct"):
			frontend.Attempt(func() { definitions = append(definitions, c.define(it)) })
			continue
		case it.Is("const"):
			c.unreached[it.Items[0].Text] = true
		}
		code = append(code, it)
	}
	for _, complete := range definitions {
		c.attempt(complete)
	}

	if frontend.Attempt(func() { c.checkTop(main, code) }) {
		c.unreached = nil
	}
	for i := 0; i < len(c.queue); i++ {
		c.attempt(func() { c.checkBody(c.queue[i]) })
	}
	c.measure()
	return &typed.Program{Main: main, Constants: c.constants}
}

// attempt runs work unless no more errors would be shown: each suggestion costs a search.
func (c *checker) attempt(work func()) {
	if c.diagnostics.ErrorCount() <= diag.MaxShown {
		frontend.Attempt(work)
	}
}

// errorf reports an error, with the calls that led to it if it is in a generic function.
func (c *checker) errorf(span source.Span, format string, args ...any) *diag.Diagnostic {
	const shown = 3
	d := c.diagnostics.Errorf(span, format, args...)
	for in, n := c.current, 0; in != nil && in.caller != nil && n < shown; in, n = in.caller, n+1 {
		d.Note(in.calledAt, "in `%s`, called here", in.Name)
	}
	return d
}

func (c *checker) failf(span source.Span, format string, args ...any) {
	c.errorf(span, format, args...)
	panic(frontend.Abandoned{})
}

func (c *checker) countInstance(span source.Span) {
	if c.generated++; c.generated > maxInstances {
		c.failf(span, "the program needs more than %d instances of generic functions and structs", maxInstances)
	}
}

func (c *checker) checkTop(main *typed.Instance, code []*syntax.Item) {
	c.current = &use{Instance: main}
	b := &body{checker: c, scopes: []scope{c.top}}
	b.run(code)
	for _, left := range b.stack {
		b.drop(left)
	}
	b.settleChoices()
}

func (c *checker) checkBody(in *use) {
	c.current, in.Params = in, cellsOf(in.Takes)
	b := &body{checker: c, scopes: []scope{c.top}, stack: slices.Clone(in.Params)}
	b.block(in.function.block)
	b.at = in.function.declared
	in.Leave = b.conform(b.stack, in.Gives, "the function must leave")
	b.settleChoices()
}

func cellsOf(types []*typed.Type) []*typed.Cell {
	cells := make([]*typed.Cell, len(types))
	for i, t := range types {
		cells[i] = &typed.Cell{Type: t}
	}
	return cells
}

func (b *body) unknown(it *syntax.Item) {
	names := slices.Concat(coreWords, slices.Collect(maps.Keys(coreForms)), slices.Collect(maps.Keys(libraryForms)))
	names = slices.AppendSeq(names, maps.Keys(b.defined))
	for _, s := range b.scopes {
		names = slices.AppendSeq(names, maps.Keys(s))
	}
	_, isBroken := b.defined[it.Text]
	switch {
	case isBroken || b.unreached[it.Text] && b.current.function != nil:
	case syntax.Omissions[it.Text] != "":
		b.errorf(it.Span, "%s", syntax.LeftOut("`"+it.Text+"`", syntax.Omissions[it.Text]))
	default:
		b.errorf(it.Span, "undefined word `%s`", it.Text).Suggest(it.Text, names)
	}
	panic(frontend.Abandoned{})
}
