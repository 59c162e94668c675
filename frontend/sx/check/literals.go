package check

import (
	"math"
	"math/big"
	"slices"
	"strconv"

	"sx/frontend/source"
	"sx/frontend/sx/syntax"
	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
)

// maxConstantBits bounds an exact number. An integer beyond it is an error; a fraction is rounded.
const maxConstantBits = 4096

// An intLiteral is an exact integer that its context has yet to type.
type intLiteral struct {
	magnitude uint64
	negative  bool
	// complemented marks a negative result of `~`, which an unsigned type takes as its bit pattern.
	complemented bool
	huge         *big.Int // the value instead, if its magnitude needs more than 64 bits
}

// A floatLiteral is an exact number that its context has yet to type. It is held in the first of
// these forms that is set, so that only arithmetic pays for fractions.
type floatLiteral struct {
	digits  string
	exact   *big.Rat
	inexact float64 // an infinity, NaN or negative zero
}

func (*intLiteral) Type() *types.Type   { return types.UntypedInt }
func (*intLiteral) Pos() source.Pos     { return source.NoPos }
func (*floatLiteral) Type() *types.Type { return types.UntypedFloat }
func (*floatLiteral) Pos() source.Pos   { return source.NoPos }

// null is the literal `null` before it has a type.
var null typed.Expr = &typed.Zero{Node: typed.Node{T: types.UntypedNull}}

func isUntypedNumber(t *types.Type) bool { return t == types.UntypedInt || t == types.UntypedFloat }

func isLiteral(x typed.Expr) bool {
	switch x.(type) {
	case *intLiteral, *floatLiteral:
		return true
	}
	return false
}

func isUntypedFloat(x typed.Expr) bool { return x.Type() == types.UntypedFloat }

func (c *checker) smallLiteral(value int64) *intLiteral {
	x := c.literals.New()
	x.magnitude, x.negative = uint64(value), value < 0
	if x.negative {
		x.magnitude = -x.magnitude
	}
	return x
}

func (b *body) bigLiteral(value *big.Int, span source.Span) typed.Expr {
	switch {
	case value.BitLen() > maxConstantBits:
		return b.fail(span, "this constant needs more than %d bits", maxConstantBits)
	case value.BitLen() > types.MaxBits:
		return &intLiteral{huge: value, negative: value.Sign() < 0}
	}
	return &intLiteral{magnitude: new(big.Int).Abs(value).Uint64(), negative: value.Sign() < 0}
}

func (b *body) intLit(e *syntax.IntLit) typed.Expr {
	if e.Big != nil {
		return b.bigLiteral(e.Big, e.Span())
	}
	x := b.literals.New()
	x.magnitude = e.Value
	return x
}

func (x *intLiteral) big() *big.Int {
	if x.huge != nil {
		return x.huge
	}
	value := new(big.Int).SetUint64(x.magnitude)
	if x.negative {
		value.Neg(value)
	}
	return value
}

// small is the value if it is small enough that adding or multiplying two such cannot overflow.
func (x *intLiteral) small() (value int64, ok bool) {
	return int64(x.bits()), x.huge == nil && x.magnitude <= math.MaxInt32
}

// bits is the low 64 bits of the value in two's complement.
func (x *intLiteral) bits() uint64 {
	switch {
	case x.huge != nil:
		return new(big.Int).And(x.huge, new(big.Int).SetUint64(math.MaxUint64)).Uint64()
	case x.negative:
		return -x.magnitude
	}
	return x.magnitude
}

func (x *intLiteral) isZero() bool { return x.huge == nil && x.magnitude == 0 }

func (x *intLiteral) fits(t *types.Type) bool {
	switch {
	case x.huge != nil:
		return false
	case !x.negative:
		return x.magnitude <= t.Number().Max()
	}
	return (t.Signed || x.complemented) && x.magnitude-1 <= t.Number().Max()
}

// rounded is the nearest value of the float type t.
func (x *intLiteral) rounded(t *types.Type) float64 {
	if value, ok := x.small(); ok {
		return float64(value) // exact, so rounding it to f32 rounds only once
	}
	return roundFraction(new(big.Rat).SetInt(x.big()), t)
}

