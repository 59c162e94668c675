package check

import (
	"math/bits"
	"slices"

	"sx/frontend/source"
	"sx/frontend/sx/syntax"
	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
)

// A definition collects the fields or variants of a nominal.
type definition struct {
	body    *body
	nominal *nominal
	fields  []types.Field
}

func (d *definition) add(f types.Field, decl fieldDecl) {
	d.fields, d.nominal.fields = append(d.fields, f), append(d.nominal.fields, decl)
}

func (d *definition) reportRepeats() {
	taken := map[string]source.Span{}
	for name, member := range d.nominal.members {
		taken[name] = member.span
	}
	for i, f := range d.fields {
		names, span := []string{f.Name}, d.nominal.fields[i].span
		if f.Name == "" {
			names = d.body.memberNames(f.Type)
		}
		for _, name := range names {
			if earlier, repeated := taken[name]; repeated && name != "_" {
				d.body.redeclared(name, span, earlier)
			}
			taken[name] = span
		}
	}
}

// other handles a member that is neither a field nor a variant.
func (d *definition) other(item syntax.Stmt) {
	switch item := item.(type) {
	case *syntax.Error:
		d.body.errorf(item.Span(), "%s", item.Message.Value)
	case *syntax.Bad:
		d.nominal.broken = true
	}
}

func (d *definition) structure() {
	for _, item := range d.nominal.items {
		switch item := item.(type) {
		case *syntax.Field:
			d.field(item)
		case *syntax.Using:
			d.using(item)
		default:
			d.other(item)
		}
	}
	d.nominal.typ.SetFields(d.fields)
}

func (d *definition) field(item *syntax.Field) {
	b := d.body
	t := b.storedType(item.Type)
	var value *initial
	if _, undefined := item.Default.(*syntax.Undefined); item.Default != nil && !undefined {
		value = &initial{syntax: item.Default, env: b.env}
		if d.nominal.typ.Kind == types.KindUnion {
			b.errorf(item.Default.Span(), "the fields of a union share their memory, so none can have a default")
		}
	}
	if len(item.Names) == 0 {
		d.add(types.Field{Type: t}, fieldDecl{span: item.Span()})
	}
	for _, name := range item.Names {
		d.add(types.Field{Name: name.Name, Type: t}, fieldDecl{name.Span(), value})
		b.Recorder.part(name, d.nominal.typ, t)
	}
}

func (d *definition) using(item *syntax.Using) {
	base := d.body.typeExpr(item.Type)
	if base.Kind != types.KindStruct {
		if base != types.Invalid {
			d.body.errorf(item.Type.Span(), "#using needs a struct, not %s", base)
		}
		d.nominal.broken = true
		return
	}
	from := d.body.nominals[base]
	for i, f := range base.Members() {
		d.add(types.Field{Name: f.Name, Type: f.Type}, fieldDecl{item.Span(), from.fields[i].initial})
	}
	d.nominal.broken = d.nominal.broken || from.broken
}

func (d *definition) enum(e *syntax.EnumType) {
	b := d.body
	tag, frame, room := d.backing(e)
	next := uint64(0)
	if e.Flags {
		next = 1
	}
	overflowed := false
	for _, item := range d.nominal.items {
		v, ok := item.(*syntax.Variant)
		if !ok {
			d.other(item)
			continue
		}
		if v.Value != nil {
			if n, ok := b.constant(v.Value, tag).(*typed.Int); ok {
				next = n.Value
			}
		} else if overflowed {
			b.errorf(v.Name.Span(), "the value of `.%s` does not fit in %s", v.Name.Name, tag)
		}
		f := types.Field{Name: v.Name.Name, Type: d.payload(v, e.Flags, room), Value: int64(next)}
		d.add(f, fieldDecl{span: v.Name.Span()})
		b.Recorder.part(v.Name, d.nominal.typ, d.nominal.typ)
		if overflowed = next == tag.Number().Max(); e.Flags {
			next = 1 << bits.Len64(next)
			overflowed = next == 0 || next > tag.Number().Max()
		} else {
			next++
		}
	}

	d.nominal.typ.SetVariants(d.fields, tag, frame)
}

// payload is nil for a variant without one. Room, if not nil, is the type that it must fit in.
func (d *definition) payload(v *syntax.Variant, flags bool, room *types.Type) *types.Type {
	if v.Payload == nil {
		return nil
	}
	b := d.body
	t := b.typeExpr(v.Payload)
	switch {
	case !hasValue(t):
		return nil
	case flags:
		b.errorf(v.Payload.Span(), "the variants of a flags enum cannot have payloads")
		return nil
	case room != nil && t.Size() > room.Size():
		b.errorf(v.Payload.Span(), "%s needs %d bytes, but the layout's payload has %d", t, t.Size(), room.Size())
	}
	return t
}

// backing finds an enum's tag type and, if it has a layout struct, that and its payload's type.
func (d *definition) backing(e *syntax.EnumType) (tag, frame, room *types.Type) {
	if e.Backing == nil {
		return types.S64, nil, nil
	}
	b := d.body
	t := b.typeExpr(e.Backing)
	fieldType := func(name string) *types.Type {
		if i := slices.IndexFunc(t.Members(), func(f types.Field) bool { return f.Name == name }); i >= 0 {
			return t.Members()[i].Type
		}
		return types.Void
	}
	switch span := e.Backing.Span(); {
	case t.Kind == types.KindInt:
		return t, nil, nil
	case t == types.Invalid:
	case t.Kind != types.KindStruct || e.Flags:
		b.errorf(span, "an enum is backed by an integer type, or if it is not flags by a layout struct; not by %s", t)
	case fieldType("tag").Kind != types.KindInt:
		b.errorf(span, "a layout struct needs an integer field named `tag`")
	case fieldType("payload").Kind != types.KindArray:
		b.errorf(span, "a layout struct needs an array field named `payload`")
	default:
		return fieldType("tag"), t, fieldType("payload")
	}
	return types.S64, nil, nil
}
