package conformance_test

import (
	"math"
	"math/big"
	"sync"
)

// These references share no method or table with the library: they are plain series and
// Newton steps, with far more bits than an f64.
const precision = 256

func precise(x float64) *big.Float { return big.NewFloat(x).SetPrec(precision) }

func sum(a, b *big.Float) *big.Float      { return new(big.Float).Add(a, b) }
func product(a, b *big.Float) *big.Float  { return new(big.Float).Mul(a, b) }
func quotient(a, b *big.Float) *big.Float { return new(big.Float).Quo(a, b) }
func negative(a *big.Float) *big.Float    { return new(big.Float).Neg(a) }

func preciseHypot(x, y *big.Float) *big.Float {
	return precise(0).Sqrt(sum(product(x, x), product(y, y)))
}

// taylor sums the terms x^n / n! for a small x, into one total for each n modulo 4.
func taylor(x *big.Float) [4]*big.Float {
	totals := [4]*big.Float{precise(0), precise(0), precise(0), precise(0)}
	term := precise(1)
	for n := range 60 {
		totals[n%4].Add(totals[n%4], term)
		term = quotient(product(term, x), precise(float64(n+1)))
	}
	return totals
}

func preciseExp(x *big.Float) *big.Float {
	const halvings = 10
	parts := taylor(new(big.Float).SetMantExp(x, -halvings))
	result := sum(sum(parts[0], parts[1]), sum(parts[2], parts[3]))
	for range halvings {
		result = product(result, result)
	}
	return result
}

func preciseLog(x float64) *big.Float {
	fraction, exponent := math.Frexp(x)
	log := precise(math.Log(fraction) + float64(exponent)*math.Ln2)
	for range 2 {
		log = sum(log, sum(quotient(precise(x), preciseExp(log)), precise(-1)))
	}
	return log
}

// fullTurn is 2 pi by Machin's formula, with bits enough to reduce the largest f64.
var fullTurn = sync.OnceValue(func() *big.Float {
	arccot := func(n float64) *big.Float {
		total, power := precise(0), quotient(precise(1).SetPrec(1400), precise(n))
		for k := range 320 {
			total = sum(total, quotient(power, precise(float64(2*k+1))))
			power = quotient(power, precise(-n*n))
		}
		return total
	}
	return sum(product(precise(32), arccot(5)), product(precise(-8), arccot(239)))
})

func preciseSinCos(x *big.Float) (sin, cos *big.Float) {
	turns, _ := quotient(x, fullTurn()).Int(nil)
	rest := sum(x, product(new(big.Float).SetInt(turns.Neg(turns)), fullTurn())).SetPrec(precision)
	const halvings = 3
	parts := taylor(rest.SetMantExp(rest, -halvings))
	sin, cos = sum(parts[1], negative(parts[3])), sum(parts[0], negative(parts[2]))
	for range halvings {
		sin, cos = product(precise(2), product(sin, cos)), sum(product(cos, cos), negative(product(sin, sin)))
	}
	return sin, cos
}

// preciseAngle is atan2. A step adds the sine of the error, which cubes it.
func preciseAngle(y, x *big.Float) *big.Float {
	roughY, _ := y.Float64()
	roughX, _ := x.Float64()
	angle := precise(math.Atan2(roughY, roughX))
	sin, cos := preciseSinCos(angle)
	return sum(angle, quotient(sum(product(y, cos), negative(product(x, sin))), preciseHypot(x, y)))
}
