package syntax

import (
	"sx/frontend/diag"
	"sx/frontend/source"
)

// A Word is one token of a file, for tools that work on the text between and around nodes.
type Word struct {
	Span  source.Span
	Text  string
	Class Class
}

// A Class is a broad kind of Word.
type Class uint8

// The classes. Punctuation includes operators, and text that is no token at all.
const (
	Punctuation Class = iota
	Name
	Keyword // also where it names a field or variant
	Directive
	Number
	Text // a string of any form, or a character
)

// Words returns the tokens of a file, without its comments. The last is the empty one at the end.
// Mistakes are left for Parse to report.
func Words(f *source.File) []Word {
	l := lexer{input: &input{text: f.Text, base: f.Base, errors: new(diag.List)}}
	l.scan()
	words := make([]Word, len(l.tokens))
	for i, t := range l.tokens {
		words[i] = Word{f.Span(int(t.start), int(t.end)), f.Text[t.start:t.end], t.kind.class()}
	}
	return words
}

func (t Token) class() Class {
	switch {
	case t == tokName:
		return Name
	case t.isKeyword():
		return Keyword
	case firstDirective <= t && t <= lastDirective:
		return Directive
	case t == tokInt, t == tokFloat:
		return Number
	case t == tokChar, t == tokString, t == tokBytes, t == tokHeredoc:
		return Text
	}
	return Punctuation
}