func (x *floatLiteral) rounded(t *types.Type) float64 {
	switch {
	case x.digits != "":
		value, _ := strconv.ParseFloat(x.digits, int(t.Bits)) // out of range gives an infinity
		return value
	case x.exact != nil:
		return roundFraction(x.exact, t)
	}
	return x.inexact
}

func roundFraction(r *big.Rat, t *types.Type) float64 {
	if t == types.F32 {
		value, _ := r.Float32()
		return float64(value)
	}
	value, _ := r.Float64()
	return value
}

// fraction is the exact value of a literal, or nil if it has none.
func fraction(x typed.Expr) *big.Rat {
	f, isFloat := x.(*floatLiteral)
	if !isFloat {
		return new(big.Rat).SetInt(x.(*intLiteral).big())
	}
	if f.exact == nil && f.digits != "" {
		// An exponent beyond the range of f64 is not worth its digits.
		if rough := f.rounded(types.F64); rough == 0 || math.IsInf(rough, 0) {
			return new(big.Rat).SetFloat64(rough)
		}
		f.exact, _ = new(big.Rat).SetString(f.digits)
	}
	return f.exact
}

func roundLiteral(x typed.Expr, t *types.Type) float64 {
	if f, isFloat := x.(*floatLiteral); isFloat {
		return f.rounded(t)
	}
	return x.(*intLiteral).rounded(t)
}

// literalAs gives a number literal the numeric type t, which it must fit.
func (b *body) literalAs(x typed.Expr, t *types.Type, span source.Span) typed.Expr {
	if t.Kind == types.KindFloat {
		value := roundLiteral(x, t)
		if math.IsInf(value, 0) && t == types.F32 && !math.IsInf(roundLiteral(x, types.F64), 0) {
			b.warnf(span, "this number is too large for f32 and becomes infinite").Hint("give it the type f64")
		}
		return float(t, value)
	}
	whole, isInt := x.(*intLiteral)
	if !isInt {
		exact := fraction(x)
		if exact == nil {
			return b.fail(span, "this number does not fit in %s", t)
		}
		if whole, isInt = b.bigLiteral(new(big.Int).Quo(exact.Num(), exact.Denom()), span).(*intLiteral); !isInt {
			return invalid
		}
		if !exact.IsInt() && whole.fits(t) {
			b.warnf(span, "%s holds no fraction, so this becomes %s", t, whole.big())
		}
	}
	if !whole.fits(t) {
		b.errorf(span, "%.40s does not fit in %s", whole.big().String(), t).Hint("%s holds %d to %d", t, t.Number().Min(), t.Number().Max())
		return invalid
	}
	return b.integer(t, t.Wrap(whole.bits()))
}

// defaultType is the type that x has where nothing is expected of it.
func (c *checker) defaultType(x typed.Expr) *types.Type {
	switch t := x.Type(); t {
	case types.UntypedFloat:
		return types.F32
	case types.UntypedNull:
		return c.types.Pointer(types.Void)
	case types.UntypedInt:
		if exceedsS64(x) {
			return types.U64
		}
		return types.S64
	default:
		return t
	}
}

// exceedsS64 reports whether an untyped integer is, or in some branch may be, above s64.max.
func exceedsS64(x typed.Expr) bool {
	if pending, ok := x.(*choice); ok {
		return slices.ContainsFunc(pending.branches, func(br branch) bool { return exceedsS64(*br.slot) })
	}
	n, ok := x.(*intLiteral)
	return ok && !n.negative && !n.fits(types.S64)
}

func (b *body) negateLiteral(x typed.Expr, span source.Span) typed.Expr {
	if n, isInt := x.(*intLiteral); isInt {
		return b.foldLiterals(typed.Sub, b.smallLiteral(0), n, span)
	}
	f := x.(*floatLiteral)
	switch rough := f.rounded(types.F64); {
	case f.digits != "" && f.digits[0] != '-' && rough != 0:
		return &floatLiteral{digits: "-" + f.digits}
	case fraction(f) != nil && rough != 0:
		return &floatLiteral{exact: new(big.Rat).Neg(f.exact)}
	default:
		return &floatLiteral{inexact: -rough}
	}
}

