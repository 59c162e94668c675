package x64

import (
	"math"
	"math/bits"

	"sx/backend/mach"
	"sx/backend/x64/asm"
	"sx/ir"
)

// arithmetic holds the forms of the operations that can also work on memory.
var arithmetic = [ir.OpCount]struct{ toRegister, toMemory, immediate asm.Op }{
	ir.Add:    {asm.Add, asm.AddTo, asm.AddImm},
	ir.PtrAdd: {asm.Add, asm.AddTo, asm.AddImm},
	ir.Sub:    {asm.Sub, asm.SubTo, asm.SubImm},
	ir.And:    {asm.And, asm.AndTo, asm.AndImm},
	ir.Or:     {asm.Or, asm.OrTo, asm.OrImm},
	ir.Xor:    {asm.Xor, asm.XorTo, asm.XorImm},
}

func (s *selector) integer(in *ir.Inst) {
	size := sizeOf(in.Type)
	switch in.Op {
	case ir.Add, ir.PtrAdd:
		s.add(in, size)
	case ir.Sub:
		s.subtract(in, size)
	case ir.Mul:
		s.multiply(in, size)
	case ir.MulHiS:
		s.multiplyHigh(asm.ImulWide, in)
	case ir.MulHiU:
		s.multiplyHigh(asm.MulWide, in)
	case ir.DivS, ir.DivU, ir.RemS, ir.RemU:
		s.divide(in, size)
	case ir.And, ir.Or, ir.Xor:
		s.logical(in, size)
	case ir.Shl, ir.ShrS, ir.ShrU, ir.RotR:
		s.shift(in, size)
	case ir.Neg:
		s.update(asm.Neg, size, s.Result(), s.Reg(in.Args[0]), 0)
	case ir.Not:
		s.update(asm.Not, size, s.Result(), s.Reg(in.Args[0]), 0)
	case ir.Clz, ir.Ctz, ir.Popcnt:
		s.countBits(in, size)
	case ir.Bswap:
		if x := in.Args[0]; s.v3 && s.canFoldLoad(x) {
			s.unary(asm.Movbe, size, s.Result(), s.source(x))
		} else {
			s.update(asm.Bswap, size, s.Result(), s.Reg(x), 0)
		}
	default:
		s.Unexpected()
	}
}

// add prefers lea, which spares its operands and can take a scale and a constant as well.
func (s *selector) add(in *ir.Inst, size asm.Size) {
	a, b := s.ordered(in)
	if s.addCarry(a, b, size) || s.addCarry(b, a, size) {
		return
	}
	if s.canFoldLoad(b) && s.IR.Op(a) != ir.Slot {
		s.operation(asm.Add, in)
		return
	}
	sum := s.matchSum(a, b)
	if sum.Kind == mach.InRegister && sum.Indexed && sum.Shift == 0 && sum.Disp == 0 {
		s.Emit(inst(composite, seqAdd, size), mach.Def(s.Result()), s.use(sum.Base), mach.UseOrStack(s.Reg(sum.Index)))
		return
	}
	s.unary(asm.Lea, size, s.Result(), source{address: sum})
}

// matchSum returns a + b as an address.
func (s *selector) matchSum(a, b ir.Value) mach.Address {
	sum := mach.Address{Mem: mach.Mem{Kind: mach.InRegister}}
	if n, ok := s.immediate(b); ok {
		sum.Disp = int32(n)
		x, y, ok := s.matchAddition(a)
		if !ok || s.IR.Op(y) == ir.Const || s.canFoldLoad(x) || s.canFoldLoad(y) {
			if term := s.matchScale(a); term.Shift > 0 {
				term.Disp = sum.Disp
				return term
			}
			return s.withBase(sum, a)
		}
		a, b = x, y
	} else if a, sum.Disp = s.matchOffset(a); sum.Disp == 0 {
		b, sum.Disp = s.matchOffset(b)
	}

	term := s.matchScale(b)
	if other := s.matchScale(a); other.Shift > term.Shift {
		a, term = b, other
	}
	sum = s.withBase(sum, a)
	sum.Indexed, sum.Index, sum.Shift, sum.Factored = true, term.Index, term.Shift, term.Factored
	return sum
}

