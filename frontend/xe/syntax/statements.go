package syntax

import "strings"

// statement reads the present line and its block. The result is nil for a definition, an import,
// and a line of which nothing was understood.
func (p *parser) statement(topLevel bool) Stmt {
	first := p.peek()
	beforeName := p.tokens[1].Kind == Identifier
	switch {
	case first.is("function"), beforeName && (first.isWord("fun") || first.isWord("def")):
		p.function(topLevel)
		return nil
	case beforeName && (first.isWord("import") || first.isWord("from")):
		p.importLine(topLevel)
		return nil
	}
	p.executes = p.executes || topLevel
	switch {
	case first.is("if"):
		return p.branches()
	case first.Kind == While, first.Kind == Repeat, first.Kind == For:
		return p.loop()
	case first.is("elif"), first.is("else"):
		p.fail(first.Span, "this '%s' follows no 'if'", first.Text).Hint("it must line up with its `if`, and `else` comes last")
	}
	s := p.simple()
	if p.endLine(); p.failed {
		p.indented() // probably the block of a header that was not recognised
	}
	return s
}

// simple = name "=" expr | expr | "return" [ expr ] | "break" | "continue"
func (p *parser) simple() Stmt {
	switch first := p.peek(); {
	case first.Kind == End:
		return nil
	case first.Kind == Break, first.Kind == Continue:
		return &Jump{p.next()}
	case p.accept("return"):
		if p.peek().Kind == End {
			return &Return{first.Span, &Expr{Op: NumberLiteral, Span: first.Span}}
		}
		return &Return{first.Span, p.wholeExpr()}
	case p.tokens[1].is("=") && first.Kind == Identifier:
		name := p.name("a name")
		p.next()
		return &Assign{Name: name, Value: p.wholeExpr()}
	}
	e := p.wholeExpr()
	if t := p.peek(); t.is("=") && e.Op == Index {
		p.fail(t.Span, "an item cannot be assigned").Hint("lists and text never change; build a new one with `+`")
	} else if t.is("=") {
		p.fail(t.Span, "only a name can be assigned")
	} else if t.Kind != End && e.Op == Read {
		p.expected("the end of the line").Suggest(e.Text, []string{"if", "elif", "else", "while", "repeat", "for", "function", "return", "import"})
	}
	if p.endLine(); p.failed {
		return nil
	}
	return &Evaluate{e}
}

// "if" expr block { "elif" expr block } [ "else" block ]
func (p *parser) branches() Stmt {
	s, indent := new(If), p.indent
	continues := func(keyword string) bool {
		found := p.upcoming.indent == indent && p.upcoming.tokens[0].is(keyword)
		if found {
			p.nextLine()
		}
		return found
	}
	for more := true; more; more = continues("elif") {
		p.next()
		s.Arms = append(s.Arms, Arm{p.wholeExpr(), p.block()})
	}
	if continues("else") {
		if p.next(); p.peek().is("if") {
			p.expected("':'").Hint("write `elif`")
		}
		s.Else = p.block()
	}
	return s
}

// "while" expr block | "repeat" expr "times" block | "for" name "in" expr block
func (p *parser) loop() Stmt {
	s := &Loop{Kind: p.next().Kind}
	if s.Kind == For {
		s.Variable = &Variable{Name: p.name("a name for the loop's variable")}
		p.expect("in")
	}
	understood := !p.failed
	if s.Subject = p.wholeExpr(); s.Kind == Repeat {
		p.expect("times")
	}
	if s.Body = p.block(); !understood {
		return nil
	}
	return s
}

// ("function" | "fun") name "(" name, … ")" block
func (p *parser) function(topLevel bool) {
	keyword := p.next()
	f := &Function{Name: p.name("the function's name")}
	p.expect("(")
	p.commaList(")", func() { f.Params = append(f.Params, &Variable{Name: p.name("a parameter's name")}) })
	f.Broken = p.failed
	if keyword.isWord("def") {
		p.fail(keyword.Span, "XE has no `def`").Hint("write `function` or `fun`")
	} else if !topLevel {
		p.fail(keyword.Span, "a function can only be defined at the top level")
	}
	p.file.Functions = append(p.file.Functions, f)
	f.Body = p.block()
}

// "import" path | "from" path "import" name, …
func (p *parser) importLine(topLevel bool) {
	keyword := p.next()
	imp := &Import{Module: p.path()}
	if keyword.isWord("from") {
		if !p.peek().isWord("import") {
			p.expected("'import'")
		}
		p.next()
		for more := true; more; more = p.accept(",") && p.peek().Kind != End {
			imp.Names = append(imp.Names, p.name("a function's name"))
		}
	}
	if p.endLine(); p.failed {
		imp = new(Import)
	}
	if !topLevel {
		p.fail(keyword.Span, "import statements can only be used at the top level")
	} else if p.executes {
		p.fail(keyword.Span, "import statements must appear before executable top-level statements")
	}
	p.file.Imports = append(p.file.Imports, imp)
}

// path = name { "." name }
func (p *parser) path() Name {
	var parts []string
	span := p.peek().Span
	for more := true; more; more = p.accept(".") {
		part := p.name("a module's name")
		parts, span = append(parts, part.Text), span.To(part.Span)
	}
	return Name{strings.Join(parts, "."), span}
}
