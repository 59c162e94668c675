// Package eval computes the pure operations of the IR on known operands. The interpreter and the
// optimiser's folding share it, so a constant has the same value whichever of them finds it.
package eval

import (
	"math"
	"math/bits"

	"sx/ir"
)

// Scalar returns op applied to a and b, whose type is from; the result has type to. All three are
// encoded like the Aux of a Const. ok is false for a division by zero, and for Select, the pointer
// operations and every operation that is not pure.
func Scalar(op ir.Op, to, from ir.Type, a, b int64) (result int64, ok bool) {
	switch {
	case from.IsFloat():
		result, ok = onFloats(op, to, from, a, b)
	case to.IsFloat():
		result, ok = toFloat(op, to, from, a)
	default:
		result, ok = onInts(op, uint(from.Bits()), a, b)
	}
	if to == ir.I32 {
		result = int64(int32(result))
	}
	return result, ok
}

// onInts works on sign-extended integers of any width. The result's upper bits are unspecified.
func onInts(op ir.Op, width uint, a, b int64) (int64, bool) {
	mask := ^uint64(0) >> (64 - width)
	ua, ub := uint64(a)&mask, uint64(b)&mask
	count := uint(b) & (width - 1)
	if b == 0 && ir.DivS <= op && op <= ir.RemU {
		return 0, false
	}
	switch op {
	case ir.Add:
		return a + b, true
	case ir.Sub:
		return a - b, true
	case ir.Mul:
		return a * b, true
	case ir.MulHiS:
		high, _ := bits.Mul64(ua, ub)
		return int64(high) - a>>63&b - b>>63&a, true
	case ir.MulHiU:
		high, _ := bits.Mul64(ua, ub)
		return int64(high), true
	case ir.DivS:
		return a / b, true
	case ir.DivU:
		return int64(ua / ub), true
	case ir.RemS:
		return a % b, true
	case ir.RemU:
		return int64(ua % ub), true
	case ir.And:
		return a & b, true
	case ir.Or:
		return a | b, true
	case ir.Xor:
		return a ^ b, true
	case ir.Shl:
		return a << count, true
	case ir.ShrS:
		return a >> count, true
	case ir.ShrU:
		return int64(ua >> count), true
	case ir.RotR:
		return int64(ua>>count | ua<<(width-count)), true
	case ir.MinS:
		return min(a, b), true
	case ir.MinU:
		return int64(min(ua, ub)), true
	case ir.MaxS:
		return max(a, b), true
	case ir.MaxU:
		return int64(max(ua, ub)), true
	case ir.Neg:
		return -a, true
	case ir.Not:
		return ^a, true
	case ir.Clz:
		return int64(int(width) - bits.Len64(ua)), true
	case ir.Ctz:
		return int64(min(bits.TrailingZeros64(ua), int(width))), true
	case ir.Popcnt:
		return int64(bits.OnesCount64(ua)), true
	case ir.Bswap:
		return int64(bits.ReverseBytes64(ua) >> (64 - width)), true
	case ir.Eq:
		return truth(a == b), true
	case ir.Ne:
		return truth(a != b), true
	case ir.LtS:
		return truth(a < b), true
	case ir.LeS:
		return truth(a <= b), true
	case ir.LtU:
		return truth(ua < ub), true
	case ir.LeU:
		return truth(ua <= ub), true
	case ir.Sext8:
		return int64(int8(a)), true
	case ir.Sext16:
		return int64(int16(a)), true
	case ir.Sext, ir.Wrap:
		return a, true
	case ir.Zext:
		return int64(ua), true
	}
	return 0, false
}

func truth(holds bool) int64 {
	if holds {
		return 1
	}
	return 0
}

// toFloat converts straight to the width wanted: going through a float64 would round twice.
func toFloat(op ir.Op, to, from ir.Type, a int64) (int64, bool) {
	unsigned := uint64(a)
	if from == ir.I32 {
		unsigned = uint64(uint32(a))
	}
	switch {
	case op == ir.SToF && to == ir.F32:
		return encode(to, float64(float32(a))), true
	case op == ir.SToF:
		return encode(to, float64(a)), true
	case op == ir.UToF && to == ir.F32:
		return encode(to, float64(float32(unsigned))), true
	case op == ir.UToF:
		return encode(to, float64(unsigned)), true
	}
	return int64(unsigned), op == ir.Bitcast
}

// onFloats computes in float64. For an F32 that gives the correctly rounded result all the same,
// because a float64 has more than twice the digits.
func onFloats(op ir.Op, to, from ir.Type, a, b int64) (int64, bool) {
	x, y := decode(from, a), decode(from, b)
	sign := int64(1) << (from.Bits() - 1)
	switch op {
	case ir.FAdd:
		return encode(to, x+y), true
	case ir.FSub:
		return encode(to, x-y), true
	case ir.FMul:
		return encode(to, x*y), true
	case ir.FDiv:
		return encode(to, x/y), true
	case ir.FNeg:
		return a ^ sign, true
	case ir.FAbs:
		return a &^ sign, true
	case ir.FSqrt:
		return encode(to, math.Sqrt(x)), true
	case ir.FFloor:
		return encode(to, math.Floor(x)), true
	case ir.FCeil:
		return encode(to, math.Ceil(x)), true
	case ir.FTrunc:
		return encode(to, math.Trunc(x)), true
	case ir.FNearest:
		return encode(to, math.RoundToEven(x)), true
	case ir.FEq:
		return truth(x == y), true
	case ir.FNe:
		return truth(x != y), true
	case ir.FLt:
		return truth(x < y), true
	case ir.FLe:
		return truth(x <= y), true
	case ir.FConv:
		return encode(to, x), true
	case ir.FToS:
		return toSigned(x, to.Bits()), true
	case ir.FToU:
		return int64(toUnsigned(x, to.Bits())), true
	}
	return a, op == ir.Bitcast
}

func decode(t ir.Type, encoded int64) float64 {
	if t == ir.F32 {
		return float64(math.Float32frombits(uint32(encoded)))
	}
	return math.Float64frombits(uint64(encoded))
}

// encode gives every NaN the same bits, which hosts would not, so that output is the same on all.
func encode(t ir.Type, x float64) int64 {
	switch {
	case t == ir.F32 && math.IsNaN(x):
		return 0x7fc00000
	case t == ir.F32:
		return int64(math.Float32bits(float32(x)))
	case math.IsNaN(x):
		return 0x7ff8 << 48
	}
	return int64(math.Float64bits(x))
}

func toSigned(x float64, width int) int64 {
	least := int64(-1) << (width - 1)
	switch {
	case math.IsNaN(x):
		return 0
	case x <= float64(least):
		return least
	case x >= -float64(least):
		return ^least
	}
	return int64(x)
}

func toUnsigned(x float64, width int) uint64 {
	switch {
	case math.IsNaN(x) || x <= 0:
		return 0
	case x >= math.Ldexp(1, width):
		return math.MaxUint64
	}
	return uint64(x)
}
