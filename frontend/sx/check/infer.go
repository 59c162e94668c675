package check

import (
	"slices"

	"sx/frontend/sx/syntax"
	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
)

// Inference matches the written type of each parameter against the type of its argument.
// It only proposes values: whether the arguments then convert is checked as in any call.

// A guess is what the arguments so far say about one variable.
type guess struct {
	value    typed.Expr   // nil if nothing has bound it
	exact    bool         // it is inside another type, so no other argument can widen it
	literals []typed.Expr // the untyped arguments that stand for it
}

type inference struct {
	*body
	function *function
	call     *call
	guesses  []guess
}

// infer finds a value for each variable of f. The result is nil after an error.
func (b *body) infer(f *function, c *call) []typed.Expr {
	in := inference{b, f, c, make([]guess, len(f.variables))}
	// Arguments that can be typed alone go first, so that the others have a type to go by.
	if !in.pass(func(arg *operand) bool { return arg.value != nil || !needsContext(arg.syntax) }) {
		return nil
	}
	in.settleLiterals()
	if !in.pass(func(arg *operand) bool { return arg.value == nil }) {
		return nil
	}
	in.settleLiterals()
	if result := f.syntax.Result; result != nil && expected(c.want) != nil && in.mentions(result, unbound) {
		in.match(result, firm(c.want), false)
	}
	values := make([]typed.Expr, len(in.guesses))
	for i, g := range in.guesses {
		if values[i] = g.value; g.value == nil {
			in.explain(f.variables[i])
			return nil
		}
	}
	if f.env.module.library {
		return in.constrained(values)
	}
	return values
}

func unbound(g guess) bool { return g.value == nil }
func inexact(g guess) bool { return !g.exact }

// pass learns from the arguments that are ready. It is false after an error.
func (in *inference) pass(ready func(*operand) bool) bool {
	params := in.function.syntax.Params
	for i, p := range params {
		if p.Generic {
			if !in.constantParam(p, in.call.argumentAt(i)) {
				return false
			}
			continue
		}
		pattern, end := p.Type, min(i+1, len(in.call.args))
		if rest, ok := pattern.(*syntax.Variadic); ok {
			pattern, end = rest.Elem, len(in.call.args)
		}
		for j := i; j < end; j++ {
			in.reach(in.call, j)
			if arg := &in.call.args[j]; ready(arg) && !in.learn(pattern, arg, j == 0 && in.call.receiver) {
				return false
			}
		}
	}
	return true
}

func (in *inference) constantParam(p *syntax.Param, arg *operand) bool {
	g := &in.guesses[in.function.variableIndex(p.Name.Name)]
	if g.exact {
		return true
	}
	if in.mentions(p.Type, unbound) && arg != nil {
		if !in.learn(p.Type, arg, false) {
			return false
		}
		in.settleLiterals()
	}
	g.value, g.exact = in.genericArgument(p, in.scope(), arg), true
	return !bad(g.value)
}

// scope is that of the function with the variables bound so far.
func (in *inference) scope() env {
	scope := in.function.env
	scope.origin = in.originAt(in.function.name, in.call.span, 0)
	for i, g := range in.guesses {
		if g.value != nil {
			scope.bind(in.function.variables[i], g.value)
		}
	}
	return scope
}

// variable is the guess for the variable that e names, or nil.
func (in *inference) variable(e syntax.Node) *guess {
	if introduced, ok := e.(*syntax.TypeParam); ok {
		e = introduced.Name
	}
	if name, ok := e.(*syntax.Ident); ok {
		if i := in.function.variableIndex(name.Name); i >= 0 {
			return &in.guesses[i]
		}
	}
	return nil
}

// mentions reports whether a written type names a variable whose guess passes a test.
func (in *inference) mentions(e syntax.Expr, test func(guess) bool) (found bool) {
	syntax.Inspect(e, func(n syntax.Node) bool {
		if g := in.variable(n); g != nil && test(*g) {
			found = true
		}
		return !found
	})
	return found
}

// learn checks an argument if it has anything to say about a variable. It is false after an error.
func (in *inference) learn(pattern syntax.Expr, arg *operand, isReceiver bool) bool {
	open := inexact
	if arg.value == nil && needsContext(arg.syntax) {
		open = unbound
	}
	if !in.mentions(pattern, open) {
		return true
	}
	if signature, ok := pattern.(*syntax.FuncType); ok && arg.value == nil {
		if !in.mentions(pattern, unbound) {
			return true // a lambda or generic function does better with the whole type expected of it
		}
		arg.value = in.callback(signature, arg)
	}
	x := in.argument(arg, in.hint(pattern))
	if !hasValue(x.Type()) {
		x = in.settle(x, arg.span)
	}
	if bad(x) {
		return false
	}
	if optional, ok := pattern.(*syntax.OptionalType); ok && x.Type().Kind != types.KindOptional {
		if pattern = optional.Elem; x.Type() == types.UntypedNull {
			return true
		}
	}
	switch g, t := in.variable(pattern), x.Type(); {
	case g != nil && t.Kind == types.KindUntyped:
		g.literals = append(g.literals, x)
	case g != nil:
		in.propose(g, typeValue(t), false)
	default:
		in.matchArgument(pattern, in.defaultType(x), isReceiver)
	}
	return true
}

