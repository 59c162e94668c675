// Package lower builds the IR of a checked Maxon program, as far as main can reach. Every value is
// one IR value. Its one decision is where to count references: see ownership.go.
package lower

import (
	"sx/frontend"
	"sx/frontend/counted"
	"sx/frontend/maxon/typed"
	"sx/frontend/source"
	"sx/ir"
)

// Program implements frontend.Program.
type Program struct {
	*typed.Program
	CountObjects bool
}

type lowerer struct {
	frontend.Builder
	program Program
	counter *counted.Emitter

	unwritten   []func() // each writes the body of a symbol that has been declared
	functions   map[*typed.Func]ir.Sym
	destructors map[destructorKey]ir.Sym
	statics     map[any]ir.Sym
	globals     map[*typed.Global]global
	held        []*typed.Global // that hold references, in the order they were met
	effects     map[*typed.Node]effect
	blaming     map[*typed.Func]bool // remembers blamesCaller

	// Of the function being written:
	fn        *typed.Func
	owned     *counted.Owned
	variables map[*typed.Var]variable
	exits     map[*typed.Label]exit
	moving    *typed.Var // its reference has a new owner, so the way out being written leaves it alone
	callSite  ir.Value   // the place that a panic names, if that is a parameter
}

// Build implements frontend.Program.
func (p Program) Build(runtime frontend.Runtime) ir.Sym {
	l := &lowerer{
		Builder: frontend.NewBuilder(runtime), program: p,
		functions: map[*typed.Func]ir.Sym{}, destructors: map[destructorKey]ir.Sym{}, statics: map[any]ir.Sym{},
		globals: map[*typed.Global]global{}, effects: map[*typed.Node]effect{}, blaming: map[*typed.Func]bool{},
		variables: map[*typed.Var]variable{}, exits: map[*typed.Label]exit{},
	}
	l.counter, l.owned = counted.NewEmitter(l.Builder.Builder, runtime), counted.NewOwned(l.Builder.Builder)
	main := l.function(p.Main)
	for _, g := range p.Globals {
		l.global(g)
	}
	l.writeAll() // which finds every global that the start must release
	start := l.define("start", source.NoPos, &ir.Signature{Results: []ir.Type{ir.I32}}, func([]ir.Value) {
		for _, g := range p.Globals {
			l.Call(l.global(g).initialise)
		}
		status := l.Call(main)[0]
		if p.CountObjects {
			for _, g := range l.held {
				l.releaseUnlessEmpty(l.Load(ir.Ptr, l.Address(l.global(g).data, 0), 0), g.Type)
			}
			l.counter.CheckObjects()
		}
		l.Return(l.BinaryInt(ir.And, l.Resize(status, ir.I32, false), 0xff))
	})
	l.writeAll()
	return start
}

// define declares a function, whose body is written once the present one is finished.
func (l *lowerer) define(name string, pos source.Pos, sig *ir.Signature, write func(params []ir.Value)) ir.Sym {
	sym := l.Module.Declare(&ir.Symbol{Name: name, Pos: ir.Pos(pos), Sig: sig})
	l.unwritten = append(l.unwritten, func() {
		write(l.Start(sym))
		l.Finish()
	})
	return sym
}

func (l *lowerer) writeAll() {
	for i := 0; i < len(l.unwritten); i++ {
		l.unwritten[i]()
	}
	l.unwritten = nil
}

// function returns the symbol of fn. A closure takes its own object first. A function that can throw
// has one more result, which is zero unless it did.
func (l *lowerer) function(fn *typed.Func) ir.Sym {
	if l.functions[fn] != 0 {
		return l.functions[fn]
	}
	sig := &ir.Signature{Results: held(fn.Result, fn.Throws)}
	passed := fn.Params
	if fn.ValueType != nil {
		sig.Params, passed = append(sig.Params, ir.Ptr), fn.ValueType.Params
	}
	for _, param := range passed {
		sig.Params = append(sig.Params, passedAs(param))
	}
	if l.blamesCaller(fn) {
		sig.Params = append(sig.Params, ir.I64)
	}
	name := fn.Name
	if fn.Owner != nil {
		name = fn.Owner.Name + "." + name
	}
	l.functions[fn] = l.define(name, fn.Pos, sig, func(params []ir.Value) {
		if l.fn, l.callSite = fn, 0; l.blamesCaller(fn) {
			l.callSite = params[len(params)-1]
		}
		clear(l.variables)
		if fn.ValueType != nil {
			l.openCaptures(params[0])
			params = params[1:]
		}
		for i, param := range fn.Params {
			if passed[i].ByReference && !param.ByReference {
				l.createCopy(param, params[i])
			} else {
				l.receive(param, params[i])
			}
		}
		l.discard(fn.Body)
		l.owned.Forget(0)
	})
	return l.functions[fn]
}

// held lists the IR types of those types that have values.
func held(types ...*typed.Type) (list []ir.Type) {
	for _, t := range types {
		if t != nil && t.HasValues() {
			list = append(list, t.Held())
		}
	}
	return list
}
