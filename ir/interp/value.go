package interp

import (
	"encoding/binary"

	"sx/ir/eval"
)

// Value is the content of a register.
type Value struct {
	Bits int64 // a scalar, encoded like the Aux of a Const; an address; or a vector's lower half
	high int64
	// object is what a pointer was derived from. An access is checked against that object, so a
	// stray pointer is caught even when it lands in another.
	object *Object
}

// Int returns the integer, or the float with these bits. An I32 must be sign-extended.
func Int(n int64) Value { return Value{Bits: n} }

// Vector returns the vector with these bytes.
func Vector(bytes eval.Bytes) Value {
	return Value{Bits: int64(binary.LittleEndian.Uint64(bytes[:])), high: int64(binary.LittleEndian.Uint64(bytes[8:]))}
}

// Bytes returns v as it would lie in memory, followed by unspecified bytes unless it is a vector.
func (v Value) Bytes() (bytes eval.Bytes) {
	binary.LittleEndian.PutUint64(bytes[:], uint64(v.Bits))
	binary.LittleEndian.PutUint64(bytes[8:], uint64(v.high))
	return bytes
}

// Plus returns the pointer v moved by a number of bytes.
func (v Value) Plus(bytes int64) Value {
	v.Bits += bytes
	return v
}

// Target returns the object that the pointer v points into, or nil, and v's offset in it.
func (v Value) Target() (*Object, int64) {
	if v.object == nil {
		return nil, v.Bits
	}
	return v.object, v.Bits - v.object.base
}
