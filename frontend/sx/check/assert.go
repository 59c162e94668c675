package check

import (
	"sx/frontend/sx/syntax"
	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
)

func (b *body) assert(c *call) typed.Expr {
	arg := &c.args[0]
	if e, ok := syntax.Unparen(arg.syntax).(*syntax.Binary); ok && arg.value == nil && len(c.args) == 1 && comparesValues(e) {
		return b.assertComparison(e, c)
	}
	var t test
	if arg.value == nil {
		t = b.condition(arg.syntax)
	} else {
		t = test{b.truth(b.argument(arg, nil), arg.span), b.narrowed, b.narrowed}
	}
	text := b.string(b.Files.Text(arg.span))
	if b.narrowed = t.ifFalse; len(c.args) > 1 {
		text = b.pass(c, 1, b.types.String)
	}
	b.narrowed = t.ifTrue
	failure := b.callCore("fail_assert", c.span, text, location(c.span.Start))
	return choose(types.Void, b.operateOn(typed.Not, t.value), failure, nil)
}

// comparesValues leaves out a test for null, which narrows and has nothing more to show.
func comparesValues(e *syntax.Binary) bool {
	_, leftIsNull := syntax.Unparen(e.X).(*syntax.Null)
	_, rightIsNull := syntax.Unparen(e.Y).(*syntax.Null)
	return e.Op.IsComparison() && e.Op != syntax.In && !leftIsNull && !rightIsNull
}

// assertComparison keeps both operands, so that a failure can show them.
func (b *body) assertComparison(e *syntax.Binary, c *call) typed.Expr {
	var s sequence
	o := operator{e.Op, e.OpPos}
	x, y := b.operands(o, e.X, e.Y, nil)
	x.value, y.value = b.once(&s, b.decidedBeside(x, y)), b.once(&s, b.decidedBeside(y, x))
	holds := b.compare(o, x, y)
	if bad(holds) {
		return invalid
	}
	text, at := b.string(b.Files.Text(c.args[0].span)), location(c.span.Start)
	var failure typed.Expr
	if typed.IsConstant(holds) {
		failure = b.callCore("fail_assert", c.span, text, at)
	} else {
		failure = b.callCore("fail_assert_compared", c.span, text, b.spelled(x), b.spelled(y), at)
	}
	return b.then(s, choose(types.Void, b.operateOn(typed.Not, holds), failure, nil))
}

// spelled is a string that shows an operand: as `{}` would, but a float with all of its digits.
func (b *body) spelled(x operand) typed.Expr {
	switch t := x.typ(); {
	case isEntity(x.value) || t.Kind == types.KindUntyped:
		return b.string(b.Files.Text(x.span))
	case t.Kind == types.KindFloat:
		return b.callCore("float_text", x.span, x.value)
	}
	p := &printing{body: b, span: x.span}
	value := p.hold(&x)
	p.begin("format")
	p.write(value, nil)
	return p.end("format")
}
