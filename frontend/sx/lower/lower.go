// Package lower turns a checked sx program into IR. It decides nothing about the language: the
// typed tree is explicit, and all that is chosen here is where values live. It also runs
// compile-time code, by lowering it like any other and handing it to the interpreter.
package lower

import (
	"slices"
	"sync"

	"sx/frontend/source"
	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
	"sx/ir"
	"sx/ir/datatype"
	"sx/ir/parallel"
	"sx/ir/target"
)

// Options say what to lower for.
type Options struct {
	Target  target.Target
	Files   *source.Set
	Checked bool // indexes and subslices are checked against their range
	// CountObjects makes the runtime of counted objects look for leaks and double frees.
	CountObjects bool
	// Describes keeps every variable in memory and tells a debugger of it. The module must then not be optimised.
	Describes bool
}

// Lowerer builds one module. Whatever code refers to gets a symbol at once, by a key that says
// what it is, and gets its definition only when it proves to be needed.
type Lowerer struct {
	Options
	Module *ir.Module

	source       typed.Source
	program      *typed.Program // nil at compile time
	main         ir.Sym
	revisions    map[*typed.Func]int // of each function that can change, when it was lowered
	frozen       []ir.Sym            // the heaps that compile-time code left behind
	coreFuncs    [coreCount]*typed.Func
	coreTypeInfo *types.Type
	holders      map[*typed.Global]bool // at compile time: the globals that only receive a result
	datatypes    datatypes

	mutex   sync.Mutex // guards the two maps, as functions are lowered in parallel
	symbols map[key]ir.Sym
	keys    map[ir.Sym]key
}

func newLowerer(src typed.Source, options Options) *Lowerer {
	return &Lowerer{
		Options: options, Module: ir.NewModule(options.Target), source: src,
		revisions: map[*typed.Func]int{}, holders: map[*typed.Global]bool{},
		datatypes: datatypes{known: map[*types.Type]*datatype.Type{}},
		symbols:   map[key]ir.Sym{}, keys: map[ir.Sym]key{},
	}
}

// New returns a lowerer for a program that has no errors.
func New(program *typed.Program, options Options) *Lowerer {
	l := newLowerer(program.Source, options)
	l.program = program
	// All of core is looked up now, because the checker cannot be asked from several goroutines.
	for name := range coreCount {
		l.coreFunc(name)
	}
	l.typeInfoType()
	return l
}

// Function returns the symbol of fn, for code that another front end builds in the same module.
func (l *Lowerer) Function(fn *typed.Func) ir.Sym { return l.symbol(bodyKey{fn}) }

// String returns the symbol of a string literal.
func (l *Lowerer) String(text string) ir.Sym { return l.symbol(stringKey(text)) }

// Finish lowers all that the process needs to run main, which takes nothing and returns nothing or
// an exit status. It is false if library code, checked only now, has errors; they have been reported.
func (l *Lowerer) Finish(main ir.Sym) bool {
	m := l.Module
	l.main, m.Entry = main, l.core(coreStart)
	if l.Target.Arch != target.Wasm32 {
		m.Copy, m.Fill = l.core(coreMoveMemory), l.core(coreSetMemory)
	}
	w := walk{Lowerer: l, workers: make([]*function, parallel.Workers())}
	w.reach(m.Entry)
	w.reach(m.Copy)
	w.reach(m.Fill)
	for len(w.wave) > 0 {
		if !w.advance() {
			return false
		}
		if len(w.wave) == 0 {
			w.revisit()
		}
	}
	for _, s := range w.last {
		l.define(s, w.worker(0))
	}
	m.ThisCall, m.CallTable = l.symbols[thisCallKey{}], l.symbols[callTableKey{}]
	return true
}

// walk defines what is reachable, in waves: the checker completes a wave's members one at a time,
// in an order that the program decides, and they are then lowered in parallel.
type walk struct {
	*Lowerer
	workers []*function
	seen    []bool // by Sym
	wave    []ir.Sym
	done    []ir.Sym
	last    []ir.Sym // those that describe all the rest
}

func (w *walk) worker(i int) *function {
	if w.workers[i] == nil {
		w.workers[i] = newFunction(w.Lowerer)
	}
	return w.workers[i]
}

func (w *walk) reach(s ir.Sym) {
	if int(s) >= len(w.seen) {
		w.seen = append(w.seen, make([]bool, w.Module.NumSymbols()-len(w.seen))...)
	}
	if s == 0 || w.seen[s] {
		return
	}
	w.seen[s] = true
	switch k := w.keys[s].(type) {
	case fileNamesKey, isFrozenKey:
		w.last = append(w.last, s)
		return
	case *blob:
		if k.heap {
			w.frozen = append(w.frozen, s)
		}
	}
	w.wave = append(w.wave, s)
}

func (w *walk) advance() bool {
	wave := w.wave
	w.wave, w.done = nil, append(w.done, wave...)
	for _, s := range wave {
		if !w.prepare(s) {
			return false
		}
	}
	w.source.Types().Complete()
	references := make([][]ir.Sym, len(wave))
	parallel.For(len(wave), func(worker, i int) {
		w.define(wave[i], w.worker(worker))
		references[i] = w.Module.Symbol(wave[i]).AppendReferences(nil) // while the code is in the cache
	})
	for _, s := range slices.Concat(references...) {
		w.reach(s)
	}
	return true
}

// revisit starts a wave of the functions that the checker has changed since they were lowered.
func (w *walk) revisit() {
	for _, s := range w.done {
		if k, ok := w.keys[s].(bodyKey); ok && k.fn.Revision != w.revisions[k.fn] {
			w.wave = append(w.wave, s)
		}
	}
}
