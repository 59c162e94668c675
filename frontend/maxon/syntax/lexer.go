package syntax

import (
	"slices"
	"strings"

	"sx/frontend/diag"
	"sx/frontend/scan"
	"sx/frontend/source"
)

var keywords = func() map[string]bool {
	set := map[string]bool{}
	for _, word := range strings.Fields(`and as bool break byte continue cstring default else end enum export
		extends extension fallthrough false float for from function gives if ignore implements in int
		interface is let match not of or otherwise return returns self Self shl shr static then throw throws
		to true try type typealias upto uses var where while with xor`) {
		set[word] = true
	}
	return set
}()

// pairs are the symbols of more than one character. Any other character is a symbol by itself, so
// that one which Maxon lacks is an error only if it is parsed.
var pairs = strings.Fields("== != <= >= += -= *= /= && || << >> @heap")

type lexer struct {
	scan.Scanner
	depth int // of strings within strings
}

func tokenise(file *source.File, diagnostics *diag.List) []token {
	l := lexer{Scanner: scan.Scanner{File: file, Diagnostics: diagnostics}}
	tokens := make([]token, 0, len(file.Text)/4)
	for l.skipBlanks(); !l.Done() && diagnostics.ErrorCount() <= diag.MaxShown; l.skipBlanks() {
		tokens = l.appendToken(tokens)
	}
	end := l.Span(l.Offset)
	return append(tokens, token{kind: lineBreak, span: end}, token{span: end})
}

func (l *lexer) skipBlanks() {
	for {
		l.While(func(c byte) bool { return c != '\n' && scan.IsSpace(c) })
		start := l.Offset
		switch {
		case l.Accept("//"):
			l.SkipLine()
		case l.Accept("/*"):
			length := strings.Index(l.Rest(), "*/")
			if length < 0 {
				l.Errorf(start, "this comment is never closed")
				l.Offset = len(l.File.Text)
				return
			}
			l.Offset += length + len("*/")
		default:
			return
		}
	}
}

func (l *lexer) appendToken(tokens []token) []token {
	start, c := l.Offset, l.Peek(0)
	var t token
	switch {
	case l.Accept("\n"):
		t.kind = lineBreak
	case c == '"':
		t = token{kind: stringToken, pieces: l.stringLiteral(false)}
	case c == 'b' && l.Peek(1) == '"':
		l.Offset++
		t = token{kind: bytesToken, text: l.stringLiteral(true)[0].text}
	case c == '\'':
		t = token{kind: quotedToken, text: l.quoted()}
	case scan.IsDigit(c):
		t = l.number(len(tokens) > 0 && tokens[len(tokens)-1].is("."))
	case scan.StartsName(c):
		if t = (token{kind: nameToken, text: l.While(scan.InName)}); keywords[t.text] {
			t.kind = keywordToken
		}
	case l.Accept("#"):
		t = token{kind: directiveToken, text: l.While(scan.InName)}
	default:
		t = token{kind: symbolToken, text: l.symbol()}
	}
	t.span = l.Span(start)
	return append(tokens, t)
}

func (l *lexer) symbol() string {
	start := l.Offset
	if !slices.ContainsFunc(pairs, l.Accept) {
		l.Rune()
	}
	return l.Since(start)
}

// number reads a number. After a dot it is a part of a tuple, so that t.0.1 holds no float.
func (l *lexer) number(afterDot bool) token {
	start, kind := l.Offset, integerToken
	if l.Accept("0x") || l.Accept("0b") || l.Accept("0o") {
		l.Digits(scan.IsHexDigit)
	} else if l.Digits(scan.IsDigit); !afterDot && l.Peek(0) == '.' && scan.IsDigit(l.Peek(1)) {
		l.Offset++
		l.Digits(scan.IsDigit)
		l.Exponent()
		kind = floatToken
	}
	if l.While(scan.InName) != "" {
		l.Errorf(start, "`%s` is not a number", l.Since(start)).Hint("a float needs a decimal point, as in `1.0e3`, and `_` goes between digits")
	}
	return token{kind: kind, text: strings.ReplaceAll(l.Since(start), "_", "")}
}
