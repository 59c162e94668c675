package ir

// Type is the machine type of a value. Integers have no sign (operations do) and only two
// widths: a front end keeps a narrower one sign- or zero-extended in an I32. A truth value
// is an I32 that holds 0 or 1.
type Type uint8

const (
	Void Type = iota
	I32
	I64
	Ptr // 4 or 8 bytes, by target; kept apart from integers so that its origin can be traced
	F32
	F64
	I8x16
	I16x8
	I32x4
	I64x2
	F32x4
	F64x2
	typeCount
)

// VectorSize is the size in bytes of every vector type.
const VectorSize = 16

var typeInfo = [typeCount]struct {
	name     string
	lane     Type
	laneSize int
}{
	Void:  {"void", Void, 0},
	I32:   {"i32", I32, 4},
	I64:   {"i64", I64, 8},
	Ptr:   {"ptr", Ptr, 8},
	F32:   {"f32", F32, 4},
	F64:   {"f64", F64, 8},
	I8x16: {"i8x16", I32, 1},
	I16x8: {"i16x8", I32, 2},
	I32x4: {"i32x4", I32, 4},
	I64x2: {"i64x2", I64, 8},
	F32x4: {"f32x4", F32, 4},
	F64x2: {"f64x2", F64, 8},
}

func (t Type) String() string { return typeInfo[t].name }

// IsInt reports whether t is I32 or I64.
func (t Type) IsInt() bool { return t == I32 || t == I64 }

// IsFloat reports whether t is F32 or F64.
func (t Type) IsFloat() bool { return t == F32 || t == F64 }

// IsVector reports whether t has lanes.
func (t Type) IsVector() bool { return t >= I8x16 }

// Lane is the scalar type that carries one lane of t; a scalar is its own lane.
func (t Type) Lane() Type { return typeInfo[t].lane }

// LaneSize is the size in bytes of one lane. A pointer counts as 8, as it does in a register.
func (t Type) LaneSize() int { return typeInfo[t].laneSize }

// Bits is the width of one lane.
func (t Type) Bits() int { return 8 * t.LaneSize() }

// Lanes is the number of lanes; a scalar has one.
func (t Type) Lanes() int {
	if t.IsVector() {
		return VectorSize / t.LaneSize()
	}
	return 1
}

// Size is the number of bytes that t takes in memory.
func (t Type) Size(pointerSize int) int {
	if t == Ptr {
		return pointerSize
	}
	return t.Lanes() * t.LaneSize()
}

// Mask is the type of a comparison of two values of type t: I32 for scalars, and for vectors
// the integer vector of the same shape.
func (t Type) Mask() Type {
	switch {
	case !t.IsVector():
		return I32
	case t == F32x4:
		return I32x4
	case t == F64x2:
		return I64x2
	}
	return t
}

// typeSet is a set of types, one bit each.
type typeSet uint16

const (
	ints         typeSet = 1<<I32 | 1<<I64
	pointer      typeSet = 1 << Ptr
	floats       typeSet = 1<<F32 | 1<<F64
	shortVectors typeSet = 1<<I8x16 | 1<<I16x8 | 1<<I32x4
	intVectors           = shortVectors | 1<<I64x2
	floatVectors typeSet = 1<<F32x4 | 1<<F64x2
	vectors              = intVectors | floatVectors
	scalars              = ints | pointer | floats
	values               = scalars | vectors
	nothing      typeSet = 1 << Void
)

func (s typeSet) has(t Type) bool { return s&(1<<t) != 0 }
