package syntax

// decl = [vis] ['static'] (func | alias | variable | compound) NL, within parent or at the top level
func (p *parser) declaration(parent *Decl) *Decl {
	d := &Decl{Visibility: p.visibility()}
	d.Static = parent != nil && p.accept("static")
	if p.at("extern") || p.at("async") {
		if !p.library {
			p.fail(p.peek().span, "`%s function` is not supported", p.peek().text)
		}
		p.next()
		d.Extern = p.next().pieces[0].text
	}
	d.Keyword = p.peek().text
	switch {
	case p.accept("function"):
		p.function(d, d.Extern == "" && (parent == nil || parent.Keyword != "interface"))
	case p.accept("typealias"):
		d.Name = p.identifier()
		p.expect("=")
		d.Type = p.aliasedType()
	case p.accept("let") || p.accept("var"):
		p.variable(d, parent != nil)
	case parent != nil:
		p.expected("`function`, `let`, `var`, `typealias` or `end '" + parent.Name.Text + "'`")
	case p.accept("type") || p.accept("interface") || p.accept("extension") || p.accept("union") || p.accept("enum"):
		p.compound(d)
	default:
		p.expected("a declaration")
	}
	p.endLine()
	return d
}

func (p *parser) visibility() (v Visibility) {
	for p.at("export") || p.at("module") {
		if v != Private {
			p.Diagnostics.Errorf(p.peek().span, "a declaration takes `export` or `module`, but not two marks")
		}
		if v = Module; p.next().text == "export" {
			v = Exported
		}
	}
	return v
}

// func = NAME '(' [param,…] ')' ['returns' type] ['throws' type] [NL {stmt NL} end]
func (p *parser) function(d *Decl, hasBody bool) {
	d.Name = p.word()
	p.expect("(")
	d.Params = p.parameters(functionParameters)
	if p.accept("returns") {
		d.Type = p.typeName()
	}
	if p.accept("throws") {
		d.Throws = p.typeName()
	}
	if hasBody {
		d.Body = p.statements(d.Name)
	}
}

type parameterKind uint8

const (
	functionParameters parameterKind = iota
	payloadParameters
	closureParameters // whose types may be left out
)

// param = ID type ['=' expr]
func (p *parser) parameters(kind parameterKind) (params []*Param) {
	needTypes := kind != closureParameters
	p.list(")", func() {
		param := &Param{}
		if p.library && p.at("with") || kind == payloadParameters {
			param.Name = p.word() // a label may be a keyword
		} else {
			param.Name = p.identifier()
		}
		if needTypes || !p.at(",") && !p.at(")") {
			param.Type = p.typeName()
		}
		if needTypes && p.accept("=") {
			param.Default = p.expression()
		}
		params = append(params, param)
	})
	return params
}

// variable = ID '=' expr, or for a field NAME ['as' type] ['=' expr]
func (p *parser) variable(d *Decl, isField bool) {
	if !isField {
		d.Name = p.identifier()
	} else if d.Name = p.word(); p.accept("as") {
		d.Type = p.typeName()
	} else if !p.at("=") {
		p.expected("`as` and a type, or `=` and a value")
	}
	if d.Type == nil || d.Static || p.at("=") {
		p.expect("=")
		d.Body = p.expression()
	}
}

// compound = NAME [raw type] ['extends' ID,…] ['uses' ID,…] ['implements' (ID ['with' targs]),…]
// ['where' (ID 'is' ID {'and' ID}),…] NL {case NL} {member NL} end
func (p *parser) compound(d *Decl) {
	d.Name = p.word()
	if d.Keyword == "enum" && (p.at("int") || p.at("float") || p.at("String")) {
		d.Type = p.typeName()
	}
	conformance := func() {
		t := p.typeName()
		if p.accept("with") {
			t.Kind, t.Args = AppliedType, []*Type{p.typeName()}
		}
		d.Implements = append(d.Implements, t)
	}
	if d.Keyword == "interface" && p.accept("extends") {
		p.commas(conformance)
	}
	if p.accept("uses") {
		p.commas(func() { d.Uses = append(d.Uses, p.identifier()) })
	}
	if p.accept("implements") {
		p.commas(conformance)
	}
	if p.accept("where") {
		p.commas(func() {
			param := p.identifier()
			p.expect("is")
			for more := true; more; more = p.accept("and") {
				d.Where = append(d.Where, Constraint{param, p.identifier()})
			}
		})
	}
	hasCases := d.Keyword == "enum" || d.Keyword == "union"
	header := p.index
	endIsCase := func() bool {
		if !hasCases || p.ahead(1).kind == quotedToken {
			return false
		}
		// A union may close with a bare `end`, so there only the indentation can tell.
		return d.Keyword == "enum" || p.ahead(1).is("(") || p.indentation(p.index) > p.indentation(header)
	}
	p.lines(d.Name, endIsCase, func() {
		if hasCases && !p.ahead(1).isWord() {
			d.Cases = append(d.Cases, p.enumCase())
		} else {
			d.Members = append(d.Members, p.declaration(d))
		}
	})
}

// case = NAME ['(' param,… ')' | '=' literal] | STRING | CHAR
func (p *parser) enumCase() *Decl {
	d := &Decl{Keyword: "case"}
	if kind := p.peek().kind; kind == stringToken || kind == quotedToken {
		d.Body = p.primary()
		d.Name = Ident{d.Body.Text, d.Body.Span}
	} else if d.Name = p.word(); p.accept("(") {
		d.Params = p.parameters(payloadParameters)
	} else if p.accept("=") {
		d.Body = p.expression()
	}
	p.endLine()
	return d
}
