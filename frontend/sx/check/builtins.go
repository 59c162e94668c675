package check

import (
	"sx/frontend/source"
	"sx/frontend/sx/syntax"
	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
)

// A builtin is a function of the prelude that the checker expands itself.
type builtin struct {
	entity
	name string
}

// builtinArity is the least and the most arguments of each builtin; -1 is any number.
var builtinArity = map[string][2]int{
	"print": {1, -1}, "eprint": {1, -1}, "format": {1, -1}, "assert": {1, 2}, "closure": {1, 1},
	"Vector": {2, 2}, "Array": {2, 2}, "size_of": {1, 1}, "align_of": {1, 1}, "type_of": {1, 1}, "type_name": {1, 1},
	"field_count": {1, 1}, "is_flags": {1, 1}, "field_name": {2, 2}, "field_value": {2, 2},
	"field_value_int": {2, 2}, "field_index": {2, 2},
}

// builtinFunction is the meaning of a #builtin declaration. In the library it is a builtin or one
// of lowering's intrinsics; in the user's code it is the prelude's function of that name.
func (b *body) builtinFunction(sym *symbol, e *syntax.Func) typed.Expr {
	if _, isBuiltin := builtinArity[sym.name]; b.module.library && isBuiltin {
		return &builtin{name: sym.name}
	} else if b.module.library {
		return b.newFunction(sym.name, sym.span, e)
	}
	if own := b.exportedBy(b.prelude, sym.name); own != nil && isCallable(b.resolve(own)) {
		return b.resolve(own)
	}
	b.errorf(sym.span, "there is no built-in function `%s`", sym.name).Suggest(sym.name, symbolNames(exportedSymbols(b.prelude)))
	return invalid
}

func (b *body) callBuiltin(name string, c *call) typed.Expr {
	if arity := builtinArity[name]; !b.rightCount(c, name, arity[0], arity[1], source.Span{}) {
		return invalid
	}
	first := &c.args[0]
	switch name {
	case "print", "eprint", "format":
		return b.print(name, c)
	case "assert":
		return b.assert(c)
	case "closure":
		return b.closure(first, c.want)
	case "Vector", "Array":
		if first.syntax == nil || c.args[1].syntax == nil {
			return b.fail(c.span, "write `%s(length, type)`", name)
		} else if name == "Vector" {
			return typeValue(b.vectorType(first.syntax, c.args[1].syntax))
		}
		return typeValue(b.arrayType(first.syntax, c.args[1].syntax, c.span))
	case "type_of":
		return b.typeOf(first)
	case "field_value":
		return b.fieldValue(c)
	case "field_index":
		return b.fieldIndex(c)
	case "field_name", "field_value_int":
		return b.fieldProperty(name, c)
	}
	return b.typeProperty(name, c)
}

// typeOf evaluates its argument only if that is an Any.
func (b *body) typeOf(arg *operand) typed.Expr {
	oldest, narrowed := b.oldest, b.narrowed
	x := b.argument(arg, nil)
	if x.Type() == b.types.Any {
		return b.field(x, types.TypeField)
	}
	b.oldest, b.narrowed = oldest, narrowed // x is never computed
	return typeValue(b.defaultType(x))
}

// typeArgument checks an argument of type Type. The second result is nil unless it is a constant.
func (b *body) typeArgument(c *call) (typed.Expr, *types.Type) {
	arg := &c.args[0]
	if tuple, ok := arg.syntax.(*syntax.Tuple); ok && arg.value == nil {
		arg.value = typeValue(b.typeExpr(tuple))
	}
	x := b.argument(arg, types.Meta)
	if t := x.Type(); t != types.Meta && !bad(x) {
		b.errorf(arg.span, "expected a type, found %s", b.defaultType(x)).Hint("`type_of(%s)` is its type", b.text(arg.span))
		return invalid, nil
	}
	if t, isConstant := x.(*typed.TypeValue); isConstant {
		return x, t.Value
	}
	return x, nil
}

// runtimeProperties names the function of the core that answers for a type known only at run time.
var runtimeProperties = map[string]string{
	"size_of": "size_of_type", "type_name": "name_of_type", "field_count": "count_fields", "is_flags": "type_is_flags",
	"field_name": "name_of_field", "field_value_int": "value_of_variant",
}

func (b *body) typeProperty(name string, c *call) typed.Expr {
	x, t := b.typeArgument(c)
	switch {
	case bad(x):
		return invalid
	case t == nil && name == "align_of":
		return b.fail(c.args[0].span, "`align_of` needs a type that is known at compile time")
	case t == nil:
		return b.callCore(runtimeProperties[name], c.span, x)
	case name == "size_of":
		return b.s64(t.Size())
	case name == "align_of":
		return b.s64(t.Align())
	case name == "type_name":
		return b.string(t.String())
	case name == "is_flags":
		return b.boolean(t.Flags)
	case t.Kind == types.KindArray || t.Kind == types.KindVector:
		return b.s64(t.Len)
	case !t.IsReflected():
		return b.s64(0)
	}
	return b.s64(int64(len(t.Members())))
}

func (b *body) indexArgument(c *call) typed.Expr {
	arg := &c.args[1]
	if x := b.argument(arg, types.S64); x.Type().Kind == types.KindInt {
		return b.renumber(x, types.S64)
	}
	return b.pass(c, 1, types.S64)
}

// fieldProperty checks field_name and field_value_int.
func (b *body) fieldProperty(name string, c *call) typed.Expr {
	x, t := b.typeArgument(c)
	index := b.indexArgument(c)
	if t != nil && t.Kind != types.KindEnum && name == "field_value_int" {
		return b.fail(c.args[0].span, "`field_value_int` needs an enum, not %s", t)
	}
	if i, isConstant := index.(*typed.Int); isConstant && t != nil && t.IsReflected() && i.Value < uint64(len(t.Members())) {
		if name == "field_name" {
			return b.string(t.Members()[i.Value].Name)
		}
		return b.s64(t.Members()[i.Value].Value)
	}
	return b.callCore(runtimeProperties[name], c.span, x, index, location(c.span.Start))
}

// fieldValue passes a copy of its argument, which the index cannot then change.
func (b *body) fieldValue(c *call) typed.Expr {
	var s sequence
	x := b.settle(b.argument(&c.args[0], nil), c.args[0].span)
	if bad(x) {
		return b.abandon(c)
	}
	if x.Type().Kind == types.KindPointer && x.Type().Elem != types.Void {
		x = deref(x)
	}
	b.reflects = b.reflects || x.Type() == b.types.Any
	b.noteFieldsBoxed(x.Type())
	address := b.addressOf(b.temporary(&s, x))
	return b.then(s, b.callCore("value_of_field", c.span, typeValue(x.Type()), address, b.indexArgument(c), location(c.span.Start)))
}

func (b *body) fieldIndex(c *call) typed.Expr {
	x, t := b.typeArgument(c)
	if t == nil || t.Kind != types.KindEnum {
		if !bad(x) {
			b.errorf(c.args[0].span, "`field_index` needs an enum type that is known at compile time")
		}
		return b.abandon(c)
	}
	var s sequence
	address := b.addressOf(b.temporary(&s, b.pass(c, 1, t)))
	return b.then(s, b.callCore("index_of_variant", c.span, x, address))
}
