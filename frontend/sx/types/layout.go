package types

import "math/bits"

// MaxSize is the size of the largest type, so that any offset fits a signed 32-bit displacement.
const MaxSize = 1<<31 - 1

// stage is how much is known of a type. Accessors advance it as far as they need.
type stage uint8

const (
	declared stage = iota
	defined
	laidOut
)

// Size is the number of bytes from one value to the next in an array.
func (t *Type) Size() int64 {
	t.layOut()
	return t.size
}

// Align is the alignment in bytes, a power of two.
func (t *Type) Align() int64 {
	t.layOut()
	return max(t.align, 1)
}

// Fields lists the parts of a struct, union or tuple, the variants of an enum, and the two words
// of a string or slice (ptr, len), a closure (fn_ptr, env) or an Any (type, payload).
func (t *Type) Fields() []Field {
	t.layOut()
	return t.fields
}

// TagOffset is where an enum keeps its tag, or an optional that is not bare its presence byte.
// An optional's value is at offset 0.
func (t *Type) TagOffset() int64 {
	t.layOut()
	return t.tagOffset
}

func (t *Type) define() {
	if t.stage == declared {
		t.table.definer.Define(t)
	}
}

func (t *Type) layOut() {
	if t.stage == laidOut {
		return
	}
	if t.define(); t.stage != defined {
		return // its definition needs its layout, which Define has reported; or Define laid it out
	}
	size, align := t.measure()
	t.stage, t.size, t.align = laidOut, AlignUp(size, align), align
	if t.size > MaxSize {
		t.size = 0 // so that the types that hold it are not reported too
		t.table.definer.TooLarge(t)
	}
}

// measure sets the offsets of t's parts, and returns its size before the final padding.
func (t *Type) measure() (size, align int64) {
	switch t.Kind {
	case KindPointer, KindManyPointer, KindFunc:
		return t.table.pointerSize, t.table.pointerSize
	case KindArray:
		return min(t.Len, MaxSize+1) * t.Elem.Size(), t.Elem.Align()
	case KindVector:
		size = 1 << bits.Len64(uint64(max(t.Len*t.Elem.Size(), 1)-1))
		return size, min(size, 16)
	case KindOptional:
		if t.IsBareOptional() {
			return t.Elem.Size(), t.Elem.Align()
		}
		t.tagOffset = t.Elem.Size()
		return t.tagOffset + 1, t.Elem.Align()
	case KindUnion:
		return overlay(t.fields)
	case KindEnum:
		return t.measureEnum()
	}
	align = 1
	for i := range t.fields {
		f := &t.fields[i]
		f.Offset = AlignUp(size, f.Type.Align())
		size, align = f.Offset+f.Type.Size(), max(align, f.Type.Align())
	}
	return size, align
}

func (t *Type) measureEnum() (size, align int64) {
	payloadSize, payloadAlign := overlay(t.fields)
	payloadOffset := AlignUp(t.tag.Size(), payloadAlign)
	size, align = payloadOffset+payloadSize, max(t.tag.Align(), payloadAlign)
	if t.frame != nil {
		size, align = t.frame.Size(), t.frame.Align()
		for _, f := range t.frame.Fields() {
			switch f.Name {
			case "tag":
				t.tagOffset = f.Offset
			case "payload":
				payloadOffset = f.Offset
			}
		}
	}
	for i := range t.fields {
		t.fields[i].Offset = payloadOffset
	}
	return size, align
}

// overlay measures fields that share their memory.
func overlay(fields []Field) (size, align int64) {
	align = 1
	for _, f := range fields {
		if f.Type != nil {
			size, align = max(size, f.Type.Size()), max(align, f.Type.Align())
		}
	}
	return size, align
}

// AlignUp rounds n up to a multiple of align, a power of two.
func AlignUp(n, align int64) int64 { return (n + align - 1) &^ (align - 1) }
