package random

import (
	"fmt"
	"strconv"
)

// integerLiteral favours the values at which rewrites and encodings change.
func (g *generator) integerLiteral(t *typ) string {
	power := uint64(1) << g.IntN(t.bits)
	var n uint64
	switch g.choose(6, 3, 3, 2, 2, 2, 1, 2) {
	case 0:
		n = uint64(g.IntN(11))
	case 1:
		n = power
	case 2:
		n = power + pick(g, 1, ^uint64(0))
	case 3:
		n = -uint64(g.between(1, 4))
	case 4:
		n = t.largest() + uint64(g.between(-1, 2))
	case 5:
		n = (power - 1) << g.IntN(t.bits)
	case 6:
		n = -power
	default:
		n = g.Uint64() >> g.IntN(64)
	}
	unused := 64 - t.bits
	if t.signed {
		return strconv.FormatInt(int64(n<<unused)>>unused, 10)
	}
	return strconv.FormatUint(n<<unused>>unused, 10)
}

// operand is an expression or a bare literal, for beside a typed operand.
func (g *generator) operand(t *typ, depth int) string {
	if g.oneIn(3) {
		return g.literal(t)
	}
	return g.expression(t, depth)
}

// divisor is never an integer zero.
func (g *generator) divisor(t *typ, depth int) string {
	if t.kind == float {
		return g.operand(t, depth)
	}
	constant := "0"
	for constant == "0" {
		constant = g.literal(t)
	}
	if g.oneIn(3) {
		return fmt.Sprintf("(%s | %s)", g.expression(t, depth), constant)
	}
	return constant
}

func (g *generator) shiftCount(t *typ, depth int) string {
	switch g.choose(6, 1, 2, 1) {
	case 0:
		return strconv.Itoa(g.IntN(t.bits))
	case 1:
		return strconv.Itoa(g.IntN(70))
	case 2:
		return g.expression(g.integer(), depth)
	}
	return fmt.Sprintf("(cast(s32) %s & %d)", g.expression(g.integer(), depth), pick(g, 7, 15, 31, 63))
}

func (g *generator) integerOperation(t *typ, depth int) string {
	switch g.choose(10, 6, 4, 3, 2, 5, 1, 1, 2, 6) {
	case 0:
		return fmt.Sprintf("(%s %s %s)", g.expression(t, depth), pick(g, "+", "+", "-", "*"), g.operand(t, depth))
	case 1:
		return fmt.Sprintf("(%s %s %s)", g.expression(t, depth), pick(g, "&", "|", "^"), g.operand(t, depth))
	case 2:
		return fmt.Sprintf("(%s %s %s)", g.expression(t, depth), pick(g, "<<", ">>"), g.shiftCount(t, depth))
	case 3:
		return fmt.Sprintf("(%s %s %s)", g.expression(t, depth), pick(g, "/", "%"), g.divisor(t, depth))
	case 4:
		return fmt.Sprintf("(%s%s)", pick(g, "-", "~"), g.expression(t, depth))
	case 5:
		return fmt.Sprintf("cast(%s) %s", t, g.expression(g.number(), depth))
	case 6:
		return fmt.Sprintf("cast(%s) %s", t, g.condition(depth))
	case 7:
		return fmt.Sprintf("(%s %s %s)", g.literal(t), pick(g, "-", "+", "^"), g.expression(t, depth))
	case 8:
		return g.extreme(t, depth)
	}
	return g.idiom(t, depth)
}

func (g *generator) extreme(t *typ, depth int) string {
	if g.oneIn(4) {
		return fmt.Sprintf("abs(%s)", g.expression(t, depth))
	}
	return fmt.Sprintf("%s(%s, %s)", pick(g, "min", "max"), g.expression(t, depth), g.operand(t, depth))
}

// idiom is a shape that optimisers look for, or one that is just too different to count.
func (g *generator) idiom(t *typ, depth int) string {
	x, y := g.leaf(t), g.leaf(t)
	slip := when(g.oneIn(5), 1)
	switch g.choose(3, 2, 2, 2, 3, 3, 3, 2, 2, 2) {
	case 0:
		n := g.IntN(t.bits)
		return fmt.Sprintf("((%s << %d) %s (%s >> %d))", x, n, pick(g, "|", "|", "^", "+"), x, t.bits-n+slip)
	case 1:
		n := "cast(s32) " + g.leaf(g.integer())
		return fmt.Sprintf("((%s >> %s) | (%s << (%d - %s)))", x, n, x, pick(g, t.bits+slip, 0), n)
	case 2:
		return g.reversedBytes(t, x, slip)
	case 3:
		return fmt.Sprintf("((%s << %d) >> %d)", g.expression(t, depth), g.IntN(t.bits), g.IntN(t.bits))
	case 4:
		return fmt.Sprintf("((%s %s %s) %s %s)", g.expression(t, depth), g.ringOperator(), g.literal(t), g.ringOperator(), g.literal(t))
	case 5:
		return fmt.Sprintf("((%s %s %s) %s (%s%s %s %s))", x, g.ringOperator(), y, g.ringOperator(), pick(g, "", "", "~", "-"), pick(g, x, y), g.ringOperator(), pick(g, x, y, g.literal(t)))
	case 6:
		return fmt.Sprintf("(if %s %s %s then %s else %s)", x, g.relation(), pick(g, y, y, "0"), pick(g, x, y, "-"+x, "("+x+" - "+y+")"), pick(g, x, y, "0", g.literal(t)))
	case 7:
		return fmt.Sprintf("((%s >> %d) & %s)", g.expression(t, depth), g.IntN(t.bits), g.literal(t))
	case 8:
		wide := integerType(g.oneIn(2), 64)
		return fmt.Sprintf("cast(%s) ((cast(%s) %s %s cast(%s) %s) >> %d)", t, wide, x, pick(g, "*", "+", "-"), wide, y, pick(g, 0, 1, t.bits%64))
	}
	return fmt.Sprintf("cast(%s) cast(%s) %s", t, g.machineInteger(), g.expression(t, depth))
}

func (g *generator) ringOperator() string { return pick(g, "+", "-", "*", "&", "|", "^") }

func (g *generator) reversedBytes(t *typ, x string, slip int) string {
	size := pick(g, 2, 4, 4, 8)
	wide := integerType(false, 8*size)
	all := fmt.Sprintf("(cast(%s) %s >> %d)", wide, x, 8*size-8-slip)
	for i := range size - 1 {
		all += fmt.Sprintf(" | (((cast(%s) %s >> %d) & 255) << %d)", wide, x, 8*i, 8*(size-1-i))
	}
	return fmt.Sprintf("cast(%s) (%s)", t, all)
}

func (g *generator) floatOperation(t *typ, depth int) string {
	switch g.choose(12, 5, 1, 1, 2, 1) {
	case 0:
		return fmt.Sprintf("(%s %s %s)", g.expression(t, depth), pick(g, "+", "+", "-", "-", "*", "*", "/"), g.operand(t, depth))
	case 1:
		return fmt.Sprintf("cast(%s) %s", t, g.expression(g.number(), depth))
	case 2:
		return fmt.Sprintf("(-%s)", g.expression(t, depth))
	case 3:
		return fmt.Sprintf("sqrt(%s)", g.expression(t, depth))
	case 4:
		return g.extreme(t, depth)
	}
	x, y := g.leaf(t), g.leaf(t)
	return fmt.Sprintf("(if %s %s %s then %s else %s)", x, g.relation(), y, pick(g, x, y), pick(g, x, y))
}
