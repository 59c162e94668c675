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
	index, table := s.tableIndex(in.Args[0]), s.SymbolAddress(s.JumpTable())
	distance, target := s.Temp(ir.I64), s.Temp(ir.Ptr)
	load := inst(regRM, asm.Movsx32, asm.Quad)
	load.Mem = mach.Mem{Kind: mach.InRegister, Indexed: true, Shift: 2}
	s.Emit(load, mach.Def(distance), mach.Use(table), mach.Use(index))
	s.binary(inst(regRegRM, asm.Add, asm.Quad), target, distance, register(table))
	s.Emit(inst(rmOnly, asm.JmpIndirect, 0), mach.Use(target))
}

// tableIndex is zeroExtended, but has nothing to do if index wraps an I64 that was just found small.
func (s *selector) tableIndex(index ir.Value) mach.VReg {
	wrap := s.Inst(index)
	if guard, ok := s.Guard(); ok && wrap.Op == ir.Wrap {
		test := s.Inst(guard)
		if limit, ok := s.immediate(test.Args[1]); ok && limit >= 0 && test.Op == ir.LtU && test.Args[0] == wrap.Args[0] {
			return s.Reg(wrap.Args[0])
		}
	}
	return s.zeroExtended(index)
}

// comparison emits a comparison whose value is wanted.
func (s *selector) comparison(in *ir.Inst) {
	switch {
	case in.Type.IsVector():
		s.compareVectors(in)
	case isFloatEquality(in.Op):
		mask, low := s.floatMask(in, s.Temp(ir.I32x4)), s.Temp(ir.I32)
		s.Emit(inst(rmReg, asm.MovdTo, asm.Long), mach.Def(low), mach.Use(mask))
		s.update(asm.AndImm, asm.Long, s.Result(), low, 1)
	default:
		s.Emit(instCond(composite, seqSet, asm.Long, s.compare(in)), mach.Def(s.Result()))
	}
}

func isFloatEquality(op ir.Op) bool { return op == ir.FEq || op == ir.FNe }

// choose emits a Select.
func (s *selector) choose(in *ir.Inst) {
	if in.Type >= ir.F32 && s.chooseByMask(in) {
		return
	}
	if s.absolute(in) {
		return
	}
	cond, yes := s.test(in.Args[0]), s.use(in.Args[1])
	if in.Type < ir.F32 {
		yes = mach.UseOrStack(yes.VReg)
	}
	s.Emit(instCond(composite, seqChoose, sizeOf(in.Type), cond), mach.Def(s.Result()), s.use(in.Args[2]), yes)
}

// absolute emits the Select "-x if x < 0, else x", if it is that. Negating compares 0 with x.
func (s *selector) absolute(in *ir.Inst) bool {
	test, x := s.Inst(in.Args[0]), in.Args[2]
	negated, _, ok := s.Match(in.Args[1], ir.Neg)
	if !ok || negated != x || test.Op != ir.LtS || test.Args[0] != x || !s.IsConstant(test.Args[1], 0) {
		return false
	}
	size := sizeOf(in.Type)
	opposite := s.update(asm.Neg, size, s.Temp(in.Type), s.Reg(x), 0)
	s.Emit(instCond(composite, seqChoose, size, asm.LessEqual), mach.Def(s.Result()), mach.Use(opposite), mach.UseOrStack(s.Reg(x)))
	return true
}

// canRepeat reports whether v is a comparison that the root had better make again than read.
// The exception is one that looks hoisted from a loop, where it holds one register instead of two.
func (s *selector) canRepeat(v ir.Value) bool {
	in := s.Inst(v)
	if !in.Op.IsComparison() {
		return false
	}
	hoisted := s.InLoop() && in.Block != s.Inst(s.Root).Block && s.Uses(v) == 1
	_, constant := s.immediate(in.Args[1])
	return !hoisted || constant
}

// test sets the flags, and returns the condition that holds if the integer v is not zero.
func (s *selector) test(v ir.Value) asm.Cond {
	in, size := s.Inst(v), sizeOf(s.IR.Type(v))
	if s.canRepeat(v) && (!isFloatEquality(in.Op) || s.IR.Op(s.Root) == ir.Branch) {
		outer := s.Repeating
		s.Repeating = outer || s.Uses(v) > 1
		cond := s.compare(in)
		s.Repeating = outer
		return cond
	}
	if x, n, ok := s.MatchConstant(v, ir.Xor); ok && n == 1 && s.IR.Op(x).IsComparison() {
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
	if x, count, ok := s.Match(a, ir.ShrU); ok && s.IsConstant(b, 1) && s.IR.Op(count) != ir.Const {
		return testBit(x, s.ShiftCount(count, s.IR.Type(x)))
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
	// Swapping would turn "below" into "above", which costs setcc and cmov a second step on Intel.
	swapsFreely := (cond != asm.Below || s.IR.Op(s.Root) == ir.Branch) && !s.canFoldLoad(b)
	if s.prefersSecond(a, b) || swapsFreely && s.Precedes(a, b) {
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
