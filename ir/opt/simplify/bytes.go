package simplify

import "sx/ir"

// byteSource says where one byte of an integer comes from: a byte of a value, or of the memory at
// an offset from a pointer. The zero byteSource is a byte that is zero.
type byteSource struct {
	from  ir.Value
	index int32
}

// layout lists the sources of an integer's bytes, from the lowest.
type layout [8]byteSource

// assemble recognises an integer that is put together from bytes, as the Add, Or or Xor of a and
// b. Neighbouring bytes of memory are one load, and bytes in reverse order a swap.
func (s *Pass) assemble(a, b ir.Value) ir.Value {
	if s.values(a).Ones&s.values(b).Ones != 0 {
		return 0
	}
	t, budget := s.Type(a), 48
	bytes, ok := s.combined(a, b, &budget)
	size := int32(0)
	for size < 8 && bytes[size].from != 0 {
		size++
	}
	first := bytes[0]
	step := bytes[1].index - first.index
	if !ok || size != 2 && size != 4 && size != 8 || step != 1 && step != -1 {
		return 0
	}
	var regular layout
	for i := range size {
		regular[i] = byteSource{first.from, first.index + i*step}
	}

	whole := first.from
	switch {
	case bytes != regular:
		return 0
	case s.Type(whole) == ir.Ptr:
		load := ir.Inst{Op: ir.Load, Type: ir.I32, Args: [3]ir.Value{whole}, Aux: int64(min(first.index, bytes[size-1].index))}
		if size == 2 {
			load.Op = ir.Load16U
		} else if size == 8 {
			load.Type = ir.I64
		}
		whole = s.load(s.Unplaced(load))
	case int(size) != s.Type(whole).LaneSize():
		return 0
	}
	if step == -1 {
		swapped := s.unary(ir.Bswap, s.Type(whole), whole)
		whole = s.binaryInt(ir.ShrU, swapped, int64(s.Type(whole).Bits())-8*int64(size))
	}
	return s.resize(t, whole)
}

// combined returns the layout of a|b, if no byte has a source in both.
func (s *Pass) combined(a, b ir.Value, budget *int) (bytes layout, ok bool) {
	bytes = s.layoutOf(a, budget)
	for i, source := range s.layoutOf(b, budget) {
		if source.from != 0 {
			if bytes[i].from != 0 {
				return bytes, false
			}
			bytes[i] = source
		}
	}
	return bytes, true
}

func (s *Pass) layoutOf(v ir.Value, budget *int) (bytes layout) {
	const lowBitOfEachByte = 0x0101010101010101
	in := s.Insts[v]
	size := in.Type.LaneSize()
	var n int64
	var constant bool
	if in.Op.Arity() == 2 {
		n, constant = s.IntValue(in.Args[1])
	}
	switch *budget--; {
	case *budget < 0:
	case in.Op == ir.Or || in.Op == ir.Xor || in.Op == ir.Add:
		if bytes, ok := s.combined(in.Args[0], in.Args[1], budget); ok {
			return bytes
		}
	case in.Op == ir.Zext || in.Op == ir.Wrap:
		inner := s.layoutOf(in.Args[0], budget)
		copy(bytes[:4], inner[:])
		return bytes
	case in.Op == ir.Bswap:
		inner := s.layoutOf(in.Args[0], budget)
		for i := range size {
			bytes[i] = inner[size-1-i]
		}
		return bytes
	case (in.Op == ir.Shl || in.Op == ir.ShrU) && constant && n%8 == 0:
		if inner := s.layoutOf(in.Args[0], budget); in.Op == ir.Shl {
			copy(bytes[n/8:size], inner[:])
		} else {
			copy(bytes[:], inner[n/8:size])
		}
		return bytes
	case in.Op == ir.And && constant && (n&lowBitOfEachByte)*0xff == n:
		inner := s.layoutOf(in.Args[0], budget)
		for i := range size {
			if n>>(8*i)&1 != 0 {
				bytes[i] = inner[i]
			}
		}
		return bytes
	case (in.Op == ir.Load || in.Op == ir.Load8U || in.Op == ir.Load16U) && s.isStillHeld(v):
		for i := range s.AccessSize(v, s.PointerSize()) {
			bytes[i] = byteSource{in.Args[0], int32(in.Aux) + int32(i)}
		}
		return bytes
	}
	for i := range size {
		bytes[i] = byteSource{v, int32(i)}
	}
	return bytes
}

// isStillHeld reports whether repeating a load here would give the same value.
func (s *Pass) isStillHeld(load ir.Value) bool {
	at := s.Aliases.Of(load)
	for i := range s.held {
		if c := &s.held[i]; c.value == load && c.Same(&at) {
			return true
		}
	}
	return false
}
