package check

import (
	"slices"

	"sx/frontend/diag"
	"sx/frontend/source"
	"sx/frontend/sx/syntax"
	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
)

// Operators and conversions apply to a tuple element by element, so lowering sees none of them but `==`.

// maxTupleLength bounds the work of one operator, so it counts the elements of inner tuples too.
const maxTupleLength = 4096

// elementHints is what to expect of each element of a tuple literal, or nil.
func elementHints(e *syntax.Tuple, want *types.Type) []types.Field {
	if t := expectedKind(want, types.KindTuple); t != nil && len(t.Members()) == len(e.Elems) {
		return t.Members()
	}
	return nil
}

func (b *body) tupleLit(e *syntax.Tuple, want *types.Type) typed.Expr {
	hints := elementHints(e, want)
	values := make([]typed.Expr, len(e.Elems))
	areTypes := hints == nil && len(values) > 0
	for i, element := range e.Elems {
		var hint *types.Type
		if hints != nil {
			hint = hints[i].Type
		} else if want == types.Invalid {
			hint = want
		}
		x := b.expr(element.Value, hint)
		if hint != nil && b.converts(x, hint) {
			x = b.convert(x, hint, element.Value.Span())
		}
		values[i] = b.settle(x, element.Value.Span())
		_, isType := x.(*typed.TypeValue)
		areTypes = areTypes && isType
	}
	if areTypes {
		return typeValue(b.tupleOf(e, func(i int) *types.Type { return values[i].(*typed.TypeValue).Value }))
	}
	return b.tupleFrom(e, values)
}

func (b *body) tupleFrom(e *syntax.Tuple, values []typed.Expr) typed.Expr {
	return composite(b.tupleOf(e, func(i int) *types.Type { return values[i].Type() }), values, e.Span().Start)
}

// tupleOf is the tuple type with the names of e's elements.
func (b *body) tupleOf(e *syntax.Tuple, typeOf func(i int) *types.Type) *types.Type {
	fields := make([]types.Field, len(e.Elems))
	for i, element := range e.Elems {
		if fields[i].Type = typeOf(i); element.Name == nil {
			continue
		}
		fields[i].Name = element.Name.Name
		if j := slices.IndexFunc(fields, func(f types.Field) bool { return f.Name == fields[i].Name }); j < i {
			b.redeclared(fields[i].Name, element.Name.Span(), e.Elems[j].Span())
		}
	}
	return b.tupleType(fields, e.Span())
}

func (b *body) tupleType(fields []types.Field, span source.Span) *types.Type {
	t := b.types.Tuple(fields)
	if t.Spread() > maxTupleLength {
		return b.tupleTooLong(span).Type()
	}
	return b.placed(t, span)
}

func (b *body) tupleTooLong(span source.Span) typed.Expr {
	return b.fail(span, "a tuple can have at most %d elements, with those of the tuples in it", maxTupleLength)
}

// elements computes a tuple at this point of s, and returns its elements.
func (b *body) elements(s *sequence, tuple typed.Expr) []typed.Expr {
	list := make([]typed.Expr, len(tuple.Type().Members()))
	if literal, ok := tuple.(*typed.Composite); ok {
		for _, part := range literal.Parts {
			list[part.Index] = b.once(s, part.Value)
		}
		return list
	}
	tuple = b.temporary(s, tuple)
	for i := range list {
		list[i] = b.field(tuple, i)
	}
	return list
}

func (c *checker) tupleConverts(from, to *types.Type) bool {
	sources, targets := from.Members(), to.Members()
	if len(sources) != len(targets) {
		return false
	}
	for i, f := range sources {
		r := c.ruleFor(anyValue(f.Type), targets[i].Type, false)
		if r == impossible || r == toSlice || f.Name != "" && targets[i].Name != "" && f.Name != targets[i].Name {
			return false
		}
	}
	return true
}

func (b *body) convertTuple(x typed.Expr, to *types.Type, span source.Span) typed.Expr {
	var s sequence
	elements := b.elements(&s, x)
	for i, f := range to.Members() {
		elements[i] = b.convert(elements[i], f.Type, span)
	}
	return b.then(s, composite(to, elements, span.Start))
}

func (b *body) tupleArithmetic(o operator, x, y operand) typed.Expr {
	var s sequence
	values, fields := b.elements(&s, x.value), slices.Clone(x.typ().Members())
	length := int64(len(fields))
	switch {
	case o.token == syntax.Add && y.typ().Kind == types.KindTuple:
		values, fields = append(values, b.elements(&s, y.value)...), append(fields, y.typ().Members()...)
		length = int64(len(fields))
	case o.token == syntax.Mul && isInteger(y.typ()):
		times, known := b.cast(y.value, types.S64, y.span).(*typed.Int)
		if !known || int64(times.Value) < 0 {
			return b.fail(y.span, "a tuple's repeat count must be a constant that is not negative")
		}
		n := int(min(times.Value, maxTupleLength+1))
		if length *= int64(n); length <= maxTupleLength {
			values, fields = slices.Repeat(values, n), slices.Repeat(fields, n)
		}
	default:
		return b.wrongOperands(o, x, y)
	}
	if length > maxTupleLength {
		return b.tupleTooLong(x.span.To(y.span))
	}
	if !distinctlyNamed(fields) {
		for i := range fields {
			fields[i].Name = ""
		}
	}
	return b.then(s, composite(b.tupleType(fields, x.span.To(y.span)), values, o.at))
}

func distinctlyNamed(fields []types.Field) bool {
	seen := map[string]bool{"": true}
	for _, f := range fields {
		if seen[f.Name] {
			return false
		}
		seen[f.Name] = true
	}
	return true
}

// tupleBeside checks a tuple literal that is compared with a tuple of others: each element is an operand.
func (b *body) tupleBeside(o operator, e *syntax.Tuple, others []types.Field) typed.Expr {
	values := make([]typed.Expr, len(e.Elems))
	for i, element := range e.Elems {
		other := anyValue(others[i].Type)
		x := b.beside(o, other, element.Value, nil)
		x.value = b.value(x.value, nil, x.span)
		if t := b.commonType(nil, x.value, other); t != nil {
			x.value = b.convert(x.value, t, x.span)
		}
		values[i] = b.settle(x.value, x.span)
	}
	return b.tupleFrom(e, values)
}

// compareTuples compares element by element, from the left.
func (b *body) compareTuples(o operator, x, y operand) typed.Expr {
	var s sequence
	left, right := b.elements(&s, x.value), b.elements(&s, y.value)
	if len(left) != len(right) {
		return b.fail(x.span.To(y.span), "cannot compare a tuple of %s with one of %d", diag.Count(len(left), "element"), len(right))
	}
	// The first pair that differs decides; if none does, the operator says what a tie gives.
	result := b.boolean(holds(o.op(), 0, 0))
	for i := len(left) - 1; i >= 0; i-- {
		p, q := operand{value: left[i], span: x.span}, operand{value: right[i], span: y.span}
		decided := b.compare(o, p, q)
		if bad(decided) {
			return invalid
		}
		if i == len(left)-1 {
			result = decided
		} else {
			result = choose(types.Bool, b.equal(o.at, p, q), result, decided)
		}
	}
	return b.then(s, result)
}
