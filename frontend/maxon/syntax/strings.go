package syntax

import (
	"strconv"
	"strings"
	"unicode/utf8"
)

// quoted reads text in single quotes, and returns it with its escapes as they are.
func (l *lexer) quoted() string {
	start := l.Offset
	for l.Offset++; !l.Accept("'"); {
		if l.atLineEnd() {
			l.Errorf(start, "this label or character is not closed on its line")
			return ""
		}
		if !l.Accept(`\\`) && !l.Accept(`\'`) {
			l.Rune()
		}
	}
	return l.File.Text[start+1 : l.Offset-1]
}

func (l *lexer) atLineEnd() bool { return l.Done() || l.Peek(0) == '\n' }

// stringLiteral reads a string. Its pieces start and end with text.
func (l *lexer) stringLiteral(isBytes bool) (pieces []piece) {
	start, errors := l.Offset, l.Diagnostics.ErrorCount()
	var text []byte
	for l.Offset++; !l.Accept(`"`); {
		if l.atLineEnd() {
			if l.Diagnostics.ErrorCount() == errors {
				l.Errorf(start, "this string is not closed on its line")
			}
			break
		}
		if l.Peek(0) == '{' && !isBytes {
			pieces = append(pieces, piece{text: string(text)}, l.hole())
			text = text[:0]
		} else {
			text = l.appendCharacter(text, isBytes)
		}
	}
	return append(pieces, piece{text: string(text)})
}

// hole reads `{expression:specifier}`.
func (l *lexer) hole() (hole piece) {
	start, brackets, errors := l.Offset, 0, l.Diagnostics.ErrorCount()
	if l.depth++; l.depth > maxNesting {
		l.Errorf(start, "strings are nested too deeply")
		l.SkipLine()
	} else {
		l.Offset++
	}
	for l.skipBlanks(); !l.atLineEnd() && (brackets > 0 || l.Peek(0) != '}' && l.Peek(0) != ':'); l.skipBlanks() {
		switch l.Peek(0) {
		case '(', '[', '{':
			brackets++
		case ')', ']', '}':
			brackets--
		}
		hole.tokens = l.appendToken(hole.tokens)
	}
	l.depth--
	hole.tokens = append(hole.tokens, token{span: l.Span(l.Offset)})
	if l.Accept(":") {
		hole.text = l.While(func(c byte) bool { return c != '}' && c != '\n' })
	}
	if !l.Accept("}") && l.Diagnostics.ErrorCount() == errors {
		l.Errorf(start, "this `{` is not closed in its string").Hint(`write \{ for a brace`)
	}
	return hole
}

// appendCharacter reads one code point or escape.
func (l *lexer) appendCharacter(text []byte, isBytes bool) []byte {
	const names, meanings = `ntr0\'"{}`, "\n\t\r\x00\\'\"{}"
	start := l.Offset
	if !l.Accept(`\`) {
		r, _ := l.Rune()
		return utf8.AppendRune(text, r)
	}
	switch i := strings.IndexByte(names, l.Peek(0)); {
	case i >= 0:
		l.Offset++
		return append(text, meanings[i])
	case isBytes && l.Accept("x"):
		return append(text, byte(l.hexadecimal(start, 2)))
	case l.Accept("x"):
		return utf8.AppendRune(text, l.hexadecimal(start, 2))
	case l.Accept("u"):
		return utf8.AppendRune(text, l.hexadecimal(start, 4))
	case !l.atLineEnd():
		l.Rune()
	}
	l.Errorf(start, "unknown escape `%s`", l.Since(start)).Hint(`the escapes are \n \t \r \0 \\ \' \" \{ \} \xNN and \uXXXX`)
	return text
}

func (l *lexer) hexadecimal(escape, digits int) rune {
	rest := l.Rest()
	n, err := strconv.ParseUint(rest[:min(digits, len(rest))], 16, 16)
	if err != nil || len(rest) < digits {
		l.Errorf(escape, "the escape `%s` needs %d hexadecimal digits", l.Since(escape), digits)
		return 0
	}
	if l.Offset += digits; !utf8.ValidRune(rune(n)) {
		l.Errorf(escape, "`%s` is a surrogate, which is not a character", l.Since(escape))
	}
	return rune(n)
}
