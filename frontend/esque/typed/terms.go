// Package typed is a checked esque program: what package check makes and package lower reads. Every
// term has a type with known dimensions, and pipes, matches and logic have become calls and ifs.
package typed

import (
	"sx/frontend/source"
	"sx/ir"
)

// Term is a checked expression. Its arguments are evaluated in order, unless its kind says otherwise.
type Term struct {
	Kind Kind
	Type Type
	Pos  source.Pos
	Args []*Term

	Op       ir.Op // in its form for signed integers
	Bits     int64 // encoded like the Aux of an ir.Const
	Swapped  bool
	Text     string
	Variable *Variable
	Callee   *Instance
	F, Until *Lambda
}

// Kind says what a term does, and which of its fields count.
type Kind uint8

const (
	Constant Kind = iota // Bits
	Text                 // a string literal, in Text
	Read                 // Variable
	Let                  // binds Variable to its argument
	Sequence             // gives its last argument
	If                   // evaluates the first argument, and then one of the other two
	Return               // leaves the function with its argument
	NoMatch              // fails
	Call                 // Callee
	Print                // Text names the runtime's function

	// These work on scalars, and on tensors element by element.
	Arithmetic // Op, on one argument or two
	Cast

	Compare  // Op, on the arguments in reverse if Swapped
	Index    // a tensor, then its indexes
	Tensor   // the elements
	Range    // counts from Bits
	Product  // of two matrices
	Reduce   // folds the last axis by Op
	Fold     // folds the last axis by F; an initial value may come before the tensor
	Scan     // an initial value and a tensor, by F
	Tabulate // F of each index
	Iterate  // a count and a state, by F; with Until, the state comes first
	Each     // F of each element, for its effects
)

// Lambda is the function that a loop applies, however it was written.
type Lambda struct {
	Params []*Variable
	Body   *Term
}

// Variable is a parameter or what a `let` or a pattern binds.
type Variable struct {
	Type    Type
	Lambdas int // how many enclose its binding
	// Stored counts the uses that want a tensor in memory. With none, its elements are worked
	// out where they are used, and it takes no memory at all.
	Stored int
	Used   bool
}

// Instance is a function with its shape parameters bound.
type Instance struct {
	Name    string // with the binding, as in dot[4]
	Pos     source.Pos
	Params  []*Variable
	Result  Type
	Body    *Term
	Largest int64 // the size in bytes of the largest tensor that it computes
}

// Program is the instances of every function without shape parameters, and all that they call.
type Program struct {
	Instances []*Instance
	Main      *Instance
}
