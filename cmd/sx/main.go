// Sx compiles programs to executables for Linux, Windows, macOS and WASI.
// This package is the command line, which docs/cli.md describes; package sx does the compiling.
package main

import (
	"errors"
	"fmt"
	"os"

	"sx"
)

type commandLine struct {
	Build       buildCommand       `cmd:"" help:"Compile a program to an executable."`
	Run         runCommand         `cmd:"" help:"Compile a program and run it."`
	Check       checkCommand       `cmd:"" help:"Report a program's errors and warnings, and write nothing."`
	Fmt         fmtCommand         `cmd:"" help:"Lay out sx source in the standard style."`
	Test        testCommand        `cmd:"" help:"Run the test_* functions of a file or folder."`
	IR          irCommand          `cmd:"" name:"ir" help:"Print a program's intermediate representation."`
	LSP         lspCommand         `cmd:"" name:"lsp" help:"Serve an editor over the Language Server Protocol, on stdin and stdout."`
	Disasm      disasmCommand      `cmd:"" help:"Print a program's machine code, with its source lines."`
	Targets     targetsCommand     `cmd:"" help:"List the systems and machines that sx compiles for."`
	Conformance conformanceCommand `cmd:"" help:"Run the built-in test suite on every target that can run here."`
	Version     versionCommand     `cmd:"" help:"Print the version of sx."`
}

// An exitStatus is an error that needs no message: what there was to say has been said.
type exitStatus int

const (
	statusSuccess  exitStatus = 0
	statusFault    exitStatus = 1 // in the program being compiled, or in reading and writing files
	statusUsage    exitStatus = 2
	statusInternal exitStatus = 3
)

func (s exitStatus) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

// A usageError is a mistake on the command line.
type usageError struct{ error }

func usageErrorf(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

func main() {
	prepareHeap()
	os.Exit(int(report(execute(os.Args[1:]))))
}

// report writes the message that err calls for, and returns the status to exit with.
func report(err error) exitStatus {
	if err == nil {
		return statusSuccess
	}
	if status, ok := errors.AsType[exitStatus](err); ok {
		return status
	}
	if _, ok := errors.AsType[*sx.InternalError](err); ok {
		fmt.Fprintf(os.Stderr, "sx: %v\n", err)
		return statusInternal
	}
	fmt.Fprintf(os.Stderr, "sx: error: %v\n", err)
	if _, ok := errors.AsType[usageError](err); ok {
		return statusUsage
	}
	return statusFault
}
