// Package opt takes a module as a front end left it and makes it fit for a backend: always free
// of Check and Switch, and of Copy and Fill on native targets; on request, fast as well.
//
// This package holds the list of passes and decides which function is worked on when. The passes
// are in the packages below it, and share the workbench in opt/edit.
package opt

import (
	"sx/ir"
	"sx/ir/opt/alias"
	"sx/ir/opt/inline"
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

// Run transforms, in place, at least the functions that the module's entry can reach, or all if
// it has no entry. A fault in a pass panics in the caller's goroutine, with a *parallel.Panic.
func Run(m *ir.Module, options Options) {
	if !options.Optimise {
		functions := functionsAmong(m, allSymbols(m)) // front ends leave too little unused to be worth a search
		newCrew(m, options, new(program)).each(len(functions), func(w *worker, i int) {
			w.run(w.passes.required, m.Symbol(functions[i]).Func)
		})
		return
	}

	plan := newSchedule(m)
	if inline.Arguments(m, plan.live, plan.references) {
		plan = newSchedule(m)
	}
	shared := newProgram(m, plan)
	crew := newCrew(m, options, shared)
	for _, level := range plan.levels {
		crew.each(len(level), func(w *worker, i int) {
			for _, sym := range level[i] {
				w.prepare(w.passes.early, m.Symbol(sym), shared)
			}
		})
	}

	// Inlining has left fewer functions, and fewer addresses in circulation.
	live := m.Reachable(roots(m)...)
	shared.facts.Survey(live)
	functions := functionsAmong(m, live)
	// A new crew leaves the tables of the early passes to the collector.
	newCrew(m, options, shared).each(len(functions), func(w *worker, i int) {
		w.optimise(w.passes.late, m.Symbol(functions[i]).Func)
	})
}

// program is what the workers know of each other's functions.
type program struct {
	facts      *alias.Program
	catalogue  *inline.Catalogue
	behindBulk []bool // by symbol: it may run as part of a Copy or Fill
}

func newProgram(m *ir.Module, plan *schedule) *program {
	p := &program{alias.NewProgram(m), inline.NewCatalogue(plan.references), make([]bool, m.NumSymbols())}
	p.facts.Survey(plan.live)
	for _, sym := range m.Reachable(m.Copy, m.Fill) {
		p.behindBulk[sym] = true
	}
	return p
}

// roots lists the symbols that are needed whatever refers to them.
func roots(m *ir.Module) []ir.Sym {
	if m.Entry != 0 {
		return []ir.Sym{m.Entry, m.Copy, m.Fill}
	}
	return allSymbols(m)
}

func allSymbols(m *ir.Module) []ir.Sym {
	all := make([]ir.Sym, m.NumSymbols()-1)
	for i := range all {
		all[i] = ir.Sym(i + 1)
	}
	return all
}

func functionsAmong(m *ir.Module, symbols []ir.Sym) (functions []ir.Sym) {
	for _, sym := range symbols {
		if m.Symbol(sym).Func != nil {
			functions = append(functions, sym)
		}
	}
	return functions
}
