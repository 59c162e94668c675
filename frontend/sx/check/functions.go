package check

import (
	"slices"

	"sx/frontend/source"
	"sx/frontend/sx/syntax"
	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
)

// A function is a declared function or a lambda, which may be generic.
type function struct {
	entity
	name      string
	span      source.Span
	syntax    *syntax.Func
	env       env
	variables []*syntax.Ident // its `$` names, in order
	plain     *instance       // the one instance, if it has no variables
	instances map[string]*instance
}

// An instance is a function with a value for each of its variables.
type instance struct {
	dependent
	symbol  // its name and place, for the report of a cycle
	fn      *typed.Func
	of      *function
	env     env
	args    []typed.Expr // the values of the variables
	params  []param      // those passed at run time
	result  *types.Type  // nil while it is being inferred
	signing bool         // its signature is being worked out
	state   progress     // of its body
	queued  bool
}

type param struct {
	syntax  *syntax.Param
	typ     *types.Type // a slice, if it is variadic
	initial *initial    // nil without a default
}

func isVariadic(p *syntax.Param) bool {
	_, ok := p.Type.(*syntax.Variadic)
	return ok
}

func (f *function) isGeneric() bool { return len(f.variables) > 0 }

func (f *function) isVariadic() bool {
	params := f.syntax.Params
	return len(params) > 0 && isVariadic(params[len(params)-1])
}

// eager reports whether the body is checked as soon as it is used, and not when it is lowered.
// The library's generic code is, since whether it is right depends on the user's arguments.
func (in *instance) eager() bool { return !in.fn.Library || in.env.origin != nil }

func (b *body) newFunction(name string, span source.Span, e *syntax.Func) typed.Expr {
	f := declaredFunction(e)
	f.name, f.span, f.env = name, span, b.env
	for i, p := range e.Params {
		if isVariadic(p) && i != len(e.Params)-1 {
			return b.fail(p.Span(), "only the last parameter can be variadic")
		}
	}
	if e.Foreign != nil && f.isGeneric() {
		return b.fail(span, "a #foreign function cannot be generic")
	}
	return f
}

// declaredFunction is a function with its variables, but no name or scope yet.
func declaredFunction(e *syntax.Func) *function {
	f := &function{syntax: e}
	for _, p := range e.Params {
		if f.introduceAll(p.Type); p.Generic {
			f.introduce(p.Name)
		}
	}
	if e.Result != nil {
		f.introduceAll(e.Result)
	}
	return f
}

// introduceAll makes a variable of each `$name` in a written type.
func (f *function) introduceAll(written syntax.Expr) {
	syntax.Inspect(written, func(n syntax.Node) bool {
		if variable, ok := n.(*syntax.TypeParam); ok {
			f.introduce(variable.Name)
		}
		return true
	})
}

func (f *function) introduce(name *syntax.Ident) {
	if f.variableIndex(name.Name) < 0 {
		f.variables = append(f.variables, name)
	}
}

func (f *function) variableIndex(name string) int {
	return slices.IndexFunc(f.variables, func(v *syntax.Ident) bool { return v.Name == name })
}

// plainInstance is the instance of a function that is not generic. User is the body that needs it, or nil.
func (c *checker) plainInstance(f *function, user *body, span source.Span) *instance {
	if f.plain == nil {
		f.plain = c.newInstance(f, f.name, f.env)
		if outer := f.env.origin; outer != nil && user != nil {
			f.plain.env.origin = user.originAt(f.name, span, outer.typeDepth)
		}
		c.sign(f.plain, nil)
	}
	return f.plain
}

func (c *checker) newInstance(f *function, name string, e env) *instance {
	in := &instance{of: f, env: e}
	in.name, in.span, in.function = name, f.span, in
	in.fn = &typed.Func{
		Name: name, At: f.span.Start, Type: types.Invalid,
		Library: e.module.library, Inline: f.syntax.Inline, Cold: f.syntax.Cold,
	}
	c.instances[in.fn] = in
	return in
}

// sign works out the type of an instance. Hint, if not nil, is the result expected of a lambda.
// Only `=> e` with no result of either kind has its body checked here.
func (c *checker) sign(in *instance, hint *types.Type) {
	in.signing = true
	c.resolving = append(c.resolving, &in.symbol)
	c.briefly(in.env, func(b *body) { b.signature(in, hint) })
	if in.result == nil {
		c.checkBody(in)
	}
	c.setType(in)
	c.resolving = c.resolving[:len(c.resolving)-1]
	in.signing = false
}

