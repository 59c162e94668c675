package syntax

// block = LABEL NL {stmt NL} end
func (p *parser) block() *Node { return p.statements(p.label()) }

func (p *parser) statements(label Ident) *Node {
	n := &Node{Kind: Block, Name: label}
	p.lines(label, nil, func() {
		n.List = append(n.List, p.statement())
		p.endLine()
	})
	n.Span = p.since(label.Span)
	return n
}

func (p *parser) statement() *Node {
	defer p.nest()()
	n := &Node{Span: p.peek().span}
	if p.accept("@heap") && !p.at("let") && !p.at("var") {
		p.expected("`let` or `var`")
	}
	switch {
	case p.at("let") || p.at("var"):
		n = p.names(p.next().text)
		p.expect("=")
		n.X = p.expression()
	case p.at("(") && p.startsUnpack():
		p.unpack(n)
	case p.accept("if"):
		p.ifStatement(n)
	case p.accept("while"):
		n.Kind, n.X, n.Y = While, p.expression(), p.block()
	case p.accept("for"):
		n.Kind, n.Bind = For, p.names("for")
		p.expect("in")
		n.X, n.Y = p.expression(), p.block()
	case p.at("try") && p.ahead(1).kind == quotedToken && p.ahead(2).kind == lineBreak:
		p.tryBlock(n)
	case p.atJump():
		return p.jump()
	default:
		x := p.expression()
		if !p.accept("=") {
			return x
		}
		n.Kind, n.X, n.Y = Assign, x, p.expression()
	}
	n.Span = p.since(n.Span)
	return n
}

// names = ID | '(' ID,… ')'
func (p *parser) names(keyword string) *Node {
	start := p.peek().span
	if !p.accept("(") {
		return p.declared(keyword)
	}
	n := &Node{Kind: Unpack}
	p.list(")", func() { n.List = append(n.List, p.declared(keyword)) })
	n.Span = p.since(start)
	return n
}

func (p *parser) declared(keyword string) *Node {
	name := p.identifier()
	return &Node{Kind: Declare, Span: name.Span, Text: keyword, Name: name}
}

func (p *parser) startsUnpack() bool {
	i := 1
	for p.ahead(i).isWord() || p.ahead(i).is(",") {
		i++
	}
	return p.ahead(i).is(")") && p.ahead(i+1).is("=")
}

// unpack = '(' (['let'|'var'] ID),… ')' '=' expr
func (p *parser) unpack(n *Node) {
	p.expect("(")
	p.list(")", func() {
		if p.at("let") || p.at("var") {
			n.List = append(n.List, p.declared(p.next().text))
		} else {
			n.List = append(n.List, named(p.identifier()))
		}
	})
	p.expect("=")
	n.Kind, n.X = Unpack, p.expression()
}

// if = 'if' [('let'|'var') ID '='] expr block ['else' (if | ['(' ID ')'] block)]
func (p *parser) ifStatement(n *Node) {
	if p.at("let") || p.at("var") {
		n.Bind = p.declared(p.next().text)
		p.expect("=")
	}
	if n.Kind, n.X, n.Y = If, p.expression(), p.block(); !p.accept("else") {
		return
	}
	if p.at("if") {
		n.Z = p.statement()
	} else {
		n.Name, n.Z = p.errorName(), p.block()
	}
}

func (p *parser) errorName() (name Ident) {
	if p.accept("(") {
		name = p.identifier()
		p.expect(")")
	}
	return name
}

// 'try' block [NL] 'otherwise' ['(' ID ')'] (block | 'throws' expr | panic)
func (p *parser) tryBlock(n *Node) {
	p.expect("try")
	if n.Kind, n.X = TryBlock, p.block(); p.peek().kind == lineBreak && p.ahead(1).is("otherwise") {
		p.next()
	}
	p.expect("otherwise")
	if n.Name = p.errorName(); p.at("throws") || p.at("panic") {
		n.Y = p.failure()
	} else {
		n.Y = p.block()
	}
}

// failure = 'throws' expr | panic
func (p *parser) failure() *Node {
	if p.at("throws") {
		return p.jump()
	}
	return p.postfix()
}

func (p *parser) atJump() bool {
	return p.at("return") || p.at("break") || p.at("continue") || p.at("throw")
}

// jump = 'return' [expr] | ('break'|'continue') [LABEL] | 'throw' expr
func (p *parser) jump() *Node {
	t := p.next()
	n := &Node{Kind: Return}
	switch t.text {
	case "break":
		n.Kind, n.Name = Break, p.optionalLabel()
	case "continue":
		n.Kind, n.Name = Continue, p.optionalLabel()
	case "return":
		if next := p.peek(); next.kind > lineBreak && !next.closes() && !next.is(",") && !next.is("and") {
			n.X = p.expression()
		}
	default:
		n.Kind, n.X = Throw, p.expression()
	}
	n.Span = p.since(t.span)
	return n
}
