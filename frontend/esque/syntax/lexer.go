package syntax

import (
	"slices"
	"strconv"
	"strings"

	"sx/frontend/diag"
	"sx/frontend/scan"
	"sx/frontend/source"
)

var (
	keywords = strings.Fields("fn return let if else match true false in as mut")
	// Longer operators come before those that they start with.
	operators = strings.Fields("..= .. .+ .- .* ./ .% +/ -/ */ // |> || && == != <= >= -> => + - * / % @ ! < > = | ( ) [ ] { } ; , :")
)

type lexer struct{ scan.Scanner }

func tokenise(file *source.File, diagnostics *diag.List) (tokens []Token) {
	l := lexer{scan.Scanner{File: file, Diagnostics: diagnostics}}
	for {
		before := l.Offset
		l.skipBlanks()
		start, errors := l.Offset, diagnostics.ErrorCount()
		t := l.token()
		t.Span, t.newLine = l.Span(start), strings.Contains(file.Text[before:start], "\n")
		if diagnostics.ErrorCount() > errors {
			t.Kind = BrokenToken
		}
		if diagnostics.ErrorCount() > diag.MaxShown {
			return append(tokens, Token{Kind: BrokenToken, Span: t.Span}, Token{Span: t.Span})
		}
		if tokens = append(tokens, t); t.Kind == EndToken {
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

func (l *lexer) token() Token {
	switch c := l.Peek(0); {
	case l.Done():
		return Token{Kind: EndToken}
	case scan.StartsName(c):
		word := l.While(scan.InName)
		if slices.Contains(keywords, word) {
			return Token{Kind: SymbolToken, Text: word}
		}
		return Token{Kind: NameToken, Text: word}
	case scan.IsDigit(c):
		return l.number()
	case c == '"':
		return Token{Kind: StringToken, Text: l.StringLiteral()}
	case c == '\'':
		return Token{Kind: NumberToken, Number: scan.Number{Digits: strconv.Itoa(int(l.CharLiteral())), Base: 10}, Suffix: "i32"}
	case c == '@' && scan.IsLetter(l.Peek(1)):
		l.Offset++
		return Token{Kind: AttributeToken, Text: l.While(scan.InName)}
	}
	for _, operator := range operators {
		if l.Accept(operator) {
			return Token{Kind: SymbolToken, Text: operator}
		}
	}
	l.Unexpected()
	return Token{}
}

var suffixes = strings.Fields("_i8 _i16 _i32 _i64 _u8 _u16 _u32 _u64 _f32 _f64")

// number = ( "0x" digits | digits [ "." digits ] [ exponent ] ) [ suffix ]
func (l *lexer) number() Token {
	start := l.Offset
	var n scan.Number
	if l.Accept("0x") {
		n = scan.Number{Digits: l.Digits(scan.IsHexDigit), Base: 16}
	} else {
		n = l.Decimal()
		if exponent := l.Exponent(); exponent != "" {
			n.Digits, n.Float = n.Digits+exponent, true
		}
	}
	suffix := l.While(scan.InName)
	switch floatSuffix := strings.HasPrefix(suffix, "_f"); {
	case n.Digits == "":
		l.Errorf(start, "`0x` must be followed by hexadecimal digits")
	case suffix != "" && !slices.Contains(suffixes, suffix):
		l.Errorf(start, "`%s` is not a suffix of numbers", suffix).Hint("a suffix is `_` and a type, as in `1_u8` or `0.5_f64`")
	case floatSuffix && !n.Float:
		l.Errorf(start, "a float literal needs a point or an exponent").Hint("write `%s.0%s`", n.Digits, suffix)
	case suffix != "" && !floatSuffix && n.Float:
		l.Errorf(start, "a float literal cannot have the suffix `%s`", suffix)
	case l.Peek(0) == '.' && !strings.Contains(".+-*/%", string(l.Peek(1))):
		l.Offset++
		l.Errorf(start, "a float literal needs digits after its point")
	}
	return Token{Kind: NumberToken, Number: n, Suffix: strings.TrimPrefix(suffix, "_")}
}