// callback checks an argument for a parameter such as `f: (T) -> $U`.
// A generic function takes its own variables from the parameters, once those are known.
func (in *inference) callback(signature *syntax.FuncType, arg *operand) typed.Expr {
	x := in.entity(arg.syntax, nil)
	f, ok := x.(*function)
	if !ok || !f.isGeneric() || len(f.syntax.Params) != len(signature.Params) {
		return x
	}
	in.settleLiterals()
	scope, params := in.newBody(in.scope()), make([]*types.Type, len(signature.Params))
	for i, p := range signature.Params {
		if in.mentions(p.Value, unbound) {
			return x
		}
		params[i] = scope.parameterType(p.Value)
	}
	return in.use(in.instanceFor(f, params, nil, arg.span), arg.span, true)
}

// hint is what to expect of an argument whose parameter's type is just a variable.
func (in *inference) hint(pattern syntax.Expr) *types.Type {
	g := in.variable(pattern)
	if g == nil {
		return nil
	}
	if t, ok := g.value.(*typed.TypeValue); ok {
		return t.Value
	}
	return ofOperand(in.expectedOf(g))
}

// expectedOf is the type expected of the call, if the function returns g's variable.
func (in *inference) expectedOf(g *guess) *types.Type {
	result := in.function.syntax.Result
	if optional, ok := result.(*syntax.OptionalType); ok {
		result = optional.Elem
	}
	if result != nil && in.variable(result) == g {
		return expected(in.call.want)
	}
	return nil
}

// matchArgument allows for the conversions of an argument before it matches the types within.
func (in *inference) matchArgument(pattern syntax.Expr, t *types.Type, isReceiver bool) {
	switch pattern := pattern.(type) {
	case *syntax.PointerType:
		if pattern.Many && t.Kind == types.KindPointer && t.Elem.Kind == types.KindArray {
			t = t.Elem
		}
		if t.IsPointer() || pattern.Many && hasLength(t) {
			t = t.Elem
		}
		in.match(pattern.Elem, t, true)
	case *syntax.SliceType:
		if t.Kind == types.KindPointer {
			t = t.Elem
		}
		if hasLength(t) {
			in.match(pattern.Elem, t.Elem, true)
		}
	default:
		if isReceiver && t.Kind == types.KindPointer {
			t = t.Elem
		}
		in.match(pattern, t, true)
	}
}

func (in *inference) match(pattern syntax.Expr, t *types.Type, exact bool) {
	if g := in.variable(pattern); g != nil {
		if exact || g.value == nil {
			in.propose(g, typeValue(t), exact)
		}
		return
	}
	switch pattern := pattern.(type) {
	case *syntax.Paren:
		in.match(pattern.X, t, exact)
	case *syntax.PointerType:
		in.matchElem(t.IsPointer(), pattern.Elem, t, exact)
	case *syntax.SliceType:
		in.matchElem(isView(t), pattern.Elem, t, exact)
	case *syntax.OptionalType:
		in.matchElem(t.Kind == types.KindOptional, pattern.Elem, t, exact)
	case *syntax.ArrayType:
		if t.Kind == types.KindArray {
			in.matchAll([]syntax.Expr{pattern.Len, pattern.Elem}, []typed.Expr{in.s64(t.Len), typeValue(t.Elem)}, exact)
		}
	case *syntax.Tuple:
		if t.Kind == types.KindTuple && len(t.Members()) == len(pattern.Elems) {
			for i, f := range t.Members() {
				in.match(pattern.Elems[i].Value, f.Type, exact)
			}
		}
	case *syntax.FuncType:
		if t.Result != nil && len(t.Params) == len(pattern.Params) {
			for i, p := range t.Params {
				in.match(pattern.Params[i].Value, p, exact)
			}
			in.match(pattern.Result, t.Result, exact)
		}
	case *syntax.Call:
		in.matchApplication(pattern, t, exact)
	}
}

func (in *inference) matchElem(fits bool, pattern syntax.Expr, t *types.Type, exact bool) {
	if fits {
		in.match(pattern, t.Elem, exact)
	}
}

