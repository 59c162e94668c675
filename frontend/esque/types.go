package esque

import (
	"fmt"
	"slices"
	"strings"

	"sx/ir"
)

// scalar is a type with no shape. That of a literal without a suffix is open: it may still become
// any integer, or any float, and has the layout of i32 or f32 until then.
type scalar struct {
	name string
	ir.Number
	numeric bool
	open    bool
	became  *scalar
}

func numberType(name string, bits uint8) *scalar {
	return &scalar{name: name, Number: ir.Number{Bits: bits, Signed: name[0] == 'i', Float: name[0] == 'f'}, numeric: true}
}

var (
	i32, i64, f32, f64 = numberType("i32", 32), numberType("i64", 64), numberType("f32", 32), numberType("f64", 64)

	boolean = &scalar{name: "bool", Number: ir.Number{Bits: 8}}
	text    = &scalar{name: "string"}
	unit    = &scalar{name: "unit", Number: ir.Number{Bits: 8}}

	// Both of these fit anywhere.
	never   = &scalar{name: "never", Number: ir.Number{Bits: 8}} // control does not get past the term
	invalid = &scalar{name: "<error>"}                           // the term has been reported

	scalars = []*scalar{
		numberType("i8", 8), numberType("i16", 16), i32, i64,
		numberType("u8", 8), numberType("u16", 16), numberType("u32", 32), numberType("u64", 64),
		f32, f64, boolean, text, unit,
	}
)

func scalarNamed(name string) *scalar {
	if i := slices.IndexFunc(scalars, func(s *scalar) bool { return s.name == name }); i >= 0 {
		return scalars[i]
	}
	return nil
}

func openLike(usual *scalar) *scalar {
	s := *usual
	s.open = true
	return &s
}

func (s *scalar) isNumber() bool  { return s.numeric }
func (s *scalar) isInteger() bool { return s.numeric && !s.Float }

// actual returns what s has become.
func (s *scalar) actual() *scalar {
	root := s
	for root.became != nil {
		root = root.became
	}
	if root != s {
		s.became = root
	}
	return root
}

// typ is a scalar, or a tensor of them.
type typ struct {
	of   *scalar
	dims []int64
}

func plain(s *scalar) typ { return typ{of: s} }

func (t typ) elem() *scalar  { return t.of.actual() }
func (t typ) isTensor() bool { return len(t.dims) > 0 }
func (t typ) fitsAll() bool  { return t.of == never || t.of == invalid }

func (t typ) is(s *scalar) bool { return t.elem() == s && !t.isTensor() }

// count is the number of scalars in a t.
func (t typ) count() int64 {
	n := int64(1)
	for _, dim := range t.dims {
		n *= dim
	}
	return n
}

func (t typ) size() int64 { return t.count() * t.elem().Size() }

// inner is t without its first n dimensions.
func (t typ) inner(n int) typ { return typ{t.of, t.dims[n:]} }

// times is the tensor of n values of type t.
func (t typ) times(n int64) typ { return typ{t.of, append([]int64{n}, t.dims...)} }

// irType is that of the one IR value that stands for a t: a tensor or string is its address.
func (t typ) irType() ir.Type {
	if t.isTensor() || t.of == text {
		return ir.Ptr
	}
	return t.elem().Type()
}

func (t typ) String() string {
	if !t.isTensor() {
		return t.elem().name
	}
	return t.elem().name + bracketed(t.dims)
}

func bracketed(numbers []int64) string { return strings.ReplaceAll(fmt.Sprint(numbers), " ", ", ") }

// settle gives an open type its usual meaning.
func (t typ) settle() {
	if s := t.elem(); s.open {
		s.became = scalarNamed(s.name)
	}
}

// unify makes two types the same if their open parts allow it.
func unify(a, b typ) bool {
	x, y := a.elem(), b.elem()
	if !x.open {
		x, y = y, x
	}
	switch {
	case a.fitsAll() || b.fitsAll():
		return true
	case !slices.Equal(a.dims, b.dims):
		return false
	case x != y && x.open && y.isNumber() && x.Float == y.Float:
		x.became = y
		return true
	}
	return x == y
}
