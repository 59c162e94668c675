package x64

import (
	"math"

	"sx/backend/mach"
	"sx/backend/x64/asm"
	"sx/ir"
)

// A detour is the rare path of a sequence. It lies after the function's blocks, so that the
// usual path takes no jump.
type detour struct {
	in          *mach.Inst
	start, back label
}

// detourIf leaves for the rare path of in if cond holds. The caller binds the label where it ends.
func (e *encoder) detourIf(cond asm.Cond, in *mach.Inst) (back label) {
	d := detour{in, e.jumps.newLabel(), e.jumps.newLabel()}
	e.detours = append(e.detours, d)
	e.jump(cond, d.start)
	return d.back
}

func (e *encoder) sequence(in *mach.Inst, op asm.Op, size asm.Size) {
	switch op {
	case seqAdd:
		e.add(size, e.reg(in, 0), e.reg(in, 1), e.operand(in, 2))
	case seqCopy:
		e.move(size, e.reg(in, 0), e.reg(in, 1))
	case seqSet:
		// Writing the whole register first spares setcc the wait for its old value.
		result := asm.Direct(e.reg(in, 0))
		e.opImm(asm.MovFull, asm.Long, result, 0)
		e.put(&asm.Inst{Op: asm.Set, Cond: asm.Cond(in.Cond), RM: result})
	case seqChoose:
		e.choose(size, asm.Cond(in.Cond), e.reg(in, 0), e.operand(in, 2), e.reg(in, 1))
	case seqDivide:
		e.divide(in, size)
	case seqUnsignedToF:
		result, x := e.reg(in, 0), e.reg(in, 1)
		e.clear(result)
		e.op(asm.TestTo, size, x, asm.Direct(x))
		back := e.detourIf(asm.Sign, in)
		e.op(fromInteger[in.Type], size, result, asm.Direct(x))
		e.bind(back)
	case seqToSigned:
		// What does not fit converts to MIN, the one number from which taking 1 overflows.
		e.op(toInteger[in.Type], size, e.reg(in, 0), e.operand(in, 1))
		e.opImm(asm.CmpImm, size, e.operand(in, 0), 1)
		e.bind(e.detourIf(asm.Overflow, in))
	case seqToUnsigned:
		limit := int64(uint64(1)<<min(8*size, 63) - 1)
		e.op(toInteger[in.Type], asm.Quad, e.reg(in, 0), e.operand(in, 1))
		e.op(asm.Cmp, asm.Quad, e.reg(in, 0), e.pooled(ir.I64, limit))
		e.bind(e.detourIf(asm.Above, in))
	}
}

func (e *encoder) rarePath(d detour) {
	in := d.in
	e.bind(d.start)
	e.code.Mark(in.Origin)
	switch _, op, size := unpack(in.Op); op {
	case seqDivide:
		e.op(asm.Neg, size, 0, asm.Direct(asm.RAX))
		e.clear(asm.RDX)
	case seqUnsignedToF:
		e.convertHalf(in)
	case seqToSigned:
		e.saturateSigned(in, size, d.back)
	case seqToUnsigned:
		e.saturateUnsigned(in, size, d.back)
	}
	e.jump(asm.Always, d.back)
}

func (e *encoder) add(size asm.Size, sum, a asm.Reg, b asm.Operand) {
	switch {
	case sum == a || b.Memory:
		e.move(size, sum, a)
		e.op(asm.Add, size, sum, b)
	case sum == b.Base:
		e.op(asm.Add, size, sum, asm.Direct(a))
	default:
		e.op(asm.Lea, size, sum, asm.Indexed(a, b.Base, 0, 0))
	}
}

func (e *encoder) choose(size asm.Size, cond asm.Cond, result asm.Reg, yes asm.Operand, no asm.Reg) {
	if yes == asm.Direct(result) {
		cond, yes = cond.Not(), asm.Direct(no)
	} else {
		e.move(size, result, no)
	}
	if result < asm.XMM0 {
		e.put(&asm.Inst{Op: asm.Cmov, Size: size, Cond: cond, Reg: result, RM: yes})
		return
	}
	done := e.jumps.newLabel()
	e.jump(cond.Not(), done)
	e.move(size, result, yes.Base)
	e.bind(done)
}

func (e *encoder) divide(in *mach.Inst, size asm.Size) {
	if in.Imm == divideUnsigned {
		e.clear(asm.RDX)
		e.op(asm.Div, size, 0, e.operand(in, 0))
		return
	}
	back := noLabel
	if in.Imm == divideGuarded {
		// idiv faults on MIN / -1, where the IR wants MIN; negating gives that.
		e.opImm(asm.CmpImm, size, e.operand(in, 0), -1)
		back = e.detourIf(asm.Equal, in)
	}
	e.put(&asm.Inst{Op: asm.Cdq, Size: size})
	e.op(asm.Idiv, size, 0, e.operand(in, 0))
	if back != noLabel {
		e.bind(back)
	}
}

// convertHalf converts an integer of 2^63 or more by halving it and doubling the float.
// The bit that is shifted out is kept in the lowest, so that the rounding is the same.
func (e *encoder) convertHalf(in *mach.Inst) {
	result, x, half, odd := e.reg(in, 0), e.reg(in, 1), e.reg(in, 2), e.reg(in, 3)
	e.move(asm.Quad, half, x)
	e.move(asm.Long, odd, x)
	e.opImm(asm.ShrImm, asm.Quad, asm.Direct(half), 1)
	e.opImm(asm.AndImm, asm.Long, asm.Direct(odd), 1)
	e.op(asm.Or, asm.Quad, half, asm.Direct(odd))
	e.op(fromInteger[in.Type], asm.Quad, result, asm.Direct(half))
	e.op(floatArithmetic[ir.FAdd][in.Type], 0, result, asm.Direct(result))
}

// saturateSigned corrects a result of MIN, which is right only for a negative float.
func (e *encoder) saturateSigned(in *mach.Inst, size asm.Size, back label) {
	result, notPositive := e.reg(in, 0), e.jumps.newLabel()
	e.op(compareFloats[in.Type], 0, e.reg(in, 1), e.pooled(in.Type, 0))
	e.jump(asm.BelowEqual, notPositive)
	e.op(asm.Not, size, 0, asm.Direct(result))
	e.bind(notPositive)
	e.jump(asm.NoParity, back)
	e.clear(result)
}

// saturateUnsigned converts a float that is negative, NaN, or too large for the usual path.
func (e *encoder) saturateUnsigned(in *mach.Inst, size asm.Size, back label) {
	result, x := e.reg(in, 0), e.reg(in, 1)
	e.clear(result)
	e.op(compareFloats[in.Type], 0, x, e.pooled(in.Type, 0))
	e.jump(asm.BelowEqual, back)
	e.op(asm.Not, size, 0, asm.Direct(result))
	if size != asm.Quad {
		return
	}
	// From 2^63 up, taking 2^64 away is exact and gives the signed number with the same bits.
	modulus, signed := int64(math.Float64bits(1<<64)), e.reg(in, 2)
	if in.Type == ir.F32 {
		modulus = int64(math.Float32bits(1 << 64))
	}
	e.op(compareFloats[in.Type], 0, x, e.pooled(in.Type, modulus))
	e.jump(asm.AboveEqual, back)
	e.move(size, signed, x)
	e.op(floatArithmetic[ir.FSub][in.Type], 0, signed, e.pooled(in.Type, modulus))
	e.op(toInteger[in.Type], size, result, asm.Direct(signed))
}
