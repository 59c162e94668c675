package simplify

import (
	"math"
	"math/bits"

	"sx/ir"
)

// interval describes the values that an integer may have, as signed numbers. An I32 is taken
// sign-extended. Values of other types have the interval of an I64 about which nothing is known.
type interval struct {
	low, high int64
	ones      int64 // the bits that may be set
}

func everything(t ir.Type) interval {
	if t == ir.I32 {
		return interval{math.MinInt32, math.MaxInt32, -1}
	}
	return interval{math.MinInt64, math.MaxInt64, -1}
}

func exactly(n int64) interval { return interval{n, n, n} }

// between returns an interval of type t, which is everything if the bounds show that it wrapped.
func between(t ir.Type, low, high int64) interval {
	if !fits(t, low, high) {
		return everything(t)
	}
	return interval{low, high, -1}.masked(-1)
}

func fits(t ir.Type, low, high int64) bool {
	return t != ir.I32 || math.MinInt32 <= low && high <= math.MaxInt32
}

// masked adds the knowledge that only the given bits may be set, and lets bounds and bits tighten
// each other.
func (a interval) masked(ones int64) interval {
	if a.ones &= ones; a.low >= 0 {
		a.ones &= int64(uint64(1)<<bits.Len64(uint64(a.high)) - 1)
	}
	if a.ones >= 0 {
		a.low, a.high = max(a.low, 0), min(a.high, a.ones)
	}
	return a
}

func (a interval) union(b interval) interval {
	return interval{min(a.low, b.low), max(a.high, b.high), a.ones | b.ones}
}

func (a interval) within(low, high int64) bool { return low <= a.low && a.high <= high }

// zeros is the number of low bits that are certainly clear.
func (a interval) zeros() int { return bits.TrailingZeros64(uint64(a.ones)) }

// sum returns the bounds of a+b, and whether it cannot wrap around.
func sum(t ir.Type, a, b interval) (low, high int64, exact bool) {
	low, high = a.low+b.low, a.high+b.high
	return low, high, (low < a.low) == (b.low < 0) && (high < a.high) == (b.high < 0) && fits(t, low, high)
}

// difference is sum for a-b.
func difference(t ir.Type, a, b interval) (low, high int64, exact bool) {
	low, high = a.low-b.high, a.high-b.low
	return low, high, (low > a.low) == (b.high < 0) && (high > a.high) == (b.low < 0) && fits(t, low, high)
}

// largest returns the greatest absolute value of a member.
func (a interval) largest() uint64 { return max(uint64(max(a.high, 0)), uint64(-min(a.low, 0))) }

func product(t ir.Type, a, b interval) interval {
	result := everything(t)
	if bits.Len64(a.largest())+bits.Len64(b.largest()) < 64 {
		w, x, y, z := a.low*b.low, a.low*b.high, a.high*b.low, a.high*b.high
		result = between(t, min(w, x, y, z), max(w, x, y, z))
	}
	return result.masked(wrapped(t, -1<<(a.zeros()+b.zeros())))
}

// wrapped returns n as a constant of type t holds it.
func wrapped(t ir.Type, n int64) int64 {
	if t == ir.I32 {
		return int64(int32(n))
	}
	return n
}

// natural returns the bits of n, a constant of type t, as an unsigned number.
func natural(t ir.Type, n int64) uint64 {
	if t == ir.I32 {
		return uint64(uint32(n))
	}
	return uint64(n)
}

// transfer returns the interval of an instruction's value, from those of its operands.
func (s *Pass) transfer(in *ir.Inst) interval {
	switch {
	case !in.Type.IsInt():
		return everything(ir.I64)
	case in.Op.IsComparison():
		return interval{0, 1, 1}
	case in.Op == ir.Select:
		return s.values(in.Args[1]).union(s.values(in.Args[2]))
	}
	return apply(in.Op, in.Type, s.values(in.Args[0]), s.values(in.Args[1]))
}

