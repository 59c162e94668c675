package wasm

import "sx/ir"

// This file holds the operations for which wasm has no single instruction.

// negate writes a Neg or a Not, which wasm has only for vectors.
func (e *encoder) negate(op ir.Op, t ir.Type, a ir.Value) {
	switch {
	case t.IsVector():
		e.push(a)
		e.apply(op, t)
	case op == ir.Neg:
		e.integer(t, 0)
		e.pushAs(t, a)
		e.apply(ir.Sub, t)
	default:
		e.pushAs(t, a)
		e.applyInt(ir.Xor, t, -1)
	}
}

// divide writes a DivS. div_s traps on MIN / -1, where the IR wants MIN; negating gives that.
func (e *encoder) divide(t ir.Type, a, b ir.Value) {
	e.push(a)
	e.push(b)
	if n, known := e.f.IntValue(b); known && n != -1 {
		e.apply(ir.DivS, t)
		return
	}
	dividend, divisor := e.temporary(t, 0), e.temporary(t, 1)
	e.set(divisor)
	e.set(dividend)
	e.get(divisor)
	e.applyInt(ir.Eq, t, -1)
	e.either(t, func() {
		e.integer(t, 0)
		e.get(dividend)
		e.apply(ir.Sub, t)
	}, func() {
		e.get(dividend)
		e.get(divisor)
		e.apply(ir.DivS, t)
	})
}

// multiplyHigh writes a MulHiS or MulHiU as long multiplication on 32-bit halves. The upper halves
// and the carries are signed or not as the operands are; the lower halves never have a sign.
func (e *encoder) multiplyHigh(op ir.Op, a, b ir.Value) {
	const t = ir.I64
	shift := ir.ShrU
	if op == ir.MulHiS {
		shift = ir.ShrS
	}
	low := func(l local) { e.get(l); e.applyInt(ir.And, t, 1<<32-1) }
	high := func(l local) { e.get(l); e.applyInt(shift, t, 32) }
	x, y, middle := e.temporary(t, 0), e.temporary(t, 1), e.temporary(t, 2)
	product := func(ofX, ofY func(local)) { ofX(x); ofY(y); e.apply(ir.Mul, t) }
	e.push(a)
	e.push(b)
	e.set(y)
	e.set(x)

	product(low, low)
	e.applyInt(ir.ShrU, t, 32)
	product(high, low)
	e.apply(ir.Add, t)
	e.set(middle)

	low(middle)
	product(low, high)
	e.apply(ir.Add, t)
	e.applyInt(shift, t, 32)
	high(middle)
	e.apply(ir.Add, t)
	product(high, high)
	e.apply(ir.Add, t)
}

// swapBytes writes a Bswap: it swaps neighbouring bytes, then pairs in an I64, then the halves.
func (e *encoder) swapBytes(t ir.Type, a ir.Value) {
	x := e.temporary(t, 0)
	swap := func(bits, mask int64) {
		e.tee(x)
		e.applyInt(ir.And, t, mask)
		e.applyInt(ir.Shl, t, bits)
		e.get(x)
		e.applyInt(ir.ShrU, t, bits)
		e.applyInt(ir.And, t, mask)
		e.apply(ir.Or, t)
	}
	e.push(a)
	swap(8, 0x00ff00ff00ff00ff)
	if t == ir.I64 {
		swap(16, 0x0000ffff0000ffff)
	}
	e.applyInt(ir.RotR, t, int64(t.Bits()/2))
}

// shuffle writes a Shuffle, whose one vector stands for both that wasm's takes.
func (e *encoder) shuffle(a ir.Value, picks [ir.VectorSize]byte) {
	x := e.temporary(ir.I8x16, 0)
	e.push(a)
	e.tee(x)
	e.get(x)
	e.emitVector(opShuffle, picks)
}

// narrow writes a Narrow as a shuffle of the low half of each lane, since wasm's own saturates.
func (e *encoder) narrow(t ir.Type, a, b ir.Value) {
	var picks [ir.VectorSize]byte
	size := t.LaneSize()
	for i := range picks {
		picks[i] = byte(i/size*2*size + i%size)
	}
	e.push(a)
	e.push(b)
	e.emitVector(opShuffle, picks)
}
