package syntax

import (
	"sync"

	"sx/frontend/diag"
	"sx/frontend/source"
)

// MaxDepth bounds the nesting of code, in which each link of a chain such as `a + b + c` counts
// as a level. The height of a tree is a small multiple of it at most, so later stages may recurse.
const MaxDepth = 20_000

// Parse parses a source file and reports its syntax errors.
func Parse(f *source.File, errors *diag.List) *File {
	if offsets := cuts(f.Text, pieceSize); len(offsets) > 2 {
		if file := parsePieces(f, offsets); file != nil {
			return file
		}
	}
	p := newParser(input{text: f.Text, base: f.Base, errors: errors})
	decls := p.itemsToEnd((*parser).topLevel)
	p.finish()
	return &File{node{f.Span(0, len(f.Text))}, f, decls, p.comments, p.damaged(decls)}
}

// ParseStatements parses a file that holds the statements of a block, such as the text of an #insert.
func ParseStatements(f *source.File, errors *diag.List) []Stmt {
	p := newParser(input{text: f.Text, base: f.Base, errors: errors})
	defer p.finish()
	return p.itemsToEnd((*parser).statement)
}

// A parser descends the grammar with a few tokens of lookahead, and never backtracks.
type parser struct {
	input
	storage
	comments []Comment

	tokens  []lexeme
	index   int    // of tok in tokens
	tok     lexeme // the next token to be taken
	lastEnd uint32 // of the token before tok
	buffer  *[]lexeme

	place     place
	itemStart int // the index of the first token of the innermost statement

	depth   int // how many constructs enclose tok
	deepest int // the greatest depth of any node of the innermost construct so far

	lost       bool    // after an error, until the parser knows again where it is
	abandoned  bool    // the input nests too deeply, and the rest is skipped
	strayBrace *lexeme // a `}` that was removed because it closes nothing

	commaAfterField bool // has been reported; whoever writes one writes many
}

// A place is what most closely surrounds an expression, which decides where the expression ends.
type place uint8

const (
	inStatement place = iota // a `}` may end it, with no `;`
	inBrackets               // only a comma or the closing bracket ends it
	inHeader                 // of `if`, `while` or `push`: a `{` starts the body
	inForHeader              // likewise, and so does a capture before the `{`
)

var tokenBuffers = sync.Pool{New: func() any { return new([]lexeme) }}

func newParser(in input) *parser {
	const bytesPerToken = 3 // of dense code, so the buffer seldom has to grow
	p := &parser{input: in, buffer: tokenBuffers.Get().(*[]lexeme)}
	if estimate := len(in.text)/bytesPerToken + 1; cap(*p.buffer) < estimate {
		*p.buffer = make([]lexeme, 0, estimate+min(estimate, pieceSize/8)) // the next piece may be a little longer
	}
	l := lexer{input: &p.input, tokens: (*p.buffer)[:0]}
	l.scan()
	p.tokens, p.comments = l.tokens, l.comments
	if l.openBraces != 0 {
		p.balanceBraces(l.openBraces)
	}
	p.tok = p.tokens[0]
	return p
}

func (p *parser) finish() {
	// Any other error is likely to be the missing `{` itself.
	if brace := p.strayBrace; brace != nil && !p.failed() {
		p.errorAt(int(brace.start), int(brace.end), "this `}` has no `{` to close")
	}
	tokenBuffers.Put(p.buffer)
}

// next moves on by one token, but never past the end.
func (p *parser) next() {
	if p.index+1 < len(p.tokens) {
		p.index++
		p.lastEnd, p.tok = p.tok.end, p.tokens[p.index]
	}
}

// ahead returns the token n places after tok, or before it if n is negative.
func (p *parser) ahead(n int) lexeme {
	if i := p.index + n; uint(i) < uint(len(p.tokens)) {
		return p.tokens[i]
	}
	return lexeme{}
}

func (p *parser) peek(n int) Token { return p.ahead(n).kind }

func (p *parser) accept(kind Token) bool {
	if p.tok.kind != kind {
		return false
	}
	p.next()
	return true
}

// take moves past tok and returns its span.
func (p *parser) take() source.Span {
	span := p.spanOf(p.tok)
	p.next()
	return span
}

func (p *parser) spanOf(t lexeme) source.Span { return p.span(int(t.start), int(t.end)) }
func (p *parser) textOf(t lexeme) string      { return p.text[t.start:t.end] }
func (p *parser) spelling() string            { return p.textOf(p.tok) }
func (p *parser) here() source.Pos            { return p.pos(int(p.tok.start)) }

// atWord reports whether tok is a name that has a meaning only in some places, such as `flags`.
func (p *parser) atWord(word string) bool { return p.tok.kind == tokName && p.spelling() == word }

