package lower

import (
	"errors"
	"fmt"

	"sx/frontend/sx/typed"
	"sx/ir"
	"sx/ir/interp"
)

// native stands in, at compile time, for a function of the library's core that would ask the
// operating system for something, or that speaks to the evaluator.
type native func(e *evaluation, args []interp.Value) ([]interp.Value, error)

// nativeFor returns what replaces fn at compile time, or nil.
func (l *Lowerer) nativeFor(fn *typed.Func) native {
	if l.program != nil || !fn.Library {
		return nil
	}
	var found native
	switch fn.Name {
	case "malloc":
		found = (*evaluation).malloc
	case "free":
		found = (*evaluation).free
	case "reallocate":
		found = (*evaluation).reallocate
	case "write_stream":
		found = (*evaluation).writeStream
	case "fail":
		found = (*evaluation).fail
	case "end_speculation":
		found = (*evaluation).declineIfSpeculating
	case "exit_process":
		found = (*evaluation).exitProcess
	}
	if found == nil || l.source.CoreFunc(fn.Name) != fn {
		return nil
	}
	return found
}

func (e *evaluation) findNative(s ir.Sym) interp.Native {
	found := e.nativeFor(e.keys[s].(bodyKey).fn)
	if found == nil {
		return nil
	}
	return func(_ *interp.Machine, args []interp.Value) ([]interp.Value, error) { return found(e, args) }
}

func (e *evaluation) malloc(args []interp.Value) ([]interp.Value, error) {
	return []interp.Value{e.Allocate(args[0].Bits)}, nil
}

func (e *evaluation) free(args []interp.Value) ([]interp.Value, error) {
	if object, _ := args[0].Target(); object != nil {
		if _, isFrozen := e.keys[object.Sym].(*blob); isFrozen {
			return nil, nil
		}
	}
	e.Free(args[0])
	return nil, nil
}

func (e *evaluation) reallocate(args []interp.Value) ([]interp.Value, error) {
	old, oldSize, newSize := args[0], args[1].Bits, args[2].Bits
	moved := e.Allocate(newSize)
	e.Copy(moved, old, min(oldSize, newSize))
	_, err := e.free(args)
	return []interp.Value{moved}, err
}

func (e *evaluation) declineIfSpeculating([]interp.Value) ([]interp.Value, error) {
	if e.mode != typed.Required {
		return nil, errDeclined
	}
	return nil, nil
}

func (e *evaluation) writeStream(args []interp.Value) ([]interp.Value, error) {
	if e.mode != typed.Required {
		return nil, errDeclined
	}
	_, err := e.output.Write(e.Read(args[1], args[2].Bits))
	return nil, err
}

func (e *evaluation) fail(args []interp.Value) ([]interp.Value, error) {
	return nil, errors.New(string(e.Read(args[0], args[1].Bits)))
}

func (e *evaluation) exitProcess(args []interp.Value) ([]interp.Value, error) {
	return nil, fmt.Errorf("it called exit(%d)", args[0].Bits)
}
