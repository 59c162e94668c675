// Package types describes the types of sx and lays them out for a target.
// Types are interned by a Table, so two are the same exactly when their pointers are equal.
// Which conversions and operations a type allows is the business of package check.
package types

import (
	"strconv"

	"sx/ir"
)

// Kind is the shape of a type.
type Kind uint8

const (
	KindInvalid Kind = iota // the type of an expression that has been reported as wrong
	KindVoid
	KindNoReturn
	KindBool
	KindInt
	KindFloat
	KindString
	KindStruct
	KindEnum
	KindUnion
	KindTuple
	KindOptional
	KindVector
	KindArray
	KindSlice
	KindPointer
	KindManyPointer
	KindFunc
	KindClosure
	KindType // `Type`: eight bytes that hold the address of a TypeInfo
	KindAny
	KindUntyped // a literal that its context has yet to type; never leaves the checker
)

// Type is one type. Only a Table makes new ones.
type Type struct {
	Kind     Kind
	Bits     uint8 // integer, float: the width
	Signed   bool  // integer
	Flags    bool  // enum: the variants are sets of bits
	Sentinel bool  // slice: a zero follows the last element, as in [:0]u8
	Variadic bool  // function: C's `...` follows Params
	stage    stage
	sealed   bool  // all that it holds is known to be defined, so it is in no ring
	searched int32 // the last search that came by
	depth    int32
	spread   int32

	ID     int     // dense within a Table, for side tables
	Elem   *Type   // pointer, many-pointer, slice, array, vector, optional
	Len    int64   // array, vector
	Params []*Type // function, closure
	Result *Type   // function, closure

	name        string
	table       *Table
	fields      []Field
	tag         *Type // enum
	frame       *Type // enum: the struct that dictates its layout, or nil
	tagged      bool
	tagOffset   int64
	size, align int64
}

// Field is a part of a value: a field, an element of a tuple, or a variant of an enum.
type Field struct {
	Name   string // empty in a positional tuple and for an anonymous struct in a union
	Type   *Type  // nil for a variant without a payload
	Offset int64  // of a variant: that of its payload
	Value  int64  // of a variant: its tag
}

// The indices of the two Fields of a string, a slice, a closure and an Any.
const (
	PtrField, LenField      = 0, 1
	CodeField, EnvField     = 0, 1
	TypeField, PayloadField = 0, 1
)

// MaxBits is the width of the widest integer.
const MaxBits = 64

// predeclared holds the types that every Table shares, indexed by ID. They never change.
var predeclared []*Type

func predeclare(t Type, size int64) *Type {
	t.ID, t.stage, t.sealed = len(predeclared), laidOut, true
	t.size, t.align = size, min(max(size, 1), 8)
	predeclared = append(predeclared, &t)
	return &t
}

func integers(prefix string, signed bool) (list [MaxBits + 1]*Type) {
	for bits := 1; bits <= MaxBits; bits++ {
		size := ir.Number{Bits: uint8(bits)}.Size()
		list[bits] = predeclare(Type{Kind: KindInt, Bits: uint8(bits), Signed: signed, name: prefix + strconv.Itoa(bits)}, size)
	}
	return list
}

