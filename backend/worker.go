package backend

import (
	"fmt"
	"slices"

	"sx/backend/abi"
	"sx/backend/mach"
	"sx/backend/regalloc"
	"sx/ir"
	"sx/ir/opt/edit"
	"sx/ir/opt/scalar"
	"sx/ir/parallel"
	"sx/link/object"
)

// worker compiles one function after another in the same storage. It allocates only for its output.
type worker struct {
	module  *ir.Module
	options Options
	out     *object.Object // each worker fills the symbols of its own functions

	convention *abi.Convention
	expander   abi.Expander
	editor     edit.Func
	promote    scalar.Promote
	machine    mach.Machine
	selector   *mach.Selector
	allocator  regalloc.Allocator
	finisher   *mach.Finisher
	f          mach.Func
	code       mach.Code
}

func newWorker(m *ir.Module, options Options, out *object.Object, wantCalls bool) *worker {
	machine, convention := newMachine(m.Target), abi.For(m.Target)
	if options.Debug {
		convention.Chain() // for profilers, which follow the chain rather than read tables
	}
	shaping := mach.Options{Optimise: options.Optimise, Debug: options.Debug}
	return &worker{
		module: m, options: options, out: out, convention: convention, machine: machine, editor: edit.Func{Module: m},
		selector: mach.NewSelector(m, machine, shaping), finisher: mach.NewFinisher(machine, shaping),
		code: mach.Code{WantLines: options.Lines, WantCalls: wantCalls},
	}
}

// compile fills in the symbols of a function and of its constant pool.
func (w *worker) compile(sym ir.Sym, pool object.ID) error {
	symbol, f := w.module.Symbol(sym), &w.f
	defer parallel.Blame(symbol)

	f.Reset(w.convention, pool)
	w.selector.Select(w.expandRecords(symbol.Func), f)
	w.allocator.Allocate(f)
	if w.options.Verify {
		if err := regalloc.Check(f); err != nil {
			panic(fmt.Sprintf("wrong allocation of registers: %v\n%s", err, f.Listing(w.machine, true)))
		}
	}
	if err := w.finisher.Finish(f); err != nil {
		return &ir.LimitError{Pos: symbol.Pos, Message: fmt.Sprintf("cannot compile `%s`: %v", symbol.Name, err)}
	}

	code := &w.code
	code.Reset(f, symbol.Pos)
	if code.WantLines {
		f.SpreadOrigins()
	}
	w.machine.Encode(f, code)
	w.out.Symbols[sym] = object.Symbol{
		Name: symbol.Name, Kind: object.Code, Align: code.Align, Source: w.describe(symbol),
		Bytes: slices.Clone(code.Bytes), Relocs: slices.Clone(code.Relocs),
		Prologue: slices.Clone(code.Prologue), Epilogues: slices.Clone(code.Epilogues),
	}
	if len(f.Pool.Bytes) > 0 {
		w.out.Symbols[pool] = object.Symbol{
			Kind: object.ReadOnly, Align: ir.VectorSize,
			Bytes: slices.Clone(f.Pool.Bytes), Relocs: f.TableRelocs(code, object.ID(sym)),
		}
	}
	return nil
}

// expandRecords returns body with C's records passed piece by piece. One that travels in registers
// then often needs no slot, which the optimiser could not know while calls took its address.
func (w *worker) expandRecords(body *ir.Func) *ir.Func {
	expanded := w.expander.Expand(w.convention, body)
	if expanded != body && w.options.Optimise {
		w.editor.Open(expanded)
		w.promote.Run(&w.editor)
	}
	return expanded
}
