package esque

import (
	"maps"
	"slices"

	"sx/frontend"
	"sx/frontend/diag"
	"sx/frontend/source"
)

const (
	maxElements      = 1 << 27 // of one tensor, so that its size fits in 31 bits
	maxInstances     = 10_000
	maxInstanceDepth = 1_000
)

type checker struct {
	diagnostics *diag.List
	functions   map[string]*function
	instances   map[string]*instance // by name and binding
	program
}

// body is the state of checking one instance.
type body struct {
	*checker
	*instance
	scope    map[string][]*variable // the innermost last
	declared []string
	lambdas  int
	literals []literal
	tensors  []*term
}

func check(job *frontend.Job, file *source.File, functions []*function) *program {
	c := &checker{diagnostics: job.Diagnostics, functions: map[string]*function{}, instances: map[string]*instance{}}
	c.checked = job.Checked
	for _, f := range functions {
		if first := c.functions[f.name.text]; first != nil {
			c.diagnostics.Errorf(f.name.span, "the function `%s` is already defined", f.name.text).Note(first.name.span, "this is the first")
			continue
		}
		c.functions[f.name.text] = f
		c.distinct(f.shapes, f.params)
		if len(f.shapes) == 0 {
			c.instantiate(&instance{function: f})
		}
	}
	c.findMain(file)
	for i := 0; i < len(c.program.instances); i++ {
		c.newBody(c.program.instances[i]).check()
	}
	return &c.program
}

func (c *checker) distinct(names []token, params []binder) {
	names = slices.Clone(names)
	for _, param := range params {
		names = append(names, param.name)
	}
	seen := map[string]bool{}
	for _, name := range names {
		if seen[name.text] && name.text != "_" {
			c.diagnostics.Errorf(name.span, "there is already a parameter called `%s`", name.text)
		}
		seen[name.text] = true
	}
}

func (c *checker) findMain(file *source.File) {
	f := c.functions["main"]
	switch c.main = c.instances["main"]; {
	case f == nil:
		c.diagnostics.Errorf(file.Span(0, 0), "the program has no `main`").Hint("execution starts at `fn main() -> i32`")
	case c.main == nil || len(f.params) > 0:
		c.diagnostics.Errorf(f.name.span, "`main` takes no parameters")
	case !c.main.gives.fitsAll() && (c.main.gives.isTensor() || !c.main.gives.elem().isInteger()):
		c.diagnostics.Errorf(f.result.span, "`main` must return an integer, the exit status, not %s", c.main.gives)
	}
}

// instantiate returns the one instance like in, whose body is checked later.
func (c *checker) instantiate(in *instance) *instance {
	if known := c.instances[in.String()]; known != nil {
		return known
	}
	b := c.newBody(in)
	for _, param := range in.params {
		in.takes = append(in.takes, &variable{typ: b.resolve(param.typ)})
	}
	in.gives = b.resolve(in.result)
	c.instances[in.String()] = in
	c.program.instances = append(c.program.instances, in)
	return in
}

func (c *checker) newBody(in *instance) *body {
	return &body{checker: c, instance: in, scope: map[string][]*variable{}}
}

func (b *body) check() {
	for i, param := range b.params {
		b.declare(param.name.text, b.takes[i])
	}
	b.term = b.expect(b.function.body, b.gives)
	for _, l := range b.literals {
		b.encode(l)
	}
	b.large = slices.ContainsFunc(b.tensors, func(t *term) bool { return t.typ.size() > maxOnStack })
}

// errorf reports an error, with the call that led to it if the function has shape parameters.
func (b *body) errorf(span source.Span, format string, args ...any) *diag.Diagnostic {
	const shown = 3
	d := b.diagnostics.Errorf(span, format, args...)
	for in := b.instance; in.caller != nil && b.depth-in.depth < shown; in = in.caller {
		d.Note(in.calledAt, "in `%s`, called here", in)
	}
	return d
}

func poisoned() *term { return &term{typ: plain(invalid)} }

func (b *body) failf(span source.Span, format string, args ...any) *term {
	b.errorf(span, format, args...)
	return poisoned()
}

func (b *body) declare(name string, v *variable) *variable {
	if v.lambdas = b.lambdas; name != "_" {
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

func (b *body) lookup(name string) *variable {
	if found := b.scope[name]; len(found) > 0 {
		return found[len(found)-1]
	}
	return nil
}

func (f *function) shapeIndex(name string) int {
	return slices.IndexFunc(f.shapes, func(t token) bool { return t.text == name })
}

func (b *body) functionNames() []string {
	return slices.Concat(slices.Collect(maps.Keys(b.functions)), slices.Collect(maps.Keys(printers)), loopNames)
}

func (b *body) resolve(e *typeExpr) typ {
	t := plain(scalarNamed(e.name.text))
	if t.of == nil {
		var names []string
		for _, s := range scalars {
			names = append(names, s.name)
		}
		b.errorf(e.name.span, "unknown type `%s`", e.name.text).Suggest(e.name.text, names)
		return plain(invalid)
	}
	for _, dim := range slices.Backward(e.dims) {
		n, ok := b.constant(dim)
		if !ok {
			return plain(invalid)
		}
		t = b.tensorOf(n, t, dim.Span())
	}
	return t
}

// tensorOf is the type of n values of type element, if there is such a tensor.
func (b *body) tensorOf(n int64, element typ, span source.Span) typ {
	switch {
	case element.fitsAll():
		return element
	case element.of == text || element.of == unit:
		b.errorf(span, "a tensor holds numbers or bools, not %s", element)
	case n < 1:
		b.errorf(span, "a tensor's dimension must be at least 1, but this is %d", n)
	case n > maxElements/element.count():
		b.errorf(span, "a tensor may have at most %d elements", maxElements)
	default:
		return element.times(n)
	}
	return plain(invalid)
}

// constant evaluates a dimension or a bound. Each step must fit in an i32.
func (b *body) constant(e expr) (n int64, ok bool) {
	switch e := e.(type) {
	case *literalExpr:
		if e.token.isInteger() {
			n, fits := e.token.number.Encode(i64.Number)
			return b.limitConstant(n, fits, e)
		}
	case *nameExpr:
		if i := b.shapeIndex(e.name); i >= 0 && b.lookup(e.name) == nil {
			return b.bound[i], true
		}
	case *prefixExpr:
		if e.op.is("-") {
			n, ok = b.constant(e.x)
			return -n, ok
		}
	case *binaryExpr:
		if e.op.is("+", "-", "*", "/", "%") {
			return b.constantArithmetic(e)
		}
	}
	b.errorf(e.Span(), "this must be a constant").Hint("a constant is made of integer literals, shape parameters and `+ - * / %%`")
	return 0, false
}

func (b *body) constantArithmetic(e *binaryExpr) (n int64, ok bool) {
	x, okX := b.constant(e.x)
	y, okY := b.constant(e.y)
	switch {
	case !okX || !okY:
		return 0, false
	case e.op.is("+"):
		n = x + y
	case e.op.is("-"):
		n = x - y
	case e.op.is("*"):
		n = x * y
	case y == 0:
		b.errorf(e.op.span, "division by zero in a constant")
		return 0, false
	case e.op.is("/"):
		n = x / y
	default:
		n = x % y
	}
	return b.limitConstant(n, true, e)
}

func (b *body) limitConstant(n int64, fits64 bool, e expr) (_ int64, ok bool) {
	if ok = fits64 && n == int64(int32(n)); !ok {
		b.errorf(e.Span(), "this constant does not fit in i32")
	}
	return n, ok
}
