package lower

import (
	"sx/frontend/xe/infer"
	"sx/ir"
)

// value is an XE value in the representation of its type.
type value struct {
	bits  ir.Value
	typ   infer.Type
	owned bool // it holds a reference that must be released or passed on; else it is borrowed
}

// A box is the I64 that rt/xe/values.sx calls a Value: a number's bits, or a tag over a payload.
const (
	boxSize    = 8
	tagShift   = 48
	booleanTag = 0xFFF9
	textTag    = 0xFFFA
	listTag    = 0xFFFB
)

func tagged(tag uint64) int64 { return int64(tag << tagShift) }

// representation is the IR type that holds values of type t: a box, unless they are of one kind.
func representation(t infer.Type) ir.Type {
	switch t.Kinds() {
	case infer.Number:
		return ir.F64
	case infer.Boolean:
		return ir.I32
	case infer.Text, infer.List:
		return ir.Ptr
	}
	return ir.I64
}

func number(bits ir.Value) value    { return value{bits: bits, typ: infer.Number} }
func boolean(bits ir.Value) value   { return value{bits: bits, typ: infer.Boolean} }
func ownedText(bits ir.Value) value { return value{bits, infer.Text, true} }

func (l *lowerer) constant(x float64) value { return number(l.Float(ir.F64, x)) }

func (l *lowerer) staticText(text string) value {
	return value{bits: l.Address(l.objects.StaticText(text), 0), typ: infer.Text}
}

func (l *lowerer) box(v value) ir.Value {
	switch v.typ.Kinds() {
	case infer.Number:
		return l.Convert(ir.Bitcast, ir.I64, v.bits)
	case infer.Boolean:
		return l.BinaryInt(ir.Or, l.Convert(ir.Zext, ir.I64, v.bits), tagged(booleanTag))
	case infer.Text:
		return l.BinaryInt(ir.Or, l.Convert(ir.PtrToInt, ir.I64, v.bits), tagged(textTag))
	case infer.List:
		return l.BinaryInt(ir.Or, l.Convert(ir.PtrToInt, ir.I64, v.bits), tagged(listTag))
	}
	return v.bits
}

// as gives v in the representation of t. It tests nothing: v must be of that type by now.
func (l *lowerer) as(v value, t infer.Type) ir.Value {
	if v.typ.Kinds() == t.Kinds() {
		return v.bits
	}
	box := l.box(v)
	switch representation(t) {
	case ir.F64:
		return l.Convert(ir.Bitcast, ir.F64, box)
	case ir.I32:
		return l.Convert(ir.Wrap, ir.I32, box)
	case ir.Ptr:
		return l.Convert(ir.IntToPtr, ir.Ptr, l.BinaryInt(ir.And, box, 1<<tagShift-1))
	}
	return box
}

// retyped is v, known to be of type t.
func (l *lowerer) retyped(v value, t infer.Type) value { return value{l.as(v, t), t, v.owned} }

var kindTests = map[infer.Type]string{
	infer.Number: "is_number", infer.Boolean: "is_boolean", infer.Text: "is_text", infer.List: "is_list",
	infer.Counted: "is_counted",
}

// is tests whether v is of a kind, or is counted. The result is a constant if its type decides.
func (l *lowerer) is(v value, kinds infer.Type) ir.Value {
	if !v.typ.May(kinds) || !v.typ.Kinds().May(^kinds) {
		return l.Bool(v.typ.May(kinds))
	}
	return l.CallRuntime(kindTests[kinds], v.bits)
}

// expect fails unless v is a number, or for infer.Counted a text or list, and gives it as one.
// The user is the operation that the error names.
func (l *lowerer) expect(v value, kinds infer.Type, user string) value {
	failure, narrowed := "fail_number", infer.Number
	if kinds == infer.Counted {
		failure, narrowed = "fail_sequence", v.typ&^(infer.Number|infer.Boolean)
	}
	if v.typ.Kinds().May(^kinds) {
		name, length := l.StringArgs(user)
		l.CheckWith(l.is(v, kinds), failure, name, length, l.box(v))
	}
	return l.retyped(v, narrowed)
}

// own gives v with a reference of its own.
func (l *lowerer) own(v value) value {
	switch {
	case v.owned || !v.typ.May(infer.Counted):
	case representation(v.typ) == ir.Ptr:
		l.objects.Retain(v.bits)
	default:
		l.CallRuntime("retain_value", v.bits)
	}
	v.owned = true
	return v
}

// release is done with values: it gives up the references of those that are owned.
func (l *lowerer) release(values ...value) {
	for _, v := range values {
		switch {
		case !v.owned || !v.typ.May(infer.Counted):
		case representation(v.typ) != ir.Ptr:
			l.CallRuntime("release_value", v.bits)
		case v.typ == infer.Text:
			l.objects.Release(v.bits, l.Runtime.Function("free_text"))
		case isPlain(v.typ):
			l.objects.Release(v.bits, l.Runtime.Function("free_object"))
		default:
			l.objects.Release(v.bits, l.Runtime.Function("free_list"))
		}
	}
}

// isPlain reports whether lists of type t hold nothing that is counted.
func isPlain(t infer.Type) bool { return !t.Items().May(infer.Counted) }
