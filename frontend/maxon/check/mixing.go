package check

import (
	"slices"

	"sx/frontend/maxon/typed"
	"sx/ir"
)

// Aliases mix freely, as type arguments too, yet a collection keeps only the bytes that its element's
// range needs. So the checker notes which ranges stand for each other anywhere in the program, and
// those that would be stored differently all take eight bytes.

var wide = ir.Number{Bits: 64, Signed: true}

// alike reports whether two types differ at most in their ranges.
func alike(a, b *typed.Type) bool { return a.Plain == b.Plain }

func allAlike(a, b []*typed.Type) bool { return slices.EqualFunc(a, b, alike) }

// unranged is the type of a value that is declared to be a t.
func unranged(t *typed.Type) *typed.Type {
	if t.IsNumber() {
		return t.Plain
	}
	return t
}

// mix notes that a value of one type is used as another that is alike.
func (c *checker) mix(a, b *typed.Type) {
	if a == b || slices.Contains(c.about(a).mixesWith, b) {
		return
	}
	c.about(a).mixesWith, c.about(b).mixesWith = append(c.about(a).mixesWith, b), append(c.about(b).mixesWith, a)
	for i := range a.Args {
		c.mix(a.Args[i], b.Args[i])
	}
	if a.Result != nil {
		c.mix(a.Result, b.Result)
	}
	if a.Stored != b.Stored {
		c.widen(a)
		c.widen(b)
	}
}

func (c *checker) widen(t *typed.Type) {
	if t.Stored != wide {
		t.Stored = wide
		for _, other := range c.about(t).mixesWith {
			c.widen(other)
		}
	}
}
