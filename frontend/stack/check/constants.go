package check

import (
	"slices"

	"sx/frontend"
	"sx/frontend/stack/syntax"
	"sx/frontend/stack/typed"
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

func (b *body) defineConstant(name *syntax.Item) {
	innermost := &b.scopes[len(b.scopes)-1]
	if *innermost == nil {
		*innermost = scope{}
	}
	if b.claim(name, (*innermost)[b.plainName(name)].span); len(b.scopes) == 1 {
		b.claim(name, b.defined[name.Text])
	}
	value := b.pop(1)[0]
	if !value.IsConstant() {
		b.errorf(b.at.Span, "the value of `%s` is not a constant", name.Text).
			Hint("a constant is made of literals, constants, struct words, and built-in words that take no block and do no I/O")
		panic(frontend.Abandoned{})
	}
	chain := 1
	for _, s := range value.Steps() {
		if s.Constant != nil {
			chain = max(chain, s.Constant.Chain+1)
		}
	}
	if chain > maxChain {
		b.rejectf("more than %d constants build on one another", maxChain)
	}
	b.release(value)
	d := definition{span: name.Span, value: b.evaluate(value)}
	if !d.value.Literal {
		d.constant = &typed.Constant{Value: value, Chain: chain}
		b.constants = append(b.constants, d.constant)
	}
	(*innermost)[name.Text] = d
}

func (b *body) useConstant(d definition) {
	if d.constant == nil {
		b.push(d.value)
		return
	}
	s := b.emit(&typed.Step{Kind: typed.ConstantStep, Constant: d.constant})
	s.Out = []*typed.Cell{{Type: d.value.Type, Recipe: s}}
	b.push(s.Out...)
}

// evaluate computes a constant now, so that what would be a runtime error is a compile error.
// A number, bool or char comes back as a literal.
func (b *body) evaluate(c *typed.Cell) *typed.Cell {
	if c.Literal {
		return c
	}
	if b.measure(); b.diagnostics.HasErrors() {
		panic(frontend.Abandoned{})
	}
	bits, err := b.evaluator(c)
	if err != nil {
		b.rejectf("the constant cannot be computed: %v", err)
	}
	if !c.Type.IsScalar() {
		return c
	}
	return &typed.Cell{Type: c.Type, Literal: true, Bits: bits}
}
