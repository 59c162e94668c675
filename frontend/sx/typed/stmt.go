package typed

// Control flow that can have a value. If such a node is void or noreturn, its branches may be of
// any type, and their values are dropped. Otherwise each has the node's type or is noreturn.
type (
	// Block runs Stmts, computes Value, and then runs what it deferred.
	// Statements may follow one that never returns.
	Block struct {
		Node
		Stmts []Expr
		Value Expr // nil if the block is void or noreturn
	}
	// If chooses by a bool. Else is nil only if the node is void.
	If struct {
		Node
		Cond, Then, Else Expr
	}
	// Switch chooses by an integer. Default is nil only if the node is void.
	Switch struct {
		Node
		X       Expr
		Cases   []Case
		Default Expr
	}
)

// Case is an arm of a Switch. Its values, extended as in Int, occur in no other arm.
type Case struct {
	Values []uint64
	Body   Expr
}

// Statements. They are void, or noreturn if control cannot pass them.
type (
	// Declare gives a local its first value, anew each time control passes. It comes before
	// every use of the local on every path, but a use may lie outside the enclosing Block.
	Declare struct {
		Node
		Local *Local
		Value Expr
	}
	// Assign locates the place Target, computes Value and stores it.
	Assign struct {
		Node
		Target, Value Expr
	}
	// AssignAll locates every target, computes every value, and stores from left to right.
	AssignAll struct {
		Node
		Targets, Values []Expr
	}
	// Loop repeats Body and then Next while Cond holds. A nil Cond is true; Next may be nil,
	// and may Break. Continue goes on at Next.
	Loop struct {
		Node
		Cond, Body, Next Expr
	}
	// Break leaves an enclosing Loop or void Block, running the defers on the way.
	Break struct {
		Node
		From Expr
	}
	// Continue ends this turn of an enclosing loop, running the defers on the way.
	Continue struct {
		Node
		Loop *Loop
	}
	// Return computes Value, which is nil in a void function, runs all defers and returns.
	Return struct {
		Node
		Value Expr
	}
	// Defer, always one of a Block's Stmts, runs Body on every later way out of that block.
	// No Break, Continue or Return leaves Body.
	Defer struct {
		Node
		Body Expr
	}
)

// Old is the value that the Target of the innermost enclosing Assign holds, as in `+=`.
// It is the first thing that the Assign's Value evaluates.
type Old struct{ Node }
