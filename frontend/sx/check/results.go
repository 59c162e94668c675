package check

import (
	"slices"

	"sx/frontend/source"
	"sx/frontend/sx/syntax"
	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
)

// What a function gives back: by `return`, or as the value of its body.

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

func (b *body) returnStmt(stmt *syntax.Return) typed.Expr {
	span := stmt.Span()
	result := &typed.Return{Node: node(types.NoReturn, span.Start)}
	b.noteUse(use{span: span})
	switch {
	case b.fn == nil:
		b.errorf(span, "`return` is outside a function")
		return result
	case b.deferring:
		b.errorf(span, "`return` cannot leave deferred code")
	case b.result == types.NoReturn:
		b.errorf(span, "`%s` is declared noreturn, and cannot return", b.fn.Name)
		return result
	}
	x := anyValue(types.Void)
	if stmt.Value != nil {
		x, span = b.expr(stmt.Value, b.result), stmt.Value.Span()
	}
	if b.result == nil && x.Type() != types.NoReturn {
		b.result = b.defaultType(x)
	}
	switch {
	case x.Type() == types.NoReturn:
		return x
	case stmt.Value == nil && hasValue(b.result) && b.result != types.Invalid:
		b.errorf(span, "`%s` returns %s, so `return` needs a value", b.fn.Name, b.result)
	case b.result != types.Void:
		result.Value = b.returned(x, span)
	case hasValue(x.Type()) && !bad(x):
		b.errorf(span, "`%s` has no result, so `return` takes no value", b.fn.Name).
			Hint("declare a result with `-> %s`", b.defaultType(x))
	case stmt.Value != nil:
		return b.statements(sequence{x, result}, result.At)
	}
	return result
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
