package typed

import (
	"fmt"
	"slices"
	"strings"

	"sx/ir"
)

// Scalar is a type with no shape. That of a literal without a suffix is open: it may still become
// any integer, or any float, and has the layout of i32 or f32 until then.
type Scalar struct {
	Name string
	ir.Number
	numeric bool
	Open    bool
	became  *Scalar
}

func numberType(name string, bits uint8) *Scalar {
	return &Scalar{Name: name, Number: ir.Number{Bits: bits, Signed: name[0] == 'i', Float: name[0] == 'f'}, numeric: true}
}

var (
	I32, I64, F32, F64 = numberType("i32", 32), numberType("i64", 64), numberType("f32", 32), numberType("f64", 64)

	Bool   = &Scalar{Name: "bool", Number: ir.Number{Bits: 8}}
	String = &Scalar{Name: "string"}
	Unit   = &Scalar{Name: "unit", Number: ir.Number{Bits: 8}}

	// Both of these fit anywhere.
	Never   = &Scalar{Name: "never", Number: ir.Number{Bits: 8}} // control does not get past the term
	Invalid = &Scalar{Name: "<error>"}                           // the term has been reported

	// Scalars are those that a program can name.
	Scalars = []*Scalar{
		numberType("i8", 8), numberType("i16", 16), I32, I64,
		numberType("u8", 8), numberType("u16", 16), numberType("u32", 32), numberType("u64", 64),
		F32, F64, Bool, String, Unit,
	}
)

// ScalarNamed returns nil if there is no such type.
func ScalarNamed(name string) *Scalar {
	if i := slices.IndexFunc(Scalars, func(s *Scalar) bool { return s.Name == name }); i >= 0 {
		return Scalars[i]
	}
	return nil
}

// OpenLike returns a new open type, which becomes usual if nothing else decides.
func OpenLike(usual *Scalar) *Scalar {
	s := *usual
	s.Open = true
	return &s
}

// IsNumber reports whether s is an integer or a float.
func (s *Scalar) IsNumber() bool { return s.numeric }

// IsInteger reports whether s is signed or unsigned.
func (s *Scalar) IsInteger() bool { return s.numeric && !s.Float }

// actual returns what s has become.
func (s *Scalar) actual() *Scalar {
	root := s
	for root.became != nil {
		root = root.became
	}
	if root != s {
		s.became = root
	}
	return root
}

// Type is a scalar, or a tensor of them.
type Type struct {
	Of   *Scalar
	Dims []int64
}

// Plain is s as a type with no dimensions.
func Plain(s *Scalar) Type { return Type{Of: s} }

// Elem is the type of t's scalars, as far as that is known.
func (t Type) Elem() *Scalar { return t.Of.actual() }

// IsTensor reports whether t has dimensions.
func (t Type) IsTensor() bool { return len(t.Dims) > 0 }

// FitsAll reports whether t is Never or Invalid.
func (t Type) FitsAll() bool { return t.Of == Never || t.Of == Invalid }

// Is reports whether t is the scalar s.
func (t Type) Is(s *Scalar) bool { return t.Elem() == s && !t.IsTensor() }

// Count is the number of scalars in a t.
func (t Type) Count() int64 {
	n := int64(1)
	for _, dim := range t.Dims {
		n *= dim
	}
	return n
}

// Size is in bytes.
func (t Type) Size() int64 { return t.Count() * t.Elem().Size() }

// Inner is t without its first n dimensions.
func (t Type) Inner(n int) Type { return Type{t.Of, t.Dims[n:]} }

// WithoutLastAxis is what folding a t gives.
func (t Type) WithoutLastAxis() Type { return Type{t.Of, t.Dims[:len(t.Dims)-1]} }

// Times is the tensor of n values of type t.
func (t Type) Times(n int64) Type { return Type{t.Of, append([]int64{n}, t.Dims...)} }

// IRType is that of the one IR value that stands for a t: a tensor or string is its address.
func (t Type) IRType() ir.Type {
	if t.IsTensor() || t.Of == String {
		return ir.Ptr
	}
	return t.Elem().Type()
}

func (t Type) String() string {
	if !t.IsTensor() {
		return t.Elem().Name
	}
	return t.Elem().Name + Bracketed(t.Dims)
}

// Bracketed spells dimensions, as in [2, 3].
func Bracketed(numbers []int64) string { return strings.ReplaceAll(fmt.Sprint(numbers), " ", ", ") }

// Settle gives an open type its usual meaning.
func (t Type) Settle() {
	if s := t.Elem(); s.Open {
		s.became = ScalarNamed(s.Name)
	}
}

// Unify makes two types the same if their open parts allow it.
func Unify(a, b Type) bool {
	x, y := a.Elem(), b.Elem()
	if !x.Open {
		x, y = y, x
	}
	switch {
	case a.FitsAll() || b.FitsAll():
		return true
	case !slices.Equal(a.Dims, b.Dims):
		return false
	case x != y && x.Open && y.IsNumber() && x.Float == y.Float:
		x.became = y
		return true
	}
	return x == y
}