func (b *body) complementLiteral(x *intLiteral, span source.Span) typed.Expr {
	result := b.foldLiterals(typed.Sub, b.smallLiteral(-1), x, span)
	if n, ok := result.(*intLiteral); ok {
		n.complemented = n.negative
	}
	return result
}

// foldLiterals computes exactly with two number literals. The operator suits them.
func (b *body) foldLiterals(op typed.Op, x, y typed.Expr, span source.Span) typed.Expr {
	m, xIsInt := x.(*intLiteral)
	n, yIsInt := y.(*intLiteral)
	if !xIsInt || !yIsInt {
		return b.foldFractions(op, x, y)
	}
	if n.isZero() && (op == typed.Div || op == typed.Rem) {
		return b.fail(span, "division by zero")
	}
	result := b.foldIntegers(op, m, n, span)
	if r, ok := result.(*intLiteral); ok {
		r.complemented = r.negative && (m.complemented || n.complemented) && !readsHighBits(op)
	}
	return result
}

// readsHighBits reports whether the low bits of a result depend on the high bits of an operand.
func readsHighBits(op typed.Op) bool { return op == typed.Div || op == typed.Rem || op == typed.Shr }

func (b *body) foldIntegers(op typed.Op, x, y *intLiteral, span source.Span) typed.Expr {
	m, xIsSmall := x.small()
	n, yIsSmall := y.small()
	isShift := op == typed.Shl || op == typed.Shr
	switch {
	case isShift && (!yIsSmall || n < 0 || n > maxConstantBits):
		return b.fail(span, "a constant can be shifted by 0 to %d bits", maxConstantBits)
	case xIsSmall && yIsSmall && isComparison(op):
		return b.boolean(holds(op, m, n))
	case xIsSmall && yIsSmall && (!isShift || n < 32):
		return b.smallLiteral(int64(foldWords(op, types.S64, uint64(m), uint64(n))))
	case isComparison(op):
		return b.boolean(holds(op, x.big().Cmp(y.big()), 0))
	case op == typed.Shl:
		return b.bigLiteral(new(big.Int).Lsh(x.big(), uint(n)), span)
	case op == typed.Shr:
		return b.bigLiteral(new(big.Int).Rsh(x.big(), uint(n)), span)
	}
	return b.bigLiteral(integerOps[op](new(big.Int), x.big(), y.big()), span)
}

var integerOps = [...]func(z, x, y *big.Int) *big.Int{
	typed.Add: (*big.Int).Add, typed.Sub: (*big.Int).Sub, typed.Mul: (*big.Int).Mul,
	typed.Div: (*big.Int).Quo, typed.Rem: (*big.Int).Rem,
	typed.And: (*big.Int).And, typed.Or: (*big.Int).Or, typed.Xor: (*big.Int).Xor,
}

var fractionOps = [...]func(z, x, y *big.Rat) *big.Rat{
	typed.Add: (*big.Rat).Add, typed.Sub: (*big.Rat).Sub, typed.Mul: (*big.Rat).Mul, typed.Div: (*big.Rat).Quo,
}

func (b *body) foldFractions(op typed.Op, x, y typed.Expr) typed.Expr {
	m, n := fraction(x), fraction(y)
	exact := m != nil && n != nil && (op != typed.Div || n.Sign() != 0)
	if exact && isComparison(op) {
		return b.boolean(holds(op, m.Cmp(n), 0))
	}
	if exact {
		if r := fractionOps[op](new(big.Rat), m, n); r.Num().BitLen()+r.Denom().BitLen() <= maxConstantBits {
			return &floatLiteral{exact: r}
		}
	}
	p, q := roundLiteral(x, types.F64), roundLiteral(y, types.F64)
	if isComparison(op) {
		return b.boolean(holds(op, p, q))
	}
	value := foldFloats(op, p, q)
	if value == 0 && math.Signbit(value) {
		return &floatLiteral{inexact: value}
	}
	return &floatLiteral{exact: new(big.Rat).SetFloat64(value), inexact: value}
}
