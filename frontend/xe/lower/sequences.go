package lower

import (
	"encoding/binary"
	"math"

	"sx/frontend/xe/infer"
	"sx/frontend/xe/syntax"
	"sx/ir"
)

func (l *lowerer) list(e *syntax.Expr) value {
	t := l.instance.TypeOf(e)
	if bytes, constant := constantBoxes(e.Operands); constant {
		if l.lists[string(bytes)] == 0 {
			l.lists[string(bytes)] = l.objects.StaticBuffer(len(e.Operands), bytes, nil)
		}
		return value{bits: l.Address(l.lists[string(bytes)], 0), typ: t}
	}
	items := l.takeAll(e.Operands)
	l.at(e)
	list := l.CallRuntime("new_list", l.Long(int64(len(items))))
	for i, item := range items {
		l.Store(l.objects.Item(list, l.Long(int64(i)), boxSize), 0, l.box(item))
	}
	return value{list, t, true}
}

// constantBoxes lays out items, if all are literal numbers and booleans. A boxed address is no
// constant: not every executable format can relocate one under its tag.
func constantBoxes(items []*syntax.Expr) (bytes []byte, ok bool) {
	for _, item := range items {
		var box uint64
		switch {
		case item.Op == syntax.NumberLiteral:
			box = math.Float64bits(item.Number)
		case item.Op == syntax.Negate && item.Operands[0].Op == syntax.NumberLiteral:
			box = math.Float64bits(-item.Operands[0].Number)
		case item.Op == syntax.BooleanLiteral:
			box = booleanTag<<tagShift | uint64(item.Number)
		default:
			return nil, false
		}
		bytes = binary.LittleEndian.AppendUint64(bytes, box)
	}
	return bytes, true
}

// add gives its left operand to the result, which then grows in place if that had no other holder.
func (l *lowerer) add(e *syntax.Expr) value {
	left, right := e.Operands[0], e.Operands[1]
	if l.instance.TypeOf(left).Kinds() == infer.List && right.Op == syntax.ListLiteral && len(right.Operands) == 1 {
		return l.appendItem(e, left, right.Operands[0])
	}
	operands := l.takeAll(e.Operands)
	a, b := operands[0], operands[1]
	l.at(e)
	var result value
	switch {
	case a.typ == infer.Number && b.typ == infer.Number:
		result = number(l.Binary(ir.FAdd, a.bits, b.bits))
	case a.typ == infer.Text && b.typ == infer.Text:
		result = ownedText(l.CallRuntime("append_text", a.bits, b.bits))
	case a.typ == infer.Text:
		result = ownedText(l.CallRuntime("append_printed", a.bits, l.box(b)))
	case a.typ.Kinds() == infer.List && b.typ.Kinds() == infer.List:
		t := a.typ | b.typ
		result = value{l.CallRuntime("append_list", a.bits, b.bits, l.Bool(isPlain(t))), t, true}
	default:
		result = value{l.CallRuntime("add_values", l.box(a), l.box(b), l.Location()), infer.Any, true}
	}
	l.release(b)
	return result
}

// appendItem is `list + [item]`, with no list of one in between.
func (l *lowerer) appendItem(e, list, item *syntax.Expr) value {
	var a, b value
	if list.Op == syntax.Read { // the order of takeAll
		b = l.take(item)
		a = l.take(list)
	} else {
		a = l.take(list)
		b = l.take(item)
	}
	l.at(e)
	return value{l.CallRuntime("append_item", a.bits, l.box(b), l.Bool(isPlain(a.typ))), l.instance.TypeOf(e), true}
}

// index leaves it to the runtime to say what was wrong, whichever test fails.
func (l *lowerer) index(e *syntax.Expr) value {
	operands := l.borrowAll(e)
	subject, index := operands[0], operands[1]
	require := func(ok ir.Value) { l.CheckWith(ok, "fail_indexing", l.box(operands[0]), l.box(index)) }

	// An index that is not a number reads as a NaN, and so is not whole.
	x := l.as(index, infer.Number)
	i := l.Convert(ir.FToS, ir.I64, x)
	require(l.Binary(ir.FEq, l.Convert(ir.SToF, ir.F64, i), x))
	require(l.is(subject, infer.Counted))
	subject = l.retyped(subject, subject.typ&^(infer.Number|infer.Boolean))
	if l.checked {
		require(l.Binary(ir.LtU, i, l.length(subject)))
	}

	item := l.item(subject, i)
	if subject.owned {
		item = l.own(item)
		l.release(subject)
	}
	return item
}

// length counts the items of a text or list.
func (l *lowerer) length(sequence value) ir.Value {
	switch sequence.typ.Kinds() {
	case infer.Text:
		return l.objects.Characters(sequence.bits)
	case infer.List:
		return l.objects.Length(sequence.bits)
	}
	return l.CallRuntime("length_of", sequence.bits)
}

// item reads from a text or list, at an index that is in range.
func (l *lowerer) item(sequence value, index ir.Value) value {
	t := sequence.typ.Indexed()
	switch sequence.typ.Kinds() {
	case infer.Text:
		return ownedText(l.CallRuntime("character_at", sequence.bits, index))
	case infer.List:
		address := l.objects.Item(sequence.bits, index, boxSize)
		if t == infer.Number {
			return number(l.Load(ir.F64, address, 0))
		}
		return l.retyped(value{bits: l.Load(ir.I64, address, 0), typ: infer.Any}, t)
	}
	return l.retyped(value{l.CallRuntime("item_at", sequence.bits, index), infer.Any, true}, t)
}
