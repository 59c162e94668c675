// Package syntax turns the text of a Maxon file into declarations, with `#if` already applied.
// It resolves no names: what a name means, and whether a type is allowed, is for package check.
package syntax

import "sx/frontend/source"

// Ident is a name or a label where it is written. The zero Ident is one that was left out.
type Ident struct {
	Text string
	Span source.Span
}

// Kind says what a Node is, and so what its fields hold.
type Kind uint8

// Expressions, then statements, then patterns.
const (
	Int         Kind = iota // Int
	Float                   // Float
	Bool                    // Int is 0 or 1
	Char                    // Text
	Text                    // Text: a string with nothing to interpolate
	Bytes                   // Text
	Template                // List holds Text and Hole nodes
	Hole                    // {X:Text}
	Name                    // Text; also self, Self, int, float, bool and byte
	Member                  // X.Name
	Call                    // X(List), of Argument nodes
	Construct               // X{List}, of Argument nodes
	Argument                // Name: X
	Tuple                   // (List)
	Array                   // [List]
	Map                     // [List], with keys and values in turn
	From                    // X from Y
	Unary                   // Text X
	Binary                  // X Text Y
	Range                   // X Text Y, where Text is to or upto
	Cast                    // X as Type
	Conditional             // Y if X else Z
	Closure                 // function(Params) gives X
	Match                   // match X Name, and a List of Arm nodes
	Try                     // try X otherwise (Name) Y
	Ignore                  // after otherwise

	Block    // Name is the label, and List the statements
	Declare  // Text Name = X, where Text is let or var; X is nil in Unpack and For
	Unpack   // (List) = X, of Declare and Name nodes
	Assign   // X = Y
	If       // if Bind = X Y else (Name) Z
	While    // while X Y
	For      // for Bind in X Y, where Bind is a Declare or an Unpack
	TryBlock // try X otherwise (Name) Y
	Return   // return X
	Break    // break Name
	Continue // continue Name
	Throw    // throw X

	Arm     // List Text X, where Text is then, gives or empty; default has no List
	Pattern // X.Name(List): a case, perhaps with its type and with Declare nodes for its values
)

// Node is an expression, a statement or a pattern. A part that was left out is nil.
type Node struct {
	Kind    Kind
	Span    source.Span
	Text    string
	Name    Ident
	Int     int64
	Float   float64
	X, Y, Z *Node
	Bind    *Node
	List    []*Node
	Type    *Type
	Params  []*Param

	FallsThrough bool // of an Arm
}

// TypeKind says how a type is written.
type TypeKind uint8

// Only the first two can stand outside a typealias.
const (
	NamedType    TypeKind = iota // Path
	TupleType                    // (Args)
	AppliedType                  // Path with Length Args
	FunctionType                 // function(Args) returns Result
	RangedType                   // Path(Bounds)
)

// Type is a type as it is written.
type Type struct {
	Kind   TypeKind
	Span   source.Span
	Path   []Ident
	Args   []*Type
	Result *Type
	Length *Node
	Bounds *Node // a Range
}

// Param is a parameter, or a value that a union's case carries.
type Param struct {
	Name    Ident
	Type    *Type
	Default *Node
}

// Visibility says which files can name a declaration.
type Visibility uint8

// The marks of visibility.
const (
	Private Visibility = iota
	Module
	Exported
)

// Decl is a declaration or a member.
type Decl struct {
	Keyword    string // function, typealias, let, var, type, enum, union, interface, extension or case
	Name       Ident
	Visibility Visibility
	Static     bool

	Params []*Param
	Type   *Type // of an alias, a field, a function's result or an enum's raw values
	Throws *Type
	Body   *Node  // of a function; or a variable's initialiser, or a case's raw value
	Extern string // in the library: the runtime's function or the intrinsic that is the body

	Uses       []Ident
	Implements []*Type // or extends; an entry may turn out to be an argument of the one before
	Where      []Constraint
	Cases      []*Decl
	Members    []*Decl
}

// Constraint is `Param is Interface`.
type Constraint struct{ Param, Interface Ident }
