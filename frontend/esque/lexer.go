package esque

import (
	"slices"
	"strconv"
	"strings"

	"sx/frontend/diag"
	"sx/frontend/scan"
	"sx/frontend/source"
)

type tokenKind uint8

const (
	endToken    tokenKind = iota
	symbolToken           // a keyword, an operator or punctuation
	nameToken
	attributeToken
	integerToken // a character too
	floatToken
	stringToken
	brokenToken // has been reported
)

type token struct {
	kind    tokenKind
	span    source.Span
	text    string // of a string, its value; of a float, its digits
	value   uint64 // of an integer
	suffix  *scalar
	newLine bool // it is the first on its line
}

var (
	keywords = strings.Fields("fn return let if else match true false in as mut")
	// Longer operators come before those that they start with.
	operators = strings.Fields("..= .. .+ .- .* ./ .% +/ -/ */ // |> || && == != <= >= -> => + - * / % @ ! < > = | ( ) [ ] { } ; , :")
)

type lexer struct{ scan.Scanner }

func tokenise(file *source.File, diagnostics *diag.List) (tokens []token) {
	l := lexer{scan.Scanner{File: file, Diagnostics: diagnostics}}
	for {
		before := l.Offset
		l.skipBlanks()
		start, errors := l.Offset, diagnostics.ErrorCount()
		t := l.token()
		t.span, t.newLine = l.Span(start), strings.Contains(file.Text[before:start], "\n")
		if diagnostics.ErrorCount() > errors {
			t.kind = brokenToken
		}
		if diagnostics.ErrorCount() > diag.MaxShown {
			return append(tokens, token{kind: brokenToken, span: t.span}, token{span: t.span})
		}
		if tokens = append(tokens, t); t.kind == endToken {
			return tokens
		}
	}
}

func (l *lexer) skipBlanks() {
	for l.While(scan.IsSpace); l.Peek(0) == '#' || l.BlockComment(); l.While(scan.IsSpace) {
		if l.Peek(0) == '#' {
			l.SkipLine()
		}
	}
}

func (l *lexer) token() token {
	switch c := l.Peek(0); {
	case l.Done():
		return token{kind: endToken}
	case scan.StartsName(c):
		word := l.While(scan.InName)
		if slices.Contains(keywords, word) {
			return token{kind: symbolToken, text: word}
		}
		return token{kind: nameToken, text: word}
	case scan.IsDigit(c):
		return l.number()
	case c == '"':
		return token{kind: stringToken, text: l.StringLiteral()}
	case c == '\'':
		return token{kind: integerToken, value: uint64(l.CharLiteral()), suffix: i32}
	case c == '@' && scan.IsLetter(l.Peek(1)):
		l.Offset++
		return token{kind: attributeToken, text: l.While(scan.InName)}
	}
	for _, operator := range operators {
		if l.Accept(operator) {
			return token{kind: symbolToken, text: operator}
		}
	}
	l.Unexpected()
	return token{}
}

func (l *lexer) number() token {
	start, t, base := l.Offset, token{kind: integerToken}, 10
	if l.Accept("0x") {
		t.text, base = l.Digits(scan.IsHexDigit), 16
	} else {
		t.text = l.Digits(scan.IsDigit)
		if l.Peek(0) == '.' && scan.IsDigit(l.Peek(1)) {
			l.Offset++
			t.kind, t.text = floatToken, t.text+"."+l.Digits(scan.IsDigit)
		}
		if exponent := l.Exponent(); exponent != "" {
			t.kind, t.text = floatToken, t.text+exponent
		}
	}

	suffix := l.While(scan.InName)
	if name, marked := strings.CutPrefix(suffix, "_"); marked {
		t.suffix = scalarNamed(name)
	}
	var err error
	if t.kind == integerToken {
		t.value, err = strconv.ParseUint(t.text, base, 64)
	}
	switch {
	case t.text == "":
		l.Errorf(start, "`0x` must be followed by hexadecimal digits")
	case suffix != "" && (t.suffix == nil || !t.suffix.isNumber()):
		l.Errorf(start, "`%s` is not a suffix of numbers", suffix).Hint("a suffix is `_` and a type, as in `1_u8` or `0.5_f64`")
	case t.suffix != nil && t.suffix.Float && t.kind == integerToken:
		l.Errorf(start, "a float literal needs a point or an exponent").Hint("write `%s.0%s`", t.text, suffix)
	case t.suffix != nil && !t.suffix.Float && t.kind == floatToken:
		l.Errorf(start, "a float literal cannot have the suffix `%s`", suffix)
	case l.Peek(0) == '.' && !strings.Contains(".+-*/%", string(l.Peek(1))):
		l.Offset++
		l.Errorf(start, "a float literal needs digits after its point")
	case err != nil:
		l.Errorf(start, "this integer does not fit in 64 bits")
	}
	return t
}
