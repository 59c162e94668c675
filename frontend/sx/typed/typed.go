// Package typed is the checked form of an sx program: what package check makes and package lower
// reads. Every expression has a type, every conversion is a node, every name is resolved, generics
// are instantiated and all sugar is gone, so lowering has nothing left to decide.
package typed

import (
	"sx/frontend/source"
	"sx/frontend/sx/types"
)

// Program is a checked program. Lowering starts from the core library's entry and
// follows references, asking Source for each body before it reads it.
type Program struct {
	Source  Source
	Main    *Func     // takes nothing and returns void, noreturn or an integer; nil if there is none
	Tests   []*Func   // the top-level functions named test_*, in source order
	Startup []*Global // those whose Initialiser runs before main, in the order to run them
	LinksC  bool      // the user's code refers to a #foreign function
}

// Func is a function with no generic parameters left.
type Func struct {
	Name string // for people: `List(s32).append`, `max(f64)`; not unique
	At   source.Pos
	// Type is of KindFunc. It leaves out `$` parameters and a closure's environment, has a
	// slice for `..T`, and in a foreign function has a many-pointer for a string or slice.
	Type *types.Type

	Foreign   *Foreign // not nil: defined in a C library; no body
	Intrinsic string   // not empty: the name of a #builtin that lowering implements; no body
	Library   bool     // declared in the compiler's own library
	Inline    bool     // #inline
	Cold      bool     // #cold
	IsClosure bool     // takes its environment as a hidden first argument; only MakeClosure names it

	// The rest is set once Source.CheckBody has returned true.

	Params   []*Local
	Captures []*Local // of a closure: they live in its environment, so writes last from call to call
	Locals   []*Local // all of them, Params and Captures included, by Local.Index
	Body     *Block   // void or noreturn; its end is reached only if the result is void
	// Revision grows when Body gains a case of `cast(type)` for a newly boxed type.
	// Code lowered for an earlier evaluation is then stale. It is 0 if Body has no such call.
	Revision int
}

// Foreign says where a C function is.
type Foreign struct{ Library, Symbol string }

// Local is a parameter, a variable, a captured variable or a temporary.
type Local struct {
	Name  string // empty for a temporary
	At    source.Pos
	Type  *types.Type
	Index int32 // in Func.Locals

	IsAlias     bool // it holds the address of what its name stands for
	Reassigned  bool // the whole of it is the target of an assignment
	PartWritten bool // a field, element or payload within it is
	Addressed   bool // it, or a part of it, is the operand of AddressOf or the array of a Slice

	WrittenThrough bool // it is a pointer or a view, and the checker has seen a write to what it refers to
}

// Global is a top-level variable, or a constant that needs storage.
type Global struct {
	Name     string
	At       source.Pos
	Type     *types.Type
	Constant bool // declared with `::`; a slice or pointer may still refer to it
	Library  bool

	// Once Source.CheckGlobal has returned true, exactly one of these is set.

	Value       Expr  // its static contents: a node for which IsConstant holds
	Initialiser *Func // takes nothing and returns its first value; until that has run it is zero
}

// IsContext reports whether g is the library's `context`.
func (g *Global) IsContext() bool { return g.Library && g.Name == "context" }

// Source is the checker as lowering sees it. Bodies of library functions are checked only on
// request. Its methods must not be called concurrently.
type Source interface {
	// CheckBody completes fn. It is false if the body has errors, which have been reported,
	// or is being checked at this moment, so that compile-time code needs its own result.
	CheckBody(fn *Func) bool
	// CheckGlobal completes g, and is false in the same cases.
	CheckGlobal(g *Global) bool
	// CoreFunc and CoreType find a declaration of the library's core.sx, which must exist.
	CoreFunc(name string) *Func
	CoreType(name string) *types.Type
	// Types is the program's table of types.
	Types() *types.Table
}

// Mode says how much an evaluation at compile time may do.
type Mode uint8

const (
	// Required is for #run and its like: the code may print, and read and write globals.
	Required Mode = iota
	// Speculative is for code that can as well run later. It fails without a trace on output, a
	// foreign call, a runtime error or a long run, and on whatever may be different by then: a
	// variable, the context, what an earlier evaluation allocated, or the number of an address.
	Speculative
	// Repeated is Speculative for code in a function, which each call would run anew. It fails
	// too if the result points to memory of its own, since the calls must not share that.
	Repeated
)

// Evaluator runs code at compile time.
type Evaluator interface {
	// Evaluate calls fn, which has no parameters. The result has fn's result type. It is an Int,
	// Float, String or TypeValue where the value allows, Zero for void and null, else a Static.
	// Through src it may be re-entered.
	Evaluate(src Source, fn *Func, mode Mode) (Expr, *Failure)
}

// Failure is why an evaluation stopped.
type Failure struct {
	Message string
	Stack   []Frame // innermost first
}

// Frame is a call in progress at compile time.
type Frame struct {
	Func string
	At   source.Pos // how far it had got
}
