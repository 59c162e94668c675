package lower

import (
	"errors"
	"fmt"
	"io"

	"sx/frontend/source"
	"sx/frontend/sx/typed"
	"sx/ir"
	"sx/ir/interp"
)

// speculativeSteps bounds an evaluation that can as well be left until the program runs.
const speculativeSteps = 20_000_000

// Evaluator runs compile-time code for the checker. It keeps a module of its own, in which a
// function is lowered when it is first called. Each evaluation starts from fresh memory, so the
// order in which the checker happens to need them cannot change their results.
type Evaluator struct {
	options Options
	output  io.Writer
	lowerer *Lowerer
}

// NewEvaluator returns an evaluator whose code prints to output.
func NewEvaluator(options Options, output io.Writer) *Evaluator {
	options.Checked = true
	return &Evaluator{options: options, output: output}
}

// evaluation is one run of the interpreter.
type evaluation struct {
	*Lowerer
	*interp.Machine
	mode   typed.Mode
	output io.Writer
	worker *function
}

// errDeclined ends a speculative evaluation; nobody sees its text.
var errDeclined = errors.New("it must wait until the program runs")

func (e *Evaluator) start(src typed.Source, mode typed.Mode) *evaluation {
	if e.lowerer == nil {
		e.lowerer = newLowerer(src, e.options)
	}
	run := &evaluation{Lowerer: e.lowerer, Machine: interp.New(e.lowerer.Module), mode: mode, output: e.output}
	run.Prepare, run.Initialise, run.Imports = run.prepareSymbol, run.initialiseGlobal, run.findNative
	if mode != typed.Required {
		run.Limits.Steps = min(run.Limits.Steps, speculativeSteps)
	}
	run.forgetStale()
	return run
}

// Run calls the function that another front end adds to the evaluator's module, and returns the
// bits of its first result, if it has one.
func (e *Evaluator) Run(src typed.Source, build func(*Lowerer) ir.Sym) (int64, error) {
	run := e.start(src, typed.Required)
	results, err := run.Call(build(run.Lowerer))
	if len(results) == 0 {
		return 0, err
	}
	return results[0].Bits, nil
}

// Evaluate implements typed.Evaluator.
func (e *Evaluator) Evaluate(src typed.Source, fn *typed.Func, mode typed.Mode) (typed.Expr, *typed.Failure) {
	run := e.start(src, mode)
	var result typed.Expr
	err := run.Try(func() { result = run.result(fn) })
	if err == nil {
		return result, nil
	}
	failure := &typed.Failure{Message: err.Error()}
	if errors.Is(err, interp.ErrOutside) {
		failure.Message = "code that runs at compile time cannot call C or use files, input or the clock"
	}
	for _, frame := range err.(*interp.Fault).Stack {
		failure.Stack = append(failure.Stack, typed.Frame{Func: run.Module.Symbol(frame.Func).Name, At: source.Pos(frame.Pos)})
	}
	return nil, failure
}

func (e *evaluation) result(fn *typed.Func) typed.Expr {
	// As a global's initialiser, fn leaves its result in memory whatever its shape.
	holder := &typed.Global{Name: fn.Name, Type: fn.Type.Result, Constant: true, Initialiser: fn}
	e.holders[holder] = true
	p := e.Address(e.symbol(globalKey{holder}))
	_, err := e.Call(e.symbol(initialiseKey{holder}))
	e.Fail(err)
	return e.constant(typed.Node{T: holder.Type, At: fn.At}, p)
}

// forgetStale drops the code of functions that the checker has changed since they were lowered.
func (e *evaluation) forgetStale() {
	for fn, revision := range e.revisions {
		if fn.Revision != revision {
			e.Module.Symbol(e.Function(fn)).Func = nil
		}
	}
}

func (e *evaluation) prepareSymbol(s ir.Sym) error {
	symbol := e.Module.Symbol(s)
	if k, isGlobal := e.keys[s].(globalKey); isGlobal && e.holders[k.g] {
		return nil
	}
	if e.mode != typed.Required && isChangeable(e.keys[s]) {
		return errDeclined
	}
	if symbol.Bytes != nil || symbol.Relocs != nil {
		return nil
	}
	if !e.prepare(s) {
		return fmt.Errorf("it needs `%s`, which has errors or is itself waiting for this result", symbol.Name)
	}
	if e.worker == nil {
		e.worker = newFunction(e.Lowerer)
	}
	e.forgetStale()
	e.define(s, e.worker)
	return nil
}

// isChangeable reports whether data may hold something else when the program runs. The context is
// left to endSpeculation: the library reads it to allocate, which changes no result.
func isChangeable(k key) bool {
	switch k := k.(type) {
	case globalKey:
		return !k.g.Constant && !k.g.IsContext()
	case *blob:
		return true
	}
	return false
}

// endSpeculation marks a place where the user's code learns something that only the running program knows.
func (f *function) endSpeculation() {
	if f.program == nil && !f.library {
		f.Call(f.core(coreEndSpeculation))
	}
}

// initialiseGlobal runs now what would otherwise run before main.
func (e *evaluation) initialiseGlobal(s ir.Sym) error {
	k, isGlobal := e.keys[s].(globalKey)
	if !isGlobal || k.g.Initialiser == nil || e.holders[k.g] {
		return nil
	}
	_, err := e.Call(e.symbol(initialiseKey(k)))
	return err
}
