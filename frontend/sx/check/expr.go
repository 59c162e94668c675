package check

import (
	"fmt"

	"sx/frontend/source"
	"sx/frontend/sx/syntax"
	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
)

// An operand is a checked expression with its text. As an argument it may be unchecked as yet,
// because its parameter's type will help.
type operand struct {
	value  typed.Expr
	syntax syntax.Expr // nil if the checker made the value up
	span   source.Span
}

func (o operand) typ() *types.Type { return o.value.Type() }

func (b *body) operand(e syntax.Expr, want *types.Type) operand {
	return operand{b.expr(e, want), e, e.Span()}
}

// expr checks an expression that must be a value or a statement; the value may still be untyped.
//
// Want is the type that the context expects, nil if it expects none, Void if it drops the value,
// and Invalid if it has been reported. It only guides e: converting the result is up to the caller.
func (b *body) expr(e syntax.Expr, want *types.Type) typed.Expr {
	return b.value(b.entity(e, want), want, e.Span())
}

// value turns an entity into a value, where it has one.
func (b *body) value(x typed.Expr, want *types.Type, span source.Span) typed.Expr {
	if x.Type() != types.Void {
		return x
	}
	switch x := x.(type) {
	case *function:
		return b.functionValue(x, want, span)
	case *variantName:
		return b.fail(span, "the variant `.%s` needs its payload: `.%[1]s(…)`", x.enum.Members()[x.index].Name)
	case *family:
		return b.fail(span, "the generic type `%s` needs its arguments: `%[1]s(…)`", x.name)
	case *builtin:
		return b.fail(span, "the built-in `%s` can only be called", x.name)
	case *namespace:
		return b.fail(span, "`%s` is a module, not a value", b.text(span))
	case *library:
		return b.fail(span, "`%s` is a C library, not a value", b.text(span))
	}
	return x
}

// entity is expr for a context that also takes modules, generic functions and their like.
func (b *body) entity(e syntax.Expr, want *types.Type) typed.Expr {
	x := b.byForm(e, want)
	if bad(x) || b.unparsed != nil && b.isUnparsed(e.Span().Start) {
		b.echoes++
	}
	return x
}

func (b *body) byForm(e syntax.Expr, want *types.Type) typed.Expr {
	switch e := e.(type) {
	case *syntax.Ident:
		return b.ident(e, want)
	case *syntax.IntLit:
		return b.intLit(e)
	case *syntax.FloatLit:
		return &floatLiteral{digits: e.Digits()}
	case *syntax.StringLit:
		return b.stringLit(e)
	case *syntax.BoolLit:
		return b.boolean(e.Value)
	case *syntax.Null:
		return null
	case *syntax.Undefined:
		return b.undefined(e, want)
	case *syntax.EnumLit:
		return b.enumLit(e, want)
	case *syntax.Tuple:
		return b.tupleLit(e, want)
	case *syntax.StructLit:
		return b.structLit(e, want)
	case *syntax.ArrayLit:
		return b.arrayLit(e, want)
	case *syntax.Paren:
		return b.entity(e.X, want)
	case *syntax.Unary:
		return b.unary(e, want)
	case *syntax.Cast:
		return b.castExpr(e)
	case *syntax.Binary:
		return b.binary(e, want)
	case *syntax.Chain:
		return b.chain(e)
	case *syntax.Pipe:
		return b.pipe(e, want)
	case *syntax.Call:
		return b.callExpr(e.Callee, nil, e.Args, e.Span(), want)
	case *syntax.Index:
		return b.index(e)
	case *syntax.Slice:
		return b.slice(e)
	case *syntax.Selector:
		return b.selector(e)
	case *syntax.Deref:
		return b.derefExpr(e)
	case *syntax.Unwrap:
		return b.unwrap(e)
	case *syntax.Block:
		return b.blockExpr(e, want)
	case *syntax.If:
		return b.ifExpr(e, want)
	case *syntax.Match:
		return b.match(e, want)
	case *syntax.While:
		return b.while(e)
	case *syntax.For:
		return b.forLoop(e)
	case *syntax.Func:
		return b.lambda(e, want)
	case *syntax.Run:
		return b.run(e, want)
	case *syntax.Caller:
		return location(e.Span().Start)
	case *syntax.TypeParam:
		return b.typeParam(e)
	case *syntax.StructType, *syntax.EnumType:
		return b.typeLiteral(e, "", e.Span())
	case *syntax.PointerType, *syntax.OptionalType, *syntax.SliceType, *syntax.ArrayType, *syntax.FuncType, *syntax.Variadic:
		return typeValue(b.typeExpr(e))
	case *syntax.Import, *syntax.Library, *syntax.Ufcs:
		return b.fail(e.Span(), "this must be bound to a name: `name :: %s`", b.text(e.Span()))
	case *syntax.Range:
		return b.fail(e.Span(), "a range can only be walked by `for`")
	case *syntax.Bad:
		return invalid
	}
	panic(fmt.Sprintf("check: unexpected expression %T", e))
}

func (b *body) ident(e *syntax.Ident, want *types.Type) typed.Expr {
	if e.Name == "" {
		return invalid
	}
	sym := b.lookup(e.Name)
	if sym == nil {
		return b.undeclared(e, want)
	}
	return b.named(sym, e.Span())
}

// named is what a use of sym means here.
func (b *body) named(sym *symbol, span source.Span) typed.Expr {
	if sym.local != nil {
		sym.used = true
		x := b.narrow(sym, b.variable(sym, span))
		b.Recorder.use(span, sym, x)
		return x
	}
	if sym.rival != nil {
		b.errorf(span, "`%s` is ambiguous: two imports declare it", sym.name).
			Note(sym.span, "one is here").Note(sym.rival.span, "the other is here").
			Hint("import one of them under a name: `name :: #import \"…\";`")
		return invalid
	}
	x := b.resolve(sym)
	b.Recorder.use(span, sym, x)
	if b.isUnparsed(sym.span.Start) && !b.isUnparsed(span.Start) {
		return invalid
	}
	switch x := x.(type) {
	case *typed.GlobalRef:
		b.dependOn(&b.globals[x.Global].dependent, false)
		return &typed.GlobalRef{Node: node(x.T, span.Start), Global: x.Global}
	case *typed.FuncRef:
		b.dependOn(&b.instances[x.Func].dependent, true)
	}
	return x
}

func (b *body) stringLit(e *syntax.StringLit) typed.Expr {
	if e.Kind != syntax.Bytes {
		return b.string(e.Value)
	}
	bytes := make([]typed.Expr, len(e.Value))
	for i := range bytes {
		bytes[i] = b.integer(types.U8, uint64(e.Value[i]))
	}
	return composite(b.types.Array(int64(len(bytes)), types.U8), bytes, e.Span().Start)
}

func (b *body) undefined(e *syntax.Undefined, want *types.Type) typed.Expr {
	switch {
	case want == nil || !hasValue(want):
		return b.fail(e.Span(), "`---` needs a declared type")
	case want.Kind == types.KindTuple:
		return zero(want)
	}
	return anyValue(firm(want))
}
