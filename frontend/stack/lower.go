package stack

import (
	"slices"

	"sx/frontend"
	"sx/frontend/counted"
	"sx/ir"
)

type lowerer struct {
	frontend.Builder
	*universe
	counts  *counted.Emitter
	checked bool

	helpers map[any]ir.Sym
	pending []func() // the bodies of helpers, which wait for the builder
	homes   map[*constant]ir.Sym
}

func newLowerer(u *universe, runtime frontend.Runtime, checked bool) *lowerer {
	b := frontend.NewBuilder(runtime)
	return &lowerer{
		Builder: b, universe: u, counts: counted.NewEmitter(b.Builder, runtime), checked: checked,
		helpers: map[any]ir.Sym{}, homes: map[*constant]ir.Sym{},
	}
}

// Build implements frontend.Program.
func (p *program) Build(runtime frontend.Runtime) ir.Sym {
	l, top := newLowerer(&p.universe, runtime, p.checked), p.instances[0]
	main := l.helper(top, top.name, &ir.Signature{}, func([]ir.Value) {
		for _, c := range p.constants {
			l.initialise(c)
		}
		l.steps(top.steps)
		for _, c := range p.constants {
			l.release(c.value.typ, l.load(c.value.typ.parts, l.home(c)))
		}
		l.counts.CheckObjects()
		l.Return()
	})
	l.Module.Symbol(main).Pos = ir.Pos(top.declared.span.Start)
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

func partsOf(types []*typ) (parts []part) {
	for _, t := range types {
		parts = append(parts, t.parts...)
	}
	return parts
}

func irTypes(parts []part) []ir.Type {
	types := make([]ir.Type, len(parts))
	for i, p := range parts {
		types[i] = p.typ.irType()
	}
	return types
}

// results lays out what a function leaves. If that is too much for registers, size is not 0, and it
// goes where a last parameter points.
func (in *instance) results() (parts []part, size int64) {
	if parts = partsOf(in.gives); len(parts) > ir.MaxResults {
		size = place(parts)
	}
	return parts, size
}

func (l *lowerer) function(in *instance) ir.Sym {
	results, size := in.results()
	sig := &ir.Signature{Params: irTypes(partsOf(in.takes)), Results: irTypes(results)}
	if size > 0 {
		sig.Params, sig.Results = append(sig.Params, ir.Ptr), nil
	}
	s := l.helper(in, in.name, sig, func(params []ir.Value) {
		assign(in.params, params)
		if l.steps(in.steps); size > 0 {
			l.store(results, params[len(params)-1], l.values(in.leave))
			l.Return()
		} else {
			l.Return(l.values(in.leave)...)
		}
	})
	l.Module.Symbol(s).Pos = ir.Pos(in.signature.span.Start)
	return s
}

func (l *lowerer) call(s *step) {
	args := l.values(s.in)
	results, size := s.callee.results()
	if size == 0 {
		inRegisters := l.Call(l.function(s.callee), args...)
		assign(s.out, inRegisters[:])
		return
	}
	room := l.NewSlot(size, referenceSize)
	l.Call(l.function(s.callee), append(args, room)...)
	assign(s.out, l.load(results, room))
}

// assign deals values out to cells.
func assign(cells []*cell, values []ir.Value) {
	for _, c := range cells {
		c.parts, values = slices.Clone(values[:len(c.typ.parts)]), values[len(c.typ.parts):]
	}
}

func (l *lowerer) value(c *cell) []ir.Value {
	switch {
	case !c.literal:
		return c.parts
	case c.typ.kind >= stringKind:
		return one(l.Address(l.counts.StaticText(c.text), 0))
	}
	return one(l.Leaf(ir.Const, c.typ.irType(), c.bits))
}

func (l *lowerer) values(cells []*cell) (values []ir.Value) {
	for _, c := range cells {
		values = append(values, l.value(c)...)
	}
	return values
}

func one(v ir.Value) []ir.Value { return []ir.Value{v} }

func (l *lowerer) steps(steps []*step) {
	for _, s := range steps {
		if s.kind == labelStep {
			s.block = l.Block()
			for _, param := range s.out {
				for _, p := range param.typ.parts {
					l.AddParam(s.block, p.typ.irType())
				}
			}
		}
	}
	for _, s := range steps {
		l.step(s)
	}
}

func (l *lowerer) step(s *step) {
	switch l.Pos = ir.Pos(s.pos); s.kind {
	case wordStep:
		result := s.word.emit(&operation{l, s})
		for i, operand := range s.in {
			if !operand.literal && s.word.keeps != keepsAll && s.word.keeps&(1<<i) == 0 {
				l.release(operand.typ, operand.parts)
			}
		}
		assign(s.out, result)
	case callStep:
		l.call(s)
	case constantStep:
		t := s.out[0].typ
		assign(s.out, l.retain(t, l.load(t.parts, l.home(s.constant))))
	case retainStep:
		l.retain(s.in[0].typ, s.in[0].parts)
	case releaseStep:
		l.release(s.in[0].typ, s.in[0].parts)
	case labelStep:
		l.Enter(s.block)
		assign(s.out, l.Params(s.block))
	case jumpStep:
		l.Jump(s.to[0].block, l.values(s.in)...)
	case branchStep:
		l.Branch(l.truth(s.in[0]), s.to[0].block, s.to[1].block)
	}
}

func (l *lowerer) truth(c *cell) ir.Value {
	x := l.value(c)[0]
	if c.typ.kind == boolKind {
		return x
	}
	return l.Binary(c.typ.Op(ir.Ne), x, l.Zero(l.Type(x)))
}
