package syntax

import "slices"

// block = "{" { binding [";"] | "return" [expr] [";"] | expr ";" } [expr] "}"
func (p *parser) block() *Block {
	start, b := p.peek(0).Span, new(Block)
	defer p.forget(len(p.variables))
	defer func(inArm bool) { p.inArm = inArm }(p.inArm)
	p.inArm = false
	for p.expect("{"); !p.accept("}"); {
		statement, selfEnding := p.statement()
		_, isLet := statement.(*Let)
		_, isReturn := statement.(*Return)
		switch {
		case p.is("}") && !isLet && !isReturn:
			b.Value = statement
		case p.accept(";") || selfEnding:
			b.Statements = append(b.Statements, statement)
		default:
			p.expected("`;` or `}`")
		}
	}
	b.node = p.since(start)
	return b
}

// statement also reports whether it can do without a semicolon.
func (p *parser) statement() (statement Expr, selfEnding bool) {
	start := p.peek(0).Span
	switch {
	case p.is("let"):
		outer := len(p.variables)
		let := p.binding()
		if !p.is("in") {
			return let, true
		}
		return p.letIn(let, outer), false
	case p.accept("return"):
		r := new(Return)
		if !p.is(";", "}") {
			r.Value = p.expr()
		}
		r.node = p.since(start)
		return r, true
	case p.is("if", "match", "{"):
		braced := p.primary()
		if !continues(braced, p.peek(0)) {
			return braced, true
		}
		return p.binaryFrom(p.postfix(braced), 1), false
	}
	return p.expr(), false
}

// continues reports whether an `if`, a `match` or a block that starts a statement is the left
// operand of the next token. `-` and `[` can also start a statement, and are taken to do so
// where there is no value before them or where they start a line.
func continues(braced Expr, next Token) bool {
	if next.Is("-", "[") {
		return mayHaveValue(braced) && !next.newLine
	}
	return precedence(next) > 0 || next.Is("as")
}

// mayHaveValue is false if the form of e shows that it gives unit or never ends.
func mayHaveValue(e Expr) bool {
	switch e := e.(type) {
	case *Block:
		return e.Value != nil && mayHaveValue(e.Value)
	case *If:
		return e.Otherwise != nil && (mayHaveValue(e.Then) || mayHaveValue(e.Otherwise))
	case *Match:
		return slices.ContainsFunc(e.Arms, func(a Arm) bool { return mayHaveValue(a.Value) })
	}
	return true
}

// binding = "let" ["mut"] binder "=" expr
func (p *parser) binding() *Let {
	start := p.next().Span
	p.accept("mut")
	let := &Let{Binder: p.binder()}
	p.expect("=")
	let.Value = p.expr()
	let.node = p.since(start)
	p.declare(let.Name.Text)
	return let
}

func (p *parser) letIn(let *Let, outer int) Expr {
	p.expect("in")
	value := p.expr()
	p.forget(outer)
	return &Block{p.since(let.Span()), []Expr{let}, value}
}