func (in *inference) matchApplication(pattern *syntax.Call, t *types.Type, exact bool) {
	callee := expand(in.body, pattern.Callee, "this parameter's type", invalid, func() typed.Expr {
		return in.newBody(in.function.env).entity(pattern.Callee, nil)
	})
	if made, ok := callee.(*builtin); ok {
		if made.name == "Vector" && t.Kind == types.KindVector || made.name == "Array" && t.Kind == types.KindArray {
			in.matchAll(pattern.Args, []typed.Expr{in.s64(t.Len), typeValue(t.Elem)}, exact)
		}
	}
	for _, known := range in.applications[t] {
		if known.of == callee {
			in.matchAll(pattern.Args, known.args, exact)
		}
	}
}

func (in *inference) matchAll(patterns []syntax.Expr, values []typed.Expr, exact bool) {
	for i, value := range values[:min(len(values), len(patterns))] {
		if t, isType := value.(*typed.TypeValue); isType {
			in.match(patterns[i], t.Value, exact)
		} else if g := in.variable(patterns[i]); g != nil {
			in.propose(g, value, true)
		}
	}
}

// propose binds a variable. Of two inexact types it keeps the one that the other converts to.
func (in *inference) propose(g *guess, value typed.Expr, exact bool) {
	old, wasType := g.value.(*typed.TypeValue)
	t, isType := value.(*typed.TypeValue)
	switch {
	case g.exact:
	case exact || g.value == nil:
		g.value, g.exact = value, exact
	case wasType && isType && !in.converts(anyValue(t.Value), old.Value) && in.converts(anyValue(old.Value), t.Value):
		g.value = value
	}
}

// settleLiterals binds the variables that only literals stand for: to the type expected of the call
// if that is theirs and suits them, else to their default.
func (in *inference) settleLiterals() {
	for i := range in.guesses {
		g := &in.guesses[i]
		if g.value != nil || len(g.literals) == 0 {
			continue
		}
		t := in.expectedOf(g)
		if sparesIntegers(in.call.want) && !slices.ContainsFunc(g.literals, isUntypedFloat) {
			t = nil
		}
		if t == nil || slices.ContainsFunc(g.literals, func(x typed.Expr) bool { return !suits(x, t) }) {
			t = in.defaultType(g.literals[0])
			for _, x := range g.literals {
				if own := in.defaultType(x); t != types.F32 && (own == types.F32 || own == types.U64) {
					t = own
				}
			}
		}
		g.value = typeValue(t)
	}
}

// suits reports whether an untyped number loses nothing but precision as a t.
func suits(x typed.Expr, t *types.Type) bool {
	if n, ok := x.(*intLiteral); ok && t.Kind == types.KindInt {
		return n.fits(t)
	}
	return x.Type() == types.UntypedInt && t.IsNumber() || x.Type() == types.UntypedFloat && t.Kind == types.KindFloat
}

// constrained holds the library's functions that are instructions, or as good as, to the types
// that those have. An integer given to a function on floats is made a float.
func (in *inference) constrained(values []typed.Expr) []typed.Expr {
	var needs string
	switch in.function.name {
	case "sqrt", "sin", "cos", "floor", "ceil", "trunc", "round_even", "float_abs":
		if t := values[0].(*typed.TypeValue).Value; t.Kind == types.KindInt {
			values[0] = typeValue(in.numberType(types.UntypedFloat, in.call.want))
		} else if laneType(t).Kind != types.KindFloat {
			needs = "a float"
		}
	case "count_ones", "count_leading_zeros", "count_trailing_zeros", "byte_swap":
		if t := values[0].(*typed.TypeValue).Value; t.Kind != types.KindInt || t.Bits != 32 && t.Bits != 64 {
			needs = "an integer of 32 or 64 bits"
		}
	}
	if needs != "" {
		in.errorf(in.call.span, "`%s` needs %s, not %s", in.function.name, needs, spellConstant(values[0]))
		return nil
	}
	return values
}

// explain reports a variable that nothing has bound, at the argument that should have.
func (in *inference) explain(variable *syntax.Ident) {
	f := in.function
	for i, p := range f.syntax.Params {
		if arg := in.call.argumentAt(i); arg != nil && arg.value != nil && arg.value != null && in.mentions(p.Type, unbound) {
			in.errorf(arg.span, "expected %s, found %s", in.Files.Text(p.Type.Span()), in.defaultType(arg.value)).
				Note(p.Span(), "`%s` is declared here", p.Name.Name)
			return
		}
	}
	if in.call.want != types.Invalid {
		in.errorf(in.call.span, "nothing in this call of `%s` says what `%s` is", f.name, variable.Name).
			Note(variable.Span(), "`%s` is introduced here", variable.Name)
	}
}
