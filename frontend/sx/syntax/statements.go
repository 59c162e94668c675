package syntax

import "sx/frontend/source"

// top level = declaration | import | "#run" expression ";" | "#insert" expression ";".
func (p *parser) topLevel() Stmt {
	first := p.tok
	switch s := p.statement().(type) {
	case *Decl, *Unpack, *Import, *Run, *Insert:
		return s
	case *Bad:
	default:
		if p.errorLine.start > int(first.start) {
			break // it may be a declaration gone wrong, and has had its message
		}
		if p.strayBrace != nil && p.failed() {
			break // it is likely to be the body of a function that lacks its `{`
		}
		d := p.errorOn(first, "the top level of a file holds only declarations and directives")
		switch s.(type) {
		case *Assign, *MultiAssign:
			d.Hint("declare a global with `:=`; assignments belong in a function")
		default:
			d.Hint("move this into a function, such as `main :: () { ... }`")
		}
	}
	return nil
}

// statement = bare statement ";", where the ";" may be left out after "}" and at the end of a list.
func (p *parser) statement() Stmt {
	s := p.bareStatement()
	p.terminator()
	return s
}

func (p *parser) terminator() {
	switch {
	case p.accept(tokSemicolon), p.peek(-1) == tokRBrace, p.atArmEnd():
	case p.tok.startsLine && p.tok.kind != tokInvalid:
		p.errorOn(lexeme{start: p.lastEnd, end: p.lastEnd}, "expected `;` at the end of this line")
	default:
		p.expected("`;`")
	}
}

// bare statement = [ "private" ] declaration | "defer" bare statement | "push" expression block
// | "#insert" expression | action.
func (p *parser) bareStatement() Stmt {
	start, kind := p.here(), p.tok.kind
	switch next := p.peek(1); {
	case kind.isWord() && (next == tokDefine || next == tokColonColon || next == tokColon && kind != tokElse):
		if kind != tokName {
			p.keywordAsName(p.tok)
		}
		return p.declaration(start, false)
	case p.atPrivate():
		return p.private()
	case kind == tokDefer:
		outer := p.descend()
		p.next()
		body := p.bareStatement()
		p.ascend(outer)
		return &Defer{stmt{p.from(start)}, body}
	case kind == tokPush:
		p.next()
		context := p.header(inHeader)
		body := p.block("the body of the `push`")
		return &Push{stmt{p.from(start)}, context, body}
	case kind == tokCase:
		p.errorHere("this `case` is not inside a match").Hint("%s", hintMatch)
		p.items((*parser).arm, (*parser).atClosingBrace) // the other arms are the same mistake
		return &Bad{expr{p.from(start)}}
	case kind == tokInsert:
		p.next()
		x := p.expression()
		return &Insert{stmt{p.from(start)}, x}
	}
	return p.action(true)
}

func (p *parser) atPrivate() bool {
	return p.atWord("private") && (p.peek(1) == tokName || p.peek(1) == tokImport)
}

func (p *parser) private() Stmt {
	word := p.tok
	start := p.take().Start
	if next := p.peek(1); next == tokDefine || next == tokColonColon || next == tokColon {
		return p.declaration(start, true)
	}
	s := p.action(true)
	switch s := s.(type) {
	case *Import:
		s.Private, s.span.Start = true, start
	case *Unpack:
		s.Private, s.span.Start = true, start
	default:
		p.errorOn(word, "only a declaration or an import can be `private`")
	}
	return s
}

// declaration = NAME ( "::" constant value | ":=" expression | ":" type [ ( ":" | "=" ) expression ] ).
func (p *parser) declaration(start source.Pos, private bool) Stmt {
	d := p.decls.New()
	d.Private, d.Name = private, p.ident()
	switch {
	case p.accept(tokDefine):
		d.Value = p.expression()
	case p.accept(tokColonColon):
		d.Const, d.Value = true, p.constantValue()
	default:
		p.next()
		d.Type = p.typ()
		if p.tok.kind == tokDefine || p.tok.kind == tokColonColon {
			p.errorHere("`%s` cannot follow a type", p.tok.kind).
				Hint("write `name: Type = value` for a variable, `name: Type : value` for a constant")
		} else if p.tok.kind != Set && p.tok.kind != tokColon {
			break
		}
		d.Const = p.tok.kind == tokColon || p.tok.kind == tokColonColon
		p.next()
		d.Value = p.expression()
	}
	d.span = p.from(start)
	return d
}

// constant value = block | expression; the block is a function with no parameters.
func (p *parser) constantValue() Expr {
	if p.tok.kind == tokLBrace {
		body := p.block("the body of the function")
		return &Func{expr: body.expr, Body: body, Bare: true}
	}
	value := p.expression()
	if _, ok := value.(*Tuple); ok && p.tok.kind == tokName && !p.tok.startsLine && p.peek(1) == tokLBrace {
		p.fail("the result type of a function follows `->`").Hint("write `-> %s`", abridged(p.spelling()))
	}
	return value
}

