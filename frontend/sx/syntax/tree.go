// Package syntax turns sx source text into a tree, and reports what is not grammatical.
// It resolves no names and knows no types, and it desugars nothing: the tree is what was written,
// so that the formatter and the language server can share it with the checker.
//
// Parsing always gives a tree. A part that is missing or wrong is a Bad, or an Ident with no name,
// and has been reported. A child is nil only where its field says that it is optional.
package syntax

import (
	"math/big"
	"strings"

	"sx/frontend/source"
)

// A Node is any part of the tree. Every node is used through a pointer.
type Node interface {
	// Span is the node's text, without the `;` that ends a statement.
	Span() source.Span
}

// A Stmt is an item of a file, a block, a struct, an enum or a match.
type Stmt interface {
	Node
	isStmt()
}

// An Expr is a value or a type: types are values, so only the checker can tell `a(b)` from `List(T)`.
// Every Expr can stand as a statement.
type Expr interface {
	Stmt
	isExpr()
}

type (
	node struct{ span source.Span }
	stmt struct{ span source.Span }
	expr struct{ span source.Span }
)

func (n *node) Span() source.Span { return n.span }
func (s *stmt) Span() source.Span { return s.span }
func (e *expr) Span() source.Span { return e.span }

func (*stmt) isStmt() {}
func (*expr) isStmt() {}
func (*expr) isExpr() {}

// A File is one parsed source file.
type File struct {
	node
	Source   *source.File
	Decls    []Stmt    // Decl, Unpack, Import, Run, Insert, Error and Conditional
	Comments []Comment // in source order
	// Damaged lists the top-level items that have syntax errors, whose trees are only a guess.
	Damaged []source.Span
}

// A Comment is a `//` comment without its newline, a `/* */` comment, or a `#!` first line.
type Comment struct {
	Span source.Span
	Text string
}

// Names and literals.
type (
	// Bad stands for code that could not be parsed.
	Bad struct{ expr }

	// An Ident is a name. Name is empty where one is missing, as in the unfinished `p.`.
	Ident struct {
		expr
		Name string
	}

	// An IntLit is an integer, or a character such as 'A'.
	IntLit struct {
		expr
		Text  string // as written
		Value uint64
		Big   *big.Int // the value instead, if it needs more than 64 bits
	}

	// A FloatLit is a number with a fraction or an exponent. It has no value until it has a type.
	FloatLit struct {
		expr
		Text string // as written
	}

	// A StringLit is "text", b"text" or a #string heredoc.
	StringLit struct {
		expr
		Kind  StringKind
		Text  string // as written, with its quotes or delimiters
		Value string // with escapes decoded
	}

	// A BoolLit is `true` or `false`.
	BoolLit struct {
		expr
		Value bool
	}

	// Null is `null`.
	Null struct{ expr }

	// Undefined is `---`.
	Undefined struct{ expr }

	// An EnumLit is `.name`. With a payload, it is the callee of a Call.
	EnumLit struct {
		expr
		Name *Ident
	}

	// A Tuple is `()`, `(a,)`, `(a, b)` or `(x: a, y: b)`, of values or of types.
	// Where the grammar expects a type, `(T)` is a Tuple too.
	Tuple struct {
		expr
		Elems []*Element
	}

	// A StructLit is `.{ a, b = c }` or `Type.{ … }`. A bare name is an element with no Name.
	StructLit struct {
		expr
		Type  Expr // optional
		Elems []*Element
	}

	// An ArrayLit is `.[a, b]` or `Type.[a, b]`.
	ArrayLit struct {
		expr
		Type  Expr // optional
		Elems []Expr
	}

	// An Element is an entry of a Tuple, a StructLit or a FuncType.
	Element struct {
		node
		Name  *Ident // optional
		Value Expr
	}
)

// Digits returns the literal without its underscores, as strconv and math/big read it.
func (f *FloatLit) Digits() string { return strings.ReplaceAll(f.Text, "_", "") }

// A StringKind tells the forms of string literal apart.
type StringKind uint8

// The forms of string literal.
const (
	Quoted StringKind = iota
	Heredoc
	Bytes
)

