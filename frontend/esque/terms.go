package esque

import (
	"sx/frontend/source"
	"sx/ir"
)

// term is a checked expression. Its arguments are evaluated in order, unless its kind says otherwise.
type term struct {
	kind termKind
	typ  typ
	pos  source.Pos
	args []*term

	op       ir.Op // in its form for signed integers
	bits     int64 // encoded like the Aux of an ir.Const
	text     string
	variable *variable
	callee   *instance
	f, until *lambda
}

type termKind uint8

const (
	constantTerm termKind = iota // bits
	stringTerm                   // text
	variableTerm
	letTerm      // binds variable to its argument
	sequenceTerm // gives its last argument
	ifTerm       // evaluates the first argument, and then one of the other two
	returnTerm
	noMatchTerm
	callTerm  // callee
	printTerm // text names the runtime's function

	// These work on scalars, and on tensors element by element.
	arithmeticTerm // op, on one argument or two
	castTerm

	compareTerm // op; swapped if bits is not 0
	indexTerm   // a tensor, then its indexes
	tensorTerm  // the elements
	rangeTerm   // counts from bits
	productTerm // of two matrices
	reduceTerm  // folds the last axis by op
	foldTerm    // folds the last axis by f; an initial value may come before the tensor
	scanTerm    // an initial value and a tensor, by f
	tabulateTerm
	iterateTerm // a count and a state, by f; with until, the state comes first
	eachTerm
)

type lambda struct {
	params []*variable
	body   *term
}

type variable struct {
	typ     typ
	lambdas int // how many enclose its binding
	// stored counts the uses that want a tensor in memory. With none, its elements are worked
	// out where they are used, and it takes no memory at all.
	stored int
	used   bool
	value  value // while lowering
}

// instance is a function with its shape parameters bound.
type instance struct {
	*function
	bound    []int64
	caller   *instance // the first; nil if it has no shape parameters
	calledAt source.Span
	depth    int

	takes []*variable
	gives typ
	term  *term
	large bool // one of its tensors is too large for the stack
	sym   ir.Sym
}

func (in *instance) String() string {
	if len(in.bound) == 0 {
		return in.name.text
	}
	return in.name.text + bracketed(in.bound)
}

// program implements frontend.Program.
type program struct {
	instances []*instance
	main      *instance
	checked   bool
}
