package check

import (
	"cmp"
	"slices"
	"strings"

	"sx/frontend/diag"
	"sx/frontend/esque/syntax"
	"sx/frontend/esque/typed"
	"sx/frontend/source"
)

const (
	maxInstances     = 10_000
	maxInstanceDepth = 1_000
)

// printers are the built-in functions that write, with the type that each takes and gives back.
var printers = map[string]*typed.Scalar{
	"print_i32": typed.I32, "print_i64": typed.I64, "print_f32": typed.F32, "print_f64": typed.F64, "print_str": typed.String,
}

func (b *body) call(e *syntax.Call, hint *typed.Scalar) *typed.Term {
	f := b.functions[e.Name.Text]
	if f == nil && loopArities[e.Name.Text] > 0 {
		return b.loop(e, hint)
	}
	args := make([]*typed.Term, len(e.Args))
	for i, arg := range e.Args {
		if _, isLambda := arg.(*syntax.Lambda); isLambda && f == nil && printers[e.Name.Text] == nil {
			args[i] = poisoned() // the name is what is wrong
			continue
		}
		wanted := printers[e.Name.Text]
		if f != nil && i < len(f.Params) {
			wanted = typed.ScalarNamed(f.Params[i].Type.Name.Text)
		}
		args[i] = b.infer(arg, wanted)
	}
	return b.apply(e, args)
}

// apply calls a function of the program, or a printer, with arguments that have been inferred.
func (b *body) apply(e *syntax.Call, args []*typed.Term) *typed.Term {
	name := e.Name.Text
	f, printed := b.functions[name], printers[name]
	switch {
	case f == nil && printed == nil:
		d := b.errorf(e.Name.Span, "undefined function `%s`", name).Suggest(name, b.functionNames())
		if b.lookup(name) != nil {
			d.Hint("`%s` is a variable, and functions are not values", name)
		}
		return poisoned()
	case (f == nil || f.IO) && !b.function.IO:
		b.errorf(e.Name.Span, "`%s` is an @io function, but `%s` is not", name, b.function.Name.Text).
			Hint("mark the caller too: `@io fn %s`", b.function.Name.Text)
	}
	t := &typed.Term{Pos: e.Name.Span.Start, Args: args}
	if f == nil {
		if !b.takesPlainly(e, 1) {
			return poisoned()
		}
		t.Kind, t.Text, t.Type = typed.Print, name, typed.Plain(printed)
		args[0] = b.fit(args[0], t.Type, e.Args[0])
		return cmp.Or(unusable(args...), t)
	}

	if len(args) != len(f.Params) {
		b.errorf(e.Name.Span, "`%s` takes %s, not %d", name, diag.Count(len(f.Params), "argument"), len(args)).
			Note(f.Name.Span, "it is declared here")
		return poisoned()
	}
	if t := unusable(args...); t != nil {
		return t
	}
	if t.Callee = b.bindShapes(f, e, args); t.Callee == nil {
		return poisoned()
	}
	for i, param := range t.Callee.Params {
		b.fit(args[i], param.Type, e.Args[i])
	}
	t.Kind, t.Type = typed.Call, t.Callee.Result
	return t
}

// takesPlainly checks the form of a call of a built-in function.
func (b *body) takesPlainly(e *syntax.Call, count int) bool {
	switch {
	case len(e.Shapes) > 0:
		b.errorf(e.Name.Span, "`%s` has no shape parameters", e.Name.Text)
	case len(e.Args) != count:
		b.errorf(e.Name.Span, "`%s` takes %s, not %d", e.Name.Text, diag.Count(count, "argument"), len(e.Args))
	default:
		return true
	}
	return false
}

// bindShapes returns the instance of f that a call means, or nil after an error.
func (b *body) bindShapes(f *syntax.Function, e *syntax.Call, args []*typed.Term) *typed.Instance {
	in := &binding{function: f, caller: b.binding, calledAt: e.Name.Span, depth: b.depth + 1}
	var ok bool
	if len(e.Shapes) > 0 {
		in.shapes, ok = b.givenShapes(f, e)
	} else {
		in.shapes, ok = b.inferredShapes(f, e, args)
	}
	switch {
	case !ok:
		return nil
	case b.bindings[in.String()] != nil:
	case in.depth > maxInstanceDepth:
		b.errorf(e.Name.Span, "calls with ever new shapes are nested more than %d deep", maxInstanceDepth)
		return nil
	case len(b.queue) > maxInstances+len(b.functions):
		b.errorf(e.Name.Span, "the program needs functions for more than %d bindings of shapes", maxInstances)
		return nil
	}
	return b.instantiate(in)
}

func (b *body) givenShapes(f *syntax.Function, e *syntax.Call) (bound []int64, ok bool) {
	if len(e.Shapes) != len(f.Shapes) {
		b.errorf(e.Name.Span, "`%s` has %s, not %d", f.Name.Text, diag.Count(len(f.Shapes), "shape parameter"), len(e.Shapes))
		return nil, false
	}
	for _, shape := range e.Shapes {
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

func (b *body) inferredShapes(f *syntax.Function, e *syntax.Call, args []*typed.Term) (bound []int64, ok bool) {
	bound, from := make([]int64, len(f.Shapes)), make([]source.Span, len(f.Shapes))
	for i, param := range f.Params {
		got, span := args[i].Type, e.Args[i].Span()
		if len(f.Shapes) > 0 && len(got.Dims) != len(param.Type.Dims) {
			b.errorf(span, "expected a value of %s, found %s", diag.Count(len(param.Type.Dims), "dimension"), got).
				Note(param.Type.Span(), "the parameter is declared here")
			return nil, false
		}
		for axis, dim := range param.Type.Dims {
			name, isName := dim.(*syntax.Name)
			if !isName || f.ShapeIndex(name.Name) < 0 {
				continue
			}
			shape := f.ShapeIndex(name.Name)
			if bound[shape] != 0 && bound[shape] != got.Dims[axis] {
				b.errorf(span, "the shape parameter `%s` cannot be both %d and %d", name.Name, bound[shape], got.Dims[axis]).
					Note(from[shape], "this makes it %d", bound[shape])
				return nil, false
			}
			bound[shape], from[shape] = got.Dims[axis], span
		}
	}
	if missing := slices.Index(bound, 0); missing >= 0 {
		b.errorf(e.Name.Span, "cannot infer the shape parameter `%s` of `%s`", f.Shapes[missing].Text, f.Name.Text).
			Hint("give them all in brackets, as in `%s[%s4](…)`", f.Name.Text, strings.Repeat("4, ", len(f.Shapes)-1))
		return nil, false
	}
	return bound, true
}
