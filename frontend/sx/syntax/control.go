package syntax

import "sx/frontend/source"

// block = "{" { statement } "}".
func (p *parser) block(what string) *Block {
	b, start, first := p.blocks.New(), p.here(), p.index
	b.Stmts = p.braced((*parser).statement, what)
	b.span = p.from(start)
	if p.index == first {
		b.span = p.gap()
	}
	return b
}

// header parses an expression that a body follows.
func (p *parser) header(kind place) Expr {
	outer := p.within(kind)
	x := p.expression()
	if p.tok.kind == Set {
		p.expected("`{`")
	}
	p.place = outer
	return x
}

// condition = [ NAME ":=" ] expression.
func (p *parser) condition() (binding *Ident, cond Expr) {
	if p.peek(1) == tokDefine && p.tok.kind.isWord() && !p.tok.startsLine {
		binding = p.name("a name")
		p.next()
	}
	return binding, p.header(inHeader)
}

// if = "if" condition ( block | "then" action ) [ "else" ( block | if | action ) ].
// The flag says that the `if` starts a statement.
func (p *parser) ifOrMatch(whole bool) Expr {
	start := p.take().Start
	binding, cond := p.condition()
	if p.tok.kind == Eq {
		if binding != nil {
			p.errorIn(binding.span, "a match cannot bind its subject to a name")
		}
		return p.match(start, cond)
	}
	x := p.ifs.New()
	x.Binding, x.Cond, x.Inline = binding, cond, p.accept(tokThen)
	if x.Inline {
		x.Then = p.action(whole)
		if whole && p.tok.kind == tokSemicolon && p.peek(1) == tokElse && p.peek(2) != tokColon {
			p.next()
		}
	} else {
		if p.tok.kind != tokLBrace {
			p.expected("`{` or `then` after the condition")
		}
		x.Then = p.block("the body of the `if`")
	}
	if p.tok.kind == tokElse && p.peek(1) != tokColon {
		p.next()
		x.Else = p.elseBranch(x.Inline, whole)
	}
	x.span = p.from(start)
	return x
}

// elseBranch stops at a closing brace, so that in `if a { 1 } else { 2 } + 3` the sum is of the whole `if`.
func (p *parser) elseBranch(inline, whole bool) Stmt {
	switch {
	case p.tok.kind == tokLBrace && !inline:
		return p.block("the body of the `else`")
	case p.tok.kind == tokIf && !inline:
		defer p.ascend(p.descend())
		return p.ifOrMatch(whole)
	}
	return p.action(whole)
}

// match = "if" expression "==" "{" { arm } "}".
func (p *parser) match(start source.Pos, subject Expr) Expr {
	p.next()
	arms := p.braced((*parser).arm, "the arms")
	return &Match{expr{p.from(start)}, subject, arms}
}

// arm = ( "case" pattern { "," pattern } | "else" ) ":" [ "(" NAME ")" [ "=>" ] ] { statement }.
func (p *parser) arm() Stmt {
	a, start := new(Arm), p.here()
	switch {
	case p.accept(tokCase):
		a.Patterns = []Expr{p.pattern()}
		for p.accept(tokComma) && p.tok.kind != tokColon {
			a.Patterns = append(a.Patterns, p.pattern())
		}
	case p.atWord("default"):
		p.errorHere("the default arm of a match is `else:`")
		p.next()
	case !p.accept(tokElse):
		p.expected("`case` or `else:`").Hint("%s", hintMatch)
		return nil
	}
	if !p.expect(tokColon, "to start the arm") {
		for !p.tok.startsLine && !p.atArmEnd() && p.tok.kind != tokLBrace {
			p.next()
		}
	}
	if p.atArmCapture() {
		p.next()
		a.Capture = p.ident()
		p.next()
		a.Arrow = p.accept(tokFatArrow)
	}
	a.span = p.from(start)
	indentation := p.indentation(int(p.tokens[p.itemStart].start))
	a.Body = p.items((*parser).statement, func(p *parser) bool {
		return p.atArmEnd() || p.atConditionalArms() || p.atDefaultLabel(indentation)
	})
	p.lost = false
	if len(a.Body) > 0 {
		a.span.End = max(a.span.End, a.Body[len(a.Body)-1].Span().End)
	}
	return a
}

