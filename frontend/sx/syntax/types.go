package syntax

import "sx/frontend/source"

// type = ( "*" | "?" | ".." | brackets ) type | "$" NAME | tuple or function type | closure type
// | struct | enum | named type | "#run" expression.
func (p *parser) typ() Expr {
	defer p.ascend(p.descend())
	start := p.here()
	switch p.tok.kind {
	case tokName:
		if p.peek(1) == tokLParen && p.spelling() == "Closure" {
			return p.closureType()
		}
		if !p.tok.startsLine || !p.clearlyStartsItem() {
			return p.namedType()
		}
	case Mul:
		elem := p.typeAfterPrefix()
		return &PointerType{expr{p.from(start)}, false, elem}
	case tokQuestion:
		elem := p.typeAfterPrefix()
		return &OptionalType{expr{p.from(start)}, elem}
	case Coalesce:
		elem := p.typeAfterPrefix()
		return &OptionalType{expr{p.from(start)}, &OptionalType{expr{p.from(start + 1)}, elem}}
	case tokRange:
		elem := p.typeAfterPrefix()
		return &Variadic{expr{p.from(start)}, elem}
	case tokLBracket:
		return p.bracketType()
	case tokDollar:
		p.next()
		name := p.name("a name after `$`")
		return &TypeParam{expr{p.from(start)}, name}
	case tokLParen:
		elements := p.asElements(p.entryList((*parser).typ))
		if !p.accept(tokArrow) {
			return &Tuple{expr{p.from(start)}, elements}
		}
		result := p.typ()
		return &FuncType{expr{p.from(start)}, false, elements, result}
	case tokStruct, tokUnion:
		return p.structType()
	case tokEnum:
		return p.enumType()
	case tokRun:
		return p.directiveValue()
	}
	return p.missing("a type")
}

func (p *parser) typeAfterPrefix() Expr {
	p.next()
	return p.typ()
}

// named type = NAME { "." word | "(" expressions ")" }.
func (p *parser) namedType() Expr {
	start := p.here()
	var t Expr = p.ident()
	for !p.tok.startsLine {
		switch next := p.peek(1); {
		case p.tok.kind == tokDot && next != tokLBrace && next != tokLBracket:
			t = p.selector(start, t)
		case p.tok.kind == tokLParen:
			t = p.call(start, t)
		case p.tok.kind == tokLBracket:
			p.fail("the brackets of an array type come first").Hint("write `[4]s32` for an array, `[]s32` for a slice")
			return t
		case p.tok.kind == Less && p.place != inHeader:
			p.fail("the arguments of a generic type go in parentheses").Hint("write `List(s32)`")
			return t
		default:
			return t
		}
		p.deepen()
	}
	return t
}

// brackets = "[" "]" | "[" "*" "]" | "[" ":" "0" "]" | "[" expression "]".
func (p *parser) bracketType() Expr {
	open, start := p.tok, p.here()
	p.next()
	switch {
	case p.tok.kind == tokRBracket:
		elem := p.typeAfterPrefix()
		return &SliceType{expr{p.from(start)}, false, elem}
	case p.tok.kind == Mul && p.peek(1) == tokRBracket:
		p.next()
		elem := p.typeAfterPrefix()
		return &PointerType{expr{p.from(start)}, true, elem}
	case p.accept(tokColon):
		if p.spelling() == "0" {
			p.next()
		} else {
			p.expected("`0`, the only terminator that a slice can have")
		}
		p.close(open, tokRBracket)
		elem := p.typ()
		return &SliceType{expr{p.from(start)}, true, elem}
	}
	outer := p.within(inBrackets)
	length := p.expression()
	p.place = outer
	if p.tok.kind == tokComma || p.tok.kind == tokRBracket && p.peek(1) == tokSemicolon {
		p.errorOn(open, "`[` starts an array type, such as `[3]s64`").Hint("an array literal has a dot first: `.[1, 2, 3]`")
		p.lost = true
	}
	p.close(open, tokRBracket)
	elem := p.typ()
	return &ArrayType{expr{p.from(start)}, length, elem}
}

// closure type = "Closure" "(" entries ")" [ "->" type ].
func (p *parser) closureType() Expr {
	start := p.take().Start
	t := &FuncType{Closure: true, Params: p.asElements(p.entryList((*parser).typ))}
	if p.accept(tokArrow) {
		t.Result = p.typ()
	}
	t.span = p.from(start)
	return t
}

func (p *parser) typeParams() []*Param {
	if p.tok.kind != tokLParen {
		return nil
	}
	return p.asParams(p.entryList((*parser).expression))
}

