package syntax

import (
	"slices"

	"sx/frontend"
	"sx/frontend/diag"
	"sx/frontend/source"
)

// maxDepth bounds the syntax tree, and with it the recursion of every later stage.
// Each link of a chain such as a + b + c, and each arm of a match, counts as a level.
const maxDepth = 10_000

type parser struct {
	diagnostics *diag.List
	tokens      []Token
	at          int
	depth       int
	inArm       bool // in the value of a match's arm, which the next pattern may follow with no comma

	// `f/v` is a fold unless f is a variable, so the parser has to know which are in scope.
	variables []string
	inScope   map[string]int
}

// Parse returns the functions of a file, but for those in which it reports an error.
//
// file = { function }
func Parse(file *source.File, diagnostics *diag.List) (functions []*Function) {
	p := &parser{diagnostics: diagnostics, tokens: tokenise(file, diagnostics), inScope: map[string]int{}}
	for p.peek(0).Kind != EndToken {
		start := p.at
		if !frontend.Attempt(func() { functions = append(functions, p.function()) }) {
			p.skipToFunction(start + 1)
		}
		p.depth, p.inArm = 0, false
		p.forget(0)
	}
	return functions
}

// skipToFunction moves to the next `fn`, and at least as far as the token numbered least.
func (p *parser) skipToFunction(least int) {
	for p.at = max(p.at, least); p.peek(0).Kind != EndToken && !p.is("fn"); {
		p.at++
	}
}

func (p *parser) peek(ahead int) Token { return p.tokens[min(p.at+ahead, len(p.tokens)-1)] }

func (p *parser) next() Token {
	p.at++
	return p.peek(-1)
}

func (p *parser) is(symbols ...string) bool { return p.peek(0).Is(symbols...) }

func (p *parser) accept(symbol string) bool {
	found := p.is(symbol)
	if found {
		p.at++
	}
	return found
}

func (p *parser) expect(symbol string) {
	if !p.accept(symbol) {
		p.expected("`" + symbol + "`")
	}
}

func (p *parser) expected(what string) {
	switch t := p.peek(0); {
	case t.Kind == BrokenToken:
	case t.Kind == EndToken:
		p.diagnostics.Errorf(p.tokens[max(p.at-1, 0)].Span, "expected %s, but the file ends here", what)
	case t.Kind == AttributeToken:
		p.diagnostics.Errorf(t.Span, "expected %s, found the attribute `@%s`", what, t.Text).Hint("a matrix product needs a space: `a @ b`")
	case t.Kind == SymbolToken && slices.Contains(keywords, t.Text):
		p.diagnostics.Errorf(t.Span, "expected %s, found the keyword `%s`", what, t.Text)
	case t.Is("="):
		p.diagnostics.Errorf(t.Span, "expected %s, found `=`", what).Hint("there is no assignment; a new `let` can shadow a name")
	case t.Is("+/", "-/", "*/", "//"):
		d := p.diagnostics.Errorf(t.Span, "expected %s, found `%s`, which folds the tensor after it and takes nothing before it", what, t.Text)
		if t.Is("//") {
			d.Hint("a comment starts with `#`")
		}
	case t.Kind == SymbolToken || t.Kind == NameToken:
		p.diagnostics.Errorf(t.Span, "expected %s, found `%s`", what, t.Text)
	default:
		p.diagnostics.Errorf(t.Span, "expected %s, found a literal", what)
	}
	panic(frontend.Abandoned{})
}

func (p *parser) failf(span source.Span, format string, args ...any) {
	p.diagnostics.Errorf(span, format, args...)
	panic(frontend.Abandoned{})
}

func (p *parser) name() Token {
	if p.peek(0).Kind != NameToken {
		p.expected("a name")
	}
	return p.next()
}

// since returns a node that reaches from start to the last token read.
func (p *parser) since(start source.Span) node { return node{start.To(p.peek(-1).Span)} }

// list reads items separated by commas, up to and including the closing symbol.
func list[T any](p *parser, closing string, item func() T) (items []T) {
	for !p.accept(closing) {
		if items = append(items, item()); !p.is(closing) && !p.accept(",") {
			p.expected("`,` or `" + closing + "`")
		}
	}
	return items
}

func (p *parser) descend() {
	if p.depth++; p.depth > maxDepth {
		p.failf(p.peek(0).Span, "this is nested more than %d levels deep", maxDepth)
	}
}

func (p *parser) declare(name string) {
	p.variables = append(p.variables, name)
	p.inScope[name]++
}

// forget ends the scope of all but the first keep variables.
func (p *parser) forget(keep int) {
	for _, name := range p.variables[keep:] {
		p.inScope[name]--
	}
	p.variables = p.variables[:keep]
}
