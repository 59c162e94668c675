package syntax

// When a file has more of one brace than of the other, the parser alone would notice at the end,
// far from the mistake. Indentation shows what was meant, so the tokens are mended before parsing.
// A file whose braces add up never comes here, and its indentation can mislead nobody.

type openBracket struct {
	lexeme
	indentation int  // of the statement that it is in
	literal     bool // `.{`
	multiline   bool // its contents start on a new line
	flush       bool // its contents are not indented, so their indentation says nothing
}

type balancer struct {
	*parser
	mended  []lexeme
	open    []openBracket
	surplus int  // of `{` over `}`, still to be mended
	quiet   bool // an earlier error, such as an unclosed string, may have swallowed the brace
}

// balanceBraces adds the `}` tokens that are missing, or removes those that close nothing.
func (p *parser) balanceBraces(surplus int) {
	b := balancer{parser: p, surplus: surplus, quiet: p.failed()}
	statementIndentation, last := 0, tokSemicolon
	for i, t := range p.tokens {
		indentation := p.indentation(int(t.start))
		if t.startsLine && (last == tokSemicolon || last == tokLBrace || last == tokRBrace || t.kind == tokRBrace) {
			statementIndentation = indentation
		}
		for b.surplus > 0 && b.endsUnclosedBrace(t, indentation) {
			b.insertBrace(t)
		}
		switch t.kind {
		case tokLBrace, tokLParen, tokLBracket:
			first := p.tokens[i+1]
			flush := first.startsLine && p.indentation(int(first.start)) <= statementIndentation
			b.open = append(b.open, openBracket{t, statementIndentation, last == tokDot, first.startsLine, flush})
		case tokRParen, tokRBracket:
			if len(b.open) > 0 && b.innermost().kind != tokLBrace {
				b.pop()
			}
		case tokSemicolon:
			b.popToBrace()
		case tokRBrace:
			b.popToBrace()
			if b.surplus < 0 && b.closesNothing(t, indentation) {
				b.surplus++
				if p.strayBrace == nil {
					p.strayBrace = &t
				}
				continue
			}
			if len(b.open) > 0 {
				b.pop()
			}
		}
		b.mended, last = append(b.mended, t), t.kind
	}
	p.tokens = b.mended
}

func (b *balancer) innermost() openBracket { return b.open[len(b.open)-1] }
func (b *balancer) pop()                   { b.open = b.open[:len(b.open)-1] }

func (b *balancer) popToBrace() {
	for len(b.open) > 0 && b.innermost().kind != tokLBrace {
		b.pop()
	}
}

// endsUnclosedBrace reports whether t lies outside the innermost bracket, and that is a brace.
func (b *balancer) endsUnclosedBrace(t lexeme, indentation int) bool {
	if t.kind == tokEOF {
		b.popToBrace()
	}
	if len(b.open) == 0 || b.innermost().kind != tokLBrace {
		return false
	}
	brace := b.innermost()
	switch t.kind {
	case tokEOF, tokRParen, tokRBracket:
		return true
	case tokSemicolon:
		return brace.literal
	case tokHashIf, tokHashElse, tokHashEndif:
		return false
	case tokRBrace:
		return t.startsLine && indentation < brace.indentation
	}
	return t.startsLine && !brace.flush && indentation <= brace.indentation
}

// closesNothing reports whether t, a `}`, is not laid out as the partner of the innermost brace.
func (b *balancer) closesNothing(t lexeme, indentation int) bool {
	switch {
	case len(b.open) == 0:
		return true
	case t.startsLine:
		return indentation > b.innermost().indentation
	}
	return b.innermost().multiline
}

// insertBrace closes the innermost brace just before t.
func (b *balancer) insertBrace(t lexeme) {
	brace, end := b.innermost(), b.mended[len(b.mended)-1].end
	if !b.quiet {
		b.errorAt(int(brace.start), int(brace.end), "this `{` is never closed").
			Note(b.span(int(end), int(end)), "the `}` probably belongs here")
	}
	b.quiet = b.quiet || t.kind == tokEOF // a file cut short is one mistake, however many braces it leaves open
	b.mended = append(b.mended, lexeme{start: end, end: end, kind: tokRBrace})
	b.pop()
	b.surplus--
}