// The types that are the same on every target.
var (
	Invalid  = predeclare(Type{Kind: KindInvalid, name: "<error>"}, 0)
	Void     = predeclare(Type{Kind: KindVoid, name: "void"}, 0)
	NoReturn = predeclare(Type{Kind: KindNoReturn, name: "noreturn"}, 0)
	Bool     = predeclare(Type{Kind: KindBool, name: "bool"}, 1)
	F32      = predeclare(Type{Kind: KindFloat, Bits: 32, name: "f32"}, 4)
	F64      = predeclare(Type{Kind: KindFloat, Bits: 64, name: "f64"}, 8)
	Meta     = predeclare(Type{Kind: KindType, name: "Type"}, 8)

	signed, unsigned = integers("s", true), integers("u", false)

	S8, S16, S32, S64 = signed[8], signed[16], signed[32], signed[64]
	U8, U16, U32, U64 = unsigned[8], unsigned[16], unsigned[32], unsigned[64]

	UntypedInt   = predeclare(Type{Kind: KindUntyped, name: "an integer literal"}, 0)
	UntypedFloat = predeclare(Type{Kind: KindUntyped, name: "a float literal"}, 0)
	UntypedNull  = predeclare(Type{Kind: KindUntyped, name: "null"}, 0)

	// No value has these. They are what a context expects if it wants a float to be an Elem,
	// but an integer to stay an integer.
	F32IfFloat = predeclare(Type{Kind: KindUntyped, Elem: F32, name: "f32"}, 0)
	F64IfFloat = predeclare(Type{Kind: KindUntyped, Elem: F64, name: "f64"}, 0)
)

// Int is the integer type of 1 to MaxBits bits.
func Int(bits int, isSigned bool) *Type {
	if isSigned {
		return signed[bits]
	}
	return unsigned[bits]
}

// IsPointer reports whether t is *T or [*]T.
func (t *Type) IsPointer() bool { return t.Kind == KindPointer || t.Kind == KindManyPointer }

// IsNumber reports whether t is an integer or a float.
func (t *Type) IsNumber() bool { return t.Kind == KindInt || t.Kind == KindFloat }

// IsIntegral reports whether t is an integer, a bool or an enum that is not tagged.
func (t *Type) IsIntegral() bool {
	return t.Kind == KindInt || t.Kind == KindBool || t.Kind == KindEnum && !t.IsTagged()
}

// IsReflected reports whether introspection shows the Members of t: it is a struct, union, tuple or enum.
func (t *Type) IsReflected() bool {
	return t.Kind == KindStruct || t.Kind == KindUnion || t.Kind == KindTuple || t.Kind == KindEnum
}

// IsBareOptional reports whether t is an optional with no presence byte: it is represented as
// its element, a pointer, function or closure, and is absent when that (or its code) is null.
func (t *Type) IsBareOptional() bool {
	return t.Kind == KindOptional && (t.Elem.IsPointer() || t.Elem.Kind == KindFunc || t.Elem.Kind == KindClosure)
}

// IsTagged reports whether t is an enum that has room for a payload.
// Any other enum is represented as its Tag.
func (t *Type) IsTagged() bool {
	t.define()
	return t.tagged
}

// Tag is the integer type of an enum's tag.
func (t *Type) Tag() *Type {
	t.define()
	return t.tag
}

// Members is Fields without the offsets, so it can be asked before the type has a layout.
func (t *Type) Members() []Field {
	t.define()
	return t.fields
}

// Depth is how deeply other types nest in the spelling of t.
func (t *Type) Depth() int { return int(t.depth) }

// Spread counts the elements of a tuple or an optional one, and those of the tuples among them.
func (t *Type) Spread() int { return int(t.spread) }

// Numeric is the integer type that represents a bool or an enum's tag, and otherwise t itself.
func (t *Type) Numeric() *Type {
	switch t.Kind {
	case KindBool:
		return unsigned[1]
	case KindEnum:
		return t.Tag()
	}
	return t
}

// Number describes a scalar type to the IR, which knows its range and its operations. An address is unsigned.
func (t *Type) Number() ir.Number {
	if t = t.Numeric(); !t.IsNumber() {
		t = U64
	}
	return ir.Number{Bits: t.Bits, Signed: t.Signed, Float: t.Kind == KindFloat}
}

// Wrap reduces v to the width of the integer type t, and extends it by t's sign to 64 bits.
func (t *Type) Wrap(v uint64) uint64 {
	spare := MaxBits - t.Bits
	if t.Signed {
		return uint64(int64(v<<spare) >> spare)
	}
	return v << spare >> spare
}
