package arm64

import (
	"math/bits"

	"sx/backend/arm64/asm"
	"sx/backend/mach"
	"sx/ir"
)

// conditions gives what holds after comparing a with b. For floats these are the ones that a NaN
// fails, but for FNe.
var conditions = [ir.OpCount]asm.Cond{
	ir.Eq: asm.EQ, ir.Ne: asm.NE, ir.LtS: asm.LT, ir.LeS: asm.LE, ir.LtU: asm.LO, ir.LeU: asm.LS,
	ir.FEq: asm.EQ, ir.FNe: asm.NE, ir.FLt: asm.MI, ir.FLe: asm.LS,
}

// maxNesting bounds how deep a condition is searched, so that a long one is not walked again and again.
const maxNesting = 4

// isComparison reports whether v is a comparison that the root had better make again than read.
// One that was hoisted from the loop is cheaper read.
func (s *selector) isComparison(v ir.Value) bool { return s.IR.Op(v).IsComparison() && s.InSameLoop(v) }

// matchTruth returns the comparison whose outcome, 0 or 1, v is.
func (s *selector) matchTruth(v ir.Value) (comparison ir.Value, ok bool) {
	if op := s.IR.Op(v); (op == ir.Zext || op == ir.Sext) && s.Foldable(v) {
		v = s.Inst(v).Args[0]
	}
	return v, s.isComparison(v) && s.Foldable(v)
}

// setIf emits the root as 1 if cond holds, else 0.
func (s *selector) setIf(cond asm.Cond) { s.define(asm.Csinc.If(cond.Not()), zero, zero) }

// bare strips negations and comparisons with zero: v is not zero exactly when x is not, or if
// negated, when x is.
func (s *selector) bare(v ir.Value) (x ir.Value, negated bool) {
	for range maxNesting {
		in := s.Inst(v)
		if x, n, ok := s.MatchConstant(v, ir.Xor); ok && n == 1 && s.IR.Op(x).IsComparison() {
			v, negated = x, !negated
		} else if (in.Op == ir.Eq || in.Op == ir.Ne) && s.isComparison(v) && s.IsConstant(in.Args[1], 0) {
			v, negated = in.Args[0], negated != (in.Op == ir.Eq)
		} else {
			break
		}
	}
	return v, negated
}

// test sets the flags, and returns the condition that holds if the integer v is not zero.
func (s *selector) test(v ir.Value, depth int) asm.Cond {
	v, negated := s.bare(v)
	in, cond := s.Inst(v), asm.NE
	switch {
	case s.isComparison(v):
		cond = s.compareOperands(in)
	case s.joinsComparisons(in, depth) && s.Foldable(v):
		cond = s.chain(in, depth)
	case in.Op == ir.And && s.Foldable(v):
		code, n, m, _ := s.arrange((*selector).logicalOperand, asm.Ands.Wide(is64(in.Type)), in.Args[0], in.Args[1], true)
		s.emit(opCompare, code, zero, n, m)
	default:
		s.emit(opTestZero, fitting(asm.Subs.Wide(is64(in.Type)).Immediate(0)), zero, s.Reg(v))
	}
	if negated {
		return cond.Not()
	}
	return cond
}

// compareOperands sets the flags, and returns the condition that holds if a comparison of scalars does.
func (s *selector) compareOperands(in *ir.Inst) asm.Cond {
	a, b, cond := in.Args[0], in.Args[1], conditions[in.Op]
	t := s.IR.Type(a)
	if t.IsFloat() {
		return s.compareFloats(a, b, cond, is64(t))
	}
	if s.Precedes(a, b) {
		a, b, cond = b, a, cond.Swapped()
	}
	code, n, m, swapped := s.arrange((*selector).sumOperand, asm.Subs.Wide(is64(t)), a, b, true)
	s.emit(opCompare, code, zero, n, m)
	if swapped {
		return cond.Swapped()
	}
	return cond
}

// mirrored gives the condition for a comparison of floats whose operands are exchanged.
var mirrored = [...]asm.Cond{asm.EQ: asm.EQ, asm.NE: asm.NE, asm.MI: asm.GT, asm.LS: asm.GE}

func (s *selector) compareFloats(a, b ir.Value, cond asm.Cond, double bool) asm.Cond {
	isZero := func(v ir.Value) bool {
		x, ok := s.IR.FloatValue(v)
		return ok && x == 0
	}
	switch {
	case isZero(b):
		s.emit(opCompare, asm.FcmpZero.Double(double), none, s.Reg(a))
	case isZero(a):
		s.emit(opCompare, asm.FcmpZero.Double(double), none, s.Reg(b))
		return mirrored[cond]
	default:
		s.emit(opCompare, asm.Fcmp.Double(double), none, s.Reg(a), s.Reg(b))
	}
	return cond
}

// joinsComparisons reports whether in is an And or Or of a comparison and another, or more of the same.
func (s *selector) joinsComparisons(in *ir.Inst, depth int) bool {
	if in.Op != ir.And && in.Op != ir.Or || depth == maxNesting {
		return false
	}
	first, last := s.links(in)
	return s.isComparison(last) && (s.isComparison(first) || s.Foldable(first) && s.joinsComparisons(s.Inst(first), depth+1))
}

// links returns the operands of an And or Or, with a comparison last if there is one.
func (s *selector) links(in *ir.Inst) (first, last ir.Value) {
	if s.isComparison(in.Args[1]) {
		return in.Args[0], in.Args[1]
	}
	return in.Args[1], in.Args[0]
}

