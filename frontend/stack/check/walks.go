package check

import (
	"slices"

	"sx/frontend/stack/syntax"
	"sx/frontend/stack/typed"
)

// walk is `map`, `filter`, `reduce` or `each`. The array and the result are kept off the stack.
func (b *body) walk(block *syntax.Item) {
	word := b.at.Text
	var carried []*typed.Cell // the result so far, if there is one
	if word == "reduce" {
		carried = b.pop(1)
	}
	array := b.settled(b.pop(1)[0])
	if array.Type.Kind != typed.Array {
		b.rejectf("`%s` needs an array, not %s", word, array.Type)
	}
	types, length := b.startLoop(), b.apply(typed.LengthWord, b.i64, array)
	switch word {
	case "reduce":
		if suits(carried[0], array.Type.Element) {
			carried[0] = b.typed(carried[0], array.Type.Element)
		}
		carried[0] = b.settled(carried[0])
	case "map":
		carried = []*typed.Cell{b.apply(typed.RoomWord, array.Type, length)}
	case "filter":
		carried = []*typed.Cell{b.apply(typed.RoomWord, array.Type, b.long(0))}
	}
	first, head := carried, newLabel(slices.Concat(types, []*typed.Type{b.i64}, b.typesOf(carried)))
	b.jump(head, slices.Concat(b.stack, []*typed.Cell{b.long(0)}, carried)...)
	hidden := b.enter(head, len(types))
	index, carried := hidden[0], hidden[1:]
	otherwise := b.branch(b.apply("<", b.boolean, index, length))
	again := func(carried ...*typed.Cell) {
		b.jump(head, slices.Concat(b.stack, []*typed.Cell{b.successor(index)}, carried)...)
	}

	if word == "reduce" {
		b.push(carried...)
	}
	b.push(b.apply(typed.ItemWord, array.Type.Element, array, index))
	b.inLoop(nil, block)
	var result *typed.Cell
	if word != "each" {
		if len(b.stack) <= len(types) {
			b.rejectf("the block of `%s` must leave one result, and the stack below as it found it", word)
		}
		if word == "filter" {
			result = b.condition()
		} else {
			result = b.pop(1)[0]
		}
	}
	switch b.stack = b.unchanged(types); word {
	case "each":
		again()
	case "reduce":
		again(b.conform([]*typed.Cell{result}, b.typesOf(carried), "the block of `reduce` must give")...)
	case "map":
		// Only now is the type of the new array known.
		result = b.settled(result)
		t := b.limited(result.Type.ArrayType(), b.at.Span)
		first[0].Type, carried[0].Type = t, t
		again(b.apply("append", t, carried[0], result))
	case "filter":
		skip := b.branch(result)
		again(b.apply("append", array.Type, carried[0], b.apply(typed.ItemWord, array.Type.Element, array, index)))
		b.emit(skip)
		again(carried...)
	}
	b.emit(otherwise)
	b.release(array)
	b.stack = slices.Concat(head.Out[:len(types)], carried)
}
