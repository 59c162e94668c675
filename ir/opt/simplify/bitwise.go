package simplify

import (
	"math/bits"

	"sx/ir"
	"sx/ir/opt/interval"
)

func (s *Pass) and(a, b ir.Value) ir.Value {
	mask, constant := s.IntValue(b)
	if !constant {
		if a == b || s.without(a, ir.And, b) != 0 {
			return a
		}
		return 0
	}
	if s.values(a).Ones&^mask == 0 {
		return a
	}
	if x, inner, ok := s.matchInt(a, ir.And); ok {
		return s.binaryInt(ir.And, x, inner&mask)
	}
	if x := s.lowBitsOf(a, bits.Len64(uint64(mask))); x != a {
		return s.binary(ir.And, x, b)
	}
	if x := s.dropPart(a, mask); x != 0 {
		return s.binary(ir.And, x, b)
	}
	return 0
}

// dropPart returns one operand of an Or or Xor, if the other adds nothing to the bits of a mask.
func (s *Pass) dropPart(v ir.Value, mask int64) ir.Value {
	switch in := &s.Insts[v]; {
	case in.Op != ir.Or && in.Op != ir.Xor:
	case s.values(in.Args[1]).Ones&mask == 0:
		return in.Args[0]
	case s.values(in.Args[0]).Ones&mask == 0:
		return in.Args[1]
	}
	return 0
}

// lowBitsOf returns a value that has the same n low bits as v, and if possible less work in it.
func (s *Pass) lowBitsOf(v ir.Value, n int) ir.Value {
	low := int64(uint64(1)<<n - 1)
	if x, mask, ok := s.matchInt(v, ir.And); ok && mask&low == low {
		return x
	}
	if in := &s.Insts[v]; in.Op == ir.Sext8 && n <= 8 || in.Op == ir.Sext16 && n <= 16 {
		return in.Args[0]
	}
	return v
}

// or has the rules for Or and Xor.
func (s *Pass) or(op ir.Op, a, b ir.Value) ir.Value {
	t := s.Type(a)
	if n, ok := s.IntValue(b); ok {
		switch x, m, nested := s.matchInt(a, op); {
		case n == 0:
			return a
		case op == ir.Or && s.values(a).Ones&^n == 0:
			return b
		case nested:
			return s.binary(op, x, s.binary(op, s.Int(t, m), b))
		case op == ir.Xor && n == -1:
			return s.unary(ir.Not, t, a)
		case op == ir.Xor && n == 1 && s.isTruth(a):
			return s.binaryInt(ir.Eq, a, 0)
		}
		return 0
	}
	if a == b && op == ir.Or {
		return a
	}
	if a == b {
		return s.Int(t, 0)
	}
	for range 2 {
		if rest := s.without(a, op, b); rest != 0 && op == ir.Xor {
			return rest // (b^rest) ^ b
		}
		if result := s.factor(op, a, b); result != 0 {
			return result
		}
		if result := s.rotation(op, a, b); result != 0 {
			return result
		}
		a, b = b, a
	}
	return s.assemble(a, b)
}

// factor saves an operation where both operands of an Or or Xor are masked by the same value.
func (s *Pass) factor(op ir.Op, a, b ir.Value) ir.Value {
	x, y, ok := s.match(a, ir.And)
	if !ok || s.Op(b) != ir.And {
		return 0
	}
	for range 2 {
		if z := s.without(b, ir.And, x); z != 0 {
			return s.binary(ir.And, x, s.binary(op, y, z)) // (x&y) | (x&z)
		}
		if mask, _, ok := s.match(x, ir.Not); ok {
			if z := s.without(b, ir.And, mask); z != 0 {
				return s.binary(ir.Xor, s.binary(ir.And, s.binary(ir.Xor, z, y), mask), y) // (^mask&y) | (mask&z)
			}
		}
		x, y = y, x
	}
	return 0
}

// rotation recognises x>>n | x<<(width-n).
func (s *Pass) rotation(op ir.Op, a, b ir.Value) ir.Value {
	x, right, isRight := s.match(a, ir.ShrU)
	y, left, isLeft := s.match(b, ir.Shl)
	if !isRight || !isLeft || x != y {
		return 0
	}
	n, constant := s.IntValue(right)
	// With counts of zero both halves are x, which only Or takes back to x.
	if constant && s.isInt(left, int64(s.Type(x).Bits())-n) || op == ir.Or && (s.isOpposite(left, right) || s.isOpposite(right, left)) {
		return s.binary(ir.RotR, x, right)
	}
	return 0
}

// isOpposite reports whether a is -b, as the count of a shift.
func (s *Pass) isOpposite(a, b ir.Value) bool {
	if x, _, ok := s.match(a, ir.Neg); ok {
		return x == b
	}
	x, y, ok := s.match(a, ir.Sub)
	return ok && y == b && s.isInt(x, int64(s.Type(a).Bits()))
}

func (s *Pass) shift(op ir.Op, a, b ir.Value) ir.Value {
	t := s.Type(a)
	width := int64(t.Bits())
	if op == ir.ShrS && s.isNatural(a) {
		return s.binary(ir.ShrU, a, b)
	}
	n, constant := s.IntValue(b)
	switch {
	case !constant:
		if count := s.lowBitsOf(b, bits.Len64(uint64(width-1))); count != b {
			return s.binary(op, a, count)
		}
		return 0
	case n == 0:
		return a
	case n != n&(width-1):
		return s.binaryInt(op, a, n&(width-1))
	}

	if x, m, ok := s.matchInt(a, op); ok {
		switch {
		case m+n < width || op == ir.RotR:
			return s.binaryInt(op, x, m+n)
		case op == ir.ShrS:
			return s.binaryInt(op, x, width-1)
		}
		return s.Int(t, 0)
	}
	switch op {
	case ir.Shl:
		if x, m, ok := s.matchInt(a, ir.Mul); ok {
			return s.binaryInt(ir.Mul, x, m<<n)
		}
		if x, m, ok := s.matchInt(a, ir.ShrU); ok && m == n {
			return s.binaryInt(ir.And, x, -1<<n)
		}
	case ir.ShrU:
		if x, m, ok := s.matchInt(a, ir.Shl); ok && m == n {
			return s.binaryInt(ir.And, x, int64(interval.Natural(t, -1)>>n))
		}
		if x := s.dropPart(a, -1<<n); x != 0 {
			return s.binary(op, x, b)
		}
	case ir.ShrS:
		if x, m, ok := s.matchInt(a, ir.Shl); ok && m == n {
			return s.keepSigned(x, width-n)
		}
	}
	return 0
}

// keepSigned returns the sign extension of the low bits of v, if there is a quick way to it.
func (s *Pass) keepSigned(v ir.Value, kept int64) ir.Value {
	switch t := s.Type(v); {
	case s.fitsSigned(v, kept):
		return v
	case kept == 8:
		return s.unary(ir.Sext8, t, v)
	case kept == 16:
		return s.unary(ir.Sext16, t, v)
	case kept == 32:
		return s.unary(ir.Sext, t, s.unary(ir.Wrap, ir.I32, v))
	}
	return 0
}

func (s *Pass) fitsSigned(v ir.Value, width int64) bool {
	return s.values(v).Within(-1<<(width-1), 1<<(width-1)-1)
}
