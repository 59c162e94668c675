package backend

import (
	"fmt"
	"slices"

	"sx/backend/abi"
	"sx/backend/mach"
	"sx/backend/regalloc"
	"sx/ir"
	"sx/ir/parallel"
	"sx/link/object"
)

// worker compiles one function after another in the same storage. It allocates only for its output.
type worker struct {
	module  *ir.Module
	options Options
	out     *object.Object // each worker fills the symbols of its own functions

	convention *abi.Convention
	machine    mach.Machine
	selector   *mach.Selector
	allocator  regalloc.Allocator
	finisher   *mach.Finisher
	f          mach.Func
	code       mach.Code
}

func newWorker(m *ir.Module, options Options, out *object.Object) *worker {
	machine := newMachine(m.Target)
	shaping := mach.Options{Optimise: options.Optimise, Debug: options.Debug}
	return &worker{
		module: m, options: options, out: out, convention: abi.For(m.Target), machine: machine,
		selector: mach.NewSelector(m, machine, shaping), finisher: mach.NewFinisher(machine, shaping),
	}
}

// compile fills in the symbols of a function and of its constant pool.
func (w *worker) compile(sym ir.Sym, pool object.ID) error {
	symbol, f := w.module.Symbol(sym), &w.f
	defer parallel.Blame(symbol)

	f.Reset(w.convention, pool)
	w.selector.Select(symbol.Func, f)
	w.allocator.Allocate(f)
	if w.options.Verify {
		if err := regalloc.Check(f); err != nil {
			panic(fmt.Sprintf("wrong allocation of registers: %v\n%s", err, f.Listing(w.machine, true)))
		}
	}
	if err := w.finisher.Finish(f); err != nil {
		return fmt.Errorf("cannot compile %s: %w", symbol.Name, err)
	}

	code := &w.code
	code.Reset(f, w.options.Debug && w.options.Locate != nil)
	code.Mark(symbol.Pos)
	w.machine.Encode(f, code)
	w.out.Symbols[sym] = object.Symbol{
		Name: symbol.Name, Kind: object.Code, Align: code.Align, Lines: w.locate(code.Lines),
		Bytes: slices.Clone(code.Bytes), Relocs: slices.Clone(code.Relocs), Prologue: slices.Clone(code.Prologue),
	}
	if len(f.Pool.Bytes) > 0 {
		w.out.Symbols[pool] = object.Symbol{
			Kind: object.ReadOnly, Align: ir.VectorSize,
			Bytes: slices.Clone(f.Pool.Bytes), Relocs: f.TableRelocs(code, object.ID(sym)),
		}
	}
	return nil
}

// locate keeps the last of several lines at one offset, as the others have no code.
func (w *worker) locate(marks []mach.Line) (lines []object.Line) {
	for i, mark := range marks {
		if i+1 == len(marks) || marks[i+1].Offset != mark.Offset {
			file, line, column := w.options.Locate(mark.Pos)
			lines = append(lines, object.Line{Offset: mark.Offset, File: file, Line: line, Column: column})
		}
	}
	return lines
}
