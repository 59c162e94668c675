package esque

import (
	"cmp"
	"slices"
	"strings"

	"sx/frontend/diag"
	"sx/frontend/source"
)

// printers are the built-in functions that write, with the type that each takes and gives back.
var printers = map[string]*scalar{"print_i32": i32, "print_i64": i64, "print_f32": f32, "print_f64": f64, "print_str": text}

func (b *body) call(e *callExpr, hint *scalar) *term {
	f := b.functions[e.name.text]
	if f == nil && slices.Contains(loopNames, e.name.text) {
		return b.loop(e, hint)
	}
	args := make([]*term, len(e.args))
	for i, arg := range e.args {
		if _, isLambda := arg.(*lambdaExpr); isLambda && f == nil && printers[e.name.text] == nil {
			args[i] = poisoned() // the name is what is wrong
			continue
		}
		wanted := printers[e.name.text]
		if f != nil && i < len(f.params) {
			wanted = scalarNamed(f.params[i].typ.name.text)
		}
		args[i] = b.infer(arg, wanted)
	}
	return b.apply(e, args)
}

// apply calls a function of the program, or a printer, with arguments that have been inferred.
func (b *body) apply(e *callExpr, args []*term) *term {
	name := e.name.text
	f, printed := b.functions[name], printers[name]
	switch {
	case f == nil && printed == nil:
		d := b.errorf(e.name.span, "undefined function `%s`", name).Suggest(name, b.functionNames())
		if b.lookup(name) != nil {
			d.Hint("`%s` is a variable, and functions are not values", name)
		}
		return poisoned()
	case (f == nil || f.io) && !b.io:
		b.errorf(e.name.span, "`%s` is an @io function, but `%s` is not", name, b.name.text).Hint("mark the caller too: `@io fn %s`", b.name.text)
	}
	t := &term{pos: e.name.span.Start, args: args}
	if f == nil {
		if !b.takesPlainly(e, 1) {
			return poisoned()
		}
		t.kind, t.text, t.typ = printTerm, name, plain(printed)
		args[0] = b.fit(args[0], t.typ, e.args[0])
		return cmp.Or(unusable(args...), t)
	}

	if len(args) != len(f.params) {
		b.errorf(e.name.span, "`%s` takes %s, not %d", name, diag.Count(len(f.params), "argument"), len(args)).Note(f.name.span, "it is declared here")
		return poisoned()
	}
	if t := unusable(args...); t != nil {
		return t
	}
	if t.callee = b.bindShapes(f, e, args); t.callee == nil {
		return poisoned()
	}
	for i, param := range t.callee.takes {
		b.fit(args[i], param.typ, e.args[i])
	}
	t.kind, t.typ = callTerm, t.callee.gives
	return t
}

// takesPlainly checks the form of a call of a built-in function.
func (b *body) takesPlainly(e *callExpr, count int) bool {
	switch {
	case len(e.shapes) > 0:
		b.errorf(e.name.span, "`%s` has no shape parameters", e.name.text)
	case len(e.args) != count:
		b.errorf(e.name.span, "`%s` takes %s, not %d", e.name.text, diag.Count(count, "argument"), len(e.args))
	default:
		return true
	}
	return false
}

// bindShapes returns the instance of f that a call means, or nil after an error.
func (b *body) bindShapes(f *function, e *callExpr, args []*term) *instance {
	in := &instance{function: f, caller: b.instance, calledAt: e.name.span, depth: b.depth + 1}
	var ok bool
	if len(e.shapes) > 0 {
		in.bound, ok = b.givenShapes(f, e)
	} else {
		in.bound, ok = b.inferredShapes(f, e, args)
	}
	switch {
	case !ok:
		return nil
	case b.checker.instances[in.String()] != nil:
	case in.depth > maxInstanceDepth:
		b.errorf(e.name.span, "calls with ever new shapes are nested more than %d deep", maxInstanceDepth)
		return nil
	case len(b.program.instances) > maxInstances+len(b.functions):
		b.errorf(e.name.span, "the program needs functions for more than %d bindings of shapes", maxInstances)
		return nil
	}
	return b.instantiate(in)
}

func (b *body) givenShapes(f *function, e *callExpr) (bound []int64, ok bool) {
	if len(e.shapes) != len(f.shapes) {
		b.errorf(e.name.span, "`%s` has %s, not %d", f.name.text, diag.Count(len(f.shapes), "shape parameter"), len(e.shapes))
		return nil, false
	}
	for _, shape := range e.shapes {
		n, ok := b.constant(shape)
		if ok && n < 0 {
			b.errorf(shape.Span(), "a shape parameter cannot be negative, but this is %d", n)
		}
		if !ok || n < 0 {
			return nil, false
		}
		bound = append(bound, n)
	}
	return bound, true
}

func (b *body) inferredShapes(f *function, e *callExpr, args []*term) (bound []int64, ok bool) {
	bound, from := make([]int64, len(f.shapes)), make([]source.Span, len(f.shapes))
	for i, param := range f.params {
		got, span := args[i].typ, e.args[i].Span()
		if len(f.shapes) > 0 && len(got.dims) != len(param.typ.dims) {
			b.errorf(span, "expected a value of %s, found %s", diag.Count(len(param.typ.dims), "dimension"), got).Note(param.typ.span, "the parameter is declared here")
			return nil, false
		}
		for axis, dim := range param.typ.dims {
			name, isName := dim.(*nameExpr)
			if !isName || f.shapeIndex(name.name) < 0 {
				continue
			}
			shape := f.shapeIndex(name.name)
			if bound[shape] != 0 && bound[shape] != got.dims[axis] {
				b.errorf(span, "the shape parameter `%s` cannot be both %d and %d", name.name, bound[shape], got.dims[axis]).Note(from[shape], "this makes it %d", bound[shape])
				return nil, false
			}
			bound[shape], from[shape] = got.dims[axis], span
		}
	}
	if missing := slices.Index(bound, 0); missing >= 0 {
		b.errorf(e.name.span, "cannot infer the shape parameter `%s` of `%s`", f.shapes[missing].text, f.name.text).Hint("give them all in brackets, as in `%s[%s4](…)`", f.name.text, strings.Repeat("4, ", len(f.shapes)-1))
		return nil, false
	}
	return bound, true
}