// struct = ( "struct" | "union" ) [ "(" entries ")" ] "{" { struct member } "}".
func (p *parser) structType() Expr {
	t := &StructType{Union: p.tok.kind == tokUnion}
	start := p.take().Start
	t.Params = p.typeParams()
	t.Members = p.braced((*parser).structMember, "the fields")
	t.span = p.from(start)
	return t
}

// struct member = ( field | "#using" type | struct | constant ) ";".
func (p *parser) structMember() Stmt {
	start := p.here()
	var member Stmt
	switch kind, next := p.tok.kind, p.peek(1); {
	case kind == tokUsing:
		typ := p.typeAfterPrefix()
		member = &Using{stmt{p.from(start)}, typ}
	case (kind == tokStruct || kind == tokUnion) && next == tokLBrace:
		typ := p.structType()
		member = &Field{stmt: stmt{p.from(start)}, Type: typ}
	case p.atPrivate() && p.peek(2) == tokColonColon:
		p.next()
		member = p.declaration(start, true)
	case kind.isWord() && next == tokColonColon:
		member = p.declaration(start, false)
	case kind.isWord():
		member = p.field()
	default:
		p.expected("a field")
		return nil
	}
	if p.tok.kind == tokComma {
		if !p.commaAfterField {
			p.errorHere("a field ends with `;`, not `,`")
		}
		p.commaAfterField = true
		p.next()
	} else {
		p.terminator()
	}
	return member
}

// field = word { "," word } ":" type [ "=" expression ]; `word : type : expression` is a constant.
func (p *parser) field() Stmt {
	start := p.here()
	f := &Field{Names: []*Ident{p.ident()}}
	for p.accept(tokComma) && p.tok.kind.isWord() {
		f.Names = append(f.Names, p.ident())
	}
	if p.accept(tokColon) {
		f.Type = p.typ()
	} else {
		d := p.expected("`:` and the type of the field")
		d.Hints = []string{"a field is written `name: Type;` or `name: Type = default;`"}
		if f.Names[0].Name == "using" {
			d.Hints[0] = "the fields of another struct are copied in with `#using Base;`"
		}
		f.Type = &Bad{expr{p.gap()}}
	}
	if len(f.Names) == 1 && p.accept(tokColon) {
		value := p.expression()
		return &Decl{stmt: stmt{p.from(start)}, Const: true, Name: f.Names[0], Type: f.Type, Value: value}
	}
	if p.accept(Set) {
		f.Default = p.expression()
	}
	f.span = p.from(start)
	return f
}

// enum = "enum" [ "(" entries ")" ] [ "flags" ] [ type ] "{" { enum member } "}".
func (p *parser) enumType() Expr {
	start := p.take().Start
	t := &EnumType{Params: p.typeParams(), Flags: p.atWord("flags")}
	if t.Flags {
		p.next()
	}
	if p.tok.kind != tokLBrace {
		t.Backing = p.typ()
	}
	t.Members = p.braced((*parser).enumMember, "the variants")
	t.span = p.from(start)
	return t
}

// enum member = ( variant | [ "private" ] constant ) ( ";" | "," ).
func (p *parser) enumMember() Stmt {
	start := p.here()
	var member Stmt
	switch {
	case p.atPrivate() && p.peek(2) == tokColonColon:
		p.next()
		member = p.declaration(start, true)
	case p.tok.kind.isWord():
		member = p.variant(start)
	default:
		p.expected("the name of a variant")
		return nil
	}
	if !p.accept(tokComma) {
		p.terminator()
	}
	return member
}

// variant = word [ "::" expression ] [ ":" type ]. A function or a type after the `::` makes it a constant.
func (p *parser) variant(start source.Pos) Stmt {
	v := &Variant{Name: p.ident()}
	switch p.tok.kind {
	case tokLParen, tokLBrace:
		p.fail("the payload of a variant follows a colon").Hint("write `%s: Type;`", v.Name.Name)
	case Set:
		p.errorHere("the value of a variant follows `::`").Hint("write `%s :: value;`", v.Name.Name)
		fallthrough
	case tokColonColon:
		p.next()
		v.Value = p.constantValue()
		switch v.Value.(type) {
		case *Func, *StructType, *EnumType:
			return &Decl{stmt: stmt{p.from(start)}, Const: true, Name: v.Name, Value: v.Value}
		}
	}
	if p.accept(tokColon) {
		v.Payload = p.typ()
	}
	v.span = p.from(start)
	return v
}
