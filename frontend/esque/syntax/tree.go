// Package syntax turns the text of an esque file into a tree, and reports what does not parse.
// It knows which names are variables, since that decides what `f/v` is, and nothing of types.
package syntax

import (
	"slices"

	"sx/frontend/source"
)

// Function is a declaration as it was written.
type Function struct {
	Name   Token
	IO     bool
	Shapes []Token
	Params []Binder
	Result *Type
	Body   Expr
}

// ShapeIndex returns the place of a name among the shape parameters, or -1.
func (f *Function) ShapeIndex(name string) int {
	return slices.IndexFunc(f.Shapes, func(t Token) bool { return t.Text == name })
}

// Binder introduces a variable. Its type is nil if none is written.
type Binder struct {
	Name Token
	Type *Type
}

// Type is a type as it was written.
type Type struct {
	node
	Name Token
	Dims []Expr
}

// Expr is one of the node types below.
type Expr interface{ Span() source.Span }

type node struct{ span source.Span }

// Span is all the text of the node.
func (n node) Span() source.Span { return n.span }

type (
	// Literal is a number, a character, a string, true or false.
	Literal struct {
		node
		Token Token
	}

	// Name is a variable, a shape parameter or a function.
	Name struct {
		node
		Name string
	}

	// Call is also what a pipe becomes.
	Call struct {
		node
		Name   Token
		Shapes []Expr
		Args   []Expr
	}

	// Tensor is `[a, b]`.
	Tensor struct {
		node
		Elements []Expr
	}

	// Block is also what `let … in` becomes. Its value is nil if it ends in a statement.
	Block struct {
		node
		Statements []Expr
		Value      Expr
	}

	// Let is a binding, which stands only among a block's statements.
	Let struct {
		node
		Binder
		Value Expr
	}

	// Return stands only among a block's statements.
	Return struct {
		node
		Value Expr // may be nil
	}

	// Lambda is `|a, b| body`.
	Lambda struct {
		node
		Params []Binder
		Body   Expr
	}

	// If has a block for each branch, or another If for its second.
	If struct {
		node
		Cond, Then Expr
		Otherwise  Expr // may be nil
	}

	// Match tries its arms in order.
	Match struct {
		node
		Subject Expr
		Arms    []Arm
	}

	// Prefix is a negation or a reduction.
	Prefix struct {
		node
		Op Token
		X  Expr
	}

	// Binary is any infix operator but the pipe.
	Binary struct {
		node
		Op   Token
		X, Y Expr
	}

	// Cast is `x as T`.
	Cast struct {
		node
		X  Expr
		To *Type
	}

	// Index is `x[i, j]`.
	Index struct {
		node
		X       Expr
		Indexes []Expr
	}

	// Fold is `f/x` or `f/init/x`.
	Fold struct {
		node
		F, Init, X Expr // Init may be nil
	}
)

// Arm has a pattern that is a name, or a literal that may be negated. Its guard may be nil.
type Arm struct{ Pattern, Guard, Value Expr }
