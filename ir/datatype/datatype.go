// Package datatype describes the types of a source language to debuggers, as shapes in memory.
// A front end makes the descriptions and the linker writes them out; no stage between reads them.
package datatype

// Kind is the shape of a type.
type Kind uint8

const (
	Bool Kind = iota
	Signed
	Unsigned
	Float
	Pointer // to Elem, or to nothing in particular if that is nil
	Array   // of Len times Elem
	Enum    // an integer of type Elem, with Members for the values that have names
	Struct
	Union
)

// Type is one type. A front end makes one for each of its own; through pointers they may form cycles.
type Type struct {
	Kind    Kind
	Name    string // may be empty, except for a number
	Size    int64
	Elem    *Type
	Len     int64
	Members []Member
}

// Member is a field of a struct or union, or a value of an enum.
type Member struct {
	Name   string
	Type   *Type // of a field
	Offset int64 // of a field
	Value  int64 // in an enum
}
