package lower

import (
	"fmt"
	"sync"

	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
	"sx/ir"
	"sx/ir/datatype"
)

// isShown reports whether a debugger is to see a local, which then needs memory of its own.
func (f *function) isShown(local *typed.Local) bool {
	return f.Describes && local.Name != "" && local.Name != "_" && local.Type.Size() > 0
}

// show tells a debugger of a local that has its first value.
func (f *function) show(local *typed.Local, role ir.Role) {
	if !f.isShown(local) || !f.Reachable() {
		return
	}
	t, place := local.Type, f.locals[local.Index]
	if local.IsAlias {
		t, place = t.Elem, at(f.loadScalar(t, place))
	}
	if t.Size() > 0 {
		f.Describe(ir.Local{Name: local.Name, Type: f.datatype(t), Pos: ir.Pos(local.At), Role: role}, f.pointer(place))
	}
}

// datatype returns the one description of t, or nil if there are to be none or t has no values.
func (l *Lowerer) datatype(t *types.Type) *datatype.Type {
	if !l.Describes {
		return nil
	}
	l.datatypes.Lock()
	defer l.datatypes.Unlock()
	return l.datatypes.of(t)
}

// datatypes describes sx's types in the terms of C.
type datatypes struct {
	sync.Mutex
	known map[*types.Type]*datatype.Type
}

func (d *datatypes) of(t *types.Type) *datatype.Type {
	switch {
	case t == nil || t == types.Void || t == types.NoReturn:
		return nil
	case t.IsBareOptional():
		return d.of(t.Elem)
	case d.known[t] != nil:
		return d.known[t]
	}
	described := &datatype.Type{Name: t.String(), Size: t.Size()}
	d.known[t] = described // before its parts, which may point back to it
	switch t.Kind {
	case types.KindBool:
		described.Kind = datatype.Bool
	case types.KindInt:
		if described.Kind = datatype.Unsigned; t.Signed {
			described.Kind = datatype.Signed
		}
	case types.KindFloat:
		described.Kind = datatype.Float
	case types.KindPointer, types.KindManyPointer, types.KindFunc, types.KindType:
		described.Kind, described.Elem = datatype.Pointer, d.of(t.Elem)
	case types.KindArray, types.KindVector:
		if described.Kind, described.Elem, described.Len = datatype.Array, d.of(t.Elem), t.Len; described.Elem == nil {
			described.Kind = datatype.Struct
		}
	case types.KindOptional:
		described.Kind, described.Members = datatype.Struct, d.members(t, []types.Field{
			{Name: "value", Type: t.Elem}, {Name: "present", Type: types.Bool, Offset: t.TagOffset()},
		})
	case types.KindEnum:
		d.enum(described, t)
	case types.KindUnion:
		described.Kind, described.Members = datatype.Union, d.members(t, t.Fields())
	default:
		described.Kind, described.Members = datatype.Struct, d.members(t, t.Fields())
	}
	return described
}

// members leaves out the fields of t that hold nothing, and names the elements of a tuple _0, _1 and so on.
func (d *datatypes) members(t *types.Type, fields []types.Field) (members []datatype.Member) {
	for i, field := range fields {
		if field.Name == "" && t.Kind == types.KindTuple {
			field.Name = fmt.Sprint("_", i)
		}
		if described := d.of(field.Type); described != nil {
			members = append(members, datatype.Member{Name: field.Name, Type: described, Offset: field.Offset})
		}
	}
	return members
}

// enum describes one that has payloads as a struct of its tag and a union of them.
func (d *datatypes) enum(described *datatype.Type, t *types.Type) {
	tag := described
	if t.IsTagged() {
		tag = &datatype.Type{Size: t.Tag().Size()}
		payload := &datatype.Type{Kind: datatype.Union, Members: d.members(t, t.Fields())}
		for i, member := range payload.Members {
			payload.Size, payload.Members[i].Offset = max(payload.Size, member.Type.Size), 0
		}
		described.Kind, described.Members = datatype.Struct, []datatype.Member{
			{Name: "tag", Type: tag, Offset: t.TagOffset()}, {Name: "payload", Type: payload, Offset: t.Fields()[0].Offset},
		}
	}
	tag.Kind, tag.Elem = datatype.Enum, d.of(t.Tag())
	for _, variant := range t.Fields() {
		tag.Members = append(tag.Members, datatype.Member{Name: variant.Name, Value: variant.Value})
	}
}
