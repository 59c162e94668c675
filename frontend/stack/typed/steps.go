// Package typed is a checked stack program: what package check makes and package lower reads. Each
// body is a list of steps on cells, which are values that are assigned once; the stack is gone.
//
// Each place on the stack owned a reference to what it held. So `dup` is a step that adds one, a
// word gives up those of its operands, and `put` works in place on an array that was there only once.
package typed

import (
	"sx/frontend/source"
	"sx/frontend/stack/syntax"
)

// Program is the top level, from which its calls lead to every other instance, and the constants.
type Program struct {
	Main      *Instance
	Constants []*Constant // each after those that it uses
}

// Instance is a function for one set of types, or the top level.
type Instance struct {
	Name          string // with those types, if it is generic
	Pos           source.Pos
	Takes, Gives  []*Type
	Params, Leave []*Cell
	Steps         []*Step
}

// Constant is one that is no literal. It is computed when the program starts.
type Constant struct {
	Value *Cell
	Chain int // the length of the longest chain of constants that ends in this one
}

// Cell is a value on the stack. It is assigned once, and `dup` only puts it there again.
type Cell struct {
	Type *Type // nil while it is open

	// A literal is made wherever it is used, by no step.
	Literal bool
	Bits    int64 // encoded like the Aux of an ir.Const
	Text    string

	Recipe *Step // that made it, if it is made of constants alone

	// These matter only while checking.
	Written   *syntax.Item // the number that an open cell stands for
	Choice    *Choice      // if it is one of two open numbers
	FromBlock bool         // `eval` left it, so it is no constant
}

// IsConstant reports whether c may be the value of `const`.
func (c *Cell) IsConstant() bool { return (c.Literal || c.Recipe != nil) && !c.FromBlock }

// Steps lists those that make a constant cell, each after those that it needs.
func (c *Cell) Steps() (steps []*Step) {
	seen := map[*Step]bool{}
	var visit func(*Cell)
	visit = func(c *Cell) {
		if s := c.Recipe; s != nil && !seen[s] {
			seen[s] = true
			for _, operand := range s.In {
				visit(operand)
			}
			steps = append(steps, s)
		}
	}
	visit(c)
	return steps
}

// Choice says where the blocks of an `if` pass the open numbers that they leave in one place.
type Choice struct {
	Jumps []*Step
	Index int // among the arguments of each
}

// Step is one action of a body. It takes over the references of its operands.
type Step struct {
	Kind StepKind
	Pos  source.Pos
	In   []*Cell
	Out  []*Cell

	Word     Word
	Field    int // of `get` and `set`
	Callee   *Instance
	Constant *Constant
	To       [2]*Step // labels
}

// StepKind says what a step does.
type StepKind uint8

const (
	WordStep StepKind = iota
	CallStep
	ConstantStep
	RetainStep // takes nothing over
	ReleaseStep
	LabelStep  // Out are its parameters
	JumpStep   // to To[0], with In for its parameters
	BranchStep // to To[0] if In[0] holds, else to To[1]
)

// Word is the name of a built-in word that takes no block, or one of those below.
type Word string

// No program can name these.
const (
	ConvertWord Word = "(convert)" // to the type of the result
	StructWord  Word = "(struct)"  // of the operands
	ArrayWord   Word = "(array)"   // of the operands
	RoomWord    Word = "(room)"    // an empty array, with room for so many elements
	LengthWord  Word = "(length)"  // of an array that is only lent
	ItemWord    Word = "(item)"    // of an array that is only lent, at an index that is in range
)
