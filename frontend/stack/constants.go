package stack

import (
	"math"
	"slices"

	"sx/frontend"
	"sx/ir"
)

// maxChain bounds constants that build on one another. Each is tried in fresh memory, along with all
// that it needs, so the work grows with the square of a chain's length.
const maxChain = 500

func (b *body) lookup(name string) (definition, bool) {
	for _, s := range slices.Backward(b.scopes) {
		if d, found := s[name]; found {
			return d, true
		}
	}
	return definition{}, false
}

func (b *body) defineConstant(name *item) {
	innermost := &b.scopes[len(b.scopes)-1]
	if *innermost == nil {
		*innermost = scope{}
	}
	if b.claim(name, (*innermost)[b.plainName(name)].span); len(b.scopes) == 1 {
		b.claim(name, b.defined[name.text])
	}
	value := b.pop(1)[0]
	if !value.isConstant() {
		b.errorf(b.at.span, "the value of `%s` is not a constant", name.text).
			Hint("a constant is made of literals, constants, struct words, and built-in words that take no block and do no I/O")
		panic(frontend.Abandoned{})
	}
	chain := 1
	for _, s := range recipeOf(value) {
		if s.constant != nil {
			chain = max(chain, s.constant.chain+1)
		}
	}
	if chain > maxChain {
		b.rejectf("more than %d constants build on one another", maxChain)
	}
	b.release(value)
	d := definition{span: name.span, value: b.evaluate(value)}
	if !d.value.literal {
		d.constant = &constant{value, name.span.Start, chain}
		b.constants = append(b.constants, d.constant)
	}
	(*innermost)[name.text] = d
}

func (b *body) useConstant(d definition) {
	if d.constant == nil {
		b.push(d.value)
		return
	}
	s := b.emit(&step{kind: constantStep, constant: d.constant})
	s.out = []*cell{{typ: d.value.typ, recipe: s}}
	b.push(s.out...)
}

// evaluate computes a constant now, so that what would be a runtime error is a compile error.
// A number, bool or char comes back as a literal.
func (b *body) evaluate(c *cell) *cell {
	if c.literal {
		return c
	}
	if b.measure(); b.job.Diagnostics.HasErrors() {
		panic(frontend.Abandoned{})
	}
	bits, err := b.job.Try(func(runtime frontend.Runtime) ir.Sym {
		if b.trials == nil {
			b.trials = newLowerer(&b.universe, runtime, true)
		}
		return b.trials.trial(c)
	})
	if err != nil {
		b.rejectf("the constant cannot be computed: %v", err)
	}
	if c.typ.kind >= stringKind {
		return c
	}
	return &cell{typ: c.typ, literal: true, bits: bits}
}

// smallConstant is an operand of `pick` or `roll`.
func (b *body) smallConstant(c *cell) int {
	if c = b.settled(c); !c.isConstant() || !c.typ.isInteger() {
		b.rejectf("`%s` needs a constant integer", b.at.text)
	}
	n := b.evaluate(c).bits
	if n < 0 || n >= math.MaxInt32 {
		b.rejectf("`%s` cannot take %d", b.at.text, n)
	}
	return int(n)
}

// recipeOf lists the steps that make a constant cell, each after those that it needs.
func recipeOf(c *cell) (steps []*step) {
	seen := map[*step]bool{}
	var visit func(*cell)
	visit = func(c *cell) {
		if s := c.recipe; s != nil && !seen[s] {
			seen[s] = true
			for _, operand := range s.in {
				visit(operand)
			}
			steps = append(steps, s)
		}
	}
	visit(c)
	return steps
}

// compute emits a constant's recipe by itself, apart from the body that it stands in.
func (l *lowerer) compute(c *cell) []ir.Value {
	steps := recipeOf(c)
	for _, s := range steps {
		for _, operand := range s.in {
			l.retain(operand.typ, l.value(operand))
		}
		l.step(s)
	}
	for _, s := range steps[:len(steps)-1] {
		l.release(s.out[0].typ, s.out[0].parts)
	}
	return c.parts
}

// home is the variable that holds a constant.
func (l *lowerer) home(c *constant) ir.Value {
	if l.homes[c] == 0 {
		l.homes[c] = l.Module.Declare(&ir.Symbol{Name: "constant", Kind: ir.Variable, Size: c.value.typ.size, Align: referenceSize})
	}
	return l.Address(l.homes[c], 0)
}

func (l *lowerer) initialise(c *constant) {
	l.Call(l.helper(c, "initialise", &ir.Signature{}, func([]ir.Value) {
		l.store(c.value.typ.parts, l.home(c), l.compute(c.value))
		l.Return()
	}))
}

// trial returns a function that computes c, and gives it if it is a scalar.
func (l *lowerer) trial(c *cell) ir.Sym {
	sig := new(ir.Signature)
	if c.typ.kind < stringKind {
		sig.Results = []ir.Type{c.typ.irType()}
	}
	s := l.helper(new(int), "constant", sig, func([]ir.Value) {
		l.initialiseNeeds(c, map[*constant]bool{})
		l.Return(l.compute(c)[:len(sig.Results)]...)
	})
	l.finishHelpers()
	return s
}

func (l *lowerer) initialiseNeeds(c *cell, done map[*constant]bool) {
	for _, s := range recipeOf(c) {
		if needed := s.constant; needed != nil && !done[needed] {
			done[needed] = true
			l.initialiseNeeds(needed.value, done)
			l.initialise(needed)
		}
	}
}
