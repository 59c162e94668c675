package lower

import (
	"sx/frontend/source"
	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
	"sx/ir"
)

// A vector is worked on in chunks, each one IR vector. Lanes past its length hold anything.

// mapChunks makes a vector of type t from the chunks of x and y, either of which may be absent.
// combine is told how many lanes of the chunk count.
func (f *function) mapChunks(t *types.Type, dst, x, y value, combine func(x, y ir.Value, lanes int) ir.Value) value {
	chunk := chunkPart(t, 0)
	width := chunk.typ.Lanes()
	full, rest := t.Len/int64(width), int(t.Len)%width
	if !f.shape(t).inMemory {
		result := f.undefined(t, dst)
		for i := 0; i*width < int(t.Len); i++ {
			result.parts[i] = combine(x.parts[i], y.parts[i], min(width, int(t.Len)-i*width))
		}
		return result
	}
	mapOne := func(index ir.Value, lanes int) {
		chunkOf := func(v value) value { return at(f.Element(f.pointer(v), index, ir.VectorSize)) }
		var operands [2]ir.Value
		for i, operand := range []value{x, y} {
			if operand.address != 0 {
				operands[i] = f.loadPart(chunk, chunkOf(operand))
			}
		}
		f.storePart(chunk, chunkOf(dst), combine(operands[0], operands[1], lanes))
	}
	f.For(f.Int(ir.I64, 0), f.Int(ir.I64, full), func(index ir.Value) { mapOne(index, width) })
	if rest > 0 {
		mapOne(f.Int(ir.I64, full), rest)
	}
	return dst
}

// vectorArithmetic applies an operator to each lane: all at once where the IR can, else one by one.
func (f *function) vectorArithmetic(op typed.Op, t *types.Type, dst, x, y value, pos source.Pos) value {
	lane, wide := t.Elem, t.Elem.Number().Op(op.IR())
	return f.mapChunks(t, dst, x, y, func(x, y ir.Value, lanes int) ir.Value {
		if wide.Supports(f.Type(x)) && int64(lane.Bits) == 8*lane.Size() {
			return f.Emit(ir.Inst{Op: wide, Type: f.Type(x), Args: [3]ir.Value{x, y}})
		}
		result := x
		for i := range lanes {
			var right ir.Value
			if y != 0 {
				right = f.ExtractNumber(lane.Number(), y, i)
			}
			result = f.Insert(result, i, f.arithmetic(op, lane, f.ExtractNumber(lane.Number(), x, i), right, pos))
		}
		return result
	})
}

// constantLane reads a known lane of a vector without sending the vector to memory.
func (f *function) constantLane(e *typed.Index) (lane ir.Value, ok bool) {
	t := e.X.Type()
	index, known := e.Index.(*typed.Int)
	if t.Kind != types.KindVector || !known || index.Value >= uint64(t.Len) || f.shape(t).inMemory {
		return 0, false
	}
	width := chunkPart(t, 0).typ.Lanes()
	return f.ExtractNumber(t.Elem.Number(), f.read(e.X).parts[int(index.Value)/width], int(index.Value)%width), true
}

func (f *function) vectorLiteral(e *typed.Composite, dst value) value {
	t := e.T
	v, width := f.undefined(t, dst), chunkPart(t, 0).typ.Lanes()
	for _, part := range e.Parts {
		if v.address != 0 {
			f.into(v.plus(int64(part.Index)*t.Elem.Size()), part.Value)
		} else {
			chunk := &v.parts[part.Index/width]
			*chunk = f.Insert(*chunk, part.Index%width, f.scalar(part.Value))
		}
	}
	return v
}
