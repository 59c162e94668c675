// Package syntax turns the text of a stack program into nested lists of items, and reports what does
// not parse. It joins each block, signature and name to the word that takes it, and resolves nothing.
package syntax

import (
	"sx/frontend/scan"
	"sx/frontend/source"
)

// Item is one thing in a sequence of words.
type Item struct {
	Kind Kind
	Span source.Span
	Text string // a word, a name or a string's value

	Number    scan.Number
	Char      rune
	Type      *Type   // of a number or an array; the name of a struct with its variables
	Items     []*Item // of a block or an array; what stands before a word and belongs to it
	Ins, Outs []*Type // of a signature
}

// Kind is a class of item.
type Kind uint8

const (
	Word Kind = iota
	Number
	Char
	String
	Array
	Field // name:
	Block
	Signature
	Identifier // ::name
)

// Is reports whether it is the given word, with its prefix.
func (it *Item) Is(word string) bool {
	return it.Kind == Word && it.Text == word && it.Items != nil
}

// Prefix is what a word takes from directly before it, rather than from the stack.
type Prefix struct {
	Description string
	kinds       []Kind
}

var (
	aName       = &Prefix{"a `::name`", []Kind{Identifier}}
	aBlock      = &Prefix{"a block", []Kind{Block}}
	twoBlocks   = &Prefix{"two blocks", []Kind{Block, Block}}
	aDefinition = &Prefix{"a signature, a block and a `::name`", []Kind{Signature, Block, Identifier}}
)

// Prefixes has the words that take one.
var Prefixes = map[string]*Prefix{
	"const": aName, "get": aName, "set": aName,
	"fn": aDefinition, "struct": aDefinition,
	"if": twoBlocks, "while": twoBlocks, "assert": twoBlocks,
	"for": aBlock, "eval": aBlock, "map": aBlock, "filter": aBlock, "reduce": aBlock, "each": aBlock,
}

// Type is a name with its arguments. [T] is read as ArrayOf<T>.
type Type struct {
	Span source.Span
	Name string
	Args []*Type
}

// ArrayOf is the name of array types.
const ArrayOf = "ArrayOf"
