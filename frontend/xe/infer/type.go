package infer

import "strings"

// Type is the set of values that something may have. Its low four bits are the possible kinds,
// the next four the kinds of a list's items, and so on; the last four stand for every greater depth.
// So the union of two types is their bitwise or, and no chain of ever wider types is long.
type Type uint32

const (
	Number Type = 1 << iota
	Boolean
	Text
	List // alone, the empty list

	Never   Type = 0 // of an expression that fails or does not end, and of an empty list's items
	Any          = ^Never
	Counted      = Text | List

	levelBits      = 4
	kinds     Type = 1<<levelBits - 1
	deepest        = kinds << (32 - levelBits)
)

// ListOf is the type of lists whose items are of type t.
func ListOf(t Type) Type { return List | t<<levelBits | t&deepest }

// Kinds is t without what it says of items.
func (t Type) Kinds() Type { return t & kinds }

// May reports whether a value of type t may be of one of the given kinds.
func (t Type) May(kinds Type) bool { return t&kinds != 0 }

// Items is the type of what the lists of type t hold.
func (t Type) Items() Type { return t>>levelBits | t&deepest }

// Indexed is the type of what indexing or a `for` loop finds in a value of type t.
func (t Type) Indexed() Type { return t.Items() | t&Text }

// sum is the type of a + b.
func sum(a, b Type) Type {
	if a == Never || b == Never {
		return Never
	}
	t := a&b&Number | (a|b)&Text
	if a.May(List) && b.May(List) {
		t |= ListOf(a.Items() | b.Items())
	}
	return t
}

// String spells a type as in "number|[text]".
func (t Type) String() string {
	var parts []string
	for i, name := range []string{"number", "boolean", "text"} {
		if t.May(1 << i) {
			parts = append(parts, name)
		}
	}
	if t.May(List) && t.Items() == t {
		parts = append(parts, "[…]")
	} else if t.May(List) {
		parts = append(parts, "["+t.Items().String()+"]")
	}
	return strings.Join(parts, "|")
}

// Targets are the texts that `convert` takes, and the types that they stand for.
var Targets = map[string]Type{"number": Number, "boolean": Boolean, "text": Text}
