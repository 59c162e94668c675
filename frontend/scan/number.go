package scan

import (
	"math"
	"strconv"
	"strings"

	"sx/ir"
)

// Number is a numeric literal as it was written, whose value waits until its type is known.
type Number struct {
	Digits   string // with any point and exponent; without a sign, a base's prefix or underscores
	Base     int
	Float    bool // it has a point or an exponent
	Negative bool
}

// Digits reads digits, and underscores that stand between two of them. It returns the digits alone.
func (s *Scanner) Digits(isDigit func(byte) bool) string {
	digits := s.While(isDigit)
	start := s.Offset - len(digits)
	for digits != "" && s.Peek(0) == '_' && isDigit(s.Peek(1)) {
		s.Offset++
		s.While(isDigit)
	}
	return strings.ReplaceAll(s.Since(start), "_", "")
}

// Decimal reads digits, and then a point if more digits follow it.
func (s *Scanner) Decimal() Number {
	n := Number{Digits: s.Digits(IsDigit), Base: 10}
	if IsDigit(s.Peek(1)) && s.Accept(".") {
		n.Digits, n.Float = n.Digits+"."+s.Digits(IsDigit), true
	}
	return n
}

// Exponent reads the likes of e9 and E-3, if one comes next.
func (s *Scanner) Exponent() string {
	start, sign := s.Offset, 0
	if s.Peek(1) == '+' || s.Peek(1) == '-' {
		sign = 1
	}
	if s.Peek(0)|0x20 == 'e' && IsDigit(s.Peek(1+sign)) {
		s.Offset += 1 + sign
		s.While(IsDigit)
	}
	return s.Since(start)
}

// Encode gives the literal's value in the type t, like the Aux of an ir.Const. A float never fits an
// integer type, and fits a float type unless it rounds to infinity.
func (n Number) Encode(t ir.Number) (bits int64, fits bool) {
	if t.Float {
		return n.encodeFloat(int(t.Bits))
	}
	magnitude, err := strconv.ParseUint(n.Digits, n.Base, 64)
	bits, limit := int64(magnitude), t.Max()
	if n.Negative {
		bits, limit = -bits, uint64(-t.Min())
	}
	if t.Type() == ir.I32 {
		bits = int64(int32(bits))
	}
	return bits, err == nil && magnitude <= limit
}

func (n Number) encodeFloat(width int) (bits int64, fits bool) {
	digits := n.Digits
	if n.Base != 10 {
		magnitude, err := strconv.ParseUint(digits, n.Base, 64)
		if err != nil {
			return 0, false
		}
		digits = strconv.FormatUint(magnitude, 10)
	}
	x, err := strconv.ParseFloat(digits, width)
	if n.Negative && (n.Float || x != 0) { // integers have one zero
		x = -x
	}
	if width == 32 {
		return int64(math.Float32bits(float32(x))), err == nil
	}
	return int64(math.Float64bits(x)), err == nil
}
