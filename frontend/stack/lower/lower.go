// Package lower builds the IR of a checked stack program. A cell becomes one IR value for each of its
// parts, a label becomes a block, and a word becomes instructions or a call of the runtime in rt/stack.
package lower

import (
	"sx/frontend"
	"sx/frontend/counted"
	"sx/frontend/stack/typed"
	"sx/ir"
)

type lowerer struct {
	frontend.Builder
	counts  *counted.Emitter
	checked bool

	helpers map[any]ir.Sym // the functions, by the instance, constant, cell or helperKey that each is for
	pending []func()       // the bodies of helpers, which wait for the builder
	homes   map[*typed.Constant]ir.Sym
	parts   map[*typed.Cell][]ir.Value // a value for each of Type.Parts
	labels  map[*typed.Step]ir.Block
}

func newLowerer(runtime frontend.Runtime, checked bool) *lowerer {
	b := frontend.NewBuilder(runtime)
	return &lowerer{
		Builder: b, counts: counted.NewEmitter(b.Builder, runtime), checked: checked,
		helpers: map[any]ir.Sym{}, homes: map[*typed.Constant]ir.Sym{},
		parts: map[*typed.Cell][]ir.Value{}, labels: map[*typed.Step]ir.Block{},
	}
}

// Program adds a program to the runtime's module, and returns its main function.
// With checked, indexes are checked against their range.
func Program(p *typed.Program, runtime frontend.Runtime, checked bool) ir.Sym {
	l, top := newLowerer(runtime, checked), p.Main
	main := l.helper(top, top.Name, &ir.Signature{}, func([]ir.Value) {
		for _, c := range p.Constants {
			l.initialise(c)
		}
		l.steps(top.Steps)
		for _, c := range p.Constants {
			l.release(c.Value.Type, l.load(c.Value.Type.Parts, l.home(c)))
		}
		l.counts.CheckObjects()
		l.Return()
	})
	l.Module.Symbol(main).Pos = ir.Pos(top.Pos)
	l.finishHelpers()
	return main
}

// helper returns the one function for a key, whose body is built later.
func (l *lowerer) helper(key any, name string, sig *ir.Signature, body func(params []ir.Value)) ir.Sym {
	if l.helpers[key] == 0 {
		s := l.Module.Declare(&ir.Symbol{Name: name, Sig: sig})
		l.helpers[key] = s
		l.pending = append(l.pending, func() {
			body(l.Start(s))
			l.Finish()
		})
	}
	return l.helpers[key]
}

func (l *lowerer) finishHelpers() {
	for ; len(l.pending) > 0; l.pending = l.pending[1:] {
		l.pending[0]()
	}
}

func partsOf(types []*typed.Type) (parts []typed.Part) {
	for _, t := range types {
		parts = append(parts, t.Parts...)
	}
	return parts
}

func irTypes(parts []typed.Part) []ir.Type {
	types := make([]ir.Type, len(parts))
	for i, p := range parts {
		types[i] = p.Type.IRType()
	}
	return types
}

// resultsOf lays out what a function leaves. If that is too much for registers, size is not 0, and it
// goes where a last parameter points.
func resultsOf(in *typed.Instance) (parts []typed.Part, size int64) {
	if parts = partsOf(in.Gives); len(parts) > ir.MaxResults {
		size = typed.Place(parts)
	}
	return parts, size
}

func (l *lowerer) function(in *typed.Instance) ir.Sym {
	results, size := resultsOf(in)
	sig := &ir.Signature{Params: irTypes(partsOf(in.Takes)), Results: irTypes(results)}
	if size > 0 {
		sig.Params, sig.Results = append(sig.Params, ir.Ptr), nil
	}
	s := l.helper(in, in.Name, sig, func(params []ir.Value) {
		l.assign(in.Params, params)
		if l.steps(in.Steps); size > 0 {
			l.store(results, params[len(params)-1], l.values(in.Leave))
			l.Return()
		} else {
			l.Return(l.values(in.Leave)...)
		}
	})
	l.Module.Symbol(s).Pos = ir.Pos(in.Pos)
	return s
}

func (l *lowerer) call(s *typed.Step) {
	args := l.values(s.In)
	results, size := resultsOf(s.Callee)
	if size == 0 {
		inRegisters := l.Call(l.function(s.Callee), args...)
		l.assign(s.Out, inRegisters[:])
		return
	}
	room := l.NewSlot(size, typed.ReferenceSize)
	l.Call(l.function(s.Callee), append(args, room)...)
	l.assign(s.Out, l.load(results, room))
}
