package check

import (
	"math"
	"slices"

	"sx/frontend/stack/typed"
)

// stackWord runs a word that only moves cells about, or pushes a literal.
func (b *body) stackWord(name string) bool {
	switch name {
	case "true":
		b.push(&typed.Cell{Type: b.boolean, Literal: true, Bits: 1})
	case "false":
		b.push(&typed.Cell{Type: b.boolean, Literal: true})
	case "depth":
		b.push(b.long(int64(len(b.stack))))
	case "dup":
		b.pick(0)
	case "over":
		b.pick(1)
	case "pick":
		b.pick(b.smallConstant(b.pop(1)[0]))
	case "drop":
		b.drop(b.pop(1)[0])
	case "swap":
		b.roll(2, 1)
	case "rot":
		b.roll(3, 1)
	case "roll":
		counts := b.pop(2)
		b.roll(b.smallConstant(counts[0]), b.smallConstant(counts[1]))
	case "break", "continue":
		b.jumpOut(name == "break")
	default:
		return false
	}
	return true
}

func (b *body) long(n int64) *typed.Cell { return &typed.Cell{Type: b.i64, Literal: true, Bits: n} }

// drop settles an open number too, so that one that fits no usual type is an error wherever it ends.
func (b *body) drop(c *typed.Cell) {
	if c.Literal {
		c = b.settled(c)
	}
	b.release(c)
}

func (b *body) pick(n int) { b.push(b.retain(b.peek(n + 1)[0])) }

func (b *body) roll(n, times int) {
	if top := b.pop(n); n > 0 {
		b.push(slices.Concat(top[times%n:], top[:times%n])...)
	}
}

// smallConstant is an operand of `pick` or `roll`.
func (b *body) smallConstant(c *typed.Cell) int {
	if c = b.settled(c); !c.IsConstant() || !c.Type.IsInteger() {
		b.rejectf("`%s` needs a constant integer", b.at.Text)
	}
	n := b.evaluate(c).Bits
	if n < 0 || n >= math.MaxInt32 {
		b.rejectf("`%s` cannot take %d", b.at.Text, n)
	}
	return int(n)
}
