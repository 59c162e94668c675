package esque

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
	tokens      []token
	at          int
	depth       int
	inArm       bool // in the value of a match's arm, which the next pattern may follow with no comma

	// `f/v` is a fold unless f is a variable, so the parser has to know which are in scope.
	variables []string
	inScope   map[string]int
}

// file = { function }
func parse(file *source.File, diagnostics *diag.List) (functions []*function) {
	p := &parser{diagnostics: diagnostics, tokens: tokenise(file, diagnostics), inScope: map[string]int{}}
	for p.peek(0).kind != endToken {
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
	for p.at = max(p.at, least); p.peek(0).kind != endToken && !p.is("fn"); {
		p.at++
	}
}

func (p *parser) peek(ahead int) token { return p.tokens[min(p.at+ahead, len(p.tokens)-1)] }

func (p *parser) next() token {
	p.at++
	return p.peek(-1)
}

func (t token) is(symbols ...string) bool {
	return t.kind == symbolToken && slices.Contains(symbols, t.text)
}

func (p *parser) is(symbols ...string) bool { return p.peek(0).is(symbols...) }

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
	case t.kind == brokenToken:
	case t.kind == endToken:
		p.diagnostics.Errorf(p.tokens[max(p.at-1, 0)].span, "expected %s, but the file ends here", what)
	case t.kind == attributeToken:
		p.diagnostics.Errorf(t.span, "expected %s, found the attribute `@%s`", what, t.text).Hint("a matrix product needs a space: `a @ b`")
	case t.kind == symbolToken && slices.Contains(keywords, t.text):
		p.diagnostics.Errorf(t.span, "expected %s, found the keyword `%s`", what, t.text)
	case t.is("="):
		p.diagnostics.Errorf(t.span, "expected %s, found `=`", what).Hint("there is no assignment; a new `let` can shadow a name")
	case t.is("+/", "-/", "*/", "//"):
		d := p.diagnostics.Errorf(t.span, "expected %s, found `%s`, which folds the tensor after it and takes nothing before it", what, t.text)
		if t.is("//") {
			d.Hint("a comment starts with `#`")
		}
	case t.kind == symbolToken || t.kind == nameToken:
		p.diagnostics.Errorf(t.span, "expected %s, found `%s`", what, t.text)
	default:
		p.diagnostics.Errorf(t.span, "expected %s, found a literal", what)
	}
	panic(frontend.Abandoned{})
}

func (p *parser) failf(span source.Span, format string, args ...any) {
	p.diagnostics.Errorf(span, format, args...)
	panic(frontend.Abandoned{})
}

func (p *parser) name() token {
	if p.peek(0).kind != nameToken {
		p.expected("a name")
	}
	return p.next()
}

// since returns a node that reaches from start to the last token read.
func (p *parser) since(start source.Span) node { return node{start.To(p.peek(-1).span)} }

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
		p.failf(p.peek(0).span, "this is nested more than %d levels deep", maxDepth)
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

// function = { attribute [ "(" expr, … ")" ] } "fn" name [ "[" name [":" "nat"], … "]" ]
// "(" name ":" type, … ")" "->" type ( "=" expr [";"] | block )
func (p *parser) function() *function {
	f := new(function)
	for p.peek(0).kind == attributeToken {
		f.io = p.next().text == "io" || f.io
		if p.accept("(") {
			list(p, ")", p.expr)
		}
	}
	p.expect("fn")
	f.name = p.name()
	if p.accept("[") {
		f.shapes = list(p, "]", p.shapeParam)
	}
	p.expect("(")
	f.params = list(p, ")", func() binder {
		param := p.binder()
		if param.typ == nil {
			p.expected("`:` and the parameter's type")
		}
		p.declare(param.name.text)
		return param
	})
	if !p.accept("->") {
		p.expected("`->` and the result's type")
	}
	f.result = p.typeExpr()
	if p.accept("=") {
		f.body = p.expr()
		p.accept(";")
	} else {
		f.body = p.block()
	}
	return f
}

func (p *parser) shapeParam() token {
	name := p.name()
	if p.accept(":") {
		if kind := p.name(); kind.text != "nat" {
			p.failf(kind.span, "a shape parameter is a `nat`; types cannot be parameters")
		}
	}
	p.declare(name.text)
	return name
}

// binder = name [":" type]
func (p *parser) binder() binder {
	b := binder{name: p.name()}
	if p.accept(":") {
		b.typ = p.typeExpr()
	}
	return b
}

// type = name [ "[" expr, … "]" ]
func (p *parser) typeExpr() *typeExpr {
	if p.peek(0).kind != nameToken {
		p.expected("a type")
	}
	t := &typeExpr{name: p.next()}
	if p.accept("[") {
		t.dims = p.someExprs("a dimension")
	}
	t.node = p.since(t.name.span)
	return t
}

// someExprs reads one or more expressions and a closing bracket.
func (p *parser) someExprs(what string) []expr {
	if p.is("]") {
		p.expected(what)
	}
	return list(p, "]", p.expr)
}

// block = "{" { binding [";"] | "return" [expr] [";"] | expr ";" } [expr] "}"
func (p *parser) block() *blockExpr {
	start, b := p.peek(0).span, new(blockExpr)
	defer p.forget(len(p.variables))
	defer func(inArm bool) { p.inArm = inArm }(p.inArm)
	p.inArm = false
	for p.expect("{"); !p.accept("}"); {
		statement, selfEnding := p.statement()
		_, isLet := statement.(*letExpr)
		_, isReturn := statement.(*returnExpr)
		switch {
		case p.is("}") && !isLet && !isReturn:
			b.value = statement
		case p.accept(";") || selfEnding:
			b.statements = append(b.statements, statement)
		default:
			p.expected("`;` or `}`")
		}
	}
	b.node = p.since(start)
	return b
}

// statement also reports whether it can do without a semicolon.
func (p *parser) statement() (statement expr, selfEnding bool) {
	start := p.peek(0).span
	switch {
	case p.is("let"):
		outer := len(p.variables)
		let := p.binding()
		if !p.is("in") {
			return let, true
		}
		return p.letIn(let, outer), false
	case p.accept("return"):
		r := new(returnExpr)
		if !p.is(";", "}") {
			r.value = p.expr()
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
func continues(braced expr, next token) bool {
	if next.is("-", "[") {
		return mayHaveValue(braced) && !next.newLine
	}
	return precedence(next) > 0 || next.is("as")
}

// mayHaveValue is false if the form of e shows that it gives unit or never ends.
func mayHaveValue(e expr) bool {
	switch e := e.(type) {
	case *blockExpr:
		return e.value != nil && mayHaveValue(e.value)
	case *ifExpr:
		return e.otherwise != nil && (mayHaveValue(e.then) || mayHaveValue(e.otherwise))
	case *matchExpr:
		return slices.ContainsFunc(e.arms, func(a arm) bool { return mayHaveValue(a.value) })
	}
	return true
}

// binding = "let" ["mut"] binder "=" expr
func (p *parser) binding() *letExpr {
	start := p.next().span
	p.accept("mut")
	let := &letExpr{binder: p.binder()}
	p.expect("=")
	let.value = p.expr()
	let.node = p.since(start)
	p.declare(let.name.text)
	return let
}

func (p *parser) letIn(let *letExpr, outer int) expr {
	p.expect("in")
	value := p.expr()
	p.forget(outer)
	return &blockExpr{p.since(let.span), []expr{let}, value}
}
