package stack

import (
	"sx/frontend/source"
	"sx/ir"
)

// cell is a value on the stack. It is assigned once, and `dup` only puts it there again.
type cell struct {
	typ *typ // nil while it is open

	// A literal is made wherever it is used, by no step.
	literal bool
	number  *item // of an open number
	bits    int64 // encoded like the Aux of an ir.Const
	text    string

	choice    *choice // if it is one of two open numbers
	recipe    *step   // that made it, if it is made of constants alone
	fromBlock bool    // `eval` left it, so it is no constant
	parts     []ir.Value
}

func (c *cell) isConstant() bool { return (c.literal || c.recipe != nil) && !c.fromBlock }

// choice says where the blocks of an `if` pass the open numbers that they leave in one place.
type choice struct {
	jumps []*step
	index int // among the arguments of each
}

// step is one action of a body. It takes over the references of its operands.
type step struct {
	kind stepKind
	pos  source.Pos
	in   []*cell
	out  []*cell

	word     *word
	field    int
	callee   *instance
	constant *constant
	to       [2]*step // labels
	block    ir.Block // of a label, while lowering
}

type stepKind uint8

const (
	wordStep stepKind = iota
	callStep
	constantStep
	retainStep // takes nothing over
	releaseStep
	labelStep  // out are its parameters
	jumpStep   // to[0], with in for its parameters
	branchStep // to[0] if in[0] holds, else to[1]
)

// instance is a function for one set of types, or the top level.
type instance struct {
	*function
	name          string
	bound         bindings // the body may name these too
	takes, gives  []*typ
	caller        *instance // the first, if the function is generic
	calledAt      source.Span
	params, leave []*cell
	steps         []*step
}

type function struct {
	declared  *item // the word `fn`
	signature *item
	block     *item
	generic   bool
	instances []*instance
}

// constant is one that is no literal. It is computed when the program starts.
type constant struct {
	value *cell
	pos   source.Pos
	chain int // the length of the longest chain of constants that ends in this one
}

// program implements frontend.Program.
type program struct {
	universe
	instances []*instance // the top level is the first
	constants []*constant // each after those that it uses
	checked   bool
}
