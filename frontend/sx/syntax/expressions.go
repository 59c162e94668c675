package syntax

import "sx/frontend/source"

// The binding powers of the infix operators, loosest first.
const (
	precPipe = iota + 1
	precCoalesce
	precOr
	precAnd
	precBitOr
	precBitXor
	precBitAnd
	precCompare
	precShift
	precAdd
	precMul
)

var precedence = [256]uint8{
	tokPipe: precPipe, Coalesce: precCoalesce,
	Or: precOr, tokBarBar: precOr, And: precAnd, tokAmpAmp: precAnd,
	BitOr: precBitOr, BitXor: precBitXor, BitAnd: precBitAnd,
	Eq: precCompare, NotEq: precCompare, In: precCompare,
	Less: precCompare, LessEq: precCompare, Greater: precCompare, GreaterEq: precCompare,
	Shl: precShift, Shr: precShift, Add: precAdd, Sub: precAdd, Mul: precMul, Div: precMul, Rem: precMul,
}

var startsSuffix = [256]bool{
	tokLParen: true, tokLBracket: true, tokDot: true, tokQuestionDot: true, tokDotStar: true, Not: true,
}

// expression = unary { operator unary }.
func (p *parser) expression() Expr { return p.binary(precPipe) }

// binary parses an expression whose operators bind at least as tightly as loosest.
func (p *parser) binary(loosest uint8) Expr {
	// Half of all expressions are one name or number, which can skip the levels below.
	if kind := p.tok.kind; (kind == tokName || kind == tokInt) && !p.tok.startsLine {
		if next := p.tokens[p.index+1].kind; precedence[next] < loosest && !startsSuffix[next] {
			if kind == tokInt {
				return p.integer()
			}
			return p.ident()
		}
	}
	outer, start := p.descend(), p.here()
	x := p.unary()
	if precedence[p.tok.kind] >= loosest {
		x = p.operators(start, x, loosest)
	}
	p.ascend(outer)
	return x
}

// operators parses the rest of a binary expression whose first operand is x.
func (p *parser) operators(start source.Pos, x Expr, loosest uint8) Expr {
	for precedence[p.tok.kind] >= loosest && !p.atMatch() && !p.endedByBrace() {
		op, opPos, tighter := p.tok.kind, p.here(), precedence[p.tok.kind]+1
		switch op {
		case Coalesce:
			tighter-- // it groups to the right
		case tokAmpAmp:
			op = p.respelled(And)
		case tokBarBar:
			op = p.respelled(Or)
		}
		p.next()
		y := p.binary(tighter)
		switch {
		case op == tokPipe:
			x = &Pipe{expr{p.from(start)}, x, y}
		case op.IsComparison() && p.atComparison():
			x = p.chain(start, &Chain{Operands: []Expr{x, y}, Ops: []Token{op}, OpPos: []source.Pos{opPos}})
		default:
			b := p.binaries.New()
			b.span, b.Op, b.OpPos, b.X, b.Y = p.from(start), op, opPos, x, y
			x = b
		}
		p.deepen()
	}
	return x
}

// respelled reports that tok is another language's way to write op, and returns op.
func (p *parser) respelled(op Token) Token {
	p.errorHere("there is no `%s` operator", p.tok.kind).Hint("write `%s`", op)
	return op
}

func (p *parser) atComparison() bool { return p.tok.kind.IsComparison() && !p.atMatch() }

// atMatch reports whether tok is the `==` of `if subject == {`.
func (p *parser) atMatch() bool {
	return p.tok.kind == Eq && p.place == inHeader && p.peek(1) == tokLBrace
}

// chain = operand comparison operand { comparison operand }, with the first link in c.
func (p *parser) chain(start source.Pos, c *Chain) Expr {
	for p.atComparison() {
		c.Ops, c.OpPos = append(c.Ops, p.tok.kind), append(c.OpPos, p.here())
		p.next()
		c.Operands = append(c.Operands, p.binary(precCompare+1))
		p.deepen() // the checker nests the links
	}
	c.span = p.from(start)
	return c
}

// endedByBrace reports whether the statement ended at a `}` with no `;`, although tok could go on
// with it. It did if tok could start a statement too, on a new line that is indented no further.
func (p *parser) endedByBrace() bool {
	return p.tok.startsLine && p.place == inStatement && p.peek(-1) == tokRBrace && p.newLineStartsItem()
}

