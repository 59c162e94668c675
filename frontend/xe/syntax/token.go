package syntax

import (
	"slices"

	"sx/frontend/source"
)

// Kind is a class of token.
type Kind uint8

const (
	Invalid Kind = iota // malformed, and already reported
	End                 // of a line
	Identifier
	Number
	Text
	Symbol  // an operator or punctuation
	Keyword // one that has no kind of its own

	While
	Repeat
	For
	Break
	Continue
)

// Token is a word, a literal or a symbol.
type Token struct {
	Kind Kind
	Text string // as written; of a Text, its value
	Span source.Span
}

// `fun`, `import` and `from` are not here: the parser knows them by where they stand.
var keywords = map[string]struct {
	kind            Kind
	startsStatement bool
}{
	"while": {While, true}, "repeat": {Repeat, true}, "for": {For, true},
	"break": {Break, true}, "continue": {Continue, true},
	"if": {Keyword, true}, "elif": {Keyword, true}, "else": {Keyword, true},
	"function": {Keyword, true}, "return": {Keyword, true},
	"in": {Keyword, false}, "times": {Keyword, false}, "true": {Keyword, false}, "false": {Keyword, false},
	"and": {Keyword, false}, "or": {Keyword, false}, "not": {Keyword, false},
}

// Longer symbols come before their prefixes.
var symbols = []string{"==", "!=", "<=", ">=", "<", ">", "=", "+", "-", "*", "/", "%", "(", ")", "[", "]", ",", ":", "."}

// habits are spellings from other languages, and what to say of each.
var habits = []struct{ spelling, hint string }{
	{"&&", "write `and`"},
	{"||", "write `or`"},
	{"//", "a comment starts with `#`, and `/` is the only division"},
	{"**", "there is no power operator"},
	{"+=", "write `x = x + y`"},
	{"-=", "write `x = x - y`"},
	{"*=", "write `x = x * y`"},
	{"/=", "write `x = x / y`"},
	{"%=", "write `x = x % y`"},
	{";", "each statement has a line of its own, and needs no ending"},
	{"'", "text goes in double quotes"},
	{"{", "a block is a `:` and then indented lines"},
}

// is reports whether t is the given keyword or symbol.
func (t Token) is(text string) bool { return t.Kind >= Symbol && t.Text == text }

// isWord reports whether t is the given name.
func (t Token) isWord(text string) bool { return t.Kind == Identifier && t.Text == text }

func anyInvalid(tokens []Token) bool {
	return slices.ContainsFunc(tokens, func(t Token) bool { return t.Kind == Invalid })
}

func (t Token) String() string {
	switch t.Kind {
	case End:
		return "the end of the line"
	case Text:
		return "text"
	case Identifier, Number, Symbol:
		return "'" + t.Text + "'"
	}
	return "the keyword '" + t.Text + "'"
}
