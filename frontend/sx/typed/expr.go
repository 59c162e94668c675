package typed

import (
	"slices"

	"sx/frontend/source"
	"sx/frontend/sx/types"
	"sx/ir"
)

// Expr is a node of a function's body; a statement is an Expr whose value is dropped.
//
// Operands are evaluated once each, in the order of the node's fields, and an operand's value is
// what it was then, even if a later operand writes the place it was read from. An operand has
// exactly the type its node asks for, and so is never noreturn; but it may be a Block that
// jumps away before it reaches its value. Leaves may be shared between nodes.
type Expr interface {
	Type() *types.Type
	Pos() source.Pos
}

// Node is what every Expr starts with.
type Node struct {
	T  *types.Type
	At source.Pos
}

// Type is the type of the node's value.
func (n *Node) Type() *types.Type { return n.T }

// Pos is the position that a runtime error in the node names.
func (n *Node) Pos() source.Pos { return n.At }

// Constants.
type (
	// Int is an integer, a bool or an enum that is not tagged, extended to 64 bits by its sign.
	Int struct {
		Node
		Value uint64
	}
	// Float is an f64, or an f32 that Value holds exactly.
	Float struct {
		Node
		Value float64
	}
	// String is a string or a slice of u8 in static memory, with a NUL after its last byte.
	String struct {
		Node
		Value string
	}
	// TypeValue is a value of type `Type`.
	TypeValue struct {
		Node
		Value *types.Type
	}
	// FuncRef is the address of a function.
	FuncRef struct {
		Node
		Func *Func
	}
	// Zero is the value of any type whose bytes are all zero: null, for a pointer or optional.
	Zero struct{ Node }
	// Static is a result of the Evaluator, which alone knows what Value is.
	Static struct {
		Node
		Value any
	}
)

// IsConstant reports whether e is one of the constant nodes.
func IsConstant(e Expr) bool {
	switch e.(type) {
	case *Int, *Float, *String, *TypeValue, *FuncRef, *Zero, *Static:
		return true
	}
	return false
}

// Places, and the parts of values. See IsPlace.
type (
	// LocalRef is a variable of the enclosing function.
	LocalRef struct {
		Node
		Local *Local
	}
	// GlobalRef is a global.
	GlobalRef struct {
		Node
		Global *Global
	}
	// Deref is what the pointer X points to. Null is not checked for.
	Deref struct {
		Node
		X Expr
	}
	// Field is X.Type().Fields()[Index] of X, which is never a pointer.
	// Of an enum it is that variant's payload, whatever the tag says.
	Field struct {
		Node
		X     Expr
		Index int
	}
	// Index is an element of an array, vector, slice, string or many-pointer. Index is an s64.
	Index struct {
		Node
		X, Index Expr
		InRange  bool // needs no check; always so for a many-pointer
	}
	// Unwrap is the value in the optional X.
	Unwrap struct {
		Node
		X       Expr
		Checked bool // null is a runtime error; otherwise X is known to be present
	}
)

// Whole is the value that e is stored within, or nil if e is not a part of another value.
func Whole(e Expr) Expr {
	switch e := e.(type) {
	case *Field:
		return e.X
	case *Unwrap:
		return e.X
	case *Index:
		if kind := e.X.Type().Kind; kind == types.KindArray || kind == types.KindVector {
			return e.X
		}
	}
	return nil
}

// Root is the outermost value that e is stored within, or else e.
func Root(e Expr) Expr {
	for whole := Whole(e); whole != nil; whole = Whole(e) {
		e = whole
	}
	return e
}

// IsPlace reports whether e names storage that exists apart from e: a variable, something
// reached through a pointer or slice, or a part of one of these.
func IsPlace(e Expr) bool {
	switch Root(e).(type) {
	case *LocalRef, *GlobalRef, *Deref, *Index:
		return true
	}
	return false
}

// HasEffects reports whether finding x may do more than read memory and check an index.
func HasEffects(x Expr) bool {
	switch x := x.(type) {
	case *LocalRef, *GlobalRef:
		return false
	case *Field:
		return HasEffects(x.X)
	case *Deref:
		return HasEffects(x.X)
	case *Unwrap:
		return x.Checked || HasEffects(x.X)
	case *Index:
		return HasEffects(x.X) || HasEffects(x.Index)
	case *Composite:
		return slices.ContainsFunc(x.Parts, func(p Part) bool { return HasEffects(p.Value) })
	}
	return !IsConstant(x)
}

