package check

import (
	"unicode/utf8"

	"sx/frontend/maxon/syntax"
	"sx/frontend/maxon/typed"
	"sx/ir"
)

var operators = map[string]ir.Op{
	"+": ir.Add, "-": ir.Sub, "*": ir.Mul, "/": ir.DivS, "mod": ir.RemS,
	"and": ir.And, "or": ir.Or, "xor": ir.Xor, "shl": ir.Shl, "shr": ir.ShrU,
	"==": ir.Eq, "!=": ir.Ne, "<": ir.LtS, "<=": ir.LeS, ">": ir.LtS, ">=": ir.LeS,
}

func (b *body) unaryExpression(n *syntax.Node) *typed.Node {
	switch x := b.asRaw(b.value(n.X, nil)); {
	case n.Text == "-" && x.Type.IsNumber():
		return b.unary(ir.Neg, x.Type, x)
	case n.Text == "not" && x.Type == b.integer:
		return b.unary(ir.Not, x.Type, x)
	case n.Text == "not" && x.Type == b.boolean:
		return b.negation(x)
	default:
		return b.fail(n.Span, "`%s` does not apply to `%s`", n.Text, x.Type)
	}
}

// asRaw lets a case stand for its raw value.
func (b *body) asRaw(x *typed.Node) *typed.Node {
	if x.Type.Kind == typed.Enum {
		return b.rawValue(x)
	}
	return x
}

// asCodePoint lets a character literal, beside an integer, stand for its code point.
func (b *body) asCodePoint(x *typed.Node, written *syntax.Node, beside *typed.Type) *typed.Node {
	if r, size := utf8.DecodeRuneInString(written.Text); written.Kind == syntax.Char && size == len(written.Text) && beside == b.integer {
		return b.intConstant(int64(r))
	}
	return x
}

func (b *body) binaryExpression(n *syntax.Node) *typed.Node {
	x := b.value(n.X, nil)
	var hint *typed.Type
	if x.Type.IsCounted() {
		hint = x.Type
	}
	y := b.value(n.Y, hint)
	if x.Type == b.invalid || y.Type == b.invalid {
		return b.bad()
	}
	if n.Text == "is" || n.Text == "is not" {
		return b.identity(n, x, y)
	}
	op := operators[n.Text]
	// Two cases of one enum are equal if they are the same case, and an enum may define its own order.
	if x.Type != y.Type || op != ir.Eq && op != ir.Ne && !(op.IsComparison() && b.is(x.Type, "Comparable")) {
		if x.Type.Kind != typed.Enum || y.Type.Kind != typed.Enum || x.Type == y.Type || !op.IsComparison() {
			x, y = b.asRaw(x), b.asRaw(y)
		}
	}
	x, y = b.asCodePoint(x, n.X, y.Type), b.asCodePoint(y, n.Y, x.Type)
	if op.IsComparison() {
		return b.comparison(n.Text, x, y)
	}
	switch {
	case x.Type == b.boolean && y.Type == b.boolean && op == ir.And:
		return b.both(x, y)
	case x.Type == b.boolean && y.Type == b.boolean && op == ir.Or:
		return b.either(x, y)
	case x.Type == y.Type && (x.Type == b.integer || x.Type == b.boolean && op == ir.Xor):
		return b.binary(op, x, y)
	case x.Type.IsNumber() && y.Type.IsNumber() && op <= ir.DivS:
		return b.binary(op, b.promote(x, b.float), b.promote(y, b.float))
	}
	report := b.errorf(n.Span, "`%s` does not apply to `%s` and `%s`", n.Text, x.Type, y.Type)
	if op == ir.Add && x.Type == b.text {
		report.Hint(`join strings by interpolating, as in "{a}{b}"`)
	}
	return b.bad()
}

func (b *body) identity(n *syntax.Node, x, y *typed.Node) *typed.Node {
	for _, operand := range []*typed.Node{x, y} {
		if t := operand.Type; !t.IsCounted() && t.Kind != typed.Opaque && t != b.character {
			return b.fail(n.Span, "`is` compares references, and `%s` is a value; use `==`", t)
		}
		operand.Type.Plain.Compared = true
	}
	if b.cost(x.Type, y.Type) == impossible && b.cost(y.Type, x.Type) == impossible {
		return b.fail(n.Span, "a `%s` can never be a `%s`", x.Type, y.Type)
	}
	if x.Type.IsBox() && y.Type == b.character || y.Type.IsBox() && x.Type == b.character {
		return b.fail(n.Span, "`is` compares references, and `%s` is a value; use `==`", b.character)
	}
	unboxed := func(x *typed.Node) *typed.Node {
		if x.Type.IsBox() {
			return b.field(x, typed.PayloadField, b.cstring)
		}
		return x
	}
	if n.Text == "is" {
		return b.binary(ir.Eq, unboxed(x), unboxed(y))
	}
	return b.binary(ir.Ne, unboxed(x), unboxed(y))
}

func (b *body) comparison(operator string, x, y *typed.Node) *typed.Node {
	t := x.Type
	switch {
	case !alike(t, y.Type):
		report := b.errorf(b.at, "cannot compare `%s` with `%s`", t, y.Type)
		if t.IsNumber() && y.Type.IsNumber() {
			report.Hint("write a float literal with its point, as in `0.0`, or cast the int to a float alias")
		}
		return b.bad()
	case operator == "==":
		return b.equal(x, y)
	case operator == "!=":
		return b.negation(b.equal(x, y))
	case t.IsNumber():
	case b.is(t, "Comparable"):
		const equalTo = 1 // its ordinal
		x, y = b.retype(b.ask(b.libraryType("Ordering"), x, "compare", y), b.integer), b.intConstant(equalTo)
	default:
		return b.fail(b.at, "`%s` has no order: it is not `Comparable`", t)
	}
	if operator[0] == '<' {
		return b.binary(operators[operator], x, y)
	}
	swapped := b.binary(operators[operator], y, x)
	if swapped.Kind == typed.Binary {
		swapped.Args, swapped.Swapped = []*typed.Node{x, y}, true
	}
	return swapped
}

// equal compares two values of one type.
func (b *body) equal(x, y *typed.Node) *typed.Node {
	t := x.Type
	switch t.Kind {
	case typed.Invalid:
		return x
	case typed.Int, typed.Float, typed.Bool, typed.Character:
		return b.binary(ir.Eq, x, y)
	case typed.Enum:
		if fn := b.method(t, "equals", false, t); fn == nil || fn.in.file.Library || fn == b.fn {
			return b.binary(ir.Eq, x, y)
		}
	}
	if b.method(t, "equals", false, t) != nil {
		return b.ask(b.boolean, x, "equals", y)
	}
	report := b.errorf(b.at, "values of `%s` cannot be compared with `==`", t)
	if t.Kind == typed.Union {
		report.Hint("use `match` to tell its cases apart")
	} else if t.Kind == typed.Opaque {
		report.Hint("add `where %s is Equatable`", t)
	}
	return b.bad()
}
