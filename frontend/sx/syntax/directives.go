package syntax

import (
	"slices"
	"strings"

	"sx/frontend/source"
)

// directiveValue parses `ufcs` and the directives that are expressions.
func (p *parser) directiveValue() Expr {
	kind := p.tok.kind
	start := p.take().Start
	switch kind {
	case tokUfcs:
		target := p.expression()
		return &Ufcs{expr{p.from(start)}, target}
	case tokRun:
		x := p.expression()
		return &Run{expr{p.from(start)}, x}
	case tokCaller:
		return &Caller{expr{p.from(start)}}
	}
	if p.tok.kind != tokString {
		return p.missing("a name in quotes after `" + kind.String() + "`")
	}
	name := p.string()
	if kind == tokImport {
		return &Import{expr: expr{p.from(start)}, Path: name}
	}
	return &Library{expr{p.from(start)}, name}
}

// error = "#error" string ";".
func (p *parser) errorDirective() Stmt {
	start := p.take().Start
	if p.tok.kind != tokString && p.tok.kind != tokHeredoc {
		p.expected("a message in quotes after `#error`")
		return nil
	}
	message := p.string()
	e := &Error{stmt{p.from(start)}, message}
	p.terminator()
	return e
}

// conditional = "#if" disjunction items [ "#else" items ] "#endif".
func (p *parser) conditional(item itemParser) Stmt {
	c, open := new(Conditional), p.tok
	start := p.take().Start
	c.Cond = p.disjunction()
	for p.lost && !p.tok.startsLine && p.tok.kind != tokLBrace && p.tok.kind != tokRBrace {
		p.next()
	}
	atBranchEnd := func(p *parser) bool {
		kind := p.tok.kind
		return kind == tokHashElse || kind == tokHashEndif || kind == tokRBrace
	}
	c.Then = p.items(item, atBranchEnd)
	for p.tok.kind == tokHashElse {
		if c.ElsePos != source.NoPos {
			p.errorHere("this `#if` already has an `#else`")
		}
		c.ElsePos = p.take().Start
		c.Else = append(c.Else, p.items(item, atBranchEnd)...)
	}
	p.lost = false
	if !p.accept(tokHashEndif) {
		p.errorOn(open, "this `#if` has no `#endif`")
	}
	c.span = p.from(start)
	return c
}

// disjunction = conjunction { "or" conjunction }.
func (p *parser) disjunction() Expr { return p.joined(Or, tokBarBar, (*parser).conjunction) }

// conjunction = negation { "and" negation }.
func (p *parser) conjunction() Expr { return p.joined(And, tokAmpAmp, (*parser).negation) }

func (p *parser) joined(op, foreignOp Token, operand func(*parser) Expr) Expr {
	start := p.here()
	x := operand(p)
	for p.tok.kind == op || p.tok.kind == foreignOp {
		if p.tok.kind == foreignOp {
			p.respelled(op)
		}
		opPos := p.take().Start
		y := operand(p)
		x = &Binary{expr{p.from(start)}, op, opPos, x, y}
		p.deepen()
	}
	return x
}

// negation = "not" negation | "(" disjunction ")" | predicate.
func (p *parser) negation() Expr {
	defer p.ascend(p.descend())
	start, open := p.here(), p.tok
	switch {
	case p.atWord("not"), p.tok.kind == Not:
		p.next()
		x := p.negation()
		return &Unary{expr{p.from(start)}, Not, x}
	case p.accept(tokLParen):
		x := p.disjunction()
		p.close(open, tokRParen)
		return &Paren{expr{p.from(start)}, x}
	}
	return p.predicate()
}

var predicateValues = map[string][]string{
	"os":      {"Windows", "Linux", "Macos", "Wasi"},
	"arch":    {"x64", "arm64", "wasm32"},
	"testing": {"true", "false"},
}

// predicate = ( "os" | "arch" | "testing" ) "(" word ")".
func (p *parser) predicate() Expr {
	values, known := predicateValues[p.spelling()]
	if !known || p.peek(1) != tokLParen {
		return p.missing("a condition such as `os(Linux)`, `arch(x64)` or `testing(true)`")
	}
	name := p.ident()
	open := p.tok
	p.next()
	if !slices.Contains(values, p.spelling()) {
		p.expected("one of "+strings.Join(values, ", ")).Suggest(p.spelling(), values)
		return &Bad{expr{p.from(name.span.Start)}}
	}
	value := p.ident()
	p.close(open, tokRParen)
	return &Predicate{expr{p.from(name.span.Start)}, name, value}
}
