package simplify

import (
	"math/bits"

	"sx/ir"
	"sx/ir/opt/interval"
)

func (s *Pass) add(a, b ir.Value) ir.Value {
	if n, ok := s.IntValue(b); ok {
		if n == 0 {
			return a
		}
		if x, m, ok := s.matchInt(a, ir.Add); ok {
			return s.binaryInt(ir.Add, x, m+n)
		}
		if x, y, ok := s.match(a, ir.Sub); ok && s.Op(x) == ir.Const {
			return s.binary(ir.Sub, s.binary(ir.Add, x, b), y) // (m-y) + n
		}
		return 0
	}
	for range 2 {
		if x, _, ok := s.match(b, ir.Neg); ok {
			return s.binary(ir.Sub, a, x)
		}
		if x, y, ok := s.match(a, ir.Sub); ok && y == b {
			return x // (x-b) + b
		}
		a, b = b, a
	}
	return s.assemble(a, b)
}

func (s *Pass) subtract(a, b ir.Value) ir.Value {
	t := s.Type(a)
	if n, ok := s.IntValue(b); ok {
		return s.binaryInt(ir.Add, a, -n)
	}
	switch {
	case a == b:
		return s.Int(t, 0)
	case s.isInt(a, 0):
		return s.unary(ir.Neg, t, b)
	}
	if rest := s.without(a, ir.Add, b); rest != 0 {
		return rest // (b+rest) - b
	}
	if rest := s.without(b, ir.Add, a); rest != 0 {
		return s.unary(ir.Neg, t, rest) // a - (a+rest)
	}
	if x, y, ok := s.match(b, ir.Sub); ok && x == a {
		return y // a - (a-y)
	}
	if x, _, ok := s.match(b, ir.Neg); ok {
		return s.binary(ir.Add, a, x)
	}
	if y, n, ok := s.matchInt(b, ir.Add); ok {
		if s.Op(a) == ir.Const {
			return s.binary(ir.Sub, s.binaryInt(ir.Add, a, -n), y) // m - (y+n)
		}
		if rest := s.without(a, ir.Add, y); rest != 0 {
			return s.binaryInt(ir.Add, rest, -n) // (y+rest) - (y+n)
		}
	}
	return 0
}

// without returns the other operand of v, if v applies the commutative op to part; otherwise 0.
func (s *Pass) without(v ir.Value, op ir.Op, part ir.Value) ir.Value {
	switch x, y, ok := s.match(v, op); {
	case ok && x == part:
		return y
	case ok && y == part:
		return x
	}
	return 0
}

func (s *Pass) multiply(a, b ir.Value) ir.Value {
	t := s.Type(a)
	n, ok := s.IntValue(b)
	if !ok {
		return 0
	}
	if x, m, ok := s.matchInt(a, ir.Mul); ok {
		return s.binaryInt(ir.Mul, x, m*n)
	}
	if x, m, ok := s.matchInt(a, ir.Shl); ok {
		return s.binaryInt(ir.Mul, x, n<<m)
	}
	if n == -1 {
		return s.unary(ir.Neg, t, a)
	}
	if count, ok := log2(interval.Natural(t, n)); ok {
		return s.binaryInt(ir.Shl, a, count)
	}
	return 0
}

// log2 returns the logarithm of n, if n is a power of two.
func log2(n uint64) (count int64, ok bool) {
	return int64(bits.TrailingZeros64(n)), n != 0 && n&(n-1) == 0
}
