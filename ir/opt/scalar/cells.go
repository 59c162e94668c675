package scalar

import (
	"sx/ir"
)

// This file is the part of Promote that moves bytes in and out of cells. A span that is exactly a
// cell costs nothing. Any other goes by way of an I64, with shifts and masks that simplify tidies.

// piece is part of what a Copy moves.
type piece struct {
	span  // from the start of the copied bytes
	value ir.Value
}

// overlapping returns the cells that share a byte with the range.
func overlapping(cells []cell, from, to int32) []cell {
	for len(cells) > 0 && cells[0].end() <= from {
		cells = cells[1:]
	}
	n := 0
	for n < len(cells) && cells[n].offset < to {
		n++
	}
	return cells[:n]
}

func (p *Promote) get(c cell) ir.Value { return p.variables.Read(c.variable, p.f.Current()) }

// set keeps a narrow cell extended in the way that its loads want.
func (p *Promote) set(c cell, value ir.Value) {
	p.variables.Write(c.variable, p.f.Current(), p.extend(value, c.span))
}

func (p *Promote) extend(value ir.Value, s span) ir.Value {
	switch {
	case s.size > 2:
		return value
	case !s.signed:
		return p.f.BinaryInt(ir.And, value, lowBytes(s.size))
	case s.size == 1:
		return p.f.Convert(ir.Sext8, ir.I32, value)
	}
	return p.f.Convert(ir.Sext16, ir.I32, value)
}

func lowBytes(n int32) int64 { return 1<<(8*n) - 1 }

// read returns the value of a span, every byte of which is in a cell.
func (p *Promote) read(cells []cell, s span) ir.Value {
	f := p.f
	cells = overlapping(cells, s.offset, s.end())
	switch c := cells[0]; {
	case c.offset == s.offset && c.size == s.size:
		value := p.reinterpret(p.get(c), s.typ)
		if c.signed == s.signed {
			return value
		}
		return p.extend(value, s)
	case s.typ.IsVector():
		vector := f.Zero(ir.I64x2)
		for lane := range int32(2) {
			half := p.read(cells, span{offset: s.offset + 8*lane, size: 8, typ: ir.I64})
			vector = f.Emit(ir.Inst{Op: ir.Insert, Type: ir.I64x2, Args: [3]ir.Value{vector, half}, Aux: int64(lane)})
		}
		return p.reinterpret(vector, s.typ)
	case isLane(c, s):
		t := vectorOf(s)
		lane := f.Emit(ir.Inst{Op: ir.Extract, Type: t.Lane(), Args: [3]ir.Value{p.reinterpret(p.get(c), t)}, Aux: laneOf(c, s)})
		return p.extend(p.reinterpret(lane, s.typ), s)
	}

	bits := f.Int(ir.I64, 0)
	for _, c := range cells {
		from, to := max(c.offset, s.offset), min(c.end(), s.end())
		if c.typ.IsVector() {
			for ; from < to; from++ {
				part := p.toBits(p.read(cells, span{offset: from, size: 1, typ: ir.I32}))
				bits = f.Binary(ir.Or, bits, p.moveBytes(part, 0, 1, from-s.offset))
			}
			continue
		}
		bits = f.Binary(ir.Or, bits, p.moveBytes(p.toBits(p.get(c)), from-c.offset, to-from, from-s.offset))
	}
	return p.extend(p.fromBits(bits, s.typ), s)
}

// write gives a value to a span that lies within one cell.
func (p *Promote) write(cells []cell, s span, value ir.Value) {
	f := p.f
	switch c := overlapping(cells, s.offset, s.end())[0]; {
	case c.size == s.size:
		p.set(c, p.reinterpret(value, c.typ))
	case isLane(c, s):
		t := vectorOf(s)
		args := [3]ir.Value{p.reinterpret(p.get(c), t), p.reinterpret(value, t.Lane())}
		p.set(c, p.reinterpret(f.Emit(ir.Inst{Op: ir.Insert, Type: t, Args: args, Aux: laneOf(c, s)}), c.typ))
	case c.typ.IsVector():
		for i := range s.size {
			part := p.fromBits(p.moveBytes(p.toBits(value), i, 1, 0), ir.I32)
			p.write(cells, span{offset: s.offset + i, size: 1, typ: ir.I32}, part)
		}
	default:
		at := s.offset - c.offset
		rest := f.BinaryInt(ir.And, p.toBits(p.get(c)), ^(lowBytes(s.size) << (8 * at)))
		p.set(c, p.fromBits(f.Binary(ir.Or, rest, p.moveBytes(p.toBits(value), 0, s.size, at)), c.typ))
	}
}

