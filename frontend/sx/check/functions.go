package check

import (
	"slices"
	"strings"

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

func (b *body) foreign(in *instance) {
	e := in.of.syntax
	in.fn.Foreign = &typed.Foreign{Symbol: in.of.name[strings.LastIndexByte(in.of.name, '.')+1:]}
	if e.Foreign.Symbol != nil {
		in.fn.Foreign.Symbol = e.Foreign.Symbol.Value
	}
	x := b.entity(e.Foreign.Library, nil)
	if lib, ok := x.(*library); ok {
		in.fn.Foreign.Library = lib.name
	} else if !bad(x) {
		b.errorf(e.Foreign.Library.Span(), "#foreign needs a library").Hint("declare one: `libc :: #library \"c\";`")
	}
	if isView(in.result) {
		b.errorf(e.Result.Span(), "C cannot return %s, which has a length", in.result).
			Hint("declare the result as %s", b.types.ManyPointer(in.result.Elem))
	}
	if in.of.isVariadic() {
		if last := in.params[len(in.params)-1]; last.typ.Elem != b.types.Any && last.typ != types.Invalid {
			b.errorf(last.syntax.Span(), "C's `...` is written `..Any`")
		}
	}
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
	case f.syntax.Builtin:
		return b.fail(span, "the built-in `%s` can only be called", f.name)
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

// expectedResult is the result type of the function or closure that is expected, or nil.
func expectedResult(want *types.Type) *types.Type {
	if t := expected(want); t != nil {
		return t.Result
	}
	return nil
}

func (b *body) lambdaName() string {
	if b.fn == nil {
		return "lambda"
	}
	return b.fn.Name + ".lambda"
}

func (b *body) lambda(e *syntax.Func, want *types.Type) typed.Expr {
	if e.Body == nil {
		return b.fail(e.Span(), "a function without a body must be bound to a name with `::`")
	}
	x := b.newFunction(b.lambdaName(), e.Span(), e)
	if f, ok := x.(*function); ok && !f.isGeneric() {
		f.plain = b.newInstance(f, f.name, f.env)
		b.sign(f.plain, expectedResult(want))
		b.checkBody(f.plain)
	}
	return x
}

// closure checks `closure(lambda)`. The body is checked at once, to learn what it captures.
func (b *body) closure(arg *operand, want *types.Type) typed.Expr {
	e, isLambda := syntax.Unparen(arg.syntax).(*syntax.Func)
	if !isLambda || e.Body == nil || arg.value != nil {
		x := b.argument(arg, want)
		if t := x.Type(); t.Kind == types.KindFunc {
			return b.convert(x, b.types.Closure(t.Params, t.Result), arg.span)
		} else if !bad(x) {
			b.errorf(arg.span, "`closure` needs a lambda or a function, not %s", t)
		}
		return invalid
	}
	f, ok := b.newFunction(b.lambdaName(), e.Span(), e).(*function)
	if !ok {
		return invalid
	} else if f.isGeneric() {
		return b.fail(e.Span(), "a closure cannot be generic")
	}
	in := b.newInstance(f, f.name, f.env)
	in.fn.IsClosure = true
	inner := b.newBody(in.env)
	inner.signature(in, expectedResult(want))
	// What the closure assigns lasts until its next call, so only the other facts carry over.
	inner.outer, inner.narrowed = b, b.narrowed.surviving(e.Body, source.NoPos)
	inner.typeArm = b.typeArm
	inner.functionBody(in)
	if b.setType(in); in.fn.Type == types.Invalid {
		return invalid
	}
	b.dependOn(&in.dependent, true)
	result := &typed.MakeClosure{Node: node(b.types.Closure(in.fn.Type.Params, in.result), arg.span.Start), Func: in.fn}
	for _, sym := range inner.captured {
		result.Captures = append(result.Captures, b.variable(sym, arg.span))
	}
	return result
}

func (c *checker) checkBody(in *instance) {
	if in.state == untouched && in.of.syntax.Body != nil && (!in.signing || in.result == nil && in.params != nil) {
		c.newBody(in.env).functionBody(in)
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

// functionResult checks a function's body, whose value is its result.
func (b *body) functionResult(e *syntax.Func) sequence {
	want := b.result
	if want == types.NoReturn {
		want = types.Void
	}
	x, span := b.expr(e.Body, want), tailSpan(e.Body)
	if b.result == nil {
		if hasValue(x.Type()) {
			x = b.settle(x, span)
		}
		b.result = x.Type()
	}
	switch {
	case x.Type() == types.NoReturn || bad(x) || b.result == types.Invalid:
		return sequence{x}
	case b.result == types.Void:
		return sequence{b.dropped(x, span)}
	case b.result == types.NoReturn:
		b.errorf(closingBrace(e.Body), "`%s` is declared noreturn, but can reach its end", b.fn.Name)
	case x.Type() == types.Void:
		b.errorf(closingBrace(e.Body), "`%s` can reach its end without a result of type %s", b.fn.Name, b.result).
			Hint("end every path with a value or a `return`")
	default:
		return returning(b.returned(x, span), span.Start)
	}
	return nil
}

func closingBrace(e syntax.Expr) source.Span {
	span := e.Span()
	if _, isBlock := e.(*syntax.Block); isBlock {
		span.Start = span.End - 1
	}
	return span
}

// returned converts a function's result.
func (b *body) returned(x typed.Expr, span source.Span) typed.Expr {
	x = b.convert(x, b.result, span)
	var storage typed.Expr
	switch view := tail(x).(type) {
	case *typed.AddressOf:
		storage = view.X
	case *typed.Slice:
		if view.X.Type().Kind == types.KindArray {
			storage = view.X
		}
	}
	if storage != nil {
		ref, isLocal := typed.Root(storage).(*typed.LocalRef)
		if isLocal && !slices.Contains(b.fn.Captures, ref.Local) || !typed.IsPlace(storage) {
			b.warnf(span, "the result points into this function's own variables, which end with it")
		}
	}
	return x
}