func (p *parser) newLineStartsItem() bool {
	switch p.tok.kind {
	case tokLParen, tokLBracket, tokDot, Sub, Mul:
		return p.indentation(int(p.tok.start)) <= p.indentation(int(p.tokens[p.itemStart].start))
	}
	return false
}

// unary = ( "-" | "!" | "~" | "@" | "xx" | "cast" "(" type ")" ) unary
// | ( NAME | closure type | parenthesised | operand ) { suffix }.
func (p *parser) unary() Expr {
	start := p.here()
	var x Expr
	switch op := p.tok.kind; op {
	case Sub, Not, BitNot, AddressOf, AutoCast:
		p.next()
		x = p.binary(precMul + 1)
		return &Unary{expr{p.from(start)}, op, x}
	case tokName:
		switch next := p.peek(1); {
		case next == tokLParen && p.spelling() == "cast":
			return p.cast()
		case next == tokLParen && p.spelling() == "Closure":
			x = p.closureType()
		case p.tok.startsLine && p.clearlyStartsItem():
			return p.missing("an expression")
		default:
			x = p.ident()
		}
	case tokLParen:
		x = p.parenthesised()
	default:
		x = p.operand()
	}
	return p.suffixes(start, x)
}

func (p *parser) cast() Expr {
	start := p.take().Start
	open, outer := p.tok, p.within(inBrackets)
	p.next()
	typ := p.typ()
	p.place = outer
	p.close(open, tokRParen)
	x := p.binary(precMul + 1)
	c := p.casts.New()
	c.span, c.Type, c.X = p.from(start), typ, x
	return c
}

// operand = literal | dotted | type | block | if | while | for | "ufcs" expression
// | "#run" expression | "#import" string | "#library" string | "#caller".
func (p *parser) operand() Expr {
	switch kind := p.tok.kind; kind {
	case tokInt:
		return p.integer()
	case tokFloat:
		return p.float()
	case tokChar:
		return p.character()
	case tokString, tokBytes, tokHeredoc:
		return p.string()
	case tokTrue, tokFalse:
		return &BoolLit{expr{p.take()}, kind == tokTrue}
	case tokNull:
		return &Null{expr{p.take()}}
	case tokUndefined:
		return &Undefined{expr{p.take()}}
	case tokDot:
		return p.dotted()
	case Mul, tokQuestion, Coalesce, tokLBracket, tokDollar, tokStruct, tokUnion, tokEnum:
		return p.typ()
	case tokLBrace:
		if p.place < inHeader || p.blockIsOperand() {
			return p.block("a block")
		}
	case tokIf:
		return p.ifOrMatch(false)
	case tokWhile:
		return p.while()
	case tokFor:
		return p.forLoop()
	case tokUfcs, tokRun, tokImport, tokLibrary, tokCaller:
		return p.directiveValue()
	}
	return p.missing("an expression")
}

// blockIsOperand reports whether the block at tok, in a header, has more of the header after it.
// If not, it is the body, and an operand is missing.
func (p *parser) blockIsOperand() bool {
	const horizon = 1000 // tokens; it keeps nested headers from taking quadratic time
	for n, depth := 0, 0; n < horizon; n++ {
		switch p.peek(n) {
		case tokLBrace:
			depth++
		case tokRBrace:
			if depth--; depth == 0 {
				after := p.ahead(n + 1)
				return !after.startsLine && (after.kind == tokLBrace || after.kind == tokThen || precedence[after.kind] != 0)
			}
		}
	}
	return false
}

// dotted = "." word | "." "{" fields "}" | "." "[" expressions "]".
func (p *parser) dotted() Expr {
	start := p.take().Start
	switch p.tok.kind {
	case tokLBrace:
		return p.structLiteral(start, nil)
	case tokLBracket:
		return p.arrayLiteral(start, nil)
	case tokInt:
		p.errorHere("a number cannot start with a point").Hint("write `0.%s`", abridged(p.spelling()))
		p.next()
		return &Bad{expr{p.from(start)}}
	}
	name := p.member("the name of a variant")
	return &EnumLit{expr{p.from(start)}, name}
}

// member parses the word after a dot. A line that ends in a dot is unfinished if the next starts a statement.
func (p *parser) member(what string) *Ident {
	unfinished := p.tok.startsLine && (p.tok.kind != tokName || p.clearlyStartsItem())
	if p.tok.kind.isWord() && !unfinished {
		return p.ident()
	}
	d := p.expected(what + " after `.`")
	if p.peek(-2) == tokInt {
		d.Hint("a float has a digit after its point, as in `1.0`")
	}
	return &Ident{expr: expr{p.gap()}}
}

