// Package opt takes a module as a front end left it and makes it fit for a backend: always free
// of Check and Switch, and of Copy and Fill on native targets; on request, fast as well.
//
// This package holds the list of passes and decides which function is worked on when. The passes
// are in the packages below it, and share the workbench in opt/edit.
package opt

import (
	"sx/ir"
)

// Options says how far to go and what to show.
type Options struct {
	Optimise bool
	Verify   bool // check each function after each pass

	// Dump, if not nil, is shown each function after the pass named DumpAfter. Functions are then
	// worked on one at a time.
	DumpAfter string
	Dump      func(*ir.Func)
}

// Run transforms, in place, the functions that the module's entry can reach, or all functions if
// it has no entry. A fault in a pass panics in the caller's goroutine, with a *Fault.
func Run(m *ir.Module, options Options) {
	crew := newCrew(m, options)
	functions := reachableFunctions(m)
	crew.each(len(functions), func(w *worker, i int) {
		w.run(w.passes.required, m.Symbol(functions[i]).Func)
	})
}

// roots lists the symbols that are needed whatever refers to them.
func roots(m *ir.Module) []ir.Sym {
	if m.Entry != 0 {
		return []ir.Sym{m.Entry, m.Copy, m.Fill}
	}
	all := make([]ir.Sym, m.NumSymbols())
	for i := range all {
		all[i] = ir.Sym(i)
	}
	return all
}

func reachableFunctions(m *ir.Module) (functions []ir.Sym) {
	for _, sym := range m.Reachable(roots(m)...) {
		if m.Symbol(sym).Func != nil {
			functions = append(functions, sym)
		}
	}
	return functions
}
