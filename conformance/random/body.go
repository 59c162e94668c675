package random

import (
	"fmt"
	"strings"
)

// Costs count the expressions and statements that a run evaluates, at most.
const (
	programCost  = 12000
	functionCost = 1500
	longestSlice = 9
	deepestBlock = 5
)

// body is a function that is being written.
type body struct {
	strings.Builder
	indent int
	locals []variable // in scope, oldest first; a reference points only to what is older than itself
	exits

	turns        int // how often the current statement can run in one call
	cost, budget int
}

// exits are the ways in which the current statement may leave.
type exits struct {
	inLoop, canReturn bool
	result            *typ
}

func newBody(result *typ, budget int) *body {
	return &body{exits: exits{result: result}, turns: 1, budget: budget}
}

func (b *body) spend(cost int)        { b.cost += cost * b.turns }
func (b *body) affords(cost int) bool { return b.cost+cost*b.turns <= b.budget }

func (b *body) line(format string, args ...any) {
	b.spend(1)
	b.WriteString(strings.Repeat("    ", b.indent))
	fmt.Fprintf(b, format+"\n", args...)
}

// block writes a scope after its header.
func (b *body) block(header string, inside func()) { b.enclose(header+" {", "}", inside) }

func (b *body) enclose(open, closing string, inside func()) {
	b.line("%s", strings.TrimSpace(open))
	outer := b.locals
	b.indent++
	inside()
	b.indent--
	b.locals = outer
	b.line("%s", closing)
}

// define writes a top-level function, even in the middle of another.
func (g *generator) define(header string, b *body, inside func()) {
	outer := g.body
	g.body = b
	g.block(header, inside)
	g.top.WriteString(b.String())
	g.body = outer
}