// fields = field { "," field }; field = [ word "=" ] expression.
func (p *parser) structLiteral(start source.Pos, typ Expr) Expr {
	lit := &StructLit{Type: typ}
	p.commaList(tokRBrace, func() {
		field, fieldStart := p.elements.New(), p.here()
		if separator := p.peek(1); p.tok.kind.isWord() && (separator == Set || separator == tokColon) {
			field.Name = p.ident()
			if separator == tokColon {
				p.errorHere("a field of a struct literal is set with `=`").Hint("write `%s = value`", field.Name.Name)
			}
			p.next()
		}
		field.Value = p.expression()
		field.span = p.from(fieldStart)
		lit.Elems = append(lit.Elems, field)
	})
	lit.span = p.from(start)
	return lit
}

func (p *parser) arrayLiteral(start source.Pos, typ Expr) Expr {
	elems := p.expressions(tokRBracket)
	return &ArrayLit{expr{p.from(start)}, typ, elems}
}

func (p *parser) expressions(closer Token) []Expr {
	mark := p.exprs.begin()
	p.commaList(closer, func() { p.exprs.add(p.expression()) })
	return p.exprs.end(mark)
}

// suffix = "(" expressions ")" | index | selector | ".*" | "!".
func (p *parser) suffixes(start source.Pos, x Expr) Expr {
	for startsSuffix[p.tok.kind] && !p.endedByBrace() {
		switch p.tok.kind {
		case tokLParen:
			if p.place == inForHeader && p.atLoopCapture() {
				return x
			}
			x = p.call(start, x)
		case tokLBracket:
			x = p.indexOrSlice(start, x)
		case tokDot, tokQuestionDot:
			x = p.selector(start, x)
		case tokDotStar:
			p.next()
			x = &Deref{expr{p.from(start)}, x}
		case Not:
			if p.tok.startsLine {
				return x
			}
			p.next()
			x = &Unwrap{expr{p.from(start)}, x}
		}
		p.deepen()
	}
	return x
}

func (p *parser) call(start source.Pos, callee Expr) Expr {
	c := p.calls.New()
	c.Callee, c.Args = callee, p.expressions(tokRParen)
	c.span = p.from(start)
	return c
}

// index = "[" expression "]" | "[" [ expression ] ( ".." [ expression ] | "..=" expression ) "]".
func (p *parser) indexOrSlice(start source.Pos, x Expr) Expr {
	open, outer := p.tok, p.within(inBrackets)
	p.next()
	var low Expr
	if !p.atRange() {
		low = p.expression()
	}
	if p.tok.kind == tokColon {
		p.errorHere("the bounds of a slice are separated by `..`").Hint("write `items[low..high]`")
	} else if !p.atRange() {
		p.place = outer
		p.close(open, tokRBracket)
		index := p.indexes.New()
		index.span, index.X, index.Index = p.from(start), x, low
		return index
	}
	slice := &Slice{X: x, Low: low, Inclusive: p.tok.kind == tokRangeInclusive}
	p.next()
	if p.tok.kind != tokRBracket || slice.Inclusive {
		slice.High = p.expression()
	}
	p.place = outer
	p.close(open, tokRBracket)
	slice.span = p.from(start)
	return slice
}

func (p *parser) atRange() bool { return p.tok.kind == tokRange || p.tok.kind == tokRangeInclusive }

// selector = ( "." | "?." ) ( word | digits ) | "." "{" fields "}" | "." "[" expressions "]".
func (p *parser) selector(start source.Pos, x Expr) Expr {
	dot := p.tok
	p.next()
	optional := dot.kind == tokQuestionDot
	// In the unfinished `if p. {`, the brace starts the body.
	startsBody := p.place >= inHeader && p.tok.start > dot.end
	switch {
	case p.tok.kind == tokLBrace && !optional && !startsBody:
		return p.structLiteral(start, x)
	case p.tok.kind == tokLBracket && !optional:
		return p.arrayLiteral(start, x)
	}
	s := p.selectors.New()
	s.X, s.Optional = x, optional
	if p.tok.kind == tokInt {
		s.Name = p.ident()
	} else {
		s.Name = p.member("the name of a field")
	}
	s.span = p.from(start)
	return s
}
