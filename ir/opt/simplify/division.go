package simplify

import (
	"math"
	"math/bits"

	"sx/ir"
	"sx/ir/opt/interval"
	"sx/ir/target"
)

func (s *Pass) divide(op ir.Op, a, b ir.Value) ir.Value {
	t, x, y := s.Type(a), s.values(a), s.values(b)
	signed, remainder := op == ir.DivS || op == ir.RemS, op == ir.RemS || op == ir.RemU
	if signed && x.Low >= 0 && y.Low >= 0 {
		if remainder {
			return s.binary(ir.RemU, a, b)
		}
		return s.binary(ir.DivU, a, b)
	}
	if op == ir.RemU && s.proves(ir.LtU, a, b) {
		return a
	}

	n, constant := s.IntValue(b)
	count, isPower := log2(interval.Natural(t, n))
	switch {
	case !constant:
		if one, _, ok := s.match(b, ir.Shl); ok && op == ir.RemU && s.isInt(one, 1) {
			return s.binary(ir.And, a, s.binaryInt(ir.Add, b, -1))
		}
		if s.Final && t == ir.I64 && x.Within(0, math.MaxUint32) && y.Within(0, math.MaxUint32) {
			return s.resize(t, s.binary(op, s.resize(ir.I32, a), s.resize(ir.I32, b))) // the narrow one is quicker
		}
	case n == 0:
	case n == 1 || signed && n == -1:
		if remainder {
			return s.Int(t, 0)
		}
		return s.binary(ir.Mul, a, b)
	case op == ir.DivU && isPower:
		return s.binaryInt(ir.ShrU, a, count)
	case op == ir.RemU && isPower:
		return s.binaryInt(ir.And, a, n-1)
	case op == ir.DivS && isPower && n > 0 && x.Zeros() >= int(count):
		return s.binaryInt(ir.ShrS, a, count)
	case !signed && x.Within(0, math.MaxUint16), s.Final && (isPower || !s.Blocks[s.Current()].Cold):
		result := s.quotient(signed, a, n)
		if result == 0 {
			return 0
		}
		if remainder {
			result = s.binary(ir.Sub, a, s.binary(ir.Mul, result, b))
		}
		values := interval.Apply(op, t, x, y)
		s.narrow(result, values.Low, values.High)
		return result
	}
	return 0
}

// quotient divides by a constant other than 0, 1 and -1 without a division, or returns 0. The
// method is Granlund and Montgomery's, with a smaller multiplier where the dividend's range allows.
func (s *Pass) quotient(signed bool, a ir.Value, n int64) ir.Value {
	t, x := s.Type(a), s.values(a)
	divisor := interval.Natural(t, n)
	if signed && n < 0 {
		divisor = uint64(-n)
	}
	var result ir.Value
	switch count, isPower := log2(divisor); {
	case signed && isPower:
		// A shift rounds down, so a negative dividend is first raised by all but one of the divisor.
		sign := a
		if count > 1 {
			sign = s.binaryInt(ir.ShrS, a, int64(t.Bits()-1))
		}
		result = s.binaryInt(ir.ShrS, s.binary(ir.Add, a, s.binaryInt(ir.ShrU, sign, int64(t.Bits())-count)), count)
	case s.Module.Target.Arch == target.Wasm32:
		return 0 // it has no wide multiplication, and its engines do this themselves
	case signed:
		result = s.signedQuotient(a, x.Largest(), divisor)
	case x.Low >= 0:
		result = s.resize(t, s.unsignedQuotient(s.resize(ir.I64, a), uint64(x.High), divisor))
	default:
		result = s.resize(t, s.unsignedQuotient(s.resize(ir.I64, a), interval.Natural(t, -1), divisor))
	}
	if signed && n < 0 {
		return s.unary(ir.Neg, t, result)
	}
	return result
}

// reciprocal returns the least shift, from a given one up, for which a multiplier m of 64 bits has
// x*m>>shift == x/divisor for every x up to largest. The divisor is not a power of two.
func reciprocal(divisor, largest uint64, from int) (m uint64, shift int, ok bool) {
	for shift = from; shift < 64+bits.Len64(divisor); shift++ {
		var high, low uint64 = 0, 1 << shift
		if shift >= 64 {
			high = 1 << (shift - 64)
		}
		floor, rest := bits.Div64(high, low, divisor)
		// Rounding m up adds (divisor-rest)/divisor to it, which must never add up to one more step.
		if errorHigh, errorLow := bits.Mul64(divisor-rest, largest); errorHigh < high || errorHigh == high && errorLow < low {
			return floor + 1, shift, floor != math.MaxUint64
		}
	}
	return 0, 0, false
}

// smallReciprocal is reciprocal for a product that is at most limit, so that a plain Mul will do.
func smallReciprocal(divisor, largest, limit uint64) (m, shift int64, ok bool) {
	if largest > math.MaxUint32 {
		return 0, 0, false
	}
	multiplier, count, ok := reciprocal(divisor, largest, bits.Len64(largest|divisor))
	high, low := bits.Mul64(multiplier, largest)
	return int64(multiplier), int64(count), ok && count < 64 && high == 0 && low <= limit
}

// unsignedQuotient divides an I64 that is at most largest.
func (s *Pass) unsignedQuotient(a ir.Value, largest, divisor uint64) ir.Value {
	if m, shift, ok := smallReciprocal(divisor, largest, math.MaxUint64); ok {
		return s.binaryInt(ir.ShrU, s.binaryInt(ir.Mul, a, m), shift)
	}
	if m, shift, ok := reciprocal(divisor, largest, 64); ok {
		return s.binaryInt(ir.ShrU, s.binaryInt(ir.MulHiU, a, int64(m)), int64(shift-64))
	}
	// The multiplier has 65 bits. Its top bit adds the dividend, which is done by halves so as not to overflow.
	length := bits.Len64(divisor)
	m, _ := bits.Div64(1<<length-divisor, 0, divisor)
	part := s.binaryInt(ir.MulHiU, a, int64(m+1))
	half := s.binaryInt(ir.ShrU, s.binary(ir.Sub, a, part), 1)
	return s.binaryInt(ir.ShrU, s.binary(ir.Add, half, part), int64(length-1))
}

// signedQuotient divides an integer whose magnitude is at most largest by a positive divisor.
func (s *Pass) signedQuotient(a ir.Value, largest, divisor uint64) ir.Value {
	t, wide := s.Type(a), a
	if t == ir.I32 {
		wide = s.unary(ir.Sext, ir.I64, a)
	}
	var floor ir.Value
	if m, shift, ok := smallReciprocal(divisor, largest, math.MaxInt64); ok {
		floor = s.binaryInt(ir.ShrS, s.binaryInt(ir.Mul, wide, m), shift)
	} else {
		m, shift, ok := reciprocal(divisor, largest, 64)
		if !ok {
			panic("simplify: a signed division has no multiplier")
		}
		high := s.binaryInt(ir.MulHiS, wide, int64(m))
		if int64(m) < 0 {
			high = s.binary(ir.Add, high, wide)
		}
		floor = s.binaryInt(ir.ShrS, high, int64(shift-64))
	}
	return s.binary(ir.Sub, s.resize(t, floor), s.binaryInt(ir.ShrS, a, int64(t.Bits()-1)))
}
