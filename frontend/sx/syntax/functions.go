package syntax

// A list in parentheses may be a group, a tuple, or the parameters of a function or a function type.
// Only what follows it tells which, so it is parsed as entries, which cover them all.

import (
	"slices"

	"sx/frontend/source"
)

// entry = [ [ "$" ] word ":" ] [ ".." ] expression [ "=" expression ].
type entry struct {
	span     source.Span
	nameTok  lexeme
	name     *Ident
	generic  bool
	value    Expr
	fallback Expr
}

// entryList parses "(" entries ")".
func (p *parser) entryList(value func(*parser) Expr) []entry {
	mark := len(p.entries)
	p.commaList(tokRParen, func() { p.entry(value) })
	return p.takeEntries(mark)
}

// takeEntries pops the entries above a mark. They are valid until another is parsed.
func (p *parser) takeEntries(mark int) []entry {
	entries := p.entries[mark:]
	p.entries = p.entries[:mark]
	return entries
}

// entry parses one entry onto the stack.
func (p *parser) entry(value func(*parser) Expr) {
	var e entry
	start := p.here()
	if p.tok.kind == tokDollar && p.peek(2) == tokColon {
		e.generic = true
		p.next()
	}
	if p.peek(1) == tokColon && p.tok.kind.isWord() {
		e.nameTok = p.tok
		e.name = p.ident()
		p.next()
	}
	if p.tok.kind == tokRange {
		value = (*parser).typ
	}
	e.value = value(p)
	if e.name != nil && p.accept(Set) {
		e.fallback = p.expression()
	}
	e.span = p.from(start)
	p.entries = append(p.entries, e)
}

// parenthesised = "(" expression ")" | tuple | function | function type.
func (p *parser) parenthesised() Expr {
	start, open, outer := p.here(), p.tok, p.within(inBrackets)
	p.next()
	mark := len(p.entries)
	switch kind := p.tok.kind; {
	case kind == tokRParen:
	case kind == tokDollar, kind == tokRange, p.peek(1) == tokColon:
		p.entry((*parser).expression)
	default:
		x := p.expression()
		if p.tok.kind == tokRParen && !continuesFunction(p.peek(1), outer) {
			p.next()
			p.place = outer
			paren := p.parens.New()
			paren.span, paren.X = p.from(start), x
			return paren
		}
		p.entries = append(p.entries, entry{span: x.Span(), value: x})
	}
	for p.accept(tokComma) && p.tok.kind != tokRParen {
		p.entry((*parser).expression)
	}
	p.place = outer
	p.closeList(open, tokRParen)
	entries := p.takeEntries(mark)
	if continuesFunction(p.tok.kind, outer) {
		return p.function(start, slices.Clone(entries))
	}
	return &Tuple{expr{p.from(start)}, p.asElements(entries)}
}

// continuesFunction reports whether a token makes the list before it a list of parameters.
func continuesFunction(next Token, where place) bool {
	switch next {
	case tokArrow, tokFatArrow, tokBuiltin, tokForeign, tokCold, tokInline:
		return true
	}
	return next == tokLBrace && where < inHeader
}

// function = "(" entries ")" [ "->" type ] body; without a body it is a function type.
func (p *parser) function(start source.Pos, entries []entry) Expr {
	var result Expr
	if p.accept(tokArrow) {
		result = p.typ()
	}
	if !continuesFunction(p.tok.kind, p.place) {
		for i := range entries {
			entries[i].value = asType(entries[i].value)
		}
		return &FuncType{expr: expr{p.from(start)}, Params: p.asElements(entries), Result: result}
	}
	f := &Func{Params: p.asParams(entries), Result: result}
	p.functionBody(f)
	f.span = p.from(start)
	return f
}

// body = { "#cold" | "#inline" } ( block | "=>" expression | "#builtin" | foreign ).
func (p *parser) functionBody(f *Func) {
	for p.tok.kind == tokCold || p.tok.kind == tokInline {
		f.Cold, f.Inline = f.Cold || p.tok.kind == tokCold, f.Inline || p.tok.kind == tokInline
		if f.Cold && f.Inline {
			p.errorHere("a function cannot be both `#cold` and `#inline`")
		}
		p.next()
	}
	switch {
	case p.accept(tokFatArrow):
		f.Arrow, f.Body = true, p.expression()
	case p.accept(tokBuiltin):
		f.Builtin = true
	case p.tok.kind == tokForeign:
		f.Foreign = p.foreign()
	default:
		f.Body = p.block("the body of the function")
	}
}

// foreign = "#foreign" NAME { "." NAME } [ string ].
func (p *parser) foreign() *Foreign {
	f, directive := new(Foreign), p.tok
	p.next()
	if start := p.here(); p.tok.kind == tokName && !p.clearlyStartsItem() {
		f.Library = p.ident()
		for p.tok.kind == tokDot {
			f.Library = p.selector(start, f.Library)
			p.deepen()
		}
	} else {
		p.errorOn(directive, "`#foreign` needs the name of a library").
			Hint("declare one with `libc :: #library \"c\";`, and write `#foreign libc`")
		f.Library = &Bad{expr{p.gap()}}
	}
	if p.tok.kind == tokString {
		f.Symbol = p.string()
	}
	f.span = p.from(p.spanOf(directive).Start)
	return f
}

func (p *parser) asParams(entries []entry) []*Param {
	params := make([]*Param, len(entries))
	for i, e := range entries {
		param := p.params.New()
		*param = Param{node{e.span}, e.name, e.generic, asType(e.value), e.fallback}
		params[i] = param
		if e.nameTok.kind.isKeyword() {
			p.keywordAsName(e.nameTok)
		}
		if e.name == nil {
			p.errorIn(e.span, "a parameter needs a name and a type").Hint("each has its own, as in `(a: s64, b: s64)`")
			param.Name, param.Type = &Ident{expr: expr{e.span}}, &Bad{expr{e.span}}
			if name, ok := e.value.(*Ident); ok {
				param.Name = name
			}
		}
	}
	return params
}

func (p *parser) asElements(entries []entry) []*Element {
	elements := make([]*Element, len(entries))
	for i, e := range entries {
		if e.generic || e.fallback != nil {
			p.errorIn(e.span, "this is a parameter, but no function body follows the list").
				Hint("add a body: `{ ... }` or `=> value`")
		}
		elements[i] = p.elements.New()
		*elements[i] = Element{node{e.span}, e.name, e.value}
	}
	return elements
}

// asType reads as a type what was parsed as an expression. They differ in `(T)`, which is a tuple type.
func asType(x Expr) Expr {
	switch x := x.(type) {
	case *Paren:
		return &Tuple{x.expr, []*Element{{node: node{x.X.Span()}, Value: asType(x.X)}}}
	case *Tuple:
		for _, element := range x.Elems {
			element.Value = asType(element.Value)
		}
	}
	return x
}
