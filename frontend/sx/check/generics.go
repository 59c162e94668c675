package check

import (
	"fmt"
	"strconv"
	"strings"

	"sx/frontend/source"
	"sx/frontend/sx/syntax"
	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
)

// An application records that a type came from a generic type or a type function,
// so that `List($T)` can find T again.
type application struct {
	of   typed.Expr // a family or a function
	args []typed.Expr
}

// maxInstanceName cuts off the name of an instance, which can double with each level of nesting.
const maxInstanceName = 500

func (b *body) originAt(name string, site source.Span, typeDepth int) *origin {
	o := &origin{name: name, site: site, library: b.module.library, outer: b.origin, typeDepth: typeDepth}
	if b.origin != nil {
		o.depth = b.origin.depth + 1
	}
	return o
}

// instanceOrigin names a new instance. It is nil if one more would pass a limit.
func (b *body) instanceOrigin(name string, args []typed.Expr, site source.Span) *origin {
	spelled, depth := make([]string, len(args)), 0
	for i, arg := range args {
		spelled[i] = spellConstant(arg)
		if t, ok := arg.(*typed.TypeValue); ok {
			depth = max(depth, t.Value.Depth())
		}
	}
	list := strings.Join(spelled, ", ")
	if len(list) > maxInstanceName {
		list = "…"
	}
	o := b.originAt(name+"("+list+")", site, depth+1)
	switch {
	case !b.mayGenerate(site):
	case o.depth >= maxGenericDepth:
		b.exhaust(site, "generic instances are nested more than %d deep", maxGenericDepth)
	case depth > maxTypeDepth:
		b.exhaust(site, "a generic argument is a type nested more than %d deep", maxTypeDepth)
	default:
		return o
	}
	return nil
}

func spellConstant(x typed.Expr) string {
	switch x := x.(type) {
	case *typed.TypeValue:
		return x.Value.String()
	case *typed.String:
		return strconv.Quote(x.Value)
	case *typed.Float:
		return strconv.FormatFloat(x.Value, 'g', -1, int(x.T.Bits))
	case *typed.FuncRef:
		return x.Func.Name
	case *typed.Int:
		return spellInt(x)
	}
	return "…"
}

func spellInt(x *typed.Int) string {
	for _, v := range x.T.Members() {
		if uint64(v.Value) == x.Value {
			return "." + v.Name
		}
	}
	switch {
	case x.T == types.Bool:
		return strconv.FormatBool(x.Value != 0)
	case x.T.Numeric().Signed:
		return strconv.FormatInt(int64(x.Value), 10)
	}
	return strconv.FormatUint(x.Value, 10)
}

// instanceKey is the same for two lists of generic arguments exactly when they are.
func instanceKey(args []typed.Expr) string {
	key := make([]byte, 0, 32)
	for _, arg := range args {
		switch x := arg.(type) {
		case *typed.TypeValue:
			key = strconv.AppendInt(key, int64(x.Value.ID), 10)
		case *typed.Int:
			key = fmt.Appendf(key, "%d:%d", x.T.ID, x.Value)
		case *typed.FuncRef:
			key = fmt.Appendf(key, "%p", x.Func)
		default:
			key = fmt.Appendf(key, "%d:%s", x.Type().ID, spellConstant(x))
		}
		key = append(key, ',')
	}
	return string(key)
}