// moveBytes returns n bytes of an I64, moved from one position to another, among zeros.
func (p *Promote) moveBytes(bits ir.Value, from, n, to int32) ir.Value {
	bits = p.f.BinaryInt(ir.ShrU, bits, int64(8*from))
	return p.f.BinaryInt(ir.Shl, p.f.BinaryInt(ir.And, bits, lowBytes(n)), int64(8*to))
}

func isLane(c cell, s span) bool {
	return c.typ.IsVector() && c.offset <= s.offset && s.end() <= c.end() && (s.offset-c.offset)%s.size == 0
}

func laneOf(c cell, s span) int64 { return int64((s.offset - c.offset) / s.size) }

// vectorOf returns the vector type whose lanes hold spans like s.
func vectorOf(s span) ir.Type {
	switch s.typ {
	case ir.F32:
		return ir.F32x4
	case ir.F64:
		return ir.F64x2
	}
	return [...]ir.Type{1: ir.I8x16, 2: ir.I16x8, 4: ir.I32x4, 8: ir.I64x2}[s.size]
}

// reinterpret returns the bytes of a value as another type of the same size.
func (p *Promote) reinterpret(value ir.Value, t ir.Type) ir.Value {
	switch from := p.f.Type(value); {
	case from == t:
		return value
	case from != ir.Ptr && t != ir.Ptr:
		return p.f.Convert(ir.Bitcast, t, value)
	}
	return p.fromBits(p.toBits(value), t)
}

func (p *Promote) toBits(value ir.Value) ir.Value {
	switch f := p.f; f.Type(value) {
	case ir.I32, ir.F32:
		return f.Convert(ir.Zext, ir.I64, p.reinterpret(value, ir.I32))
	case ir.Ptr:
		return f.Convert(ir.PtrToInt, ir.I64, value)
	}
	return p.reinterpret(value, ir.I64)
}

func (p *Promote) fromBits(bits ir.Value, t ir.Type) ir.Value {
	switch t {
	case ir.I32, ir.F32:
		return p.reinterpret(p.f.Convert(ir.Wrap, ir.I32, bits), t)
	case ir.Ptr:
		return p.f.Convert(ir.IntToPtr, t, bits)
	}
	return p.reinterpret(bits, t)
}

// cut fills p.pieces with spans that cover what the cells hold of a range, each within one cell.
func (p *Promote) cut(cells []cell, from, to int32) {
	p.pieces = p.pieces[:0]
	for _, c := range overlapping(cells, from, to) {
		for at, end := max(c.offset, from), min(c.end(), to); at < end; {
			s := c.span
			if s.offset < from || s.end() > to {
				s = integerSpan(at, end)
			}
			at = s.end()
			s.offset -= from
			p.pieces = append(p.pieces, piece{span: s})
		}
	}
}

func (s span) shifted(by int32) span {
	s.offset += by
	return s
}

// copy rewrites a Copy. It reads every piece before it writes one, since the sides may overlap.
func (p *Promote) copy(v ir.Value) {
	f, args := p.f, p.f.Insts[v].Args
	size, _ := f.IntValue(args[2])
	to, toOffset, toCells := p.promoted(args[0])
	from, fromOffset, fromCells := p.promoted(args[1])
	switch {
	case toCells:
		p.cut(to, toOffset, toOffset+int32(size))
	case fromCells:
		p.cut(from, fromOffset, fromOffset+int32(size))
	default:
		f.Keep(v)
		return
	}
	for i, part := range p.pieces {
		if fromCells {
			p.pieces[i].value = p.read(from, part.shifted(fromOffset))
		} else {
			p.pieces[i].value = f.Load(part.typ, int64(part.size), args[1], int64(part.offset))
		}
	}
	for _, part := range p.pieces {
		if toCells {
			p.write(to, part.shifted(toOffset), part.value)
		} else {
			f.Store(int64(part.size), args[0], int64(part.offset), part.value)
		}
	}
}

func (p *Promote) fill(cells []cell, from, to int32, fill ir.Value) {
	p.cut(cells, from, to)
	for _, part := range p.pieces {
		var value ir.Value
		if n, ok := p.f.IntValue(fill); ok && n == 0 {
			value = p.f.Zero(part.typ)
		} else if part.typ.IsVector() {
			value = p.reinterpret(p.f.Repeated(ir.I8x16, fill), part.typ)
		} else {
			value = p.fromBits(p.f.Repeated(ir.I64, fill), part.typ)
		}
		p.write(cells, part.shifted(from), value)
	}
}