// Operations.
type (
	// A Paren is `(X)`.
	Paren struct {
		expr
		X Expr
	}

	// A Unary is a prefix operation. Op is Sub, Not, BitNot, AddressOf or AutoCast.
	Unary struct {
		expr
		Op Token
		X  Expr
	}

	// A Cast is `cast(Type) X`.
	Cast struct {
		expr
		Type, X Expr
	}

	// A Binary is `X Op Y`. Op is Add to Shr, a comparison, And, Or, In or Coalesce.
	Binary struct {
		expr
		Op    Token
		OpPos source.Pos
		X, Y  Expr
	}

	// A Chain is two or more comparisons that share operands: `a < b <= c`.
	// Link i compares Operands[i] with Operands[i+1].
	Chain struct {
		expr
		Operands []Expr
		Ops      []Token
		OpPos    []source.Pos
	}

	// A Pipe is `X |> Into`. If Into is a Call, X goes before its arguments; else Into is called with X.
	Pipe struct {
		expr
		X, Into Expr
	}

	// A Call is `Callee(Args)`, which may also make an instance of a generic type, or a variant.
	Call struct {
		expr
		Callee Expr
		Args   []Expr
	}

	// An Index is `X[Index]`.
	Index struct {
		expr
		X, Index Expr
	}

	// A Slice is `X[Low..High]` or `X[Low..=High]`.
	Slice struct {
		expr
		X         Expr
		Low, High Expr // each optional
		Inclusive bool
	}

	// A Selector is `X.Name` or `X?.Name`. The name of a tuple's element is its digits: `t.0`.
	Selector struct {
		expr
		X        Expr
		Name     *Ident
		Optional bool
	}

	// A Deref is `X.*`.
	Deref struct {
		expr
		X Expr
	}

	// An Unwrap is `X!`.
	Unwrap struct {
		expr
		X Expr
	}
)

// Unparen returns x without the parentheses around it.
func Unparen(x Expr) Expr {
	for {
		paren, ok := x.(*Paren)
		if !ok {
			return x
		}
		x = paren.X
	}
}

// Control flow, all of which can have a value.
type (
	// A Block is `{ Stmts }`. If the last statement is an Expr it is the value, with or without a `;`.
	Block struct {
		expr
		Stmts []Stmt
	}

	// An If is `if Cond { } else { }` or, when Inline, `if Cond then a else b`.
	// A branch is an Expr (a Block, the If of an `else if`, or any other), or after `then`
	// also an Assign, MultiAssign, Return, Break or Continue.
	If struct {
		expr
		Binding *Ident // optional: `if Binding := Cond`
		Cond    Expr
		Then    Stmt
		Else    Stmt // optional
		Inline  bool
	}

	// A Match is `if Subject == { Arms }`.
	Match struct {
		expr
		Subject Expr
		Arms    []Stmt // Arm and Conditional
	}

	// An Arm is `case Patterns: (Capture) Body` or `else: Body`.
	// The categories `struct`, `enum` and `union` are Idents with those names.
	Arm struct {
		stmt
		Patterns []Expr // empty for `else`
		Capture  *Ident // optional
		Arrow    bool   // `(Capture) => statement`
		Body     []Stmt // a body in braces is one Block
	}

	// A While is `while Cond Body`.
	While struct {
		expr
		Binding *Ident // optional: `while Binding := Cond`
		Cond    Expr
		Body    *Block
	}

	// A For is `for Over: (Elem, Index) Body`.
	For struct {
		expr
		Over        Expr   // a Range, or what to walk
		Elem, Index *Ident // each optional, and may be `_`
		Body        *Block
	}

	// A Range is `Low..High` or `Low..=High`. It occurs only as what a For walks.
	Range struct {
		expr
		Low, High Expr
		Inclusive bool
	}
)

// Functions.
type (
	// A Func is a function, named by a Decl or not. It has exactly one of Body, Builtin and Foreign.
	Func struct {
		expr
		Params  []*Param
		Result  Expr // optional
		Body    Expr // a Block, or any expression if Arrow
		Foreign *Foreign
		Builtin bool
		Arrow   bool // `(Params) => Body`
		Bare    bool // `name :: { … }`, with no parameter list
		Cold    bool
		Inline  bool
	}

	// A Param is `Name: Type = Default`, of a function or a generic type.
	Param struct {
		node
		Name    *Ident
		Generic bool // `$Name: Type`
		Type    Expr // a Variadic for `..T`
		Default Expr // optional
	}

	// Foreign is `#foreign Library "Symbol"`.
	Foreign struct {
		node
		Library Expr       // an Ident, or a Selector of a namespace
		Symbol  *StringLit // optional
	}
)

