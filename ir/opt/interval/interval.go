// Package interval is arithmetic on what is known of integers: their bounds, and which of their bits
// may be set. It knows operations and types, but nothing of any function.
package interval

import (
	"math"
	"math/bits"

	"sx/ir"
)

// Interval describes the values that an integer may have, as signed numbers. An I32 is taken
// sign-extended. Values of other types have the interval of an I64 about which nothing is known.
type Interval struct {
	Low, High int64
	Ones      int64 // the bits that may be set
}

// All returns the interval that says nothing.
func All(t ir.Type) Interval {
	if t == ir.I32 {
		return Interval{math.MinInt32, math.MaxInt32, -1}
	}
	return Interval{math.MinInt64, math.MaxInt64, -1}
}

// Between returns the interval with these bounds, which says nothing of bits.
func Between(low, high int64) Interval { return Interval{low, high, -1} }

// Exactly returns the interval of a constant.
func Exactly(n int64) Interval { return Interval{n, n, n} }

// bounded returns an interval of type t, which is everything if the bounds show that it wrapped.
func bounded(t ir.Type, low, high int64) Interval {
	if !fits(t, low, high) {
		return All(t)
	}
	return Interval{low, high, -1}.Masked(-1)
}

func fits(t ir.Type, low, high int64) bool {
	return t != ir.I32 || math.MinInt32 <= low && high <= math.MaxInt32
}

// Masked adds the knowledge that only the given bits may be set, and lets bounds and bits tighten
// each other.
func (a Interval) Masked(ones int64) Interval {
	if a.Ones &= ones; a.Low >= 0 {
		a.Ones &= int64(uint64(1)<<bits.Len64(uint64(a.High)) - 1)
	}
	if a.Ones >= 0 {
		a.Low, a.High = max(a.Low, 0), min(a.High, a.Ones)
	}
	return a
}

// Union returns an interval that holds both a and b.
func (a Interval) Union(b Interval) Interval {
	return Interval{min(a.Low, b.Low), max(a.High, b.High), a.Ones | b.Ones}
}

// Within reports whether every member lies between two bounds.
func (a Interval) Within(low, high int64) bool { return low <= a.Low && a.High <= high }

// Zeros is the number of low bits that are certainly clear.
func (a Interval) Zeros() int { return bits.TrailingZeros64(uint64(a.Ones)) }

// Sum returns the bounds of a+b, and whether it cannot wrap around.
func Sum(t ir.Type, a, b Interval) (low, high int64, exact bool) {
	low, high = a.Low+b.Low, a.High+b.High
	return low, high, (low < a.Low) == (b.Low < 0) && (high < a.High) == (b.High < 0) && fits(t, low, high)
}

// Difference is Sum for a-b.
func Difference(t ir.Type, a, b Interval) (low, high int64, exact bool) {
	low, high = a.Low-b.High, a.High-b.Low
	return low, high, (low > a.Low) == (b.High < 0) && (high > a.High) == (b.Low < 0) && fits(t, low, high)
}

// Largest returns the greatest absolute value of a member.
func (a Interval) Largest() uint64 { return max(uint64(max(a.High, 0)), uint64(-min(a.Low, 0))) }

func product(t ir.Type, a, b Interval) Interval {
	result := All(t)
	if bits.Len64(a.Largest())+bits.Len64(b.Largest()) < 64 {
		w, x, y, z := a.Low*b.Low, a.Low*b.High, a.High*b.Low, a.High*b.High
		result = bounded(t, min(w, x, y, z), max(w, x, y, z))
	}
	return result.Masked(Wrapped(t, -1<<(a.Zeros()+b.Zeros())))
}

// Wrapped returns n as a constant of type t holds it.
func Wrapped(t ir.Type, n int64) int64 {
	if t == ir.I32 {
		return int64(int32(n))
	}
	return n
}

// Natural returns the bits of n, a constant of type t, as an unsigned number.
func Natural(t ir.Type, n int64) uint64 {
	if t == ir.I32 {
		return uint64(uint32(n))
	}
	return uint64(n)
}

