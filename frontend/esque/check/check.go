// Package check turns the syntax tree into typed terms, and reports all that is wrong beyond syntax.
// A function is checked once for each binding of its shape parameters that a call asks for.
package check

import (
	"maps"
	"slices"

	"sx/frontend/diag"
	"sx/frontend/esque/syntax"
	"sx/frontend/esque/typed"
	"sx/frontend/source"
)

type checker struct {
	diagnostics *diag.List
	functions   map[string]*syntax.Function
	bindings    map[string]*binding // by the names of their instances
	queue       []*binding          // in the order in which they were first wanted
}

// binding is a function with a number for each of its shape parameters.
type binding struct {
	function *syntax.Function
	shapes   []int64
	instance *typed.Instance

	caller   *binding // the first; nil if there are no shape parameters
	calledAt source.Span
	depth    int // the number of callers
}

func (b *binding) String() string {
	if len(b.shapes) == 0 {
		return b.function.Name.Text
	}
	return b.function.Name.Text + typed.Bracketed(b.shapes)
}

// body is the state of checking one binding.
type body struct {
	*checker
	*binding
	scope    map[string][]*typed.Variable // the innermost last
	declared []string
	lambdas  int // how many enclose the present expression
	literals []literal
	tensors  []*typed.Term // all that give one
}

// Program checks the functions of a file. The result is of use only if it reports no error.
func Program(file *source.File, functions []*syntax.Function, diagnostics *diag.List) *typed.Program {
	c := &checker{diagnostics: diagnostics, functions: map[string]*syntax.Function{}, bindings: map[string]*binding{}}
	for _, f := range functions {
		if first := c.functions[f.Name.Text]; first != nil {
			c.diagnostics.Errorf(f.Name.Span, "the function `%s` is already defined", f.Name.Text).
				Note(first.Name.Span, "this is the first")
			continue
		}
		c.functions[f.Name.Text] = f
		c.distinct(f.Shapes, f.Params)
		if len(f.Shapes) == 0 {
			c.instantiate(&binding{function: f})
		}
	}
	p := &typed.Program{Main: c.findMain(file)}
	for i := 0; i < len(c.queue); i++ {
		c.newBody(c.queue[i]).check()
		p.Instances = append(p.Instances, c.queue[i].instance)
	}
	return p
}

func (c *checker) distinct(names []syntax.Token, params []syntax.Binder) {
	names = slices.Clone(names)
	for _, param := range params {
		names = append(names, param.Name)
	}
	seen := map[string]bool{}
	for _, name := range names {
		if seen[name.Text] && name.Text != "_" {
			c.diagnostics.Errorf(name.Span, "there is already a parameter called `%s`", name.Text)
		}
		seen[name.Text] = true
	}
}

func (c *checker) findMain(file *source.File) *typed.Instance {
	f := c.functions["main"]
	if f == nil {
		c.diagnostics.Errorf(file.Span(0, 0), "the program has no `main`").Hint("execution starts at `fn main() -> i32`")
		return nil
	}
	if len(f.Shapes)+len(f.Params) > 0 {
		c.diagnostics.Errorf(f.Name.Span, "`main` takes no parameters")
		return nil
	}
	main := c.bindings["main"].instance
	if t := main.Result; !t.FitsAll() && (t.IsTensor() || !t.Elem().IsInteger()) {
		c.diagnostics.Errorf(f.Result.Span(), "`main` must return an integer, the exit status, not %s", t)
	}
	return main
}

// instantiate returns the one instance for a binding. Its body is checked later.
func (c *checker) instantiate(bound *binding) *typed.Instance {
	name, f := bound.String(), bound.function
	if known := c.bindings[name]; known != nil {
		return known.instance
	}
	b := c.newBody(bound)
	in := &typed.Instance{Name: name, Pos: f.Name.Span.Start}
	for _, param := range f.Params {
		in.Params = append(in.Params, &typed.Variable{Type: b.resolve(param.Type)})
	}
	in.Result = b.resolve(f.Result)
	bound.instance, c.bindings[name], c.queue = in, bound, append(c.queue, bound)
	return in
}

func (c *checker) newBody(bound *binding) *body {
	return &body{checker: c, binding: bound, scope: map[string][]*typed.Variable{}}
}

func (b *body) check() {
	in := b.instance
	for i, param := range b.function.Params {
		b.declare(param.Name.Text, in.Params[i])
	}
	in.Body = b.expect(b.function.Body, in.Result)
	for _, l := range b.literals {
		b.encode(l)
	}
	for _, t := range b.tensors {
		in.Largest = max(in.Largest, t.Type.Size())
	}
}

// errorf reports an error, with the call that led to it if the function has shape parameters.
func (b *body) errorf(span source.Span, format string, args ...any) *diag.Diagnostic {
	const shown = 3
	d := b.diagnostics.Errorf(span, format, args...)
	for in := b.binding; in.caller != nil && b.depth-in.depth < shown; in = in.caller {
		d.Note(in.calledAt, "in `%s`, called here", in)
	}
	return d
}

func poisoned() *typed.Term { return &typed.Term{Type: invalidType} }

func (b *body) failf(span source.Span, format string, args ...any) *typed.Term {
	b.errorf(span, format, args...)
	return poisoned()
}

func (b *body) declare(name string, v *typed.Variable) *typed.Variable {
	if v.Lambdas = b.lambdas; name != "_" {
		b.scope[name], b.declared = append(b.scope[name], v), append(b.declared, name)
	}
	return v
}

// forget ends the scope of all but the first keep variables.
func (b *body) forget(keep int) {
	for _, name := range b.declared[keep:] {
		b.scope[name] = b.scope[name][:len(b.scope[name])-1]
	}
	b.declared = b.declared[:keep]
}

func (b *body) lookup(name string) *typed.Variable {
	if found := b.scope[name]; len(found) > 0 {
		return found[len(found)-1]
	}
	return nil
}

func (b *body) functionNames() []string {
	return slices.Concat(slices.Collect(maps.Keys(b.functions)), slices.Collect(maps.Keys(printers)), slices.Collect(maps.Keys(loopArities)))
}