// chain is test for joined comparisons. The last is made only if the others leave the outcome open.
func (s *selector) chain(in *ir.Inst, depth int) asm.Cond {
	first, last := s.links(in)
	open := s.test(first, depth+1)

	comparison := s.Inst(last)
	a, b, cond := comparison.Args[0], comparison.Args[1], conditions[comparison.Op]
	t := s.IR.Type(a)
	code, m := asm.Ccmp.Wide(is64(t)), none
	if t.IsFloat() {
		code = asm.Fccmp.Double(is64(t))
	} else if s.IR.Op(a) == ir.Const {
		a, b, cond = b, a, cond.Swapped()
	}
	n, constant := s.IR.IntValue(b)
	if immediate, fits := code.SmallImmediate(n); constant && fits {
		code = immediate
	} else {
		m = s.Reg(b)
	}

	settled := cond.Not()
	if in.Op == ir.Or {
		open, settled = open.Not(), cond
	}
	s.emit(opChain, code.If(open).Otherwise(settled), none, s.Reg(a), m)
	return cond
}

// branch emits a Branch on v, without the flags if one bit or one register decides it.
func (s *selector) branch(v ir.Value) {
	x, negated := s.bare(v)
	in := s.Inst(x)
	emit := func(ifZero asm.Inst, tested ir.Value, takenIfZero bool) {
		if takenIfZero == negated {
			ifZero = ifZero.Inverted()
		}
		s.emit(opBranch, ifZero, s.Reg(tested))
	}
	if tested, bit, ok := s.matchBit(x); ok {
		emit(asm.Tbz(bit), tested, false)
	} else if tested, negative, ok := s.matchSign(x); ok {
		emit(asm.Tbz(s.IR.Type(tested).Bits()-1), tested, !negative)
	} else if s.isComparison(x) || s.Foldable(x) && (in.Op == ir.And || s.joinsComparisons(in, 0)) {
		s.emit(opBranch, asm.BranchIf(s.test(v, 0)))
	} else {
		emit(asm.Cbz.Wide(is64(in.Type)), x, false)
	}
}

// matchBit sees v as zero but for one bit of x.
func (s *selector) matchBit(v ir.Value) (x ir.Value, bit int, ok bool) {
	x, n, ok := s.MatchConstant(v, ir.And)
	width := s.IR.Type(v).Bits()
	mask := uint64(n) << (64 - width) >> (64 - width)
	if !ok || bits.OnesCount64(mask) != 1 {
		return 0, 0, false
	}
	bit = bits.TrailingZeros64(mask)
	if unshifted, kind, count := s.shifted(x); kind != asm.LSL && bit+count < width {
		return unshifted, bit + count, true
	}
	return x, bit, true
}

// matchSign sees v as asking whether x is negative, or whether it is not.
func (s *selector) matchSign(v ir.Value) (x ir.Value, negative, ok bool) {
	in := s.Inst(v)
	if in.Op != ir.LtS && in.Op != ir.LeS || !s.isComparison(v) {
		return 0, false, false
	}
	a, b, below, above := in.Args[0], in.Args[1], int64(-1), int64(0)
	if in.Op == ir.LeS {
		below, above = above, below
	}
	if s.IsConstant(b, above) {
		return a, true, true
	}
	return b, false, s.IsConstant(a, below)
}

func (s *selector) table(index ir.Value) {
	table, distance := s.SymbolAddress(s.JumpTable()), s.Temp(ir.I64)
	element := mach.Mem{Kind: mach.InRegister, Indexed: true, Shift: 2}
	s.access(opAccess, asm.Ldrsw, place{element, table, s.Reg(index), asm.UXTW}, mach.Def(distance))
	s.emit(opPlain, asm.Br, none, s.compute(asm.Add.Wide(true), s.Temp(ir.Ptr), table, distance))
}

// choose emits a Select of scalars.
func (s *selector) choose(in *ir.Inst) {
	cond, yes, no := s.test(in.Args[0], 0), in.Args[1], in.Args[2]
	if in.Type.IsFloat() {
		s.define(asm.Fcsel.Double(is64(in.Type)).If(cond), s.Reg(yes), s.Reg(no))
		return
	}
	code, rest := s.alternative(no)
	if other, otherRest := s.alternative(yes); code == asm.Csel && other != asm.Csel {
		code, rest, cond, yes = other, otherRest, cond.Not(), no
	}
	m := zero
	if rest != 0 {
		m = s.regOrZero(rest)
	}
	s.define(code.Wide(is64(in.Type)).If(cond), s.regOrZero(yes), m)
}

// alternative returns the choice that makes v of its M, and the value for M, where 0 means zero.
func (s *selector) alternative(v ir.Value) (asm.Inst, ir.Value) {
	if s.IsConstant(v, 1) {
		return asm.Csinc, 0
	}
	if s.IsConstant(v, -1) {
		return asm.Csinv, 0
	}
	if x, n, ok := s.MatchConstant(v, ir.Add); ok && n == 1 {
		return asm.Csinc, x
	}
	if x, ok := s.matchNot(v); ok {
		return asm.Csinv, x
	}
	if x, _, ok := s.Match(v, ir.Neg); ok {
		return asm.Csneg, x
	}
	return asm.Csel, v
}
