package check

import (
	"slices"

	"sx/frontend/diag"
	"sx/frontend/sx/syntax"
	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
)

// literalType is the type of `.{…}` or `.[…]`: the one before the dot, else the expected one, else nil.
func (b *body) literalType(written syntax.Expr, want *types.Type) *types.Type {
	if written != nil {
		return b.storedType(written)
	}
	t := expected(want)
	if t != nil && t.Kind == types.KindPointer && t.Elem != types.Void {
		return t.Elem // an argument, to be passed by reference
	}
	return t
}

func (b *body) structLit(e *syntax.StructLit, want *types.Type) typed.Expr {
	t := b.literalType(e.Type, want)
	switch {
	case t == nil:
		b.errorf(e.Span(), "nothing here says which type `.{…}` has").Hint("name the type: `Type.{…}`")
	case t == types.Invalid:
	case len(e.Elems) == 0:
		return b.defaultValue(t, e.Span().Start)
	case t.Kind == types.KindUnion:
		b.errorf(e.Span(), "the union %s has no literal", t).Hint("declare it with `= ---`, then assign a field")
	case t.Kind == types.KindStruct || t.Kind == types.KindTuple || isView(t):
		return b.fieldsOf(e, t)
	case hasLength(t):
		b.errorf(e.Span(), "`.{…}` makes a struct, but %s is expected", t).Hint("a list of elements is written `.[…]`")
	default:
		b.errorf(e.Span(), "`.{…}` makes a struct, but %s is expected", t)
	}
	for _, element := range e.Elems {
		b.expr(element.Value, types.Invalid)
	}
	return invalid
}

func (b *body) fieldsOf(e *syntax.StructLit, t *types.Type) typed.Expr {
	fields := t.Members()
	indexOf := func(name *syntax.Ident) int {
		return slices.IndexFunc(fields, func(f types.Field) bool { return name != nil && f.Name == name.Name })
	}
	byName := slices.ContainsFunc(e.Elems, func(el *syntax.Element) bool { return el.Name != nil }) ||
		!slices.ContainsFunc(e.Elems, func(el *syntax.Element) bool { return indexOf(labelOf(el)) < 0 })

	result := &typed.Composite{Node: node(t, e.Span().Start), Parts: make([]typed.Part, 0, len(fields))}
	given := make([]bool, len(fields))
	for i, element := range e.Elems {
		if byName {
			i = indexOf(labelOf(element))
		}
		if i < 0 || i >= len(fields) || given[i] {
			b.strayElement(e, element, t, i)
			b.expr(element.Value, types.Invalid)
			continue
		}
		given[i] = true
		value := b.coerce(element.Value, fields[i].Type)
		result.Parts = append(result.Parts, typed.Part{Index: i, Value: value})
		if byName {
			b.Recorder.part(labelOf(element), t, value.Type())
		}
	}
	for i := range fields {
		if !given[i] {
			result.Parts = append(result.Parts, typed.Part{Index: i, Value: b.fieldDefault(t, i, result.At)})
		}
	}
	return result
}

// labelOf is the field that an element names, perhaps by being a bare name; or nil.
func labelOf(element *syntax.Element) *syntax.Ident {
	if element.Name != nil {
		return element.Name
	}
	name, _ := element.Value.(*syntax.Ident)
	return name
}

// strayElement reports an element of a struct literal that has no field, or whose field is taken.
func (b *body) strayElement(e *syntax.StructLit, element *syntax.Element, t *types.Type, index int) {
	switch fields, n := t.Members(), b.nominals[t]; {
	case n != nil && n.broken || index > len(fields):
	case index == len(fields):
		b.errorf(element.Span(), "%s has %s, but the literal has %s", t, diag.Count(len(fields), "field"), diag.Count(len(e.Elems), "value"))
	case index >= 0:
		name := fields[index].Name
		if d := b.errorf(element.Span(), "the field `%s` is given twice", name); element.Name == nil {
			d.Hint("here a bare `%s` is short for `%s = %s`; name the field that it is meant for", name, name, name)
		}
	case labelOf(element) == nil:
		b.errorf(element.Span(), "this value needs the name of its field, since others have theirs")
	default:
		b.noMember(anyValue(t), labelOf(element), nil)
	}
}

func (b *body) arrayLit(e *syntax.ArrayLit, want *types.Type) typed.Expr {
	t, length := b.literalType(e.Type, want), int64(len(e.Elems))
	var elem *types.Type
	switch {
	case t == nil:
	case hasLength(t) || t.Kind == types.KindManyPointer:
		elem = t.Elem
		if t.Kind == types.KindString && e.Type != nil {
			elem, t = t, nil
		}
	case e.Type != nil || t == types.Invalid:
		elem = t
	}
	values := b.listElements(e, elem)
	if elem == nil && length == 0 {
		return b.fail(e.Span(), "nothing here says which type the elements of `.[]` have")
	} else if elem == nil {
		elem = values[0].Type()
	}
	if t == nil || t.Kind != types.KindArray && t.Kind != types.KindVector {
		array := composite(b.types.Array(length, elem), values, e.Span().Start)
		if e.Type != nil && t != nil && t.Kind == types.KindSlice {
			return b.convert(array, t, e.Span())
		}
		return array
	}
	if t.Len != length {
		return b.fail(e.Span(), "%s has %s, but the literal has %d", t, diag.Count(int(t.Len), "element"), length)
	}
	return composite(t, values, e.Span().Start)
}

// listElements checks the elements of `.[…]` and converts them to elem, or else to where they meet.
func (b *body) listElements(e *syntax.ArrayLit, elem *types.Type) []typed.Expr {
	values := make([]typed.Expr, len(e.Elems))
	hint := elem
	for i, element := range e.Elems {
		if values[i] = b.expr(element, hint); hint == nil {
			hint = hintFromBranch(values[i])
		}
	}
	if elem == nil && len(values) > 0 {
		if elem = b.commonType(nil, values...); elem == nil || !hasValue(elem) {
			elem = b.settle(values[0], e.Elems[0].Span()).Type()
		}
		if elem == types.UntypedInt && slices.ContainsFunc(values, exceedsS64) {
			elem = types.U64
		}
		elem = b.defaultType(anyValue(elem))
	}
	for i, element := range e.Elems {
		values[i] = b.convert(values[i], elem, element.Span())
	}
	return values
}
