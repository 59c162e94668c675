package check

import (
	"cmp"

	"sx/frontend/diag"
	"sx/frontend/esque/syntax"
	"sx/frontend/esque/typed"
	"sx/ir"
)

// loopArities has the built-in functions that take a function, and how many arguments each takes.
var loopArities = map[string]int{"tabulate": 2, "each": 2, "scan": 3, "iterate": 3, "iterate_until": 4}

// functionArgument checks a lambda, or a function's name, that will be given values of these types.
// Its result must be want, unless that is the zero Type.
func (b *body) functionArgument(e syntax.Expr, want typed.Type, hint *typed.Scalar, params ...typed.Type) *typed.Lambda {
	defer b.forget(len(b.declared))
	b.lambdas++
	defer func() { b.lambdas-- }()
	f := &typed.Lambda{Body: poisoned()}
	for _, t := range params {
		f.Params = append(f.Params, &typed.Variable{Type: t})
	}
	switch e := e.(type) {
	case *syntax.Lambda:
		if len(e.Params) != len(params) {
			b.errorf(e.Span(), "this lambda must take %s, not %d", diag.Count(len(params), "parameter"), len(e.Params))
			return f
		}
		b.distinct(nil, e.Params)
		for i, param := range e.Params {
			if param.Type != nil && !typed.Unify(b.resolve(param.Type), params[i]) {
				b.errorf(param.Type.Span(), "`%s` will be given %s", param.Name.Text, params[i])
			}
			b.declare(param.Name.Text, f.Params[i])
		}
		f.Body = b.infer(e.Body, hint)
	case *syntax.Name:
		call, args := &syntax.Call{Name: syntax.Token{Span: e.Span(), Text: e.Name}}, []*typed.Term(nil)
		for _, param := range f.Params {
			call.Args, args = append(call.Args, e), append(args, use(param))
		}
		f.Body = b.apply(call, args)
		b.tensors = append(b.tensors, f.Body)
	default:
		b.errorf(e.Span(), "expected a function's name or a lambda")
	}
	if want.Of != nil {
		f.Body = b.fit(f.Body, want, e)
	}
	return f
}

// step checks a function that gives a value like its first argument.
func (b *body) step(e syntax.Expr, params ...typed.Type) *typed.Lambda {
	return b.functionArgument(e, params[0], params[0].Elem(), params...)
}

// sequence checks a tensor of one dimension.
func (b *body) sequence(e syntax.Expr, hint *typed.Scalar) *typed.Term {
	t := b.infer(e, hint)
	if !t.Type.FitsAll() && len(t.Type.Dims) != 1 {
		return b.failf(e.Span(), "expected a tensor of one dimension, found %s", t.Type)
	}
	return b.streamed(t)
}

func (b *body) loop(e *syntax.Call, hint *typed.Scalar) *typed.Term {
	if !b.takesPlainly(e, loopArities[e.Name.Text]) {
		return poisoned()
	}
	t, args := new(typed.Term), e.Args
	switch e.Name.Text {
	case "tabulate":
		n, ok := b.constant(args[0])
		if t.F = b.functionArgument(args[1], typed.Type{}, hint, typed.Plain(typed.I32)); !ok {
			return poisoned()
		}
		t.Kind, t.Type = typed.Tabulate, b.tensorOf(n, t.F.Body.Type, args[0].Span())
		if t.Type.Of == typed.Never { // there is no tensor, as control does not get past the first element
			index := t.F.Params[0]
			return unusable(bind(index, &typed.Term{Type: index.Type}), t.F.Body)
		}
	case "each":
		v := b.sequence(args[0], nil)
		t.Kind, t.Type, t.Args = typed.Each, unitType, []*typed.Term{v}
		t.F = b.functionArgument(args[1], typed.Type{}, nil, typed.Plain(v.Type.Of))
	case "scan":
		init := b.infer(args[0], hint)
		v := b.sequence(args[2], hint)
		element := typed.Plain(v.Type.Of)
		t.Kind, t.Type, t.Args = typed.Scan, v.Type, []*typed.Term{b.fit(init, element, args[0]), v}
		t.F = b.step(args[1], element, element)
	case "iterate":
		count := b.integer(args[0])
		state := b.infer(args[1], hint)
		t.Kind, t.Type, t.Args = typed.Iterate, state.Type, []*typed.Term{count, state}
		t.F = b.step(args[2], state.Type)
	case "iterate_until":
		state := b.infer(args[0], hint)
		t.F, t.Until = b.step(args[1], state.Type), b.functionArgument(args[2], boolType, nil, state.Type)
		t.Kind, t.Type, t.Args = typed.Iterate, state.Type, []*typed.Term{state, b.integer(args[3])}
	}
	return cmp.Or(unusable(t.Args...), t)
}

func (b *body) fold(e *syntax.Fold, hint *typed.Scalar) *typed.Term {
	t := &typed.Term{Kind: typed.Fold}
	if e.Init != nil {
		t.Args = append(t.Args, b.infer(e.Init, hint))
	}
	v := b.streamed(b.infer(e.X, hint))
	element := typed.Plain(v.Type.Of)
	if e.Init != nil {
		if t.Args[0].Type.IsTensor() && !v.Type.IsTensor() && !v.Type.FitsAll() {
			b.errorf(e.Span(), "this reads as `f/init/v`, a fold of %s that starts from %s", v.Type, t.Args[0].Type).
				Hint("to divide the result of a fold, put the fold in parentheses")
			return poisoned()
		}
		t.Args[0] = b.fit(t.Args[0], element, e.Init)
	}
	t.Args = append(t.Args, v)

	if name, ok := e.F.(*syntax.Name); ok && b.functions[name.Name] == nil {
		t.F = b.namedFold(name, element)
	} else {
		t.F = b.step(e.F, element, element)
	}
	switch stopped := unusable(t.Args...); {
	case stopped != nil:
		return stopped
	case t.F.Body.Type.Of == typed.Invalid:
		return poisoned()
	case !v.Type.IsTensor():
		return b.failf(e.X.Span(), "a fold needs a tensor, not %s", v.Type)
	}
	t.Type = v.Type.WithoutLastAxis()
	return t
}

// namedFold is the function of a fold that the program does not define.
func (b *body) namedFold(e *syntax.Name, t typed.Type) *typed.Lambda {
	f := &typed.Lambda{Params: []*typed.Variable{{Type: t}, {Type: t}}}
	total, next := use(f.Params[0]), use(f.Params[1])
	less := func(x, y *typed.Term) *typed.Term {
		return &typed.Term{Kind: typed.Compare, Op: ir.LtS, Type: boolType, Args: []*typed.Term{x, y}}
	}
	switch e.Name {
	case "add":
		f.Body = &typed.Term{Kind: typed.Arithmetic, Op: ir.Add, Type: t, Args: []*typed.Term{total, next}}
	case "mul":
		f.Body = &typed.Term{Kind: typed.Arithmetic, Op: ir.Mul, Type: t, Args: []*typed.Term{total, next}}
	case "min":
		f.Body = choose(t, less(next, total), next, total)
	case "max":
		f.Body = choose(t, less(total, next), next, total)
	default:
		b.errorf(e.Span(), "`%s` is neither a variable to divide nor a function to fold with", e.Name).
			Suggest(e.Name, append(b.functionNames(), b.declared...))
		f.Body = poisoned()
	}
	if !f.Body.Type.FitsAll() && !t.Elem().IsNumber() {
		f.Body = b.failf(e.Span(), "`%s` needs numbers, not %s", e.Name, t)
	}
	return f
}
