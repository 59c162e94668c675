package stack

import (
	"maps"
	"slices"

	"sx/frontend"
	"sx/frontend/diag"
	"sx/frontend/source"
)

const maxInstances = 10_000 // of generic functions and structs

type checker struct {
	program
	job       *frontend.Job
	functions map[string]*function
	defined   map[string]source.Span // the functions and structs
	top       scope
	unreached map[string]bool // top-level constants that an earlier error kept from being defined

	current   *instance
	defining  int // structs whose fields are being resolved
	generated int
	trials    *lowerer
}

// scope holds the constants of a block.
type scope map[string]definition

type definition struct {
	span     source.Span
	value    *cell
	constant *constant // nil if the value is a literal
}

// check gives up on a body at its first error, after which its stack is anyone's guess.
func check(job *frontend.Job, file *source.File, items []*item) *program {
	top := &instance{name: "main", function: &function{declared: &item{span: file.Span(0, 0)}}}
	c := &checker{
		program: program{universe: newUniverse(), instances: []*instance{top}, checked: job.Checked},
		job:     job, functions: map[string]*function{}, defined: map[string]source.Span{}, top: scope{}, unreached: map[string]bool{},
	}
	var code []*item
	var definitions []func()
	for _, it := range items {
		switch {
		case it.is("fn") || it.is("struct"):
			frontend.Attempt(func() { definitions = append(definitions, c.define(it)) })
			continue
		case it.is("const"):
			c.unreached[it.items[0].text] = true
		}
		code = append(code, it)
	}
	for _, complete := range definitions {
		c.attempt(complete)
	}

	if frontend.Attempt(func() { c.checkTop(top, code) }) {
		c.unreached = nil
	}
	for i := 1; i < len(c.instances); i++ {
		c.attempt(func() { c.checkBody(c.instances[i]) })
	}
	c.measure()
	return &c.program
}

// attempt runs work unless no more errors would be shown: each suggestion costs a search.
func (c *checker) attempt(work func()) {
	if c.job.Diagnostics.ErrorCount() <= diag.MaxShown {
		frontend.Attempt(work)
	}
}

// is reports whether it is the given word, with its prefix.
func (it *item) is(word string) bool {
	return it.kind == wordItem && it.text == word && it.items != nil
}

