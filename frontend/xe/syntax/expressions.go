package syntax

import "strconv"

// infix has the binary operators. A higher precedence binds tighter, and all associate to the left.
var infix = map[string]struct {
	op         Op
	precedence int
}{
	"or":  {LogicalOr, 1},
	"and": {LogicalAnd, 2},
	"==":  {Equal, 3}, "!=": {NotEqual, 3}, "<": {Less, 3}, "<=": {LessOrEqual, 3}, ">": {Greater, 3}, ">=": {GreaterOrEqual, 3},
	"+": {Add, 4}, "-": {Subtract, 4},
	"*": {Multiply, 5}, "/": {Divide, 5}, "%": {Modulo, 5},
}

// wholeExpr reads a statement's expression. One with an error is Bad, so that it causes no more.
func (p *parser) wholeExpr() *Expr {
	if e := p.expr(0); !p.failed {
		return e
	}
	return &Expr{Op: Bad}
}

func (p *parser) node(op Op, t Token, operands ...*Expr) *Expr {
	e := &Expr{Op: op, Span: t.Span, Text: t.Text, Operands: operands}
	for _, operand := range operands {
		e.height = max(e.height, operand.height+1)
	}
	if e.height > maxHeight {
		p.fail(t.Span, "this expression is too long").Hint("the limit is %d operators in a row; keep a part in a variable", maxHeight)
	}
	return e
}

// expr reads operands joined by the operators that bind tighter than above.
func (p *parser) expr(above int) *Expr {
	left := p.prefixed()
	for {
		operator := infix[p.peek().Text]
		if p.peek().Kind < Symbol || operator.precedence <= above {
			return left
		}
		left = p.node(operator.op, p.next(), left, p.expr(operator.precedence))
	}
}

// prefixed = ("-" | "not") prefixed | primary { "[" expr "]" }
func (p *parser) prefixed() *Expr {
	if p.nesting >= maxNesting {
		p.tooDeep()
	}
	p.nesting++
	defer func() { p.nesting-- }()

	switch t := p.peek(); {
	case p.accept("-"):
		return p.node(Negate, t, p.prefixed())
	case p.accept("not"):
		return p.node(LogicalNot, t, p.prefixed())
	}
	e := p.primary()
	for p.peek().is("[") {
		e = p.node(Index, p.next(), e, p.expr(0))
		p.expect("]")
	}
	if t := p.peek(); t.is(".") {
		p.fail(t.Span, "values have no fields or methods").Hint("call a function by its plain name, even one from a module")
	}
	return e
}

// primary = number | text | "true" | "false" | name | name "(" expr, … ")" | "[" expr, … "]" | "(" expr ")"
func (p *parser) primary() *Expr {
	switch t := p.peek(); {
	case t.Kind == Number:
		e := p.node(NumberLiteral, p.next())
		e.Number, _ = strconv.ParseFloat(t.Text, 64) // one that is too large is rightly infinity
		return e
	case t.Kind == Text:
		return p.node(TextLiteral, p.next())
	case p.accept("true"):
		return &Expr{Op: BooleanLiteral, Span: t.Span, Number: 1}
	case p.accept("false"):
		return &Expr{Op: BooleanLiteral, Span: t.Span}
	case t.Kind == Identifier:
		if p.next(); p.accept("(") {
			return p.node(Call, t, p.exprs(")")...)
		}
		return p.node(Read, t)
	case p.accept("["):
		return p.node(ListLiteral, t, p.exprs("]")...)
	case p.accept("("):
		e := p.expr(0)
		p.expect(")")
		return e
	}
	p.expected("an expression")
	return &Expr{Op: Bad}
}

func (p *parser) exprs(closer string) (list []*Expr) {
	p.commaList(closer, func() { list = append(list, p.expr(0)) })
	return list
}
