package compare

import (
	"encoding/binary"
	"errors"
	"fmt"

	"sx"
	"sx/conformance"
	"sx/frontend/diag"
	"sx/ir"
	"sx/ir/interp"
	"sx/ir/target"
)

// ErrInvalid is the cause when the compiler refuses a program.
var ErrInvalid = errors.New("the program does not compile")

func buildError(result *sx.Result) error {
	if result.Err == nil && result.Failed() {
		return fmt.Errorf("%w:\n%s", ErrInvalid, diag.Text(result.Files, result.Diagnostics))
	}
	return result.Err
}

// Interpret runs a program as the front end lowered it, library and all, so that no pass and no
// backend has a say in the outcome. A wild access, or a run of more than so many steps, is an error.
func Interpret(entry string, steps int64) (conformance.Outcome, error) {
	linux := target.Target{OS: target.Linux, Arch: target.X64}
	module, result := sx.Lower(entry, sx.Options{Target: linux, Checked: true, Verify: true})
	if err := buildError(result); err != nil {
		return conformance.Outcome{}, err
	}
	var k kernel
	machine := interp.New(module)
	machine.Syscall, machine.Limits.Steps = k.call, steps
	noArguments := machine.Allocate(64)
	if _, err := machine.Call(module.Entry, noArguments, interp.Int(0)); !errors.Is(err, errExited) {
		return k.Outcome, fmt.Errorf("the interpreter stopped: %w", err)
	}
	return k.Outcome, nil
}

// kernel is as much of Linux as a program needs to allocate, print and exit.
type kernel struct{ conformance.Outcome }

var errExited = errors.New("the program exited")

func (k *kernel) call(m *interp.Machine, args []interp.Value) ([]interp.Value, error) {
	const (
		write, mmap, exitGroup = 1, 9, 231
		notImplemented         = -38
		page                   = 4096
	)
	var result int64 = notImplemented
	switch args[0].Bits {
	case write:
		stream := &k.Stdout
		if args[1].Bits == 2 {
			stream = &k.Stderr
		}
		result = args[3].Bits
		*stream = append(*stream, m.Read(pointer(m, args[2].Bits), result)...)
	case mmap:
		result = (m.Allocate(args[2].Bits+page).Bits + page - 1) &^ (page - 1)
	case exitGroup:
		k.Status = int(uint8(args[1].Bits))
		return nil, errExited
	}
	return []interp.Value{interp.Int(result)}, nil
}

// pointer finds the object that an address lies in, as loading it from memory does.
func pointer(m *interp.Machine, address int64) interp.Value {
	cell := m.Allocate(8)
	defer m.Free(cell)
	binary.LittleEndian.PutUint64(m.Write(cell, 8), uint64(address))
	return m.Load(ir.Ptr, cell)
}
