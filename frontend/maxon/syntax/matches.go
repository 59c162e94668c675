package syntax

import "slices"

// match = 'match' expr LABEL NL {arm NL} end
func (p *parser) match(n *Node) {
	n.Kind, n.X, n.Name = Match, p.expression(), p.label()
	endIsCase := func() bool { return p.ahead(1).isWord() || p.ahead(1).is("(") }
	p.lines(n.Name, endIsCase, func() {
		n.List = append(n.List, p.arm())
		p.endLine()
	})
}

// arm = ('default' | pattern {'or' pattern}) ('then' stmt ['and' 'fallthrough'] | 'gives' expr | failure)
func (p *parser) arm() *Node {
	n := &Node{Kind: Arm, Span: p.peek().span}
	namesCase := slices.ContainsFunc([]string{"or", "to", "upto", "("}, p.ahead(1).is)
	for more := namesCase || !p.accept("default"); more; more = p.accept("or") {
		n.List = append(n.List, p.pattern())
	}
	n.Span = p.since(n.Span)
	switch {
	case p.accept("then"):
		n.Text, n.X = "then", p.statement()
		if opensBlock(n.X) {
			p.Diagnostics.Errorf(n.Span, "a `then` arm is one statement that opens no block").Hint("move the block into a function")
		}
		if p.accept("and") {
			p.expect("fallthrough")
			n.FallsThrough = true
		}
	case p.accept("gives"):
		n.Text, n.X = "gives", p.expression()
	case p.at("throws") || p.at("panic"):
		n.X = p.failure()
	default:
		p.expected("`then`, `gives`, `throws` or `panic`")
	}
	return n
}

func opensBlock(n *Node) bool {
	switch n.Kind {
	case If, While, For, TryBlock, Match:
		return true
	}
	return n.Kind == Try && n.Y != nil && n.Y.Kind == Block
}

// pattern = point [('to'|'upto') point]
func (p *parser) pattern() *Node {
	low := p.point()
	if !p.at("to") && !p.at("upto") {
		return low
	}
	return &Node{Kind: Range, X: low, Text: p.next().text, Y: p.point(), Span: p.since(low.Span)}
}

// point = literal | [ID '.'] NAME ['(' ID,… ')']
func (p *parser) point() *Node {
	start := p.peek().span
	switch kind := p.peek().kind; {
	case p.atNegativeNumber():
		return p.negativeNumber()
	case kind >= integerToken || (p.at("true") || p.at("false")) && !p.ahead(1).is("("):
		return p.literal()
	case !p.peek().isWord():
		p.expected("a pattern")
	}
	n := &Node{Kind: Pattern, Name: p.word()}
	if p.accept(".") {
		n.X = named(n.Name)
		n.Name = p.word()
	}
	if p.accept("(") {
		p.list(")", func() { n.List = append(n.List, p.declared("match")) })
	}
	n.Span = p.since(start)
	return n
}