// errorf reports an error, with the calls that led to it if it is in a generic function.
func (c *checker) errorf(span source.Span, format string, args ...any) *diag.Diagnostic {
	const shown = 3
	d := c.job.Diagnostics.Errorf(span, format, args...)
	for in, n := c.current, 0; in != nil && in.caller != nil && n < shown; in, n = in.caller, n+1 {
		d.Note(in.calledAt, "in `%s`, called here", in.name)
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

// claim checks that a definition may have a name, which first already has if it is not zero.
func (c *checker) claim(name *item, first source.Span) {
	switch {
	case isCore(name.text):
		c.failf(name.span, "`%s` is a built-in word, and cannot be defined", name.text)
	case first != source.Span{}:
		c.errorf(name.span, "`%s` is already defined", name.text).Note(first, "this is the other definition")
		panic(frontend.Abandoned{})
	}
}

// define enters a function or struct, and returns what is left to do once all have been entered.
func (c *checker) define(it *item) (complete func()) {
	signature, block, name := it.items[0], it.items[1], it.items[2]
	c.claim(name, c.defined[name.text])
	c.defined[name.text] = name.span
	if it.text == "struct" {
		return c.defineStruct(signature, block, name)
	}
	c.plainName(name)
	f := &function{declared: it, signature: signature, block: block}
	c.functions[name.text] = f
	return func() {
		if f.generic = len(c.variablesOf(signature.ins)) > 0; !f.generic {
			c.instantiate(f, nil, source.Span{})
		}
	}
}

func (c *checker) plainName(name *item) string {
	if name.typ.args != nil {
		c.failf(name.span, "only the name of a struct lists type variables")
	}
	return name.text
}

func (c *checker) defineStruct(signature, block, name *item) (complete func()) {
	decl := &structDecl{name: name, types: signature.ins}
	for _, field := range block.items {
		switch {
		case field.kind != fieldItem:
			c.failf(field.span, "expected the name of a field, as in `x:`")
		case slices.Contains(decl.fields, field.text):
			c.failf(field.span, "the field `%s` is already defined", field.text)
		}
		decl.fields = append(decl.fields, field.text)
	}
	switch {
	case c.named[name.text] != nil || name.text == arrayOf:
		c.failf(name.span, "`%s` is a built-in type", name.text)
	case len(signature.outs) > 0:
		c.failf(signature.span, "a struct's signature has the types of its fields, and nothing after `--`")
	case len(decl.fields) != len(decl.types):
		c.failf(block.span, "the struct has %s but %s", diag.Count(len(decl.types), "type"), diag.Count(len(decl.fields), "field"))
	}
	for _, variable := range name.typ.args {
		decl.variables = append(decl.variables, variable.name)
	}
	c.structs[name.text] = decl
	return func() {
		for _, variable := range name.typ.args {
			if !c.isVariable(variable.name) || variable.args != nil {
				c.failf(variable.span, "a type variable is a capital letter, alone or before digits")
			}
		}
		for _, variable := range c.variablesOf(decl.types) {
			if !slices.Contains(decl.variables, variable.name) {
				c.failf(variable.span, "the struct must list its type variable: `::%s<%s>`", name.text, variable.name)
			}
		}
		if len(decl.variables) == 0 {
			c.structType(decl, nil, name.span)
		}
	}
}

// instantiate returns the instance of f for some types. Its body is checked later.
func (c *checker) instantiate(f *function, bound bindings, at source.Span) *instance {
	takes := c.resolveAll(f.signature.ins, bound)
	if i := slices.IndexFunc(f.instances, func(in *instance) bool { return slices.Equal(in.takes, takes) }); i >= 0 {
		return f.instances[i]
	}
	in := &instance{function: f, name: f.declared.items[2].text, bound: bound, takes: takes, gives: c.resolveAll(f.signature.outs, bound)}
	if f.generic {
		c.countInstance(at)
		in.name, in.caller, in.calledAt = in.name+"("+spell(takes)+")", c.current, at
	}
	f.instances, c.instances = append(f.instances, in), append(c.instances, in)
	return in
}

func (c *checker) checkTop(top *instance, code []*item) {
	c.current = top
	b := &body{checker: c, scopes: []scope{c.top}}
	b.run(code)
	for _, left := range b.stack {
		b.release(left)
	}
	b.settleChoices()
}

func (c *checker) checkBody(in *instance) {
	c.current, in.params = in, cellsOf(in.takes)
	b := &body{checker: c, scopes: []scope{c.top}, stack: slices.Clone(in.params)}
	b.block(in.block)
	b.at = in.declared
	in.leave = b.conform(b.stack, in.gives, "the function must leave")
	b.settleChoices()
}

func cellsOf(types []*typ) []*cell {
	cells := make([]*cell, len(types))
	for i, t := range types {
		cells[i] = &cell{typ: t}
	}
	return cells
}

func (b *body) unknown(it *item) {
	names := slices.Concat(coreWords, slices.Collect(maps.Keys(words)), slices.Collect(maps.Keys(b.defined)))
	for _, s := range b.scopes {
		names = slices.AppendSeq(names, maps.Keys(s))
	}
	_, isBroken := b.defined[it.text]
	switch {
	case isBroken || b.unreached[it.text] && b.current != b.instances[0]:
	case omissions[it.text] != "":
		b.errorf(it.span, "%s", leftOut("`"+it.text+"`", omissions[it.text]))
	default:
		b.errorf(it.span, "undefined word `%s`", it.text).Suggest(it.text, names)
	}
	panic(frontend.Abandoned{})
}
