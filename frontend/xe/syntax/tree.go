// Package syntax turns the text of one XE file into a tree, and reports what does not parse.
// It resolves no names: the fields for those are filled in by packages check and infer.
package syntax

import "sx/frontend/source"

// File is a parsed source file.
type File struct {
	Imports   []*Import
	Functions []*Function
	Script    *Function // the top-level statements, as a function that nothing calls
}

// Name is an identifier and its place.
type Name struct {
	Text string
	Span source.Span
}

// Import is `import a.b`, or `from a.b import f, g`.
type Import struct {
	Module Name   // with its dots; empty if the line did not parse
	Names  []Name // nil for all of the module's functions
}

// Function is a definition, or a file's top-level statements.
type Function struct {
	Name   Name
	Params []*Variable
	Body   []Stmt
	Broken bool // its header did not parse, so its parameters are unknown

	// Set by check.
	ExprCount     int // one more than the highest Expr.ID
	VariableCount int // one more than the highest Variable.ID
}

// Variable is a parameter, a `for` variable, or what the first assignment to a name makes.
type Variable struct {
	Name
	ID   int // unique in its function
	Slot int // how many variables were in scope before it; unique among those that exist together
}

// Stmt is one of the statement types below.
type Stmt interface{ stmt() }

type (
	// Assign is `name = value`.
	Assign struct {
		Name     Name
		Value    *Expr
		Variable *Variable // set by check
		Declares bool      // set by check: this assignment makes the variable
	}

	// Evaluate is an expression whose value is dropped.
	Evaluate struct{ Value *Expr }

	// Return has the number 0 for its value if it was bare.
	Return struct {
		Keyword source.Span
		Value   *Expr
	}

	// Jump is `break` or `continue`.
	Jump struct {
		Keyword Token
	}

	// If has an arm for the `if` and for each `elif`.
	If struct {
		Arms []Arm
		Else []Stmt
	}

	// Loop is a loop of any of the three kinds.
	Loop struct {
		Kind     Kind      // While, Repeat or For
		Subject  *Expr     // the condition, the count, or the text or list
		Variable *Variable // of a For
		Body     []Stmt
	}
)

// Arm is a condition and what it guards.
type Arm struct {
	Condition *Expr
	Body      []Stmt
}

func (*Assign) stmt()   {}
func (*Evaluate) stmt() {}
func (*Return) stmt()   {}
func (*Jump) stmt()     {}
func (*If) stmt()       {}
func (*Loop) stmt()     {}

// Op is what an expression does.
type Op uint8

const (
	Bad Op = iota // did not parse

	NumberLiteral
	TextLiteral
	BooleanLiteral
	ListLiteral // the operands are the items
	Read        // of a variable
	Call        // the operands are the arguments
	Index       // the subject, then the index

	Negate
	LogicalNot
	LogicalAnd
	LogicalOr
	Add
	Subtract
	Multiply
	Divide
	Modulo
	Equal
	NotEqual
	Less
	LessOrEqual
	Greater
	GreaterOrEqual

	// Package check turns a Call of a built-in into one of these.
	Print
	Input
	Length
	TypeOf
	Convert
)

// Expr is an expression.
type Expr struct {
	Op       Op
	Span     source.Span // of its operator, name or literal
	Operands []*Expr
	Number   float64 // of a NumberLiteral; of a BooleanLiteral, 1 or 0
	Text     string  // of a TextLiteral; otherwise the name or the operator, as written

	ID       int       // set by check: unique in its function
	Variable *Variable // set by check, for a Read
	Callee   *Function // set by check, for a Call
	Last     bool      // set by infer, for a Read: the variable may give its value away

	height int
}

// IsTrue reports whether e is the literal `true`.
func (e *Expr) IsTrue() bool { return e.Op == BooleanLiteral && e.Number != 0 }
