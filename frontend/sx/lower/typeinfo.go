package lower

import (
	"slices"

	"sx/frontend/sx/types"
)

// A Type is the address of a TypeInfo, a struct of the library's core. Its FieldInfos follow it.

// kindNames gives the variant of the library's TypeKind for each kind of type.
var kindNames = [...]string{
	types.KindVoid: "void", types.KindNoReturn: "void", types.KindBool: "bool", types.KindInt: "int",
	types.KindFloat: "float", types.KindString: "string", types.KindStruct: "struct", types.KindEnum: "enum",
	types.KindUnion: "union", types.KindTuple: "tuple", types.KindOptional: "optional",
	types.KindVector: "vector", types.KindArray: "array", types.KindSlice: "slice",
	types.KindPointer: "pointer", types.KindManyPointer: "pointer", types.KindFunc: "function",
	types.KindClosure: "closure", types.KindType: "type", types.KindAny: "any",
}

func fieldNamed(t *types.Type, name string) types.Field {
	fields := t.Fields()
	return fields[slices.IndexFunc(fields, func(f types.Field) bool { return f.Name == name })]
}

func (l *Lowerer) typeInfoType() *types.Type {
	if l.coreTypeInfo == nil {
		l.coreTypeInfo = l.source.CoreType("TypeInfo")
	}
	return l.coreTypeInfo
}

func (l *Lowerer) fieldInfoType() *types.Type {
	return fieldNamed(l.typeInfoType(), "fields").Type.Elem
}

// describedFields are those that a program can ask about.
func describedFields(t *types.Type) []types.Field {
	if t.IsReflected() {
		return t.Fields()
	}
	return nil
}

func (l *Lowerer) typeInfoSize(t *types.Type) int64 {
	return l.typeInfoType().Size() + int64(len(describedFields(t)))*l.fieldInfoType().Size()
}

// structWriter fills in a struct within a blob, by the names of its fields.
type structWriter struct {
	*blob
	t      *types.Type
	offset int64
}

func (w structWriter) integer(name string, n int64) {
	field := fieldNamed(w.t, name)
	w.put(w.offset+field.Offset, field.Type.Size(), uint64(n))
}

func (w structWriter) flag(name string, set bool) {
	if set {
		w.integer(name, 1)
	}
}

func (w structWriter) view(name string, to key, addend int64, length int) {
	if field := fieldNamed(w.t, name); length > 0 {
		w.putView(w.offset+field.Offset, field.Type, to, addend, length)
	}
}

func (w structWriter) text(name, text string) { w.view(name, stringKey(text), 0, len(text)) }

func (w structWriter) typeOf(name string, t *types.Type) {
	if t != nil {
		w.point(w.offset+fieldNamed(w.t, name).Offset, typeInfoKey{t}, 0)
	}
}

func (l *Lowerer) typeInfo(t *types.Type) *blob {
	w := structWriter{new(blob), l.typeInfoType(), 0}
	w.integer("kind", fieldNamed(fieldNamed(w.t, "kind").Type, kindNames[t.Kind]).Value)
	w.flag("signed", t.Signed)
	w.flag("flags", t.Flags)
	w.integer("bits", int64(t.Bits))
	w.text("name", t.String())
	w.integer("size", t.Size())
	w.integer("count", t.Len)
	if t.IsBareOptional() {
		w.integer("offset", -1)
	} else {
		w.integer("offset", t.TagOffset())
	}
	if t.Kind == types.KindEnum {
		w.typeOf("element", t.Tag())
	} else {
		w.typeOf("element", t.Elem)
	}
	fields := describedFields(t)
	w.view("fields", typeInfoKey{t}, w.t.Size(), len(fields))

	w.t, w.offset = l.fieldInfoType(), w.t.Size()
	for _, field := range fields {
		w.text("name", field.Name)
		w.typeOf("type", field.Type)
		w.integer("offset", field.Offset)
		w.integer("value", field.Value)
		w.offset += w.t.Size()
	}
	return w.blob
}
