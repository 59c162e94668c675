package syntax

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
func precedence(t Token) int {
	return 1 + slices.IndexFunc(levels, func(level []string) bool { return t.Is(level...) })
}

func (p *parser) expr() Expr { return p.binaryFrom(p.prefix(), 1) }

// binaryFrom continues x with the operators of at least the given precedence.
func (p *parser) binaryFrom(x Expr, least int) Expr {
	defer func(depth int) { p.depth = depth }(p.depth)
	for precedence(p.peek(0)) >= least && !p.atNegativePattern() {
		p.descend()
		op := p.next()
		y := p.binaryFrom(p.prefix(), precedence(op)+1)
		if op.Is("..", "..=") && p.is("..", "..=") {
			p.failf(p.peek(0).Span, "ranges do not chain")
		}
		if op.Is("|>") {
			x = p.pipe(x, y)
		} else {
			x = &Binary{p.since(x.Span()), op, x, y}
		}
	}
	return x
}

// atNegativePattern tells the start of a match's next arm from a subtraction.
func (p *parser) atNegativePattern() bool {
	return p.inArm && p.is("-") && p.peek(1).IsInteger() && p.peek(2).Is("=>", "if")
}

func (p *parser) pipe(x, into Expr) Expr {
	var shapes []Expr
	if index, ok := into.(*Index); ok {
		into, shapes = index.X, index.Indexes
	}
	switch f := into.(type) {
	case *Name:
		return &Call{p.since(x.Span()), Token{Span: f.span, Text: f.Name}, shapes, []Expr{x}}
	case *Call:
		if shapes == nil {
			return &Call{p.since(x.Span()), f.Name, f.Shapes, append([]Expr{x}, f.Args...)}
		}
	}
	p.failf(into.Span(), "`|>` must be followed by a function's name or a call")
	return nil
}

// prefix = ("-" | "!" | "+/" | "-/" | "*/" | "//") prefix | postfix
func (p *parser) prefix() Expr {
	defer func(depth int) { p.depth = depth }(p.depth)
	if p.descend(); !p.is("-", "!", "+/", "-/", "*/", "//") {
		return p.postfix(p.primary())
	}
	op := p.next()
	x := p.prefix()
	return &Prefix{p.since(op.Span), op, x}
}

// postfix = primary { "as" type | "[" expr, … "]" } | primary "/" [prefix "/"] prefix
func (p *parser) postfix(x Expr) Expr {
	if p.canFold(x) && p.accept("/") {
		fold := &Fold{F: x, X: p.prefix()}
		if p.accept("/") {
			fold.Init, fold.X = fold.X, p.prefix()
		}
		fold.node = p.since(x.Span())
		return fold
	}
	defer func(depth int) { p.depth = depth }(p.depth)
	for ; p.is("as", "["); p.descend() {
		if p.next().Is("as") {
			to := p.typeExpr()
			x = &Cast{p.since(x.Span()), x, to}
		} else {
			indexes := p.someExprs("an index")
			x = &Index{p.since(x.Span()), x, indexes}
		}
	}
	return x
}

func (p *parser) canFold(f Expr) bool {
	name, isName := f.(*Name)
	_, isLambda := f.(*Lambda)
	return isLambda || isName && p.inScope[name.Name] == 0
}

// primary = literal | name | call | "(" expr ")" | "[" expr, … "]" | block | binding "in" expr
// | lambda | if | match
func (p *parser) primary() Expr {
	defer func(depth int) { p.depth = depth }(p.depth)
	p.descend()
	switch t := p.peek(0); {
	case t.Kind == NumberToken || t.Kind == StringToken || t.Is("true", "false"):
		return &Literal{node{t.Span}, p.next()}
	case t.Kind == NameToken:
		return p.nameOrCall()
	case p.accept("("):
		x := p.expr()
		p.expect(")")
		return x
	case p.accept("["):
		elements := p.someExprs("an element, as a tensor is never empty")
		return &Tensor{p.since(t.Span), elements}
	case t.Is("{"):
		return p.block()
	case t.Is("let"):
		outer := len(p.variables)
		return p.letIn(p.binding(), outer)
	case t.Is("|"):
		return p.lambda()
	case t.Is("if"):
		return p.ifElse()
	case t.Is("match"):
		return p.match()
	}
	p.expected("an expression")
	return nil
}

// call = name [ "[" expr, … "]" ] "(" expr, … ")"
func (p *parser) nameOrCall() Expr {
	name := p.next()
	var x Expr = &Name{node{name.Span}, name.Text}
	var bracketed []Expr
	if p.accept("[") {
		bracketed = p.someExprs("an index")
		x = &Index{p.since(name.Span), x, bracketed}
	}
	if !p.accept("(") {
		return x
	}
	args := list(p, ")", p.expr)
	return &Call{p.since(name.Span), name, bracketed, args}
}

// lambda = "|" binder, … "|" expr
func (p *parser) lambda() Expr {
	defer p.forget(len(p.variables))
	start := p.next().Span
	params := list(p, "|", p.binder)
	for _, param := range params {
		p.declare(param.Name.Text)
	}
	body := p.expr()
	return &Lambda{p.since(start), params, body}
}

// if = "if" expr block [ "else" ( block | if ) ]
func (p *parser) ifElse() Expr {
	start := p.next().Span
	e := &If{Cond: p.expr()}
	if e.Then = p.block(); p.accept("else") {
		if !p.is("if", "{") {
			p.expected("`{` or `if`")
		}
		e.Otherwise = p.primary()
	}
	e.node = p.since(start)
	return e
}

// match = "match" expr "{" { pattern [ "if" expr ] "=>" expr [","] } "}"
func (p *parser) match() Expr {
	start := p.next().Span
	e := &Match{Subject: p.expr()}
	defer func(inArm bool) { p.inArm = inArm }(p.inArm)
	for p.expect("{"); !p.accept("}"); p.accept(",") {
		p.descend()
		outer, a := len(p.variables), Arm{Pattern: p.pattern()}
		if p.inArm = false; p.accept("if") {
			a.Guard = p.expr()
		}
		p.expect("=>")
		p.inArm = true
		a.Value = p.expr()
		e.Arms = append(e.Arms, a)
		p.forget(outer)
	}
	e.node = p.since(start)
	return e
}

// pattern = name | ["-"] integer | "true" | "false"
func (p *parser) pattern() Expr {
	switch t := p.peek(0); {
	case t.Kind == NameToken:
		p.declare(p.next().Text)
		return &Name{node{t.Span}, t.Text}
	case t.IsInteger() || t.Is("true", "false"):
		return p.primary()
	case t.Is("-") && p.peek(1).IsInteger():
		p.next()
		x := p.primary()
		return &Prefix{p.since(t.Span), t, x}
	}
	p.expected("a pattern: a name, an integer, a character, `true` or `false`")
	return nil
}
