// Package interp runs IR. It is what compile-time execution runs on, and the reference against
// which the optimiser and the backends are tested. Memory is byte-addressed with the target's
// layout, and every access is checked. A program reaches the world only through the functions
// that the machine is given.
package interp

import (
	"errors"
	"fmt"

	"sx/ir"
)

// Limits bound a run, so that any program ends soon with a result or a Fault.
type Limits struct {
	Steps  int64 // instructions
	Depth  int   // nested calls
	Memory int64 // bytes in use at once
}

// DefaultLimits stop a runaway program within a few seconds.
var DefaultLimits = Limits{Steps: 400_000_000, Depth: 50_000, Memory: 512 << 20}

// Native implements an import. An error ends the run.
type Native func(m *Machine, args []Value) ([]Value, error)

// Machine is one run of a module: its memory, and what is left of its limits.
type Machine struct {
	Limits Limits

	// Imports finds the implementation of an import, or returns nil.
	Imports func(ir.Sym) Native
	// Syscall, if not nil, implements system calls.
	Syscall Native
	// Prepare, if not nil, is called before a function first runs and before data is first read
	// or written. It may fill in the symbol, but not change the size of data.
	Prepare func(ir.Sym) error
	// Initialise, if not nil, is called once data has its contents. It may run more code.
	Initialise func(ir.Sym) error

	module *ir.Module
	memory
	steps     int64
	registers []Value // the running calls have taken those below top
	top       int
	frames    []frame
}

// frame is a running call.
type frame struct {
	f  *ir.Func
	at ir.Value
}

// New returns a machine for m, with the default limits and no way to reach the world.
func New(m *ir.Module) *Machine {
	return &Machine{Limits: DefaultLimits, module: m, memory: newMemory(m.Target.PointerSize())}
}

// Fault is why a run ended early.
type Fault struct {
	Err   error
	Stack []Frame // the innermost call first
}

// Frame is a function, and the place in it that was running.
type Frame struct {
	Func ir.Sym
	Pos  ir.Pos
}

func (f *Fault) Error() string { return f.Err.Error() }
func (f *Fault) Unwrap() error { return f.Err }

// ErrOutside is the cause of a Fault at an import or system call that the machine was not given.
var ErrOutside = errors.New("cannot be made here")

// Call runs a function and returns its results. Any error is a *Fault.
func (m *Machine) Call(function ir.Sym, args ...Value) (results []Value, err error) {
	err = m.Try(func() {
		all := m.call(m.Address(function), m.module.Symbol(function).Sig, args)
		results = all[:len(m.module.Symbol(function).Sig.Results)]
	})
	return results, err
}

// Try runs work, which may use the machine's memory, and returns the *Fault that ended it, if any.
// Code that the machine itself calls needs no Try.
func (m *Machine) Try(work func()) (err error) {
	defer func() {
		switch fault := recover().(type) {
		case nil:
		case *Fault:
			err = fault
		default:
			panic(fault)
		}
	}()
	work()
	return nil
}

// Fail ends the run if err is not nil.
func (m *Machine) Fail(err error) {
	if err == nil {
		return
	}
	if nested, ok := err.(*Fault); ok {
		panic(nested)
	}
	fault := &Fault{Err: err}
	for i := len(m.frames) - 1; i >= 0; i-- {
		frame := m.frames[i]
		fault.Stack = append(fault.Stack, Frame{frame.f.Sym, frame.f.Insts[frame.at].Pos})
	}
	panic(fault)
}

func (m *Machine) failf(format string, args ...any) { m.Fail(fmt.Errorf(format, args...)) }

func (m *Machine) spend(steps int64) {
	if m.steps += steps; m.steps > m.Limits.Steps {
		m.failf("it ran for more than %d steps", m.Limits.Steps)
	}
}