// scaled returns index<<shift as an address, which has no base.
func scaled(index ir.Value, shift uint8) mach.Address {
	return mach.Address{Mem: mach.Mem{Indexed: true, Shift: shift}, Index: index}
}

// withBase gives a base to a sum that has only its constant. A slot needs no register.
func (s *selector) withBase(sum mach.Address, base ir.Value) mach.Address {
	if s.IR.Op(base) == ir.Slot {
		return s.MatchAddress(base, int64(sum.Disp), 0)
	}
	sum.Base = base
	return sum
}

func (s *selector) matchAddition(v ir.Value) (a, b ir.Value, ok bool) {
	if a, b, ok = s.Match(v, ir.Add); ok {
		return a, b, true
	}
	return s.Match(v, ir.PtrAdd)
}

// matchOffset splits v into a value and a constant that is added to it.
func (s *selector) matchOffset(v ir.Value) (ir.Value, int32) {
	if a, b, ok := s.matchAddition(v); ok {
		if n, ok := s.immediate(b); ok {
			return a, int32(n)
		}
	}
	return v, 0
}

// matchScale returns v as a scaled index, which does as much of v's work as an address can.
func (s *selector) matchScale(v ir.Value) mach.Address {
	if x, n, ok := s.MatchConstant(v, ir.Shl); ok && 1 <= n && n <= maxShift {
		return scaled(x, uint8(n))
	}
	if x, n, ok := s.MatchConstant(v, ir.Mul); ok && (n == 2 || n == 4 || n == 8) {
		return scaled(x, uint8(bits.TrailingZeros64(uint64(n))))
	}
	term := scaled(v, s.factorShift(v))
	term.Factored = term.Shift > 0
	return term
}

// factorShift returns how far an address must shift the Factor of v, if that is one lea and v
// itself is not wanted so far. Else it returns 0.
func (s *selector) factorShift(v ir.Value) uint8 {
	if whole, _ := s.Wanted(v); s.IR.Op(v) != ir.Mul || whole != 0 {
		return 0
	}
	n, constant := s.IR.IntValue(s.Inst(v).Args[1])
	shift := bits.TrailingZeros64(uint64(n))
	if odd := n >> shift; !constant || shift > maxShift || odd != 3 && odd != 5 && odd != 9 {
		return 0
	}
	return uint8(shift)
}

// addCarry emits a + truth by adding the carry flag, if truth is an unsigned comparison
// or one with zero.
func (s *selector) addCarry(a, truth ir.Value, size asm.Size) bool {
	if x, _, ok := s.Match(truth, ir.Zext); ok {
		truth = x
	}
	in := s.Inst(truth)
	switch x, y := in.Args[0], in.Args[1]; {
	case !in.Op.IsComparison() || !s.Foldable(truth):
		return false
	case in.Op == ir.LtU:
		s.compareInOrder(x, y)
	case in.Op == ir.LeU:
		s.compareInOrder(y, x)
	case (in.Op == ir.Eq || in.Op == ir.Ne) && s.IsConstant(y, 0):
		s.compareConstant(x, 1, asm.Below)
	default:
		return false
	}
	if in.Op == ir.LtU || in.Op == ir.Eq {
		s.update(asm.AdcImm, size, s.Result(), s.Reg(a), 0)
	} else {
		s.update(asm.SbbImm, size, s.Result(), s.Reg(a), -1) // the carry is the opposite of the truth
	}
	return true
}

func (s *selector) subtract(in *ir.Inst, size asm.Size) {
	n, ok := s.immediate(in.Args[1])
	if !ok || n == math.MinInt32 {
		s.operation(asm.Sub, in)
		return
	}
	difference := mach.Address{Mem: mach.Mem{Kind: mach.InRegister, Disp: int32(-n)}, Base: in.Args[0]}
	s.unary(asm.Lea, size, s.Result(), source{address: difference})
}
