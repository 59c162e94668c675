package typed

import (
	"slices"

	"sx/frontend/stack/syntax"
	"sx/ir"
)

// Type is a type. Types are interned, so the same ones are the same pointer.
type Type struct {
	Kind      Kind
	Name      string
	ir.Number // of a number, a bool or a char
	Depth     int

	Element *Type
	array   *Type // of this type, once it has been needed

	Decl   *StructDecl
	Args   []*Type
	Fields []*Type
	// Parts are the scalars and references that make up a value, each one IR value: a struct is
	// flattened. Until a struct is laid out it has none.
	Parts     []Part
	Size      int64
	Leaves    int  // its parts and its empty structs, which take work to print all the same
	LayingOut bool // its fields are being laid out, so to meet it again is a cycle
}

// Kind is a class of type.
type Kind uint8

const (
	Number Kind = iota
	Bool
	Char
	String
	Identifier // a static text
	Array
	Struct
)

// Part is a scalar or a reference, and its place in the memory of a whole value.
type Part struct {
	Type   *Type
	Offset int64
}

// StructDecl is a struct as it was defined, with its instances so far.
type StructDecl struct {
	Name      *syntax.Item
	Variables []string
	Types     []*syntax.Type
	Fields    []string
	Instances []*Type
}

// ReferenceSize is the same on every target.
const ReferenceSize = 8

func (t *Type) String() string { return t.Name }

// IsInteger reports whether t is signed or unsigned.
func (t *Type) IsInteger() bool { return t.Kind == Number && !t.Float }

// IsScalar reports whether t is a number, a bool or a char.
func (t *Type) IsScalar() bool { return t.Kind == Number || t.Kind == Bool || t.Kind == Char }

// IsCounted reports whether a t is a reference to a counted object.
func (t *Type) IsCounted() bool { return t.Kind == String || t.Kind == Array }

// HoldsCounted reports whether any part of a t is counted.
func (t *Type) HoldsCounted() bool {
	return slices.ContainsFunc(t.Parts, func(p Part) bool { return p.Type.IsCounted() })
}

// IRType is that of a type that is one part.
func (t *Type) IRType() ir.Type {
	if !t.IsScalar() {
		return ir.Ptr
	}
	return t.Type()
}

// Leaf completes a type that is one part.
func Leaf(t Type) *Type {
	if t.Size = t.Number.Size(); !t.IsScalar() {
		t.Size = ReferenceSize
	}
	t.Parts, t.Leaves = []Part{{Type: &t}}, 1
	return &t
}

// ArrayType returns the type of arrays of t.
func (t *Type) ArrayType() *Type {
	if t.array == nil {
		t.array = Leaf(Type{Kind: Array, Name: Abridged("[" + t.Name + "]"), Element: t, Depth: t.Depth + 1})
	}
	return t.array
}

// Abridged keeps names short: that of a pair of pairs doubles at each level.
func Abridged(name string) string {
	const longest = 200
	if len(name) > longest {
		return name[:longest] + "..."
	}
	return name
}

// Innermost is what t holds once all its levels of array are gone.
func (t *Type) Innermost() *Type {
	for t.Kind == Array {
		t = t.Element
	}
	return t
}

// Place gives parts their offsets, and returns the size of them all.
func Place(parts []Part) (size int64) {
	align := int64(1)
	for i, p := range parts {
		parts[i].Offset = (size + p.Type.Size - 1) &^ (p.Type.Size - 1)
		size, align = parts[i].Offset+p.Type.Size, max(align, p.Type.Size)
	}
	return (size + align - 1) &^ (align - 1)
}

// FieldParts is the range of a struct's parts that is one field.
func (t *Type) FieldParts(field int) (start, end int) {
	for _, earlier := range t.Fields[:field] {
		start += len(earlier.Parts)
	}
	return start, start + len(t.Fields[field].Parts)
}
