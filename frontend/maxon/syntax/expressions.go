package syntax

import "strings"

// expr = binary [('to'|'upto') binary] ['if' expr 'else' expr]
func (p *parser) expression() *Node {
	defer p.nest()()
	x := p.binary(1)
	if p.at("to") || p.at("upto") {
		x = &Node{Kind: Range, X: x, Text: p.next().text, Y: p.binary(1), Span: p.since(x.Span)}
	}
	if p.accept("if") {
		condition := p.expression()
		p.expect("else")
		x = &Node{Kind: Conditional, X: condition, Y: x, Z: p.expression(), Span: p.since(x.Span)}
	}
	return x
}

var precedences = map[string]int{
	"or": 1, "xor": 2, "and": 3, "==": 4, "!=": 4, "<": 4, "<=": 4, ">": 4, ">=": 4, "is": 4,
	"shl": 5, "shr": 5, "+": 6, "-": 6, "*": 7, "/": 7, "mod": 7,
}

// binary = cast {OP cast}, for the operators that bind at least as tightly as lowest
func (p *parser) binary(lowest int) *Node {
	defer p.nest()()
	x := p.unary()
	for ; p.accept("as"); p.deepen() {
		x = &Node{Kind: Cast, X: x, Type: p.typeName(), Span: p.since(x.Span)}
	}
	for ; ; p.deepen() {
		operator := p.peek().text
		precedence := precedences[operator]
		if precedence < lowest || !p.at(operator) || p.ahead(1).is("fallthrough") {
			return x
		}
		if p.next(); operator == "is" && p.accept("not") {
			operator = "is not"
		}
		x = &Node{Kind: Binary, Text: operator, X: x, Y: p.binary(precedence + 1), Span: p.since(x.Span)}
	}
}

// unary = 'not' unary | ['-'] postfix
func (p *parser) unary() *Node {
	start := p.peek().span
	switch {
	case p.atNegativeNumber():
		return p.negativeNumber()
	case p.at("not") || p.at("-"):
		defer p.nest()()
		operator := p.next().text
		if operator == "-" && (p.at("-") || p.at("not")) && !p.atNegativeNumber() {
			p.fail(p.peek().span, "what follows `-` cannot start with %s; put it in parentheses", p.peek())
		}
		return &Node{Kind: Unary, Text: operator, X: p.unary(), Span: p.since(start)}
	}
	return p.postfix()
}

// postfix = primary {'.' (NAME | INT) | '(' [arg,…] ')' | '{' [arg,…] '}'}
func (p *parser) postfix() *Node {
	defer p.nest()()
	for x := p.primary(); ; p.deepen() {
		n := Node{X: x}
		switch {
		case p.accept("."):
			if n.Kind = Member; p.peek().kind == integerToken {
				t := p.next()
				n.Name = Ident{t.text, t.span}
			} else {
				n.Name = p.word()
			}
		case p.accept("("):
			n.Kind, n.List = Call, p.arguments(")")
		case p.accept("{"):
			n.Kind, n.List = Construct, p.arguments("}")
		case p.at("["):
			p.fail(p.peek().span, "Maxon has no `a[i]`; write `try a.get(i)`")
		default:
			return x
		}
		n.Span = p.since(x.Span)
		extended := n
		x = &extended
	}
}

// arg = [NAME ':'] expr
func (p *parser) arguments(closer string) (args []*Node) {
	p.list(closer, func() {
		arg := &Node{Kind: Argument, Span: p.peek().span}
		if p.peek().isWord() && p.ahead(1).is(":") {
			arg.Name = p.word()
			p.next()
		}
		arg.X, arg.Span = p.expression(), p.since(arg.Span)
		args = append(args, arg)
	})
	return args
}

func named(name Ident) *Node { return &Node{Kind: Name, Text: name.Text, Span: name.Span} }

func (p *parser) primary() *Node {
	defer p.nest()()
	t := p.peek()
	switch {
	case t.kind >= integerToken || t.is("true") || t.is("false"):
		return p.literal()
	case (t.is("async") || t.is("await")) && p.ahead(1).startsOperand():
		p.fail(t.span, "`%s` is not supported", t.text)
	case t.kind == nameToken || t.is("self") || p.atTypeKeyword() || p.library && t.is("with"):
		x := named(p.word())
		if p.accept("from") {
			return &Node{Kind: From, X: x, Y: p.primary(), Span: p.since(x.Span)}
		}
		return x
	}
	n := &Node{}
	switch {
	case p.accept("("):
		p.commas(func() { n.List = append(n.List, p.expression()) })
		if p.expect(")"); len(n.List) == 1 {
			return n.List[0]
		}
		n.Kind = Tuple
	case p.accept("["):
		p.collection(n)
	case p.accept("function"):
		p.expect("(")
		n.Kind, n.Params = Closure, p.parameters(closureParameters)
		p.expect("gives")
		n.X = p.expression()
	case p.accept("match"):
		p.match(n)
	case p.accept("try"):
		if n.Kind, n.X = Try, p.postfix(); p.accept("otherwise") {
			p.otherwise(n)
		}
	case t.is("else"):
		p.fail(t.span, "`else` must be on the line of the `end` that closes its `if`")
	default:
		p.expected("an expression")
	}
	n.Span = p.since(t.span)
	return n
}

// collection = '[' expr,… ']' | '[' (expr ':' expr),… ']'
func (p *parser) collection(n *Node) {
	if p.at("]") {
		p.fail(p.peek().span, "an array literal cannot be empty; call `create()` on an alias of the array's type")
	}
	n.Kind = Array
	p.list("]", func() {
		if n.List = append(n.List, p.expression()); len(n.List) == 1 && p.at(":") {
			n.Kind = Map
		}
		if n.Kind == Map {
			p.expect(":")
			n.List = append(n.List, p.expression())
		}
	})
}

// otherwise = 'ignore' | jump | ['(' ID ')'] block | expr
func (p *parser) otherwise(n *Node) {
	switch {
	case p.at("ignore"):
		n.Y = &Node{Kind: Ignore, Span: p.next().span}
	case p.atJump():
		n.Y = p.jump()
	case p.atHandler() || p.at("(") && p.ahead(2).is(")") && p.ahead(3).kind == quotedToken:
		n.Name, n.Y = p.errorName(), p.block()
	default:
		n.Y = p.expression()
	}
}

// atHandler tells a label after `otherwise` from a character that is the fallback value. A label ends
// its line. If it could be either, it is a label when lines are indented under it, or when the
// next use of it in the same block is after an `end`.
func (p *parser) atHandler() bool {
	label := p.peek()
	if label.kind != quotedToken || p.ahead(1).kind != lineBreak {
		return false
	}
	indent := p.indentation(p.index)
	if !isOneCluster(label.text) && !strings.Contains(label.text, `\`) || p.indentation(min(p.index+2, len(p.tokens)-1)) > indent {
		return true
	}
	for i := p.index + 2; i+1 < len(p.tokens); i++ {
		before, t := p.tokens[i-1], p.tokens[i]
		if before.kind == lineBreak && (t.is("function") || p.indentation(i) < indent) {
			break
		}
		if t.kind == quotedToken && t.text == label.text && p.tokens[i+1].kind == lineBreak {
			return before.is("end")
		}
	}
	return false
}