// pattern = "struct" | "enum" | "union" | expression.
func (p *parser) pattern() Expr {
	if kind := p.tok.kind; kind == tokStruct || kind == tokEnum || kind == tokUnion {
		if next := p.peek(1); next == tokColon || next == tokComma {
			return p.ident()
		}
	}
	return p.expression()
}

// atArmCapture reports whether `(name)` is at tok, and what follows cannot go on with it as an expression.
func (p *parser) atArmCapture() bool {
	if p.tok.kind != tokLParen || p.peek(1) != tokName || p.peek(2) != tokRParen {
		return false
	}
	switch after := p.peek(3); after {
	case tokLBrace, tokFatArrow:
		return true
	case And, Or, In, tokCase, tokElse:
		return false
	default:
		return after < Add || after.isKeyword()
	}
}

func (p *parser) atArmEnd() bool {
	switch p.tok.kind {
	case tokRBrace, tokCase, tokHashElse, tokHashEndif:
		return true
	}
	return p.tok.kind == tokElse && p.peek(1) == tokColon
}

// atConditionalArms reports whether tok is an `#if` around arms, and not around statements of this arm.
func (p *parser) atConditionalArms() bool {
	if p.tok.kind != tokHashIf {
		return false
	}
	for n := 1; ; n++ {
		switch p.peek(n) {
		case tokHashIf, tokHashElse, tokName, tokLParen, tokRParen, And, Or, Not, tokTrue, tokFalse:
		default:
			return p.peek(n) == tokCase || p.peek(n) == tokElse && p.peek(n+1) == tokColon
		}
	}
}

// atDefaultLabel reports whether tok is C's `default:`, in line with the arms. Further in, it declares a variable.
func (p *parser) atDefaultLabel(armIndentation int) bool {
	return p.tok.startsLine && p.atWord("default") && p.peek(1) == tokColon &&
		p.indentation(int(p.tok.start)) == armIndentation
}

// while = "while" condition block.
func (p *parser) while() Expr {
	w := new(While)
	start := p.take().Start
	w.Binding, w.Cond = p.condition()
	w.Body = p.block("the body of the loop")
	w.span = p.from(start)
	return w
}

// for = "for" ( expression | range ) [ [ ":" ] "(" NAME [ "," NAME ] ")" ] block.
func (p *parser) forLoop() Expr {
	f := new(For)
	start := p.take().Start
	if p.atForeignLoop() {
		p.fail("a `for` loop names what it walks first, and its variables after").Hint("%s", hintLoop)
	}
	f.Over = p.loopSubject()
	if p.accept(tokColon) || p.tok.kind == tokLParen {
		p.loopCapture(f)
	}
	f.Body = p.block("the body of the loop")
	f.span = p.from(start)
	return f
}

// atForeignLoop reports whether a header starts as in `for x in xs`, `for i := 0;` or `for (int i = 0;`.
func (p *parser) atForeignLoop() bool {
	n := 0
	if p.tok.kind == tokLParen {
		n++
	}
	if p.peek(n) != tokName {
		return p.peek(n) == tokSemicolon || p.tok.kind == tokLBrace
	}
	next := p.peek(n + 1)
	return next == In || next == tokDefine || next == Set || next == tokName || next == tokComma && n == 0
}

// range = expression ( ".." | "..=" ) expression.
func (p *parser) loopSubject() Expr {
	start := p.here()
	low := p.header(inForHeader)
	if !p.atRange() {
		return low
	}
	inclusive := p.tok.kind == tokRangeInclusive
	p.next()
	high := p.header(inForHeader)
	return &Range{expr{p.from(start)}, low, high, inclusive}
}

// atLoopCapture reports whether the `(` at tok holds only names and is the last thing before the body.
func (p *parser) atLoopCapture() bool {
	n := 1
	for p.peek(n) == tokName {
		if n++; p.peek(n) != tokComma {
			break
		}
		n++
	}
	return n > 1 && p.peek(n) == tokRParen && p.peek(n+1) == tokLBrace
}

func (p *parser) loopCapture(f *For) {
	if p.tok.kind != tokLParen {
		p.expected("the loop's variables in parentheses").Hint("%s", hintLoop)
		return
	}
	p.commaList(tokRParen, func() {
		switch name := p.name("the name of a loop variable"); {
		case f.Elem == nil:
			f.Elem = name
		case f.Index == nil:
			f.Index = name
		default:
			p.errorIn(name.span, "a `for` loop has at most two variables: the element and its index")
		}
	})
}