// action = "return" [ expression ] | "break" | "continue" | assignment | expression.
// An action that is not a whole statement is a branch of an `if` inside an expression.
func (p *parser) action(whole bool) Stmt {
	start := p.here()
	switch p.tok.kind {
	case tokReturn:
		return p.returnStatement(whole)
	case tokBreak:
		return &Break{stmt{p.take()}}
	case tokContinue:
		return &Continue{stmt{p.take()}}
	case tokIf, tokLBrace, tokWhile, tokFor:
		if whole {
			return p.controlStatement()
		}
	}
	x := p.expression()
	switch {
	case p.tok.kind.isAssignment():
		return p.assignment(start, x)
	case p.tok.kind == tokComma && whole:
		return p.multiple(start, x)
	}
	return x
}

func (p *parser) returnStatement(whole bool) Stmt {
	r := new(Return)
	start := p.take().Start
	switch p.tok.kind {
	case tokSemicolon, tokRBrace, tokRParen, tokRBracket, tokComma, tokElse, tokEOF:
	default:
		if !p.clearlyStartsItem() {
			r.Value = p.expression()
		}
	}
	if whole && p.tok.kind == tokComma {
		p.fail("a function returns one value").Hint("make the values a tuple: `return (a, b);`")
	}
	r.span = p.from(start)
	return r
}

// controlStatement parses a statement that starts with `if`, `while`, `for` or `{`.
// It ends at its last brace, unless what follows cannot start another statement.
func (p *parser) controlStatement() Expr {
	outer, start := p.descend(), p.here()
	var x Expr
	if p.tok.kind == tokIf {
		x = p.ifOrMatch(true)
	} else {
		x = p.operand()
	}
	if p.tok.kind != Sub && (p.tok.kind != Mul || !p.tok.startsLine) {
		x = p.operators(start, x, precPipe)
	}
	p.ascend(outer)
	return x
}

// assignment = expression ( "=" | "+=" | … ) expression.
func (p *parser) assignment(start source.Pos, target Expr) Stmt {
	if _, ok := target.(*PointerType); ok {
		p.errorIn(target.Span(), "a `*` in front makes a pointer type").Hint("what `p` points to is `p.*`")
	}
	a := p.assigns.New()
	a.Op, a.OpPos, a.Target = p.tok.kind, p.here(), target
	if a.Op != Set {
		a.Op -= tokAddSet - Add
	}
	p.next()
	a.Value = p.expression()
	a.span = p.from(start)
	return a
}

// multiple = expression "," expressions ( "=" | ":=" | "::" ) expressions.
func (p *parser) multiple(start source.Pos, first Expr) Stmt {
	targets := p.restOfList(first)
	switch op := p.tok.kind; {
	case op.isAssignment():
		if op != Set {
			p.errorHere("`%s` takes one target; several can be assigned only with `=`", op)
		}
		p.next()
		values := p.restOfList(p.expression())
		return &MultiAssign{stmt{p.from(start)}, targets, values}
	case op == tokDefine, op == tokColonColon:
		p.next()
		u := &Unpack{Const: op == tokColonColon, Names: p.asNames(targets), Values: p.restOfList(p.expression())}
		u.span = p.from(start)
		if len(u.Values) > 1 && len(u.Values) != len(u.Names) {
			p.errorIn(u.span, "%d names are declared, but %d values are given", len(u.Names), len(u.Values))
		}
		return u
	case op == tokColon:
		p.fail("only the fields of a struct can share a type").Hint("declare each variable by itself")
	case op == tokRBrace:
		p.fail("a list of values cannot stand in a block").Hint("a literal starts with a dot: `.[1, 2]` for an array, `.{ 1, 2 }` for a struct")
	default:
		p.expected("`=` or `:=` after the list")
	}
	return &Bad{expr{p.from(start)}}
}

func (p *parser) restOfList(first Expr) []Expr {
	list := []Expr{first}
	for p.accept(tokComma) {
		if kind := p.tok.kind; kind == tokSemicolon || kind == Set || kind == tokDefine || kind == tokColonColon {
			break
		}
		list = append(list, p.expression())
	}
	return list
}

func (p *parser) asNames(targets []Expr) []*Ident {
	names := make([]*Ident, len(targets))
	for i, target := range targets {
		name, ok := target.(*Ident)
		if !ok {
			p.errorIn(target.Span(), "only a name can be declared").Hint("assign to anything else with `=`")
			name = &Ident{expr: expr{target.Span()}}
		}
		names[i] = name
	}
	return names
}
