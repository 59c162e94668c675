package esque

import (
	"slices"
	"strings"
)

// levels lists the binary operators, loosest first.
var levels = func() (levels [][]string) {
	for _, level := range []string{"|>", "||", "&&", "== != < <= > >=", ".. ..=", "+ - .+ .-", "* / % .* ./ .%", "@"} {
		levels = append(levels, strings.Fields(level))
	}
	return levels
}()

// precedence is 0 for a token that is not a binary operator.
func precedence(t token) int {
	return 1 + slices.IndexFunc(levels, func(level []string) bool { return t.is(level...) })
}

func (p *parser) expr() expr { return p.binaryFrom(p.prefix(), 1) }

// binaryFrom continues x with the operators of at least the given precedence.
func (p *parser) binaryFrom(x expr, least int) expr {
	defer func(depth int) { p.depth = depth }(p.depth)
	for precedence(p.peek(0)) >= least && !p.atNegativePattern() {
		p.descend()
		op := p.next()
		y := p.binaryFrom(p.prefix(), precedence(op)+1)
		if op.is("..", "..=") && p.is("..", "..=") {
			p.failf(p.peek(0).span, "ranges do not chain")
		}
		if op.is("|>") {
			x = p.pipe(x, y)
		} else {
			x = &binaryExpr{p.since(x.Span()), op, x, y}
		}
	}
	return x
}

// atNegativePattern tells the start of a match's next arm from a subtraction.
func (p *parser) atNegativePattern() bool {
	return p.inArm && p.is("-") && p.peek(1).isInteger() && p.peek(2).is("=>", "if")
}

func (p *parser) pipe(x, into expr) expr {
	var shapes []expr
	if index, ok := into.(*indexExpr); ok {
		into, shapes = index.x, index.indexes
	}
	switch f := into.(type) {
	case *nameExpr:
		return &callExpr{p.since(x.Span()), token{span: f.span, text: f.name}, shapes, []expr{x}}
	case *callExpr:
		if shapes == nil {
			return &callExpr{p.since(x.Span()), f.name, f.shapes, append([]expr{x}, f.args...)}
		}
	}
	p.failf(into.Span(), "`|>` must be followed by a function's name or a call")
	return nil
}

// prefix = ("-" | "!" | "+/" | "-/" | "*/" | "//") prefix | postfix
func (p *parser) prefix() expr {
	defer func(depth int) { p.depth = depth }(p.depth)
	if p.descend(); !p.is("-", "!", "+/", "-/", "*/", "//") {
		return p.postfix(p.primary())
	}
	op := p.next()
	x := p.prefix()
	return &prefixExpr{p.since(op.span), op, x}
}

// postfix = primary { "as" type | "[" expr, … "]" } | primary "/" [prefix "/"] prefix
func (p *parser) postfix(x expr) expr {
	if p.canFold(x) && p.accept("/") {
		fold := &foldExpr{f: x, x: p.prefix()}
		if p.accept("/") {
			fold.init, fold.x = fold.x, p.prefix()
		}
		fold.node = p.since(x.Span())
		return fold
	}
	defer func(depth int) { p.depth = depth }(p.depth)
	for ; p.is("as", "["); p.descend() {
		if p.next().is("as") {
			to := p.typeExpr()
			x = &castExpr{p.since(x.Span()), x, to}
		} else {
			indexes := p.someExprs("an index")
			x = &indexExpr{p.since(x.Span()), x, indexes}
		}
	}
	return x
}

func (p *parser) canFold(f expr) bool {
	name, isName := f.(*nameExpr)
	_, isLambda := f.(*lambdaExpr)
	return isLambda || isName && p.inScope[name.name] == 0
}

// primary = literal | name | call | "(" expr ")" | "[" expr, … "]" | block | binding "in" expr
// | lambda | if | match
func (p *parser) primary() expr {
	defer func(depth int) { p.depth = depth }(p.depth)
	p.descend()
	switch t := p.peek(0); {
	case t.kind == numberToken || t.kind == stringToken || t.is("true", "false"):
		return &literalExpr{node{t.span}, p.next()}
	case t.kind == nameToken:
		return p.nameOrCall()
	case p.accept("("):
		x := p.expr()
		p.expect(")")
		return x
	case p.accept("["):
		elements := p.someExprs("an element, as a tensor is never empty")
		return &tensorExpr{p.since(t.span), elements}
	case t.is("{"):
		return p.block()
	case t.is("let"):
		outer := len(p.variables)
		return p.letIn(p.binding(), outer)
	case t.is("|"):
		return p.lambda()
	case t.is("if"):
		return p.ifElse()
	case t.is("match"):
		return p.match()
	}
	p.expected("an expression")
	return nil
}

// call = name [ "[" expr, … "]" ] "(" expr, … ")"
func (p *parser) nameOrCall() expr {
	name := p.next()
	var x expr = &nameExpr{node{name.span}, name.text}
	var bracketed []expr
	if p.accept("[") {
		bracketed = p.someExprs("an index")
		x = &indexExpr{p.since(name.span), x, bracketed}
	}
	if !p.accept("(") {
		return x
	}
	args := list(p, ")", p.expr)
	return &callExpr{p.since(name.span), name, bracketed, args}
}

// lambda = "|" binder, … "|" expr
func (p *parser) lambda() expr {
	defer p.forget(len(p.variables))
	start := p.next().span
	params := list(p, "|", p.binder)
	for _, param := range params {
		p.declare(param.name.text)
	}
	body := p.expr()
	return &lambdaExpr{p.since(start), params, body}
}

// if = "if" expr block [ "else" ( block | if ) ]
func (p *parser) ifElse() expr {
	start := p.next().span
	e := &ifExpr{cond: p.expr()}
	if e.then = p.block(); p.accept("else") {
		if !p.is("if", "{") {
			p.expected("`{` or `if`")
		}
		e.otherwise = p.primary()
	}
	e.node = p.since(start)
	return e
}

// match = "match" expr "{" { pattern [ "if" expr ] "=>" expr [","] } "}"
func (p *parser) match() expr {
	start := p.next().span
	e := &matchExpr{subject: p.expr()}
	defer func(inArm bool) { p.inArm = inArm }(p.inArm)
	for p.expect("{"); !p.accept("}"); p.accept(",") {
		p.descend()
		outer, a := len(p.variables), arm{pattern: p.pattern()}
		if p.inArm = false; p.accept("if") {
			a.guard = p.expr()
		}
		p.expect("=>")
		p.inArm = true
		a.value = p.expr()
		e.arms = append(e.arms, a)
		p.forget(outer)
	}
	e.node = p.since(start)
	return e
}

// pattern = name | ["-"] integer | "true" | "false"
func (p *parser) pattern() expr {
	switch t := p.peek(0); {
	case t.kind == nameToken:
		p.declare(p.next().text)
		return &nameExpr{node{t.span}, t.text}
	case t.isInteger() || t.is("true", "false"):
		return p.primary()
	case t.is("-") && p.peek(1).isInteger():
		p.next()
		x := p.primary()
		return &prefixExpr{p.since(t.span), t, x}
	}
	p.expected("a pattern: a name, an integer, a character, `true` or `false`")
	return nil
}
