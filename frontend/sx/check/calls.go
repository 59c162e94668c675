package check

import (
	"sx/frontend/diag"
	"sx/frontend/source"
	"sx/frontend/sx/syntax"
	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
)

// A call is the arguments of a call, most of them not checked yet, and its context.
type call struct {
	args     []operand
	span     source.Span
	want     *types.Type
	receiver bool    // the first argument stood before a dot, and may be reached through a pointer
	known    []facts // before each argument and after the last, if they are checked out of order
}

// reorder prepares for checking the arguments in any order.
func (b *body) reorder(c *call) {
	unchecked := make([]syntax.Expr, len(c.args))
	for i, arg := range c.args {
		if arg.value == nil {
			unchecked[i] = arg.syntax
		}
	}
	c.known = b.narrowed.along(unchecked...)
}

// reach narrows as is right once the arguments before an index have run.
func (b *body) reach(c *call, index int) {
	if index < len(c.known) {
		b.narrowed = c.known[index]
	}
}

// argument checks an argument unless that has been done.
func (b *body) argument(arg *operand, want *types.Type) typed.Expr {
	if arg.value == nil {
		arg.value = b.entity(arg.syntax, want)
	}
	arg.value = b.value(arg.value, want, arg.span)
	return arg.value
}

// abandon checks the arguments of a call that has been reported, for their own errors.
func (b *body) abandon(c *call) typed.Expr {
	for i := range c.args {
		if arg := &c.args[i]; arg.value == nil {
			arg.value = b.entity(arg.syntax, types.Invalid)
		}
	}
	return invalid
}

func (b *body) pipe(e *syntax.Pipe, want *types.Type) typed.Expr {
	if into, ok := e.Into.(*syntax.Call); ok {
		return b.callExpr(into.Callee, e.X, into.Args, e.Span(), want)
	}
	return b.callExpr(e.Into, e.X, nil, e.Span(), want)
}

// callExpr checks callee(args), with the optional piped expression as a first argument.
func (b *body) callExpr(callee, piped syntax.Expr, args []syntax.Expr, span source.Span, want *types.Type) typed.Expr {
	if piped != nil {
		args = append([]syntax.Expr{piped}, args...)
	}
	if cast := b.runtimeCast(callee, args); cast != nil {
		return b.dispatch(cast, callee, args, span, want)
	}
	c := &call{args: make([]operand, len(args), len(args)+1), span: span, want: want}
	for i, e := range args {
		c.args[i] = operand{syntax: e, span: e.Span()}
	}
	switch callee := callee.(type) {
	case *syntax.Selector:
		return b.dottedCall(callee, c)
	case *syntax.EnumLit:
		return b.apply(b.entity(callee, want), callee.Span(), c)
	}
	return b.apply(b.entity(callee, nil), callee.Span(), c)
}

func isCallable(x typed.Expr) bool {
	switch x.(type) {
	case *function, *builtin, *family, *variantName:
		return true
	}
	t := x.Type()
	if t.Kind == types.KindOptional {
		t = t.Elem // so that the error is about the null
	}
	return t.Result != nil
}

// arity is the least and the most arguments that a function takes; most is -1 for any number.
func arity(params []*syntax.Param) (least, most int) {
	for i, p := range params {
		if isVariadic(p) {
			return least, -1
		} else if p.Default == nil {
			least = i + 1
		}
	}
	return least, len(params)
}

func accepts(params []*syntax.Param, n int) bool {
	least, most := arity(params)
	return n >= least && (n <= most || most < 0)
}

// rightCount reports a call with too few or too many arguments.
func (b *body) rightCount(c *call, name string, least, most int, declared source.Span) bool {
	n, takes := len(c.args), diag.Count(least, "argument")
	switch {
	case n >= least && (n <= most || most < 0):
		return true
	case n < least && least != most:
		takes = "at least " + takes
	case least != most:
		takes = "at most " + diag.Count(most, "argument")
	}
	d := b.errorf(c.span, "`%s` takes %s, but is given %d", name, takes, n)
	if declared.Start != source.NoPos {
		d.Note(declared, "`%s` is declared here", name)
	}
	b.abandon(c)
	return false
}

// apply calls whatever can be called; span is the text of the callee.
func (b *body) apply(callee typed.Expr, span source.Span, c *call) typed.Expr {
	switch callee := callee.(type) {
	case *function:
		return b.callFunction(callee, c)
	case *builtin:
		return b.callBuiltin(callee.name, c)
	case *family:
		return typeValue(b.familyMember(callee, c))
	case *variantName:
		return b.construct(callee, c)
	case *typed.TypeValue:
		if d := b.errorf(c.span, "the type %s cannot be called", callee.Value); callee.Value.Kind == types.KindStruct {
			d.Hint("make one with `%s.{…}`", callee.Value)
		} else {
			d.Hint("convert a value with `cast(%s) value`", callee.Value)
		}
		return b.abandon(c)
	}
	callee = b.value(callee, nil, span)
	t := callee.Type()
	if t.Result == nil {
		if t.Kind == types.KindTuple {
			b.errorf(span, "`%s` is of type %s, and cannot be called", b.text(span), t).Hint("%s", hintVoidFunction)
		} else if !bad(callee) {
			b.wrongBase(callee, span, "`%s` is of type %s, and cannot be called", b.text(span), b.defaultType(callee))
		}
		return b.abandon(c)
	}
	most := len(t.Params)
	if t.Variadic {
		most = -1
	}
	if !b.rightCount(c, b.text(span), len(t.Params), most, source.Span{}) {
		return invalid
	}
	result := &typed.Call{Node: node(t.Result, c.span.Start), Callee: callee}
	for i := range c.args {
		if i < len(t.Params) {
			result.Args = append(result.Args, b.pass(c, i, t.Params[i]))
		} else {
			result.Args = append(result.Args, b.promoteForC(&c.args[i]))
		}
	}
	return result
}