// Apply returns the interval of op, of type t, for operands in a and b.
func Apply(op ir.Op, t ir.Type, a, b Interval) Interval {
	if op.IsComparison() {
		return Interval{0, 1, 1}
	}
	all := All(t)
	switch op {
	case ir.Add, ir.Sub:
		low, high, exact := Sum(t, a, b)
		if op == ir.Sub {
			low, high, exact = Difference(t, a, b)
		}
		if exact {
			all = Interval{low, high, -1}
		}
		return all.Masked(-1 << min(a.Zeros(), b.Zeros()))
	case ir.Neg:
		return Apply(ir.Sub, t, Exactly(0), a)
	case ir.Not:
		return bounded(t, ^a.High, ^a.Low)
	case ir.Mul:
		return product(t, a, b)
	case ir.DivS, ir.DivU, ir.RemS, ir.RemU:
		return applyDivision(op, t, a, b)
	case ir.And:
		if a.Low >= 0 {
			all.High = a.High
		}
		if b.Low >= 0 {
			all.High = min(all.High, b.High)
		}
		return all.Masked(a.Ones & b.Ones)
	case ir.Or, ir.Xor:
		return all.Masked(a.Ones | b.Ones)
	case ir.Shl, ir.ShrS, ir.ShrU:
		return applyShift(op, t, a, b)
	case ir.Clz, ir.Ctz, ir.Popcnt:
		return bounded(t, 0, int64(t.Bits()))
	case ir.Sext:
		return a
	case ir.Zext:
		if a.Low >= 0 {
			return a
		}
		return all.Masked(a.Ones & math.MaxUint32)
	case ir.Wrap:
		return bounded(t, a.Low, a.High).Masked(Wrapped(t, a.Ones))
	case ir.Sext8, ir.Load8S:
		return bounded(t, math.MinInt8, math.MaxInt8)
	case ir.Sext16, ir.Load16S:
		return bounded(t, math.MinInt16, math.MaxInt16)
	case ir.Load8U:
		return bounded(t, 0, math.MaxUint8)
	case ir.Load16U:
		return bounded(t, 0, math.MaxUint16)
	}
	return all
}

func applyDivision(op ir.Op, t ir.Type, a, b Interval) Interval {
	least := max(b.Low, 1) // the divisor is never zero
	switch {
	case b.Low < 0 || b.High <= 0:
	case op == ir.RemU && a.Low < 0:
		return bounded(t, 0, b.High-1)
	case op == ir.RemU || op == ir.RemS:
		return bounded(t, max(min(a.Low, 0), 1-b.High), min(max(a.High, 0), b.High-1))
	case op == ir.DivS || a.Low >= 0:
		return bounded(t, min(a.Low/least, a.Low/b.High), max(a.High/least, a.High/b.High))
	case least > 1:
		return bounded(t, 0, int64(Natural(t, -1)/uint64(least)))
	}
	if a.Low >= 0 && op != ir.DivS {
		return bounded(t, 0, a.High)
	}
	return All(t)
}

func applyShift(op ir.Op, t ir.Type, a, b Interval) Interval {
	if last := int64(t.Bits() - 1); uint64(b.Low) > uint64(last) || uint64(b.High) > uint64(last) {
		b.Low, b.High = 0, last
	}
	result, ones := All(t), int64(-1)
	switch {
	case op == ir.Shl:
		if ones = Wrapped(t, a.Ones<<b.Low); b.Low != b.High {
			ones = -1 << a.Zeros()
		}
		if bits.Len64(a.Largest())+int(b.High) < 64 {
			result = bounded(t, min(a.Low<<b.Low, a.Low<<b.High), max(a.High<<b.Low, a.High<<b.High))
		}
	case op == ir.ShrS || a.Low >= 0:
		result = Interval{min(a.Low>>b.Low, a.Low>>b.High), max(a.High>>b.Low, a.High>>b.High), -1}
		if b.Low == b.High {
			ones = a.Ones >> b.Low
		}
	case b.Low == b.High:
		ones = Wrapped(t, int64(Natural(t, a.Ones)>>b.Low))
	default:
		ones = Wrapped(t, int64(Natural(t, -1)>>b.Low))
	}
	return result.Masked(ones)
}
