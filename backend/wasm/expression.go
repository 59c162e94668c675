package wasm

import (
	"encoding/binary"

	"sx/ir"
)

// compute writes v and the tree of its operands, leaving its value, if any, on the operand stack.
func (e *encoder) compute(v ir.Value) {
	in, t := &e.f.Insts[v], e.demand.typeOf(v)
	a, b := in.Args[0], in.Args[1]
	switch op := in.Op; op {
	case ir.Eq, ir.Ne, ir.LtS, ir.LeS, ir.LtU, ir.LeU, ir.FEq, ir.FNe, ir.FLt, ir.FLe:
		e.compare(op, a, b)
	case ir.Select:
		e.choose(t, a, b, in.Args[2])
	case ir.Neg, ir.Not:
		e.negate(op, t, a)
	case ir.DivS:
		e.divide(t, a, b)
	case ir.MulHiS, ir.MulHiU:
		e.multiplyHigh(op, a, b)
	case ir.Bswap:
		e.swapBytes(t, a)

	case ir.Wrap, ir.IntToPtr, ir.Sext, ir.Zext, ir.PtrToInt:
		e.pushAs(ir.I32, a)
		if t == ir.I64 {
			e.apply(op, t)
		}
	case ir.SToF, ir.UToF, ir.FToS, ir.FToU:
		e.push(a)
		e.emit(conversion(op, t, e.f.Type(a)))
	case ir.Bitcast:
		e.push(a)
		if !t.IsVector() {
			e.apply(op, t)
		}

	case ir.Extract, ir.Insert:
		e.pushAll(e.f.Args(v))
		e.apply(op, e.f.Type(a))
		e.code = append(e.code, byte(in.Aux))
	case ir.Shuffle:
		e.shuffle(a, e.f.Vector(b))
	case ir.Narrow:
		e.narrow(t, a, b)

	case ir.Load, ir.Load8S, ir.Load8U, ir.Load16S, ir.Load16U, ir.Store, ir.Store8, ir.Store16:
		e.access(v)
	case ir.Copy, ir.Fill:
		e.bulk(in)
	case ir.MemorySize:
		e.emitIndex(opMemorySize, theMemory)
		e.apply(ir.Zext, ir.I64)
	case ir.MemoryGrow:
		e.grow(a)

	default:
		for _, arg := range e.f.Args(v) {
			e.pushAs(t, arg)
		}
		e.apply(op, t)
	}
}

// leaf pushes a constant or an address. Engines fold these, so they are never kept in locals.
func (e *encoder) leaf(v ir.Value) {
	switch in := &e.f.Insts[v]; {
	case in.Op == ir.Addr:
		e.integer(ir.I32, int64(e.symbolAddress(in)))
	case in.Op == ir.Slot:
		e.get(e.frame.base)
		if offset := e.frame.offsets[in.Aux]; offset != 0 {
			e.applyInt(ir.Add, ir.I32, offset)
		}
	case in.Type == ir.F32:
		e.emit(opF32Const)
		e.code = binary.LittleEndian.AppendUint32(e.code, uint32(in.Aux))
	case in.Type == ir.F64:
		e.emit(opF64Const)
		e.code = binary.LittleEndian.AppendUint64(e.code, uint64(in.Aux))
	case in.Type.IsVector():
		e.emitVector(opV128Const, e.f.Vector(v))
	default:
		e.integer(e.demand.typeOf(v), in.Aux)
	}
}

func (e *encoder) emitVector(op opcode, immediate [ir.VectorSize]byte) {
	e.emit(op)
	e.code = append(e.code, immediate[:]...)
}

// wazero 1.12 turns a comparison of x&y with zero into a bit test, whose flags are right only for
// equality and for a signed order with the zero second. So the other orders are put without a zero.
func (e *encoder) compare(op ir.Op, a, b ir.Value) {
	t := e.demand.typeOf(a)
	constantFirst := func(n int64, op ir.Op, x ir.Value) {
		e.integer(t, n)
		e.push(x)
		e.apply(op, t)
	}
	switch zeroFirst, zeroSecond := e.isZero(a), e.isZero(b); {
	case zeroSecond && (op == ir.Eq || op == ir.LeU):
		e.push(a)
		e.emit(testZero[t])
	case zeroSecond && op == ir.LtU:
		constantFirst(-1, ir.LtU, a) // never
	case zeroFirst && op == ir.LtS:
		constantFirst(1, ir.LeS, b)
	case zeroFirst && op == ir.LeS:
		constantFirst(-1, ir.LtS, b)
	case zeroFirst && op == ir.LtU:
		constantFirst(1, ir.LeU, b)
	case zeroFirst && op == ir.LeU:
		e.push(b)
		e.applyInt(ir.LeU, t, -1) // always
	default:
		e.push(a)
		e.push(b)
		e.apply(op, t)
	}
}

func (e *encoder) isZero(v ir.Value) bool {
	n, known := e.f.IntValue(v)
	return known && n == 0
}

// opposites holds for each integer comparison the one that, with the operands swapped, is its negation.
var opposites = [ir.OpCount]ir.Op{
	ir.Eq: ir.Ne, ir.Ne: ir.Eq, ir.LtS: ir.LeS, ir.LeS: ir.LtS, ir.LtU: ir.LeU, ir.LeU: ir.LtU,
}

// condition pushes an I32 that is not zero just if cond is not zero, or with negate, if it is.
func (e *encoder) condition(cond ir.Value, negate bool) {
	in := &e.f.Insts[cond]
	a, b := in.Args[0], in.Args[1]
	switch deferred := e.schedule.values[cond].deferred; {
	case deferred && (in.Op == ir.Eq || in.Op == ir.Ne) && e.isZero(b) && e.demand.typeOf(a) == ir.I32:
		e.condition(a, negate != (in.Op == ir.Eq))
	case deferred && negate && opposites[in.Op] != ir.Invalid:
		e.compare(opposites[in.Op], b, a)
	default:
		e.push(cond)
		if negate {
			e.emit(testZero[ir.I32])
		}
	}
}

func (e *encoder) choose(t ir.Type, cond, yes, no ir.Value) {
	switch {
	case t.IsVector():
		e.push(yes)
		e.push(no)
		e.push(cond)
		e.emit(opBitselect)
	case t.IsFloat():
		// On x64 engines branch for this anyway, and wazero 1.12 can lose the second operand of a select.
		e.condition(cond, false)
		e.either(t, func() { e.push(yes) }, func() { e.push(no) })
	default:
		e.pushAs(t, yes)
		e.pushAs(t, no)
		e.condition(cond, false)
		e.emit(opSelect)
	}
}

// either takes a condition off the operand stack, and runs one of two ways to push a value of type t.
func (e *encoder) either(t ir.Type, yes, no func()) {
	e.code = append(e.code, byte(opIf), byte(valueType(t)))
	yes()
	e.emit(opElse)
	no()
	e.emit(opEnd)
}
