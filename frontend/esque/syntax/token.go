package syntax

import (
	"slices"

	"sx/frontend/scan"
	"sx/frontend/source"
)

// TokenKind is a class of token.
type TokenKind uint8

const (
	EndToken    TokenKind = iota
	SymbolToken           // a keyword, an operator or punctuation
	NameToken
	AttributeToken
	NumberToken // a character too
	StringToken
	BrokenToken // has been reported
)

// Token is a word, a literal or a symbol.
type Token struct {
	Kind    TokenKind
	Span    source.Span
	Text    string // of a string, its value
	Number  scan.Number
	Suffix  string // the type of a number, if it names one
	newLine bool   // it is the first on its line
}

// IsInteger reports whether t is an integer or a character.
func (t Token) IsInteger() bool { return t.Kind == NumberToken && !t.Number.Float }

// Is reports whether t is one of the given keywords or operators.
func (t Token) Is(symbols ...string) bool {
	return t.Kind == SymbolToken && slices.Contains(symbols, t.Text)
}