func (b *body) signature(in *instance, hint *types.Type) {
	e := in.of.syntax
	in.params = make([]param, 0, len(e.Params))
	for _, p := range e.Params {
		if p.Generic {
			continue
		}
		next := param{syntax: p}
		if rest, ok := p.Type.(*syntax.Variadic); ok {
			next.typ = b.types.Slice(b.storedType(rest.Elem))
		} else {
			next.typ = b.storedType(p.Type)
		}
		if p.Default != nil {
			next.initial = &initial{syntax: p.Default, env: b.env}
		}
		in.params = append(in.params, next)
	}
	switch {
	case e.Result != nil:
		in.result = b.typeExpr(e.Result)
	case e.Arrow || hint != nil:
		in.result = hint
	default:
		in.result = types.Void
	}
	if e.Builtin {
		in.fn.Intrinsic = in.of.name
	} else if e.Foreign != nil {
		b.foreign(in)
	}
}

func (c *checker) setType(in *instance) {
	params := make([]*types.Type, len(in.params))
	for i, p := range in.params {
		if params[i] = p.typ; in.fn.Foreign != nil && isView(p.typ) {
			params[i] = c.types.ManyPointer(p.typ.Elem)
		}
	}
	spread := in.of.isVariadic() && in.of.syntax.Body == nil
	if spread && len(params) > 0 {
		params = params[:len(params)-1]
	}
	in.fn.Type = c.types.Func(params, in.result, spread)
}

// use makes an instance a part of the program, and returns a reference to it.
// The dependency is weak unless it is being called.
func (b *body) use(in *instance, span source.Span, weak bool) typed.Expr {
	switch {
	case in == nil:
		return invalid
	case in.signing && in.state == underway:
		b.errorf(span, "`%s` is used before its result type is known", in.name).Hint("declare the result with `-> T`")
		return invalid
	case in.signing:
		b.reportCycle(&in.symbol)
		return invalid
	case in.fn.Type == types.Invalid:
		b.echoes++
	}
	b.dependOn(&in.dependent, weak)
	if in.eager() && !in.queued {
		in.queued = true
		b.later(func() { b.checkBody(in) })
	}
	b.linksC = b.linksC || in.fn.Foreign != nil && !b.module.library
	return &typed.FuncRef{Node: node(in.fn.Type, span.Start), Func: in.fn}
}

// functionValue is a pointer to f. A generic function takes its variables from the expected type.
func (b *body) functionValue(f *function, want *types.Type, span source.Span) typed.Expr {
	var in *instance
	switch t := expected(want); {
	case !f.isGeneric():
		in = b.plainInstance(f, b, span)
	case t == types.Invalid:
	case t != nil && t.Result != nil && len(t.Params) == len(f.syntax.Params):
		in = b.instanceFor(f, t.Params, t.Result, span)
	default:
		b.errorf(span, "the generic function `%s` is not a value", f.name).Hint("call it, or give it where a function type is expected")
	}
	return b.use(in, span, true)
}

// instanceFor is the instance of a generic function that takes such parameters. Result may be nil.
func (b *body) instanceFor(f *function, params []*types.Type, result *types.Type, span source.Span) *instance {
	args := make([]operand, len(params))
	for i, p := range params {
		args[i] = operand{value: anyValue(p), span: span}
	}
	return b.instantiate(f, &call{args: args, span: span, want: result})
}

func (c *checker) checkBody(in *instance) {
	if in.state == untouched && in.of.syntax.Body != nil && (!in.signing || in.result == nil && in.params != nil) {
		outer := c.defaulting
		c.defaulting = defaulting{} // a body is checked once, so it is no part of the default that first needs it
		c.newBody(in.env).functionBody(in)
		c.defaulting = outer
	}
}

func (b *body) functionBody(in *instance) {
	in.state = underway
	faults := b.faults()
	e, fn := in.of.syntax, in.fn
	b.fn, b.result, b.dependent, b.code = fn, in.result, &in.dependent, e.Body
	const usualLocals = 16
	b.locals, b.symbols = make([]*typed.Local, 0, usualLocals), make([]*symbol, 0, usualLocals)
	outer := b.enter()
	for _, p := range in.params {
		if _, isCaller := p.syntax.Default.(*syntax.Caller); p.initial != nil && !isCaller && in.env.origin == nil {
			b.newBody(in.env).useDefault(p.initial, p.typ)
		}
		role := parameter
		if isVariadic(p.syntax) {
			role = pack
		}
		fn.Params = append(fn.Params, b.declareVariable(p.syntax.Name, p.typ, role).local)
	}
	stmts := b.functionResult(e)
	b.leave(outer, e.Span())
	b.noteUnused()
	in.result = b.result
	fn.Locals, fn.Body = b.locals, b.statements(stmts, e.Body.Span().Start)
	in.state, in.faulty = finished, b.faults() > faults
}
