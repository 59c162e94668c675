package syntax

import (
	"strings"

	"sx/frontend"
	"sx/frontend/diag"
	"sx/frontend/source"
)

// maxNesting bounds the depth of the tree, and so the recursion of every stage.
const maxNesting = 1000

type parser struct {
	*frontend.Job
	file    *source.File
	library bool
	tokens  []token
	index   int
	depth   int
}

// Parse returns the declarations of a file. Only the library may have `extern` and names that start with `__`.
func Parse(job *frontend.Job, file *source.File, library bool) (decls []*Decl) {
	errors := job.Diagnostics.ErrorCount()
	p := &parser{Job: job, file: file, library: library, tokens: tokenise(file, job.Diagnostics)}
	if p.tokens, p.index = joinLines(p.selectBranches()), 0; job.Diagnostics.ErrorCount() > errors {
		return nil
	}
	for p.more() {
		start := p.index
		p.attempt(func() { decls = append(decls, p.declaration(nil)) }, func() { p.skipConstruct(start) })
	}
	return decls
}

func (p *parser) fail(span source.Span, format string, args ...any) {
	p.Diagnostics.Errorf(span, format, args...)
	panic(frontend.Abandoned{})
}

// foreignSymbols are habits from other languages, with what Maxon has instead.
var foreignSymbols = map[string]string{
	"+=": "`x = x + y`", "-=": "`x = x - y`", "*=": "`x = x * y`", "/=": "`x = x / y`", "&&": "`and`", "||": "`or`",
	"!": "`not`", "<<": "`shl`", ">>": "`shr`", "%": "`mod`", ";": "a line break",
}

func (p *parser) expected(what string) {
	if t := p.peek(); t.kind == symbolToken && foreignSymbols[t.text] != "" {
		p.fail(t.span, "Maxon has no %s; write %s", t, foreignSymbols[t.text])
	}
	p.fail(p.peek().span, "expected %s, found %s", what, p.peek())
}

// attempt runs parse, and then skip if that failed.
func (p *parser) attempt(parse, skip func()) {
	depth := p.depth
	if !frontend.Attempt(parse) {
		p.depth = depth
		skip()
	}
}

func (p *parser) skipLine() {
	for t := p.next(); t.kind != lineBreak && t.kind != endOfInput; {
		t = p.next()
	}
}

// skipConstruct moves past a faulty construct. Its own structure cannot be trusted, so it is taken
// to reach as far as the lines that are indented under its first, and their `end`.
func (p *parser) skipConstruct(start int) {
	indent := p.indentation(start)
	for p.skipLine(); p.peek().kind != endOfInput; p.skipLine() {
		next := p.indentation(p.index)
		if next < indent || next == indent && !p.at("end") && !p.at("otherwise") {
			return
		}
	}
}

// indentation measures the blanks that start the line of a token.
func (p *parser) indentation(index int) int {
	line := p.file.LineText(p.file.Line(p.tokens[index].span.Start))
	return len(line) - len(strings.TrimLeft(line, " \t"))
}

// nest counts a level of the tree, until its result is called.
func (p *parser) nest() func() {
	depth := p.depth
	p.deepen()
	return func() { p.depth = depth }
}

func (p *parser) deepen() {
	if p.depth++; p.depth > maxNesting {
		span := p.peek().span
		p.index = len(p.tokens) - 1
		p.fail(span, "this is nested too deeply: the limit is %d levels", maxNesting)
	}
}

func (p *parser) more() bool {
	return p.peek().kind != endOfInput && p.Diagnostics.ErrorCount() <= diag.MaxShown
}

func (p *parser) peek() *token { return &p.tokens[p.index] }

func (p *parser) ahead(n int) *token { return &p.tokens[min(p.index+n, len(p.tokens)-1)] }

func (p *parser) next() token {
	t := p.peek()
	p.index = min(p.index+1, len(p.tokens)-1)
	return *t
}

func (p *parser) at(text string) bool { return p.peek().is(text) }

func (p *parser) accept(text string) bool {
	found := p.at(text)
	if found {
		p.next()
	}
	return found
}

func (p *parser) expect(text string) {
	if !p.accept(text) {
		p.expected("`" + text + "`")
	}
}

func (p *parser) endLine() {
	if p.peek().kind != lineBreak {
		p.expected("the end of the line")
	}
	p.next()
}

// since returns the span from start to the last token read.
func (p *parser) since(start source.Span) source.Span {
	return start.To(p.tokens[max(p.index-1, 0)].span)
}

// word reads a name that may be a keyword.
func (p *parser) word() Ident {
	if !p.peek().isWord() {
		p.expected("a name")
	}
	t := p.next()
	if strings.HasPrefix(t.text, "__") && !p.library {
		p.fail(t.span, "`%s` is not supported: names that start with `__` belong to the compiler", t.text)
	}
	return Ident{t.text, t.span}
}

func (p *parser) identifier() Ident {
	if p.peek().kind != nameToken {
		p.expected("a name")
	}
	return p.word()
}

// commas reads `item,…`.
func (p *parser) commas(item func()) {
	for item(); p.accept(","); {
		item()
	}
}

// list reads `[item,…] closer`.
func (p *parser) list(closer string, item func()) {
	for !p.accept(closer) {
		if item(); !p.at(closer) && !p.accept(",") {
			p.expected("`,` or `" + closer + "`")
		}
	}
}

func (p *parser) optionalLabel() Ident {
	if p.peek().kind != quotedToken {
		return Ident{}
	}
	t := p.next()
	return Ident{t.text, t.span}
}

func (p *parser) label() Ident {
	if p.peek().kind != quotedToken {
		p.expected("a label in single quotes, such as `'check'`")
	}
	return p.optionalLabel()
}

// lines reads `NL {item NL} 'end' [LABEL]`, where an `end` for which isItem holds starts an item.
func (p *parser) lines(opener Ident, isItem func() bool, item func()) {
	defer p.nest()()
	errors := p.Diagnostics.ErrorCount()
	for p.endLine(); !p.at("end") || isItem != nil && isItem(); {
		if !p.more() {
			if p.Diagnostics.ErrorCount() == errors {
				p.Diagnostics.Errorf(opener.Span, "this is never closed").Hint("close it with `end '%s'`", opener.Text)
			}
			panic(frontend.Abandoned{})
		}
		start := p.index
		p.attempt(item, func() { p.skipConstruct(start) })
	}
	p.next()
	if label := p.optionalLabel(); label != (Ident{}) && label.Text != opener.Text && p.Diagnostics.ErrorCount() == errors {
		p.Diagnostics.Errorf(label.Span, "expected `end '%s'`, found `end '%s'`", opener.Text, label.Text).Note(opener.Span, "the block starts here")
	}
}