// apply returns the interval of op, of type t, for operands in a and b.
func apply(op ir.Op, t ir.Type, a, b interval) interval {
	all := everything(t)
	switch op {
	case ir.Add, ir.Sub:
		low, high, exact := sum(t, a, b)
		if op == ir.Sub {
			low, high, exact = difference(t, a, b)
		}
		if exact {
			all = interval{low, high, -1}
		}
		return all.masked(-1 << min(a.zeros(), b.zeros()))
	case ir.Neg:
		return apply(ir.Sub, t, exactly(0), a)
	case ir.Not:
		return between(t, ^a.high, ^a.low)
	case ir.Mul:
		return product(t, a, b)
	case ir.DivS, ir.DivU, ir.RemS, ir.RemU:
		return applyDivision(op, t, a, b)
	case ir.And:
		if a.low >= 0 {
			all.high = a.high
		}
		if b.low >= 0 {
			all.high = min(all.high, b.high)
		}
		return all.masked(a.ones & b.ones)
	case ir.Or, ir.Xor:
		return all.masked(a.ones | b.ones)
	case ir.Shl, ir.ShrS, ir.ShrU:
		return applyShift(op, t, a, b)
	case ir.Clz, ir.Ctz, ir.Popcnt:
		return between(t, 0, int64(t.Bits()))
	case ir.Sext:
		return a
	case ir.Zext:
		if a.low >= 0 {
			return a
		}
		return all.masked(a.ones & math.MaxUint32)
	case ir.Wrap:
		return between(t, a.low, a.high).masked(wrapped(t, a.ones))
	case ir.Sext8, ir.Load8S:
		return between(t, math.MinInt8, math.MaxInt8)
	case ir.Sext16, ir.Load16S:
		return between(t, math.MinInt16, math.MaxInt16)
	case ir.Load8U:
		return between(t, 0, math.MaxUint8)
	case ir.Load16U:
		return between(t, 0, math.MaxUint16)
	}
	return all
}

func applyDivision(op ir.Op, t ir.Type, a, b interval) interval {
	least := max(b.low, 1) // the divisor is never zero
	switch {
	case b.low < 0 || b.high <= 0:
	case op == ir.RemU && a.low < 0:
		return between(t, 0, b.high-1)
	case op == ir.RemU || op == ir.RemS:
		return between(t, max(min(a.low, 0), 1-b.high), min(max(a.high, 0), b.high-1))
	case op == ir.DivS || a.low >= 0:
		return between(t, min(a.low/least, a.low/b.high), max(a.high/least, a.high/b.high))
	case least > 1:
		return between(t, 0, int64(natural(t, -1)/uint64(least)))
	}
	if a.low >= 0 && op != ir.DivS {
		return between(t, 0, a.high)
	}
	return everything(t)
}

func applyShift(op ir.Op, t ir.Type, a, b interval) interval {
	if last := int64(t.Bits() - 1); uint64(b.low) > uint64(last) || uint64(b.high) > uint64(last) {
		b.low, b.high = 0, last
	}
	result, ones := everything(t), int64(-1)
	switch {
	case op == ir.Shl:
		if ones = wrapped(t, a.ones<<b.low); b.low != b.high {
			ones = -1 << a.zeros()
		}
		if bits.Len64(a.largest())+int(b.high) < 64 {
			result = between(t, min(a.low<<b.low, a.low<<b.high), max(a.high<<b.low, a.high<<b.high))
		}
	case op == ir.ShrS || a.low >= 0:
		result = interval{min(a.low>>b.low, a.low>>b.high), max(a.high>>b.low, a.high>>b.high), -1}
		if b.low == b.high {
			ones = a.ones >> b.low
		}
	case b.low == b.high:
		ones = wrapped(t, int64(natural(t, a.ones)>>b.low))
	default:
		ones = wrapped(t, int64(natural(t, -1)>>b.low))
	}
	return result.masked(ones)
}