// Types that have a syntax of their own. The others are Idents, Selectors, Calls and Tuples.
type (
	// A TypeParam is `$Name`, which introduces a type or, as in `[$N]T`, a value.
	TypeParam struct {
		expr
		Name *Ident
	}

	// A Variadic is `..Elem`.
	Variadic struct {
		expr
		Elem Expr
	}

	// A PointerType is `*Elem` or, when Many, `[*]Elem`.
	PointerType struct {
		expr
		Many bool
		Elem Expr
	}

	// An OptionalType is `?Elem`.
	OptionalType struct {
		expr
		Elem Expr
	}

	// A SliceType is `[]Elem` or, when Terminated, `[:0]Elem`.
	SliceType struct {
		expr
		Terminated bool
		Elem       Expr
	}

	// An ArrayType is `[Len]Elem`.
	ArrayType struct {
		expr
		Len, Elem Expr
	}

	// A FuncType is `(Params) -> Result` or `Closure(Params) -> Result`.
	FuncType struct {
		expr
		Closure bool
		Params  []*Element
		Result  Expr // optional for a closure
	}

	// A StructType is `struct (Params) { Members }` or `union { Members }`.
	StructType struct {
		expr
		Union   bool
		Params  []*Param
		Members []Stmt // Field, Using, constant Decl, Error and Conditional
	}

	// A Field is `Names: Type = Default`. With no Names, Type is a StructType whose members are promoted.
	Field struct {
		stmt
		Names   []*Ident
		Type    Expr
		Default Expr // optional
	}

	// Using is `#using Type`.
	Using struct {
		stmt
		Type Expr
	}

	// An EnumType is `enum (Params) flags Backing { Members }`.
	EnumType struct {
		expr
		Flags   bool
		Params  []*Param
		Backing Expr   // optional: an integer type or a layout struct
		Members []Stmt // Variant, Decl of a Func or a type, Error and Conditional
	}

	// A Variant is `Name :: Value : Payload`.
	Variant struct {
		stmt
		Name           *Ident
		Value, Payload Expr // each optional
	}
)

// Statements that are not expressions.
type (
	// A Decl is `Name : Type : Value` when Const, else `Name : Type = Value`.
	// It has a Type or a Value or both; a constant always has a Value.
	Decl struct {
		stmt
		Private bool
		Const   bool
		Name    *Ident
		Type    Expr
		Value   Expr
	}

	// An Unpack is `a, b := tuple`, or `a, b := x, y` with as many Values as Names.
	Unpack struct {
		stmt
		Private bool
		Const   bool
		Names   []*Ident
		Values  []Expr
	}

	// An Assign is `Target = Value`, for which Op is Set, or `Target += Value`, for which it is Add.
	Assign struct {
		stmt
		Op            Token
		OpPos         source.Pos
		Target, Value Expr
	}

	// A MultiAssign is `a, b = tuple` or `a, b = x, y`. The checker compares the counts.
	MultiAssign struct {
		stmt
		Targets, Values []Expr
	}

	// A Return is `return Value`.
	Return struct {
		stmt
		Value Expr // optional
	}

	// Break is `break`.
	Break struct{ stmt }

	// Continue is `continue`.
	Continue struct{ stmt }

	// A Defer is `defer Body`.
	Defer struct {
		stmt
		Body Stmt
	}

	// A Push is `push Context Body`.
	Push struct {
		stmt
		Context Expr
		Body    *Block
	}
)

// Directives.
type (
	// An Import is `#import "Path"`: flat as an item of a file, a namespace as the value of a Decl.
	Import struct {
		expr
		Private bool // `private #import "Path"`; a namespace's privacy is its Decl's
		Path    *StringLit
	}

	// A Library is `#library "Name"`.
	Library struct {
		expr
		Name *StringLit
	}

	// A Ufcs is `ufcs Target`.
	Ufcs struct {
		expr
		Target Expr
	}

	// A Run is `#run X`.
	Run struct {
		expr
		X Expr
	}

	// Caller is `#caller`.
	Caller struct{ expr }

	// An Insert is `#insert X`.
	Insert struct {
		stmt
		X Expr
	}

	// An Error is `#error "Message"`.
	Error struct {
		stmt
		Message *StringLit
	}

	// A Conditional is `#if Cond Then #else Else #endif`, around items of the list that it is in.
	// Config.Active resolves it.
	Conditional struct {
		stmt
		Cond       Expr // Predicates, under Paren, Unary (Not) and Binary (And, Or)
		Then, Else []Stmt
		ElsePos    source.Pos // NoPos if there is no `#else`
	}

	// A Predicate is `Name(Value)` in a Conditional, such as `os(Linux)`.
	Predicate struct {
		expr
		Name, Value *Ident
	}
)