// from returns the span from start to the end of the last token taken.
func (p *parser) from(start source.Pos) source.Span {
	return source.Span{Start: start, End: max(start, p.pos(int(p.lastEnd)))}
}

// gap returns the empty span just after the last token taken, for a node that is missing.
func (p *parser) gap() source.Span {
	return p.span(int(p.lastEnd), int(p.lastEnd))
}

// ident takes tok, whatever it is, as a name.
func (p *parser) ident() *Ident {
	id := p.idents.New()
	id.Name, id.span = p.spelling(), p.spanOf(p.tok)
	p.next()
	return id
}

// name parses a name that the program declares or refers to.
func (p *parser) name(what string) *Ident {
	switch {
	case p.tok.kind == tokName:
		return p.ident()
	case p.tok.kind.isKeyword():
		p.keywordAsName(p.tok)
		return p.ident()
	}
	p.expected(what)
	return &Ident{expr: expr{p.gap()}}
}

// within sets the place, and returns the one to put back.
func (p *parser) within(inner place) (outer place) {
	outer, p.place = p.place, inner
	return outer
}

// descend enters a construct that can nest. Its result is for the matching ascend.
func (p *parser) descend() (outerDeepest int) {
	outerDeepest, p.deepest = p.deepest, p.depth
	p.depth++
	p.deepen()
	return outerDeepest
}

func (p *parser) ascend(outerDeepest int) {
	p.depth--
	p.deepest = max(p.deepest, outerDeepest)
}

// deepen records that all of the innermost construct so far becomes the child of a new node.
func (p *parser) deepen() {
	if p.deepest++; p.deepest > MaxDepth {
		p.abandon()
	}
}

func (p *parser) abandon() {
	if !p.abandoned {
		p.faults, p.abandoned = append(p.faults, p.here()), true
		p.errors.Errorf(p.spanOf(p.tok), "this code is nested too deeply: the limit is %d levels", MaxDepth).
			Hint("each operator of a chain is a level; give some of the parts names of their own")
	}
	for p.tok.kind != tokEOF {
		p.next()
	}
}

// An itemParser parses one item of a list, with its terminator. It returns nil if there is none to keep.
type itemParser func(*parser) Stmt

// items = { item | conditional | error | ";" }, up to a token that ends the list.
func (p *parser) items(item itemParser, atEnd func(*parser) bool) []Stmt {
	mark, outerPlace, outerStart := p.stmts.begin(), p.within(inStatement), p.itemStart
	for p.tok.kind != tokEOF && !atEnd(p) {
		p.itemStart, p.lost = p.index, false
		start, outer := p.index, p.descend()
		var parsed Stmt
		switch p.tok.kind {
		case tokSemicolon:
			p.next()
		case tokHashIf:
			parsed = p.conditional(item)
		case tokHashElse, tokHashEndif:
			p.errorHere("this `%s` has no `#if`", p.tok.kind)
			p.next()
		case tokError:
			parsed = p.errorDirective()
		default:
			parsed = item(p)
		}
		p.ascend(outer)
		if parsed != nil {
			p.stmts.add(parsed)
		}
		if p.lost {
			p.skipItem(start)
		}
	}
	p.place, p.itemStart = outerPlace, outerStart
	return p.stmts.end(mark)
}

func (p *parser) itemsToEnd(item itemParser) []Stmt {
	return p.items(item, func(*parser) bool { return false })
}

func (p *parser) atClosingBrace() bool { return p.tok.kind == tokRBrace }

// braced = "{" items "}".
func (p *parser) braced(item itemParser, what string) []Stmt {
	if p.tok.kind != tokLBrace && !p.findBody(what) {
		return nil
	}
	open := p.tok
	p.next()
	items := p.items(item, (*parser).atClosingBrace)
	if p.accept(tokRBrace) {
		p.lost = false
	} else if !p.failed() {
		p.errorAt(int(open.start), int(open.end), "this `{` is never closed")
	}
	return items
}

// commaList = open [ element { "," element } [ "," ] ] closer, with tok at open.
func (p *parser) commaList(closer Token, element func()) {
	open, outer := p.tok, p.within(inBrackets)
	p.next()
	for p.tok.kind != closer {
		element()
		if !p.accept(tokComma) {
			break
		}
	}
	p.place = outer
	p.closeList(open, closer)
}

func (p *parser) closeList(open lexeme, closer Token) {
	if !p.accept(closer) {
		p.unclosed(open, closer, "`,` or ")
	}
}

// close takes the bracket that matches open.
func (p *parser) close(open lexeme, closer Token) {
	if !p.accept(closer) {
		p.unclosed(open, closer, "")
	}
}

func (p *parser) expect(kind Token, where string) bool {
	if p.accept(kind) {
		return true
	}
	p.expected("`" + kind.String() + "` " + where)
	return false
}
