// Package sx is the compiler's pipeline, the only code that knows every stage: a front end checks
// a program and builds IR, ir/opt improves it, a backend encodes it, and link makes the file.
// It reads sources but writes nothing; that, and the command line, is cmd/sx.
package sx

import (
	"errors"
	"io"

	"sx/frontend/diag"
	"sx/frontend/source"
	"sx/ir"
	"sx/ir/target"
	"sx/ir/text"
)

// Options say what to build, and how.
type Options struct {
	Target   target.Target
	Optimise bool
	Checked  bool // indexes and subslices are checked against their range
	Debug    bool // the output carries information for debuggers
	Testing  bool // the value of `#if testing(true)`
	Verify   bool // the compiler checks its own work after each step

	LibraryDirs   []string  // where to look for the real file name of a C library
	CompileOutput io.Writer // receives what compile-time code prints; may be nil

	Unsaved map[string]string // by path: text to read in place of what is on the disk
}

// Result is what a run of the compiler made and found.
type Result struct {
	Files       *source.Set // all that were read
	Diagnostics []*diag.Diagnostic
	Output      []byte // nil on failure
	Err         error  // a failure that has no place in the source, or an *InternalError
}

// Failed reports whether anything went wrong; warnings do not count.
func (r *Result) Failed() bool { return r.Err != nil || diag.HasErrors(r.Diagnostics) }

// Check finds the errors and warnings of the program that starts in the file entry.
func Check(entry string, options Options) *Result {
	return run(entry, options, func(c *compilation) ([]byte, error) {
		c.check()
		return nil, nil
	})
}

// IR gives the text of the IR that a backend would receive.
func IR(entry string, options Options) *Result {
	return translate(entry, options, func(_ *compilation, m *ir.Module) ([]byte, error) { return []byte(text.Print(m)), nil })
}

// Build gives the bytes of the executable.
func Build(entry string, options Options) *Result {
	return translate(entry, options, (*compilation).executable)
}

// ErrNoDisassembly is what Disassemble fails with for wasm.
var ErrNoDisassembly = errors.New("only x64 and arm64 code can be listed; for wasm, build with -g and read the module with a tool such as wasm2wat")

// Disassemble gives a listing of the machine code that Build would link.
func Disassemble(entry string, options Options) *Result {
	if options.Target.Arch == target.Wasm32 {
		return &Result{Files: source.NewSet(), Err: ErrNoDisassembly}
	}
	return translate(entry, options, (*compilation).listing)
}

// translate takes a program through its front end and the optimiser, and then has emit make the output.
func translate(entry string, options Options, emit func(*compilation, *ir.Module) ([]byte, error)) *Result {
	return run(entry, options, func(c *compilation) ([]byte, error) {
		m := c.module()
		if m == nil {
			return nil, nil
		}
		c.optimise(m)
		output, err := emit(c, m)
		if limit, ok := errors.AsType[*ir.LimitError](err); ok && limit.Pos != 0 {
			at := source.Pos(limit.Pos)
			c.diagnostics.Errorf(source.Span{Start: at, End: at}, "%s", limit.Message)
			return nil, nil
		}
		return output, err
	})
}

// Lower gives the IR as the front end made it, for the interpreter; it is nil on failure.
func Lower(entry string, options Options) (m *ir.Module, result *Result) {
	result = run(entry, options, func(c *compilation) ([]byte, error) {
		m = c.module()
		return nil, nil
	})
	return m, result
}
