package check

import (
	"sx/frontend/maxon/syntax"
	"sx/frontend/maxon/typed"
	"sx/frontend/source"
	"sx/ir"
)

// The costs of conversions, by which overloads are ranked.
const (
	exact = iota
	widening
	twoSteps   // a case to its raw int, and that to a float
	truncating // only an argument may be
	impossible
)

const truncHint = "`trunc(x)` makes an int of a float"

func (c *checker) cost(from, to *typed.Type) int {
	switch {
	case from == to || from == c.invalid || to == c.invalid || from == c.never:
		return exact
	case alike(from, to), from == c.integer && to == c.float:
		return widening
	case from == c.float && to == c.integer:
		return truncating
	case from.Kind == typed.Enum && to.IsNumber() && c.rawType(from) == to:
		return widening
	case from.Kind == typed.Enum && to == c.float && c.rawType(from) == c.integer:
		return twoSteps
	case to.Kind == typed.Interface && c.conforms(from, to), c.about(to).open && c.conformance(from, c.about(to).decl) != nil:
		return widening
	}
	return impossible
}

// convert is the one rule for what a value becomes by itself.
func (b *body) convert(x *typed.Node, to *typed.Type, at source.Span) *typed.Node {
	switch from := x.Type; {
	case alike(from, to):
		b.mix(from, to)
		return x
	case from == b.invalid || to == b.invalid:
		return b.bad()
	case b.cost(from, to) >= truncating:
		report := b.errorf(at, "expected `%s`, found `%s`", to, from)
		switch {
		case b.cost(from, to) == truncating:
			report.Hint(truncHint)
		case to == b.text:
			report.Hint(`interpolate it, as in "{x}"`)
		case to.Kind == typed.Interface:
			report.Hint("a type conforms only by `implements`")
		}
		return b.bad()
	case from == b.never || from.IsBox():
		return b.retype(x, to)
	case to.IsBox():
		b.noteBoxed(from)
		return b.node(typed.New, to, b.intConstant(from.Tag), x)
	case from.Kind == typed.Enum:
		x = b.rawValue(x)
	}
	return b.promote(x, to)
}

// promote makes a float of x if it is an int and to is float.
func (b *body) promote(x *typed.Node, to *typed.Type) *typed.Node {
	if x.Type == b.integer && to == b.float {
		return b.unary(ir.SToF, to, x)
	}
	return x
}

func (b *body) convertArgument(x *typed.Node, to *typed.Type, at source.Span) *typed.Node {
	if b.cost(x.Type, to) == truncating {
		return b.unary(ir.FToS, to, x)
	}
	return b.convert(x, to, at)
}

// cast checks `n as T` and `T{n}`.
func (b *body) cast(n *syntax.Node, alias *typed.Type) *typed.Node {
	to := unranged(alias)
	x := b.value(n, to)
	if b.cost(x.Type, to) >= truncating {
		report := b.errorf(b.at, "`as` cannot turn `%s` into `%s`", x.Type, to)
		if b.cost(x.Type, to) == truncating {
			report.Hint(truncHint)
		}
		return b.bad()
	}
	// The result is a value, not the variable that it came from.
	return b.retype(b.withinRange(b.convert(x, to, n.Span), n, alias), to)
}