// pass converts an argument to the type of its parameter.
func (b *body) pass(c *call, index int, to *types.Type) typed.Expr {
	arg := &c.args[index]
	b.reach(c, index)
	x := b.argument(arg, to)
	if x.Type() == to {
		return x
	}
	if b.ruleFor(x, to, true) == impossible {
		if optional := b.declaredOptional(x); optional != x && b.ruleFor(optional, to, true) != impossible {
			x = optional
		} else if c.receiver && index == 0 && x.Type().Kind == types.KindPointer && b.ruleFor(deref(x), to, true) != impossible {
			x = deref(x)
		}
	}
	return b.convertAt(x, to, site{arg.span, true})
}

func (b *body) construct(v *variantName, c *call) typed.Expr {
	variant := v.enum.Members()[v.index]
	if t := variant.Type; t != nil && len(c.args) > 1 && (t.Kind == types.KindTuple || t.Kind == types.KindStruct) {
		form := "(a, b)"
		if t.Kind == types.KindStruct {
			form = ".{ a, b }"
		}
		b.errorf(c.span, "the payload of `.%s` is one %s", variant.Name, t).Hint("write `.%s(%s)`", variant.Name, form)
		return b.abandon(c)
	}
	if !b.rightCount(c, "."+variant.Name, 1, 1, source.Span{}) {
		return invalid
	}
	payload := b.convert(b.argument(&c.args[0], variant.Type), variant.Type, c.args[0].span)
	return &typed.Variant{Node: node(v.enum, c.span.Start), Index: v.index, Payload: payload}
}

// callCore calls a function of the library's core that is not generic, with all of its arguments.
func (b *body) callCore(name string, span source.Span, args ...typed.Expr) typed.Expr {
	fn := b.coreFunc(name)
	if fn.Type == types.Invalid {
		return invalid
	}
	for i, x := range args {
		args[i] = b.convert(x, fn.Type.Params[i], span)
	}
	callee := &typed.FuncRef{Node: node(fn.Type, span.Start), Func: fn}
	return &typed.Call{Node: node(fn.Type.Result, span.Start), Callee: callee, Args: args}
}

func (b *body) callFunction(f *function, c *call) typed.Expr {
	declared := f.span
	if f.env.module.library {
		declared = source.Span{}
	}
	if least, most := arity(f.syntax.Params); !b.rightCount(c, f.name, least, most, declared) {
		return invalid
	}
	var in *instance
	if f.isGeneric() {
		b.reorder(c)
		in = b.instantiate(f, c)
	} else {
		in = b.plainInstance(f, b, c.span)
	}
	callee := b.use(in, c.span, false)
	if bad(callee) {
		return b.abandon(c)
	}
	if in.result == types.Meta && len(in.params) == 0 {
		if t := b.typeFunctionResult(in); t != nil {
			return t
		}
	}
	args := b.arguments(in, c)
	b.reach(c, len(c.args))
	for i := range args {
		b.handOver(&args[i], holder{fn: in.fn, param: i})
	}
	return &typed.Call{Node: node(in.result, c.span.Start), Callee: callee, Args: args}
}

// arguments makes what a call passes at run time.
func (b *body) arguments(in *instance, c *call) []typed.Expr {
	args := make([]typed.Expr, 0, len(in.params))
	params := in.params
	for i, written := range in.of.syntax.Params {
		if written.Generic {
			continue
		}
		p := params[0]
		params = params[1:]
		var x typed.Expr
		switch _, isCaller := written.Default.(*syntax.Caller); {
		case isVariadic(written):
			return append(args, b.variadic(in.fn, c, i, p.typ)...)
		case i < len(c.args):
			x = b.pass(c, i, p.typ)
		case isCaller:
			x = b.convert(location(c.span.Start), p.typ, written.Default.Span())
		default:
			x = b.useDefault(p.initial, p.typ)
		}
		if in.fn.Foreign != nil && isView(x.Type()) {
			x = b.field(x, types.PtrField)
		}
		args = append(args, x)
	}
	return args
}

// variadic passes the arguments from first on: one by one to C or an intrinsic, else as a slice.
func (b *body) variadic(fn *typed.Func, c *call, first int, slice *types.Type) (args []typed.Expr) {
	if fn.Foreign == nil && fn.Intrinsic == "" {
		return []typed.Expr{b.pack(c, first, slice)}
	}
	for i := first; i < len(c.args); i++ {
		if fn.Foreign != nil {
			args = append(args, b.promoteForC(&c.args[i]))
		} else {
			args = append(args, b.pass(c, i, slice.Elem))
		}
	}
	return args
}

// pack gathers arguments in a slice. A slice or array that could not be an element stands for all of them.
func (b *body) pack(c *call, first int, slice *types.Type) typed.Expr {
	if first >= len(c.args) {
		return zero(slice)
	}
	values := make([]typed.Expr, 0, len(c.args)-first)
	for i := first; i < len(c.args); i++ {
		b.reach(c, i)
		switch x := b.argument(&c.args[i], slice.Elem); {
		case slice.Elem == b.types.Any:
			values = append(values, b.box(typed.BoxInFrame, x, c.args[i].span))
		case len(c.args) == first+1 && !b.converts(x, slice.Elem) && b.converts(x, slice):
			return b.convert(x, slice, c.args[i].span)
		default:
			values = append(values, b.pass(c, i, slice.Elem))
		}
	}
	array := composite(b.types.Array(int64(len(values)), slice.Elem), values, c.span.Start)
	return b.convert(array, slice, c.span)
}
