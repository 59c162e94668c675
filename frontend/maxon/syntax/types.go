package syntax

// type = ID {'.' ID} | '(' type,… ')'
func (p *parser) typeName() *Type {
	defer p.nest()()
	t := &Type{Span: p.peek().span}
	switch {
	case p.accept("("):
		p.commas(func() { t.Args = append(t.Args, p.typeName()) })
		if p.expect(")"); len(t.Args) == 1 {
			return t.Args[0]
		}
		t.Kind = TupleType
	case p.peek().kind == nameToken || p.atTypeKeyword():
		for more := true; more; more = p.accept(".") {
			t.Path = append(t.Path, p.word())
		}
	default:
		p.expected("a type")
	}
	t.Span = p.since(t.Span)
	return t
}

func (p *parser) atTypeKeyword() bool {
	return p.at("int") || p.at("float") || p.at("byte") || p.at("bool") || p.at("cstring") || p.at("Self")
}

// aliased = ('int'|'float'|'byte') '(' bound ('to'|'upto') bound ')' | tuple | ID 'with' [INT] targs
// | 'function' '(' [type,…] ')' ['returns' type]
func (p *parser) aliasedType() *Type {
	t := &Type{Kind: FunctionType, Span: p.peek().span}
	argument := func() { t.Args = append(t.Args, p.typeName()) }
	if p.accept("function") {
		p.expect("(")
		if p.list(")", argument); p.accept("returns") {
			t.Result = p.typeName()
		}
	} else if p.at("int") || p.at("float") || p.at("byte") {
		t.Kind, t.Path = RangedType, []Ident{p.word()}
		if !p.accept("(") {
			p.expected("a range, as in `int(0 to 100)`")
		}
		if t.Bounds = p.expression(); t.Bounds.Kind != Range {
			p.expected("`to` or `upto`")
		}
		p.expect(")")
	} else if t = p.typeName(); t.Kind == NamedType && p.accept("with") {
		if t.Kind = AppliedType; p.peek().kind == integerToken {
			t.Length = p.primary()
		}
		p.commas(argument)
	} else if t.Kind == NamedType {
		p.fail(t.Span, "an alias names a range, a tuple, a function type or an instance of a generic, not just another type")
	}
	t.Span = p.since(t.Span)
	return t
}
