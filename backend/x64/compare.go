package x64

import (
	"math"
	"math/bits"

	"sx/backend/mach"
	"sx/backend/x64/asm"
	"sx/ir"
)

var (
	conditions = [ir.OpCount]asm.Cond{
		ir.Eq: asm.Equal, ir.Ne: asm.NotEqual,
		ir.LtS: asm.Less, ir.LeS: asm.LessEqual, ir.LtU: asm.Below, ir.LeU: asm.BelowEqual,
	}
	// unsignedConditions serves operands that are known not to be negative.
	unsignedConditions = [...]asm.Cond{
		asm.Equal: asm.Equal, asm.NotEqual: asm.NotEqual,
		asm.Below: asm.Below, asm.BelowEqual: asm.BelowEqual, asm.Above: asm.Above, asm.AboveEqual: asm.AboveEqual,
		asm.Less: asm.Below, asm.LessEqual: asm.BelowEqual, asm.Greater: asm.Above, asm.GreaterEqual: asm.AboveEqual,
	}
	compareFloats = byType{ir.F32: asm.Ucomiss, ir.F64: asm.Ucomisd}
)

func (s *selector) branch(in *ir.Inst) {
	s.Emit(instCond(composite, seqBranch, 0, s.test(in.Args[0])))
}

func (s *selector) table(in *ir.Inst) {
	index, table := s.zeroExtended(in.Args[0]), s.SymbolAddress(s.JumpTable())
	distance, target := s.Temp(ir.I64), s.Temp(ir.Ptr)
	load := inst(regRM, asm.Movsx32, asm.Quad)
	load.Mem = mach.Mem{Kind: mach.InRegister, Indexed: true, Shift: 2}
	s.Emit(load, mach.Def(distance), mach.Use(table), mach.Use(index))
	s.binary(inst(regRegRM, asm.Add, asm.Quad), target, distance, register(table))
	s.Emit(inst(rmOnly, asm.JmpIndirect, 0), mach.Use(target))
}

// comparison emits a comparison whose value is wanted.
func (s *selector) comparison(in *ir.Inst) {
	switch {
	case in.Type.IsVector():
		s.compareVectors(in)
	case isFloatEquality(in.Op):
		mask, low := s.floatMask(in, s.Temp(ir.I32x4)), s.Temp(ir.I32)
		s.Emit(inst(rmReg, asm.MovdTo, asm.Long), mach.Def(low), mach.Use(mask))
		s.update(asm.AndImm, asm.Long, s.result(), low, 1)
	default:
		s.Emit(instCond(composite, seqSet, asm.Long, s.compare(in)), mach.Def(s.result()))
	}
}

func isFloatEquality(op ir.Op) bool { return op == ir.FEq || op == ir.FNe }

// choose emits a Select.
func (s *selector) choose(in *ir.Inst) {
	if in.Type >= ir.F32 && s.chooseByMask(in) {
		return
	}
	cond, yes := s.test(in.Args[0]), s.use(in.Args[1])
	if in.Type < ir.F32 {
		yes = mach.UseOrStack(yes.VReg)
	}
	s.Emit(instCond(composite, seqChoose, sizeOf(in.Type), cond), mach.Def(s.result()), s.use(in.Args[2]), yes)
}

// canRepeat reports whether v is a comparison that the root had better make again than read.
// The exception is one that looks hoisted from a loop, where it holds one register instead of two.
func (s *selector) canRepeat(v ir.Value) bool {
	in := s.Inst(v)
	if !in.Op.IsComparison() {
		return false
	}
	hoisted := s.InLoop() && in.Block != s.Inst(s.root).Block && s.Uses(v) == 1
	_, constant := s.immediate(in.Args[1])
	return !hoisted || constant
}

// test sets the flags, and returns the condition that holds if the integer v is not zero.
func (s *selector) test(v ir.Value) asm.Cond {
	in, size := s.Inst(v), sizeOf(s.IR.Type(v))
	if s.canRepeat(v) && (!isFloatEquality(in.Op) || s.IR.Op(s.root) == ir.Branch) {
		outer := s.repeating
		s.repeating = outer || s.Uses(v) > 1
		cond := s.compare(in)
		s.repeating = outer
		return cond
	}
	if x, n, ok := s.matchConstant(v, ir.Xor); ok && n == 1 && s.IR.Op(x).IsComparison() {
		return s.test(x).Not()
	}
	if in.Op == ir.And && s.Foldable(v) {
		a, b := s.ordered(in)
		return s.testBits(a, b, size)
	}
	return s.compareConstant(v, 0, asm.NotEqual)
}

