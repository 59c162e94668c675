// Package compare finds wrong code without knowing the right answer: it runs a program in the
// interpreter, and demands the same output and status of every build on every machine. When one
// differs, it shrinks the program to a small one that still does. A fault that the front end has in
// every build alike is out of its sight; the cases and package crossing look for those.
package compare

import (
	"bytes"
	"context"
	"fmt"

	"golang.org/x/sys/cpu"

	"sx"
	"sx/conformance"
	"sx/ir/interp"
	"sx/ir/target"
)

// A Build is one way to compile a program, and the machine that runs the result.
type Build struct {
	Machine *conformance.Machine
	Options sx.Options
}

// Builds lists the ways to compile for m. The compiler checks its own work in all of them.
func Builds(m *conformance.Machine) []Build {
	plain := sx.Options{Target: m.Target, Checked: true, Verify: true}
	optimised := plain
	optimised.Optimise = true
	builds := []Build{{m, plain}, {m, optimised}}

	// Neither variant has anything to do with the operating system.
	if m.Target.OS == target.Linux {
		unchecked := optimised
		unchecked.Checked = false
		builds = append(builds, Build{m, unchecked})
	}
	if m.Target.OS == target.Linux && m.Target.Arch == target.X64 && cpu.X86.HasAVX2 && cpu.X86.HasBMI2 {
		v3 := optimised
		v3.Target.CPU = target.V3
		builds = append(builds, Build{m, v3})
	}
	return builds
}

// String gives the flags of `sx build`.
func (b Build) String() string {
	flags := fmt.Sprintf("-os %s -arch %s", b.Options.Target.OS, b.Options.Target.Arch)
	if !b.Options.Optimise {
		flags += " -O0"
	}
	if !b.Options.Checked {
		flags += " -unchecked"
	}
	if b.Options.Target.CPU == target.V3 {
		flags += " -cpu v3"
	}
	return flags
}

// Check builds and runs the program, and says how the outcome differs from want, if it does.
// An unchecked build of a program that breaks a bound may do anything, and so passes.
func (b Build) Check(ctx context.Context, entry string, want conformance.Outcome) error {
	if !b.Options.Checked && bytes.Contains(want.Stderr, []byte("out of range")) {
		return nil
	}
	result := sx.Build(entry, b.Options)
	if err := buildError(result); err != nil {
		return err
	}
	got, err := b.Machine.Run(ctx, result.Output, nil)
	if err != nil {
		return err
	}
	if err := conformance.FirstDifference(got.Stdout, want.Stdout); err != nil {
		return fmt.Errorf("stdout %w; stderr is %.200q", err, withoutCallers(got.Stderr))
	}
	if err := conformance.FirstDifference(withoutCallers(got.Stderr), withoutCallers(want.Stderr)); err != nil {
		return fmt.Errorf("stderr %w", err)
	}
	if got.Status != want.Status {
		return fmt.Errorf("the exit status is %d, want %d", got.Status, want.Status)
	}
	return nil
}

// withoutCallers drops the list of calls that some builds add to a runtime error.
func withoutCallers(stderr []byte) []byte {
	if i := bytes.Index(stderr, []byte("\n    in ")); i >= 0 {
		return stderr[:i+1]
	}
	return stderr
}

// A Failure is a build that disagrees with the interpreter.
type Failure struct {
	Build *Build // nil if not even the interpreter could run the program
	Err   error
}

func (f *Failure) Error() string {
	if f.Build == nil {
		return f.Err.Error()
	}
	return fmt.Sprintf("%s: %v", f.Build, f.Err)
}

// Program tries the builds in turn, and returns the first failure or nil.
func Program(ctx context.Context, entry string, builds []Build) *Failure {
	want, err := Interpret(entry, interp.DefaultLimits.Steps)
	if err != nil {
		return &Failure{Err: err}
	}
	for i, b := range builds {
		if err := b.Check(ctx, entry, want); err != nil {
			return &Failure{&builds[i], err}
		}
	}
	return nil
}
