package syntax

// function = { attribute [ "(" expr, … ")" ] } "fn" name [ "[" name [":" "nat"], … "]" ]
// "(" name ":" type, … ")" "->" type ( "=" expr [";"] | block )
func (p *parser) function() *Function {
	f := new(Function)
	for p.peek(0).Kind == AttributeToken {
		f.IO = p.next().Text == "io" || f.IO
		if p.accept("(") {
			list(p, ")", p.expr)
		}
	}
	p.expect("fn")
	f.Name = p.name()
	if p.accept("[") {
		f.Shapes = list(p, "]", p.shapeParam)
	}
	p.expect("(")
	f.Params = list(p, ")", func() Binder {
		param := p.binder()
		if param.Type == nil {
			p.expected("`:` and the parameter's type")
		}
		p.declare(param.Name.Text)
		return param
	})
	if !p.accept("->") {
		p.expected("`->` and the result's type")
	}
	f.Result = p.typeExpr()
	if p.accept("=") {
		f.Body = p.expr()
		p.accept(";")
	} else {
		f.Body = p.block()
	}
	return f
}

func (p *parser) shapeParam() Token {
	name := p.name()
	if p.accept(":") {
		if kind := p.name(); kind.Text != "nat" {
			p.failf(kind.Span, "a shape parameter is a `nat`; types cannot be parameters")
		}
	}
	p.declare(name.Text)
	return name
}

// binder = name [":" type]
func (p *parser) binder() Binder {
	b := Binder{Name: p.name()}
	if p.accept(":") {
		b.Type = p.typeExpr()
	}
	return b
}

// type = name [ "[" expr, … "]" ]
func (p *parser) typeExpr() *Type {
	if p.peek(0).Kind != NameToken {
		p.expected("a type")
	}
	t := &Type{Name: p.next()}
	if p.accept("[") {
		t.Dims = p.someExprs("a dimension")
	}
	t.node = p.since(t.Name.Span)
	return t
}

// someExprs reads one or more expressions and a closing bracket.
func (p *parser) someExprs(what string) []Expr {
	if p.is("]") {
		p.expected(what)
	}
	return list(p, "]", p.expr)
}
