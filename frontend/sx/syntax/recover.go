package syntax

// Recovery keeps one mistake to one message. After a token that does not fit, the parser is lost:
// it reports nothing, and skips to the closing bracket, the body or the next item, whichever is first.

import (
	"fmt"
	"slices"

	"sx/frontend/diag"
	"sx/frontend/source"
)

// errorOn reports a mistake that leaves the structure of the code clear.
func (p *parser) errorOn(t lexeme, format string, args ...any) *diag.Diagnostic {
	if p.lost || p.abandoned {
		return dropped()
	}
	return p.errorAt(int(t.start), int(t.end), format, args...)
}

func (p *parser) errorHere(format string, args ...any) *diag.Diagnostic {
	return p.errorOn(p.tok, format, args...)
}

// errorIn is errorOn for a part of the tree.
func (p *parser) errorIn(span source.Span, format string, args ...any) *diag.Diagnostic {
	if p.origin != nil { // a hole in a format string has one error at most, wherever it is
		d := p.errorOn(lexeme{}, format, args...)
		d.Span = span
		return d
	}
	return p.errorOn(lexeme{start: uint32(span.Start - p.base), end: uint32(span.End - p.base)}, format, args...)
}

// fail reports a mistake at tok that leaves the parser lost.
func (p *parser) fail(format string, args ...any) *diag.Diagnostic {
	d := p.errorHere(format, args...)
	p.lost = true
	return d
}

// expected reports that tok is not what the grammar needs. If tok is on a later line than what
// went before, the earlier line is unfinished, and the error is at its end.
func (p *parser) expected(what string) *diag.Diagnostic {
	d := dropped()
	if p.tok.kind != tokInvalid {
		at := p.tok
		if at.startsLine && p.index > p.itemStart {
			at = lexeme{start: p.lastEnd, end: p.lastEnd}
		}
		d = p.errorOn(at, "expected %s, found %s", what, p.describe(p.tok))
		if hint := p.habit(); hint != "" {
			d.Hint("%s", hint)
		}
	}
	p.lost = true
	return d
}

func (p *parser) describe(t lexeme) string {
	switch {
	case t.kind == tokEOF && p.origin != nil:
		return "the end of the braces"
	case t.kind == tokName, t.kind == tokInt, t.kind == tokFloat:
		return fmt.Sprintf("`%s`", abridged(p.textOf(t)))
	case t.kind < Add:
		return t.kind.String()
	}
	return fmt.Sprintf("`%s`", t.kind)
}

func (p *parser) missing(what string) Expr {
	p.expected(what)
	return &Bad{expr{p.gap()}}
}

func (p *parser) keywordAsName(t lexeme) {
	p.errorOn(t, "`%s` is a keyword, and cannot be used as a name here", t.kind).
		Hint("only a field or a variant may be named by a keyword")
}

// unclosed reports that the closer of open is not at tok, and skips past it if it is near.
func (p *parser) unclosed(open lexeme, closer Token, alternative string) {
	d := p.expected(alternative + "`" + closer.String() + "`")
	if p.tok.startsLine || p.tok.kind == tokSemicolon || p.tok.kind == tokLBrace {
		d.Note(p.spanOf(open), "the `%s` is here", open.kind)
	}
	for depth := 0; ; p.next() {
		switch p.tok.kind {
		case tokEOF, tokSemicolon:
			return
		case tokLParen, tokLBracket:
			depth++
		case tokLBrace:
			if depth == 0 && p.peek(-1) != tokDot {
				return
			}
			depth++
		case tokRParen, tokRBracket, tokRBrace:
			if depth == 0 {
				if p.tok.kind != tokRBrace || closer == tokRBrace {
					p.next()
				}
				return
			}
			depth--
		default:
			if p.tok.startsLine && p.clearlyStartsItem() {
				return
			}
		}
	}
}

// findBody reports that a `{` is not at tok, and skips to one if the rest of the line has it.
func (p *parser) findBody(what string) bool {
	p.expected("`{` to start " + what)
	for ; !p.tok.startsLine && p.tok.kind != tokRBrace; p.next() {
		if p.tok.kind == tokLBrace && p.peek(-1) != tokDot {
			return true
		}
	}
	return p.tok.kind == tokLBrace
}

// clearlyStartsItem reports whether tok can only be the start of a statement or a declaration.
func (p *parser) clearlyStartsItem() bool {
	switch p.tok.kind {
	case tokReturn, tokBreak, tokContinue, tokDefer, tokPush, tokWhile, tokFor, tokCase,
		tokHashIf, tokHashElse, tokHashEndif, tokInsert:
		return true
	case tokName:
		return p.peek(1) == tokDefine || p.peek(1) == tokColonColon
	}
	return false
}

// skipItem moves to the end of the item that began at the given token, taking one token at least.
func (p *parser) skipItem(start int) {
	indentation := p.indentation(int(p.tokens[start].start))
	for depth := 0; p.tok.kind != tokEOF; p.next() {
		if depth == 0 && p.index > start {
			switch last := p.peek(-1); {
			case last == tokSemicolon, p.tok.kind == tokRBrace:
				return
			case !p.tok.startsLine, p.tok.kind == tokLBrace, p.tok.kind == tokRParen, p.tok.kind == tokRBracket:
			case p.clearlyStartsItem(), p.indentation(int(p.tok.start)) <= indentation && p.tok.kind != tokElse:
				return
			}
		}
		switch p.tok.kind {
		case tokLBrace:
			depth++
		case tokRBrace:
			depth = max(depth-1, 0)
		}
	}
}

// damaged finds the stretches of a file that have errors. Each runs from one item at the left margin
// to the next, since an indented item may be the remains of a body that ended too early.
func (p *parser) damaged(items []Stmt) (spans []source.Span) {
	if len(p.faults) == 0 {
		return nil
	}
	starts := []source.Pos{p.base}
	for _, item := range items {
		if start := item.Span().Start; start > p.base && p.text[start-p.base-1] == '\n' {
			starts = append(starts, start)
		}
	}
	slices.Sort(p.faults)
	for i, start := range starts {
		end, isLast := p.pos(len(p.text)), i == len(starts)-1
		if !isLast {
			end = starts[i+1]
		}
		if next, _ := slices.BinarySearch(p.faults, start); next < len(p.faults) && (isLast || p.faults[next] < end) {
			spans = append(spans, source.Span{Start: start, End: end})
		}
	}
	return spans
}
