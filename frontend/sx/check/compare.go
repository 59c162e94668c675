package check

import (
	"sx/frontend/source"
	"sx/frontend/sx/syntax"
	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
)

// compare checks one of the six comparisons.
func (b *body) compare(o operator, x, y operand) typed.Expr {
	switch isEquality := o.token == syntax.Eq || o.token == syntax.NotEq; {
	case bad(x.value) || bad(y.value):
		return invalid
	case isLiteral(x.value) && isLiteral(y.value):
		return b.foldLiterals(o.op(), x.value, y.value, x.span.To(y.span))
	case x.typ().Kind == types.KindTuple && y.typ().Kind == types.KindTuple && (!isEquality || x.typ() != y.typ()):
		return b.compareTuples(o, x, y)
	case isEquality:
		if special := b.specialEquality(o.at, x, y); special != nil && o.token == syntax.NotEq {
			return b.operateOn(typed.Not, special)
		} else if special != nil {
			return special
		}
		return b.compareAlike(o, x, y)
	case x.typ() == y.typ() && x.typ().Kind == types.KindEnum && !x.typ().IsTagged():
		x.value, y.value = b.tagOf(x.value), b.tagOf(y.value)
	case x.typ() == b.types.String && y.typ() == b.types.String:
		x.value, y.value = b.callCore("compare_strings", x.span, x.value, y.value), b.s64(0)
	}
	return b.compareAlike(o, x, y)
}

func (b *body) equal(at source.Pos, x, y operand) typed.Expr {
	return b.compare(operator{syntax.Eq, at}, x, y)
}

// compareAlike compares two operands once they have met at one type.
func (b *body) compareAlike(o operator, x, y operand) typed.Expr {
	t := b.commonType(nil, x.value, y.value)
	if t == nil || !hasValue(t) {
		return b.wrongOperands(o, x, y)
	}
	t = b.defaultType(anyValue(t))
	if x.typ() == b.types.String && y.typ().Kind == types.KindSlice {
		t = y.typ() // whichever side the slice is on, it is refused
	}
	if o.token != syntax.Eq && o.token != syntax.NotEq && !t.IsNumber() {
		return b.wrongOperands(o, x, y)
	}
	if part := b.incomparablePart(t); part != nil {
		d := b.errorf(x.span.To(y.span), "`%s` does not apply to %s", o.token, t)
		if part != t {
			d.Hint("it holds a value of type %s, which cannot be compared", part)
		} else if b.converts(x.value, b.types.String) {
			d.Hint("compare the bytes as strings, with `cast(string)`")
		}
		return invalid
	}
	return b.operate(o.op(), b.convert(x.value, t, x.span), b.convert(y.value, t, y.span), o.at)
}

// incomparablePart is a type within t that `==` does not apply to, or nil.
func (c *checker) incomparablePart(t *types.Type) *types.Type {
	switch t.Kind {
	case types.KindSlice, types.KindUnion, types.KindClosure, types.KindAny:
		return t
	case types.KindArray, types.KindOptional:
		return c.incomparablePart(t.Elem)
	case types.KindStruct, types.KindTuple, types.KindEnum:
		part, known := c.comparable[t]
		if !known {
			for _, f := range t.Members() {
				if part == nil && f.Type != nil {
					part = c.incomparablePart(f.Type)
				}
			}
			c.comparable[t] = part
		}
		return part
	}
	return nil
}

// specialEquality is x == y where the two do not meet at one type: an optional with null or with a
// value, or an enum with a bare variant. It is nil for any other operands.
func (b *body) specialEquality(at source.Pos, x, y operand) typed.Expr {
	if x.value == null {
		x, y = y, x
	}
	if y.value == null {
		if optional := b.declaredOptional(x.value); optional.Type().Kind == types.KindOptional {
			return b.operateOn(typed.Not, isPresent(optional))
		}
		return nil
	}
	if xIsOptional := x.typ().Kind == types.KindOptional; xIsOptional != (y.typ().Kind == types.KindOptional) {
		var s sequence
		x.value, y.value = b.once(&s, x.value), b.once(&s, y.value)
		if !xIsOptional {
			x, y = y, x
		}
		present := isPresent(x.value)
		x.value = payload(x.value)
		return b.then(s, b.operate(typed.AndThen, present, b.equal(at, x, y), at))
	}
	if _, _, isBare := bareVariant(x.value); isBare {
		x, y = y, x
	}
	if enum, index, isBare := bareVariant(y.value); isBare && x.typ() == enum {
		return b.operate(typed.Eq, b.tagOf(x.value), b.integer(enum.Tag(), uint64(enum.Members()[index].Value)), at)
	}
	return nil
}

// bareVariant recognises a variant of a tagged enum that is written without a payload.
func bareVariant(x typed.Expr) (enum *types.Type, index int, ok bool) {
	switch x := x.(type) {
	case *variantName:
		return x.enum, x.index, true
	case *typed.Variant:
		return x.T, x.Index, x.Payload == nil
	}
	return nil, 0, false
}

// chain checks `a < b <= c`: each operand is evaluated once, and only if the links before it hold.
func (b *body) chain(e *syntax.Chain) typed.Expr {
	operands := make([]operand, len(e.Operands))
	links := make([]sequence, len(e.Ops))
	at := func(i int) operator { return operator{e.Ops[i], e.OpPos[i]} }
	operands[0], operands[1] = b.operands(at(0), e.Operands[0], e.Operands[1], nil)
	operands[0].value = b.once(&links[0], b.decidedBeside(operands[0], operands[1]))
	results := make([]typed.Expr, len(e.Ops))
	always := b.narrowed // whichever link is the last to run
	for i := range results {
		if i > 0 {
			operands[i+1] = b.beside(at(i), operands[i].value, e.Operands[i+1], nil)
			always = always.and(b.narrowed)
		}
		operands[i+1].value = b.once(&links[i], b.decidedBeside(operands[i+1], operands[i]))
		results[i] = b.compare(at(i), operands[i], operands[i+1])
	}
	b.narrowed = always
	last := len(results) - 1
	result := b.then(links[last], results[last])
	for i := last - 1; i >= 0; i-- {
		result = b.then(links[i], b.operate(typed.AndThen, results[i], result, e.OpPos[i]))
	}
	return result
}

// membership checks `x in tuple`. The elements of a literal are typed by x, as if beside `==`.
func (b *body) membership(e *syntax.Binary) typed.Expr {
	var s sequence
	var candidates []operand
	x := b.operand(e.X, nil)
	x.value = b.once(&s, x.value)
	if literal, ok := syntax.Unparen(e.Y).(*syntax.Tuple); ok {
		for _, element := range literal.Elems {
			y := b.beside(operator{syntax.Eq, e.OpPos}, x.value, element.Value, nil)
			y.value = b.once(&s, b.decidedBeside(y, x))
			candidates = append(candidates, y)
		}
	} else if tuple := b.settled(e.Y); tuple.Type().Kind == types.KindTuple {
		for _, element := range b.elements(&s, tuple) {
			candidates = append(candidates, operand{value: element, span: e.Y.Span()})
		}
	} else if bad(tuple) {
		return invalid
	} else {
		return b.fail(e.Y.Span(), "`in` needs a tuple on its right, not %s", tuple.Type())
	}
	result := b.boolean(false)
	for _, y := range candidates {
		result = b.operate(typed.OrElse, result, b.equal(e.OpPos, x, y), e.OpPos)
	}
	return b.then(s, result)
}