// genericArgument is the constant for a parameter `$name: type`, whose type is written in scope.
// Arg is nil if the parameter's default stands in.
func (b *body) genericArgument(p *syntax.Param, scope env, arg *operand) typed.Expr {
	if arg == nil {
		return b.expandDefault(p.Default, func() typed.Expr {
			return b.newBody(scope).genericArgument(p, scope, &operand{syntax: p.Default, span: p.Default.Span()})
		})
	}
	var t *types.Type
	b.briefly(scope, func(inner *body) { t = inner.parameterType(p.Type) })
	switch {
	case t == types.Meta && arg.value == nil:
		arg.value = typeValue(b.typeExpr(arg.syntax))
	case arg.value == nil:
		arg.value = b.constant(arg.syntax, t)
	default:
		arg.value = b.convert(b.argument(arg, t), t, arg.span)
	}
	switch arg.value.(type) {
	case *typed.TypeValue, *typed.Int, *typed.Float, *typed.String, *typed.FuncRef:
	default:
		if !bad(arg.value) {
			return b.fail(arg.span, "`$%s` needs a constant: a type, number, bool, enum, string or function", p.Name.Name)
		}
	}
	return arg.value
}

// parameterType resolves the type of a generic's parameter, which each use does afresh.
func (b *body) parameterType(e syntax.Expr) *types.Type {
	return expand(b, e, "this parameter's type", types.Invalid, func() *types.Type { return b.storedType(e) })
}

// familyMember is the instance of a generic type for a call's arguments.
func (b *body) familyMember(f *family, c *call) *types.Type {
	if least, most := arity(f.params); !b.rightCount(c, f.name, least, most, f.span) {
		return types.Invalid
	}
	scope, args := f.env, make([]typed.Expr, len(f.params))
	for i, p := range f.params {
		if args[i] = b.genericArgument(p, scope, c.argumentAt(i)); bad(args[i]) {
			b.abandon(c)
			return types.Invalid
		}
		scope.bind(p.Name, args[i])
	}
	key := instanceKey(args)
	t := f.instances[key]
	if t == nil {
		if scope.origin = b.instanceOrigin(f.name, args, c.span); scope.origin == nil {
			return types.Invalid
		}
		t = b.declareNominal(f.syntax, scope.origin.name, f.span, scope, scope.origin.typeDepth)
		f.instances[key] = t
		b.applications[t] = []application{{f, args}}
	}
	return t
}

func (c *call) argumentAt(index int) *operand {
	if index < len(c.args) {
		return &c.args[index]
	}
	return nil
}

// instantiate is the instance of a generic function that suits a call, or nil after an error.
func (b *body) instantiate(f *function, c *call) *instance {
	args := b.infer(f, c)
	if args == nil {
		return nil
	}
	key := instanceKey(args)
	in := f.instances[key]
	if in == nil {
		scope := f.env
		if scope.origin = b.instanceOrigin(f.name, args, c.span); scope.origin == nil {
			return nil
		}
		for i, name := range f.variables {
			scope.bind(name, args[i])
		}
		in = b.newInstance(f, scope.origin.name, scope)
		if in.args = args; f.instances == nil {
			f.instances = map[string]*instance{}
		}
		f.instances[key] = in
		b.sign(in, nil)
	}
	return in
}

// typeFunctionResult is the type that a function without run-time parameters returns, if its body
// does nothing else; otherwise nil, and the call is evaluated like any other.
func (b *body) typeFunctionResult(in *instance) typed.Expr {
	if b.checkBody(in); in.fn.Body == nil {
		return nil
	}
	t, ok := firstResult(in.fn.Body).(*typed.TypeValue)
	if !ok {
		return nil
	}
	for _, known := range b.applications[t.Value] {
		if known.of == typed.Expr(in.of) {
			return t
		}
	}
	b.applications[t.Value] = append(b.applications[t.Value], application{in.of, in.args})
	return t
}

// firstResult is the constant that x gives before it does anything else, or nil.
func firstResult(x typed.Expr) typed.Expr {
	switch x := x.(type) {
	case *typed.Return:
		return firstResult(x.Value)
	case *typed.Block:
		for _, stmt := range x.Stmts {
			if block, ok := stmt.(*typed.Block); !ok || len(block.Stmts) > 0 {
				return firstResult(stmt)
			}
		}
		return firstResult(x.Value)
	case *typed.TypeValue:
		return x
	}
	return nil
}
