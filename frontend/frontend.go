// Package frontend is what the pipeline asks of a language that is not sx, and what it gives in
// return. Such a front end checks a program by itself, builds IR with a Builder, and calls
// a runtime written in sx, without knowing how that is compiled.
package frontend

import (
	"sx/frontend/diag"
	"sx/frontend/source"
	"sx/ir"
	"sx/ir/target"
)

// Language is a front end.
type Language struct {
	Extension string // of its source files, in lower case, with the dot
	Runtime   string // the file under rt/ whose functions its code calls

	// Check reads the program that starts in entry, and reports what is wrong with it.
	// The result is used only if there were no errors.
	Check func(job *Job, entry *source.File) Program
}

// Job is one run of a front end.
type Job struct {
	Files       *source.Set
	Diagnostics *diag.List
	Target      target.Target
	Checked     bool // indexes are checked against their range
	Testing     bool
	// CountObjects makes the program end with a runtime error if it leaked a counted object or
	// freed one twice. The conformance suite sets it.
	CountObjects bool

	// Try runs code now, in the interpreter, as sx's #run does. build adds a function without
	// parameters to a module that is the same for every Try and is no part of the program. The result
	// is the function's first, encoded like the Aux of an ir.Const, or the runtime error that ended it.
	Try func(build func(Runtime) ir.Sym) (int64, error)
}

// Program is a checked program.
type Program interface {
	// Build adds the program to the runtime's module and returns its main function, which takes
	// nothing and returns nothing or an integer, the exit status.
	Build(runtime Runtime) ir.Sym
}

// Runtime is the part of a module that is written in sx. It is not safe for concurrent use.
type Runtime interface {
	Module() *ir.Module

	// Function returns a function of the language's runtime file, or of a file that it imports.
	// Only those that are called get compiled. A bool, an enum or an integer of up to 32 bits is an
	// I32, extended by its sign. A string or slice is a Ptr and an I64, and any other struct,
	// tuple or optional of at most ir.MaxResults scalars is those scalars in order.
	Function(name string) ir.Sym

	// String returns constant data that holds text and then a NUL.
	String(text string) ir.Sym

	// Location packs a position for the `at: u64` parameter of a function that can fail.
	Location(pos source.Pos) int64
}
