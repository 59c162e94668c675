package check

import (
	"strings"

	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
)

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

// promoteForC applies C's default promotions to an argument of `...`.
func (b *body) promoteForC(arg *operand) typed.Expr {
	x := b.argument(arg, nil)
	if x.Type() == types.UntypedFloat {
		return b.convert(x, types.F64, arg.span)
	}
	x = b.settle(x, arg.span)
	switch t := x.Type(); {
	case t.Kind == types.KindFloat:
		return b.renumber(x, types.F64)
	case t.IsIntegral() && t.Numeric().Bits < 32:
		return b.renumber(x, types.S32)
	case t.IsIntegral():
		return b.renumber(x, t.Numeric())
	case isView(t):
		return b.field(x, types.PtrField)
	case t.Kind == types.KindArray:
		return b.convertAt(x, b.types.ManyPointer(t.Elem), site{arg.span, true})
	case t.IsBareOptional() && isAddress(t.Elem):
		return retyped(x, t.Elem)
	case isAddress(t) || t.Kind == types.KindStruct || t.Kind == types.KindUnion || bad(x):
		return x
	}
	return b.fail(arg.span, "%s cannot be passed to C's `...`", x.Type())
}