// Computed values.
type (
	// Undefined is a value with any contents.
	Undefined struct{ Node }
	// Location is its own position, packed into a u64 for the runtime's error messages.
	Location struct{ Node }
	// AddressOf points to the place X. If X is not a place, it points to a copy in the frame,
	// which lasts until the function returns or this node is evaluated again.
	AddressOf struct {
		Node
		X Expr
	}
	// Slice is X[Low..High] of an array (found as by AddressOf), slice, string or many-pointer.
	// The bounds are s64; a nil Low is 0 and a nil High the length. They are checked:
	// 0 <= Low <= High <= length, the last not for a many-pointer, whose High is never nil.
	Slice struct {
		Node
		X, Low, High Expr
	}
	// Unary is Neg, Complement or Not of an X of the node's type.
	Unary struct {
		Node
		Op Op
		X  Expr
	}
	// Binary has two operands of one type, except that a shift's count is any integer.
	Binary struct {
		Node
		Op   Op
		X, Y Expr
	}
	// Convert makes a value of the node's type from X.
	Convert struct {
		Node
		Kind Conversion
		X    Expr
	}
	// Composite is a struct, tuple, array, vector, slice or string, given part by part in the order
	// of evaluation; every part is listed. Of a union it gives one field, and the rest is zero.
	Composite struct {
		Node
		Parts []Part
	}
	// Repeat is an array or vector with X, evaluated once, in every element.
	Repeat struct {
		Node
		X Expr
	}
	// Variant is the variant Fields()[Index] of a tagged enum. Payload is nil if it has none.
	Variant struct {
		Node
		Index   int
		Payload Expr
	}
	// MakeClosure allocates an environment that holds Captures, one for each of Func.Captures.
	// With no captures the environment is null.
	MakeClosure struct {
		Node
		Func     *Func
		Captures []Expr
	}
	// Call calls a function or closure. It is direct if Callee is a FuncRef. There is one argument for
	// each parameter; further ones, already promoted, go to C's `...` or to a variadic intrinsic.
	Call struct {
		Node
		Callee Expr
		Args   []Expr
	}
)

// Part is a field or element of a Composite.
type Part struct {
	Index int
	Value Expr
}

// Op is an operator. Integer arithmetic wraps at the width of its type.
type Op uint8

const (
	// On integers, floats, and vectors of them. Integer division by zero is a runtime error.
	Add Op = iota
	Sub
	Mul
	Div
	Neg

	// On integers and vectors of them. And, Or and Xor also on bools and enums that are not
	// tagged, Complement also on such enums; shifts on single integers only.
	Rem
	And
	Or
	Xor
	Complement
	Shl
	Shr

	// On any type that holds no slice, union, closure or Any: by content, floats as IEEE 754
	// says, payloads only if present, padding never. The result is one bool, for vectors too.
	Eq
	Ne

	// On integers and floats.
	Lt
	Le
	Gt
	Ge

	// On bools. The second operand is evaluated only if it decides the result.
	AndThen
	OrElse
	Not
)

// IR is the operation that op is for signed integers. For Gt and Ge it takes the operands swapped.
func (op Op) IR() ir.Op { return operations[op] }

var operations = [...]ir.Op{
	Add: ir.Add, Sub: ir.Sub, Mul: ir.Mul, Div: ir.DivS, Rem: ir.RemS, Neg: ir.Neg,
	And: ir.And, Or: ir.Or, Xor: ir.Xor, Complement: ir.Not, Shl: ir.Shl, Shr: ir.ShrS,
	Eq: ir.Eq, Ne: ir.Ne, Lt: ir.LtS, Le: ir.LeS, Gt: ir.LtS, Ge: ir.LeS,
}

// Conversion is what a Convert does.
type Conversion uint8

const (
	// IntToInt extends by the source's sign, then wraps. Either side may also be an enum that is not
	// tagged, or, as an unsigned number, a pointer, function or Type; the source may be a bool.
	IntToInt     Conversion = iota
	IntToFloat              // rounds to nearest
	FloatToInt              // truncates and saturates at the integer type's own range; NaN gives 0
	FloatToFloat            // rounds to nearest
	Retype                  // keeps the bits: among pointers and functions; among strings and slices
	TagOf                   // a tagged enum to its Tag
	Wrap                    // T to ?T
	IsPresent               // an optional to bool
	Promote                 // a function to a closure with the same parameters and result
	Box                     // to Any, with a value of over 8 bytes in static memory if constant, else on the heap
	BoxInFrame              // to Any, with such a value copied to the frame, as by AddressOf
)
