package typed

import (
	"sx/frontend/source"
	"sx/ir"
)

// Program is what there is to lower.
type Program struct {
	Main    *Func
	Globals []*Global // those that are set before main, in order
	Boxed   []*Type   // every type that a box can hold
}

// Func is a function. A method's first parameter is self.
type Func struct {
	Name    string
	Pos     source.Pos
	Params  []*Var
	Result  *Type
	Throws  *Type // nil if it cannot
	Body    *Node
	Extern  string // instead of a Body: a function of the runtime, or an intrinsic
	Owner   *Type  // of a member
	Library bool   // it is written in rt/maxon

	// Of a closure:
	Captures  []*Var // variables of the functions around it
	ValueType *Type  // whose Params say how the arguments arrive
}

// Var is a local variable or a parameter.
type Var struct {
	Name        string
	Type        *Type
	Assigned    bool // after it is declared, directly or by a callee
	Lent        bool // a callee can assign it
	Captured    bool
	ByReference bool // a parameter whose assignment the caller sees
	StartsEmpty bool // it is declared with no value
}

// Global is a top-level variable or a static field.
type Global struct {
	Name string
	Type *Type
	Init *Func
	Lazy bool // it is set at its first use
}

// Label names the end of a Block.
type Label struct {
	Error *Type // what a Throw or Call brings to it, if it has a handler
	Used  bool
}

// Kind says what a Node does. Its operands Args are called a, b and c, and are evaluated in order.
type Kind uint8

// The first three are places.
const (
	Local    Kind = iota // Var
	Static               // Global
	Field                // field Int of a
	Const                // the bits in Int
	Text                 // a new String that holds Text
	Unary                // Op a
	Binary               // a Op b, or b Op a if Swapped
	New                  // an object, with Args[i] in field Order[i], or in field i if there is no Order
	Call                 // Func, with Args ordered as for New; an error goes where a Throw would
	Invoke               // the function value a, with the other operands
	Closure              // a function value for Func
	Require              // stops the program with the message Text unless a holds
	Panic                // stops the program with the message a
	Declare              // Var, with the value a, until the end of the Sequence around it
	Assign               // b to the place a
	Sequence             // all of Args, with the value of the last unless Type is Void
	If                   // b if a holds, else c
	Switch               // Args[1+i] for the first of Arms that lists a, or else the last
	Loop                 // a, again and again
	Block                // a; but if an error comes to Label, b with that in Var
	Leave                // goes to the end of the Block of Label
	Throw                // the error a, to Label or else to the caller
	Return               // a, if there is one
)

// Node is an expression or a statement.
type Node struct {
	Kind    Kind
	Op      ir.Op
	Swapped bool
	Pos     source.Pos
	Type    *Type
	Args    []*Node
	Int     int64
	Text    string
	Order   []int
	Arms    []Arm
	Var     *Var
	Global  *Global
	Func    *Func
	Label   *Label
}

// Arm is one choice of a Switch.
type Arm struct {
	Values       []int64
	FallsThrough bool
}

// Position returns the parameter or field that Args[i] is for.
func (n *Node) Position(i int) int {
	if n.Order == nil {
		return i
	}
	return n.Order[i]
}

// Walk calls visit for n and all below it, but not for the bodies of closures.
func (n *Node) Walk(visit func(*Node)) {
	visit(n)
	for _, arg := range n.Args {
		arg.Walk(visit)
	}
}
