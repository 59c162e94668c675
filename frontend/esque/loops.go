package esque

import (
	"cmp"

	"sx/frontend/diag"
	"sx/ir"
)

// loopNames are the built-in functions that take a function.
var loopNames = []string{"tabulate", "scan", "iterate", "iterate_until", "each"}

// functionArgument checks a lambda, or a function's name, that will be given values of these types.
// Its result must be want, unless that is the zero typ.
func (b *body) functionArgument(e expr, want typ, hint *scalar, params ...typ) *lambda {
	defer b.forget(len(b.declared))
	b.lambdas++
	defer func() { b.lambdas-- }()
	f := &lambda{body: poisoned()}
	for _, t := range params {
		f.params = append(f.params, &variable{typ: t})
	}
	switch e := e.(type) {
	case *lambdaExpr:
		if len(e.params) != len(params) {
			b.errorf(e.span, "this lambda must take %s, not %d", diag.Count(len(params), "parameter"), len(e.params))
			return f
		}
		b.distinct(nil, e.params)
		for i, param := range e.params {
			if param.typ != nil && !unify(b.resolve(param.typ), params[i]) {
				b.errorf(param.typ.span, "`%s` will be given %s", param.name.text, params[i])
			}
			b.declare(param.name.text, f.params[i])
		}
		f.body = b.infer(e.body, hint)
	case *nameExpr:
		call, args := &callExpr{name: token{span: e.span, text: e.name}}, []*term(nil)
		for _, param := range f.params {
			call.args, args = append(call.args, e), append(args, use(param))
		}
		f.body = b.apply(call, args)
		b.tensors = append(b.tensors, f.body)
	default:
		b.errorf(e.Span(), "expected a function's name or a lambda")
	}
	if want.of != nil {
		f.body = b.fit(f.body, want, e)
	}
	return f
}

// step checks a function that gives a value like its first argument.
func (b *body) step(e expr, params ...typ) *lambda {
	return b.functionArgument(e, params[0], params[0].elem(), params...)
}

// sequence checks a tensor of one dimension.
func (b *body) sequence(e expr, hint *scalar) *term {
	t := b.infer(e, hint)
	if !t.typ.fitsAll() && len(t.typ.dims) != 1 {
		return b.failf(e.Span(), "expected a tensor of one dimension, found %s", t.typ)
	}
	return b.streamed(t)
}

func (b *body) loop(e *callExpr, hint *scalar) *term {
	takes := map[string]int{"tabulate": 2, "each": 2, "scan": 3, "iterate": 3, "iterate_until": 4}
	if !b.takesPlainly(e, takes[e.name.text]) {
		return poisoned()
	}
	t, args := new(term), e.args
	switch e.name.text {
	case "tabulate":
		n, ok := b.constant(args[0])
		if t.f = b.functionArgument(args[1], typ{}, hint, plain(i32)); !ok {
			return poisoned()
		}
		t.kind, t.typ = tabulateTerm, b.tensorOf(n, t.f.body.typ, args[0].Span())
	case "each":
		v := b.sequence(args[0], nil)
		t.kind, t.typ, t.args = eachTerm, plain(unit), []*term{v}
		t.f = b.functionArgument(args[1], typ{}, nil, plain(v.typ.of))
	case "scan":
		init := b.infer(args[0], hint)
		v := b.sequence(args[2], hint)
		element := plain(v.typ.of)
		t.kind, t.typ, t.args = scanTerm, v.typ, []*term{b.fit(init, element, args[0]), v}
		t.f = b.step(args[1], element, element)
	case "iterate":
		count := b.integer(args[0])
		state := b.infer(args[1], hint)
		t.kind, t.typ, t.args = iterateTerm, state.typ, []*term{count, state}
		t.f = b.step(args[2], state.typ)
	case "iterate_until":
		state := b.infer(args[0], hint)
		t.f, t.until = b.step(args[1], state.typ), b.functionArgument(args[2], plain(boolean), nil, state.typ)
		t.kind, t.typ, t.args = iterateTerm, state.typ, []*term{state, b.integer(args[3])}
	}
	return cmp.Or(unusable(t.args...), t)
}

func (b *body) fold(e *foldExpr, hint *scalar) *term {
	t := &term{kind: foldTerm}
	if e.init != nil {
		t.args = append(t.args, b.infer(e.init, hint))
	}
	v := b.streamed(b.infer(e.x, hint))
	element := plain(v.typ.of)
	if e.init != nil {
		if t.args[0].typ.isTensor() && !v.typ.isTensor() && !v.typ.fitsAll() {
			b.errorf(e.span, "this reads as `f/init/v`, a fold of %s that starts from %s", v.typ, t.args[0].typ).Hint("to divide the result of a fold, put the fold in parentheses")
			return poisoned()
		}
		t.args[0] = b.fit(t.args[0], element, e.init)
	}
	t.args = append(t.args, v)

	if name, ok := e.f.(*nameExpr); ok && b.functions[name.name] == nil {
		t.f = b.namedFold(name, element)
	} else {
		t.f = b.step(e.f, element, element)
	}
	switch stopped := unusable(append(t.args, t.f.body)...); {
	case stopped != nil:
		return stopped
	case !v.typ.isTensor():
		return b.failf(e.x.Span(), "a fold needs a tensor, not %s", v.typ)
	}
	t.typ = withoutLastAxis(v.typ)
	return t
}

// namedFold is the function of a fold that the program does not define.
func (b *body) namedFold(e *nameExpr, t typ) *lambda {
	f := &lambda{params: []*variable{{typ: t}, {typ: t}}}
	total, next := use(f.params[0]), use(f.params[1])
	less := func(x, y *term) *term {
		return &term{kind: compareTerm, op: ir.LtS, typ: plain(boolean), args: []*term{x, y}}
	}
	switch e.name {
	case "add":
		f.body = &term{kind: arithmeticTerm, op: ir.Add, typ: t, args: []*term{total, next}}
	case "mul":
		f.body = &term{kind: arithmeticTerm, op: ir.Mul, typ: t, args: []*term{total, next}}
	case "min":
		f.body = choose(t, less(next, total), next, total)
	case "max":
		f.body = choose(t, less(total, next), next, total)
	default:
		b.errorf(e.span, "`%s` is neither a variable to divide nor a function to fold with", e.name).Suggest(e.name, append(b.functionNames(), b.declared...))
		f.body = poisoned()
	}
	if !f.body.typ.fitsAll() && !t.elem().isNumber() {
		f.body = b.failf(e.span, "`%s` needs numbers, not %s", e.name, t)
	}
	return f
}