// testBits is test for a & b.
func (s *selector) testBits(a, b ir.Value, size asm.Size) asm.Cond {
	testBit := func(x, number ir.Value) asm.Cond {
		s.Emit(inst(rmReg, asm.BtTo, size), s.use(x), s.use(number))
		return asm.Below
	}
	if number, ok := s.matchBit(b); ok {
		return testBit(a, number)
	}
	if number, ok := s.matchBit(a); ok {
		return testBit(b, number)
	}
	if x, count, ok := s.match(a, ir.ShrU); ok && s.isConstant(b, 1) && s.IR.Op(count) != ir.Const {
		return testBit(x, s.shiftCount(count, s.IR.Type(x)))
	}

	switch n, constant := s.IR.IntValue(b); {
	case constant && n == int64(uint8(n)):
		if s.IR.Op(a).IsLoad() && s.Foldable(a) {
			s.emit(instImm(rmOnly, asm.TestImm, asm.Byte, n), s.memory(s.Inst(a)))
		} else {
			s.emit(instImm(rmOnly, asm.TestImm, asm.Byte, n), spillable(s.Reg(a)))
		}
	case constant && fitsInt32(n):
		s.emit(instImm(rmOnly, asm.TestImm, size, n), s.source(a))
	case constant && bits.OnesCount64(uint64(n)) == 1:
		s.Emit(instImm(rmOnly, asm.BtImm, size, int64(bits.TrailingZeros64(uint64(n)))), s.use(a))
		return asm.Below
	default:
		s.emit(inst(regRM, asm.TestTo, size), s.source(b), s.use(a))
	}
	return asm.NotEqual
}

// compare sets the flags, and returns the condition that holds if a comparison of scalars does.
func (s *selector) compare(in *ir.Inst) asm.Cond {
	a, b := in.Args[0], in.Args[1]
	if t := s.IR.Type(a); t.IsFloat() {
		// A NaN sets the flags as "below" does, so the order is asked for as "above".
		cond := asm.Above
		switch in.Op {
		case ir.FLe:
			cond = asm.AboveEqual
		case ir.FEq:
			a, b, cond = b, a, floatEqual
		case ir.FNe:
			a, b, cond = b, a, floatNotEqual
		}
		s.emit(inst(regRM, compareFloats[t], 0), s.source(a), s.use(b))
		return cond
	}

	cond := conditions[in.Op]
	if s.prefersSecond(a, b) {
		a, b, cond = b, a, cond.Swapped()
	}
	switch n, constant := s.immediate(b); {
	case constant && n == 0 && cond == asm.NotEqual:
		return s.test(a)
	case constant && n == 0 && cond == asm.Equal:
		return s.test(a).Not()
	case constant:
		return s.compareConstant(a, n, cond)
	}
	s.compareInOrder(a, b)
	return cond
}

// compareInOrder sets the flags as a - b does.
func (s *selector) compareInOrder(a, b ir.Value) {
	size := sizeOf(s.IR.Type(a))
	if n, ok := s.immediate(b); ok {
		s.emit(instImm(rmOnly, asm.CmpImm, size, n), s.source(a))
	} else {
		s.emit(inst(regRM, asm.Cmp, size), s.source(b), s.use(a))
	}
}

// compareConstant sets the flags, and returns the condition that holds if "a cond n" does.
func (s *selector) compareConstant(a ir.Value, n int64, cond asm.Cond) asm.Cond {
	in, size := s.Inst(a), sizeOf(s.IR.Type(a))
	if in.Op.IsLoad() && s.Foldable(a) {
		// A 16-bit immediate stalls Intel's decoders, so a Word takes only what fits in a byte.
		unsigned := in.Op == ir.Load8U && 0 <= n && n <= math.MaxUint8 || in.Op == ir.Load16U && 0 <= n && n <= math.MaxInt8
		signed := (in.Op == ir.Load8S || in.Op == ir.Load16S) && fitsInt8(n)
		if unsigned || signed || in.Op == ir.Load {
			s.emit(instImm(rmOnly, asm.CmpImm, s.accessSize(a), n), s.memory(in))
			if unsigned {
				return unsignedConditions[cond]
			}
			return cond
		}
	}
	code := instCond(rmOnly, asm.CmpImm, size, cond)
	code.Imm = n
	s.emit(code, spillable(s.Reg(a)))
	return cond
}
