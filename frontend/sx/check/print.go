package check

import (
	"slices"

	"sx/frontend/diag"
	"sx/frontend/source"
	"sx/frontend/sx/syntax"
	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
)

// A printing is a call of print, eprint or format that is being expanded into calls of the core's
// writers. Every value is computed before the first write, since computing it may itself print.
type printing struct {
	*body
	span   source.Span
	stmts  sequence
	writer typed.Expr
}

func (b *body) print(name string, c *call) typed.Expr {
	p := &printing{body: b, span: c.span}
	literal, isLiteral := c.args[0].syntax.(*syntax.StringLit)
	if !isLiteral || literal.Kind == syntax.Bytes {
		return p.computedFormat(name, c)
	}
	errors := b.Diagnostics.ErrorCount()
	pieces := syntax.ParseFormat(literal, b.Diagnostics)
	if b.Diagnostics.ErrorCount() > errors {
		return b.abandon(c)
	}
	p.stmts = make(sequence, 0, 2*len(pieces)+3)
	values, ok := p.values(pieces, c)
	if !ok {
		return invalid
	}
	if name == "print" && len(pieces) == 1 && !pieces[0].Hole {
		return b.callCore("print_text", c.span, b.string(pieces[0].Text))
	}
	p.begin(name)
	for i, piece := range pieces {
		if piece.Hole {
			p.write(values[i], piece.Spec)
		} else {
			p.call("write_string", b.string(piece.Text))
		}
	}
	return p.end(name)
}

// values computes what fills each hole, in source order: the format's own expressions come first.
func (p *printing) values(pieces []syntax.Piece, c *call) (values []operand, ok bool) {
	var open []int
	for i, piece := range pieces {
		if piece.Hole && piece.X == nil {
			open = append(open, i)
		}
	}
	args := c.args[1:]
	if len(args) != len(open) {
		d := p.errorf(c.span, "the format has %s, but is given %s", diag.Count(len(open), "`{}` placeholder"), diag.Count(len(args), "argument"))
		if slices.ContainsFunc(pieces, holdsBlock) {
			d.Hint("in a format string, `{{` and `}}` are plain braces")
		} else if len(open) < len(args) {
			d.Hint("each argument takes one `{}`, or `{:x}` with a specifier; `%%` is plain text, and `{name}` prints a variable")
		}
		p.abandon(c)
		return nil, false
	}
	values = make([]operand, len(pieces))
	for i, piece := range pieces {
		if piece.X != nil {
			values[i] = p.hold(&operand{syntax: piece.X, span: piece.X.Span()})
		}
	}
	for i, hole := range open {
		values[hole] = p.hold(&args[i])
	}
	return values, !slices.ContainsFunc(values, func(x operand) bool { return x.value != nil && bad(x.value) })
}

// holdsBlock reports whether a piece is like `{ {} }`, whose outer braces are likely meant as text.
func holdsBlock(piece syntax.Piece) bool {
	_, isBlock := piece.X.(*syntax.Block)
	return isBlock
}

func (p *printing) hold(arg *operand) operand {
	x := p.printable(arg)
	if !bad(x) && !typed.IsConstant(x) {
		x = p.temporary(&p.stmts, x)
	}
	return operand{value: x, span: arg.span}
}

func (p *printing) printable(arg *operand) typed.Expr {
	x := p.settle(p.argument(arg, nil), arg.span)
	switch t := x.Type(); {
	case t.Kind == types.KindUnion:
		p.errorf(arg.span, "cannot print the union %s", t).Hint("print one of its fields")
		return invalid
	case t.Sentinel && t.Elem == types.U8:
		return retyped(x, p.types.String)
	}
	return x
}

// computedFormat leaves the format to the run-time library. A variadic parameter that is the only
// argument is passed on whole, so that a function can wrap print.
func (p *printing) computedFormat(name string, c *call) typed.Expr {
	if x := p.argument(&c.args[0], p.types.String); len(c.args) == 1 && hasValue(x.Type()) && x.Type().Kind != types.KindOptional && !p.converts(x, p.types.String) {
		p.mismatch(x, p.types.String, c.args[0].span).Hint("the format comes first: `%s(\"{}\\n\", %s)`", name, p.text(c.args[0].span))
		return invalid
	}
	format := p.once(&p.stmts, p.pass(c, 0, p.types.String))
	for i := 1; i < len(c.args); i++ {
		c.args[i].value = p.printable(&c.args[i])
	}
	slice, args := p.types.Slice(p.types.Any), c.args[len(c.args)-1].value
	if sym := p.variableIn(args); len(c.args) != 2 || sym == nil || sym.role != pack || args.Type() != slice {
		args = p.pack(c, 1, slice)
	}
	args = p.once(&p.stmts, args)
	p.begin(name)
	p.call("write_formatted", format, args, location(p.span.Start))
	return p.end(name)
}

func (p *printing) begin(name string) {
	if name == "format" {
		p.writer = p.temporary(&p.stmts, p.addressOf(p.temporary(&p.stmts, zero(p.coreType("Writer")))))
	} else {
		p.writer = p.temporary(&p.stmts, p.callCore("begin_"+name, p.span))
	}
}

func (p *printing) end(name string) typed.Expr {
	if name == "format" {
		return p.then(p.stmts, p.callCore("finish_format", p.span, p.writer))
	}
	return p.then(p.stmts, p.callCore("end_"+name, p.span, p.writer))
}

func (p *printing) call(writer string, args ...typed.Expr) {
	p.stmts.add(p.callCore(writer, p.span, append([]typed.Expr{p.writer}, args...)...))
}

func (p *printing) write(x operand, spec *syntax.Spec) {
	t := x.typ()
	writer, args := "", []typed.Expr{x.value}
	switch {
	case t.Kind == types.KindInt && t.Signed && spec != nil && spec.Kind != 0 && spec.Kind != 'd':
		// Outside decimal, a negative number shows the bytes that it is stored in.
		writer, args[0] = "write_unsigned", p.renumber(x.value, types.Int(int(8*t.Size()), false))
	case t.Kind == types.KindInt && t.Signed:
		writer = "write_signed"
	case t.Kind == types.KindInt:
		writer = "write_unsigned"
	case t.Kind == types.KindFloat:
		writer = "write_float"
	case t == p.types.String && spec == nil:
		writer = "write_string"
	case t == types.Bool && spec == nil:
		writer = "write_bool"
	default:
		writer, args = "write_value", []typed.Expr{typeValue(t), p.addressOf(x.value)}
	}
	if spec != nil {
		writer, args = writer+"_as", append(args, p.specifier(spec, t))
	}
	p.call(writer, args...)
}

func (p *printing) specifier(spec *syntax.Spec, t *types.Type) typed.Expr {
	isText := t == p.types.String || t == types.Bool || t == types.Meta || t.Kind == types.KindEnum && t.IsIntegral()
	if spec.Kind != 0 && (isText || t.Kind == types.KindFloat) {
		return p.fail(spec.Span, "`%c` formats an integer, not %s", spec.Kind, t)
	}
	if spec.Precision >= 0 && (isText || t.Kind == types.KindInt) {
		return p.fail(spec.Span, "a precision formats a float, not %s", t)
	}
	return composite(p.coreType("Spec"), []typed.Expr{
		p.integer(types.S32, uint64(spec.Width)), p.integer(types.S32, uint64(spec.Precision)),
		p.integer(types.U8, uint64(spec.Kind)), p.boolean(spec.Zero),
	}, spec.Span.Start)
}
