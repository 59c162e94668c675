// Package scan has what the lexers of several languages share: a cursor over a file, and the
// reading of names, digits, comments and quoted text. What the tokens are is each lexer's business.
package scan

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"sx/frontend/diag"
	"sx/frontend/source"
)

// Scanner is a place in a file. Its methods report what is malformed, and always move past it.
type Scanner struct {
	File        *source.File
	Diagnostics *diag.List
	Offset      int
}

// Rest is the text that has not been read.
func (s *Scanner) Rest() string { return s.File.Text[s.Offset:] }

// Done reports whether all has been read.
func (s *Scanner) Done() bool { return s.Offset >= len(s.File.Text) }

// Peek returns the byte that lies ahead bytes on, or 0 past the end.
func (s *Scanner) Peek(ahead int) byte {
	if rest := s.Rest(); ahead < len(rest) {
		return rest[ahead]
	}
	return 0
}

// Accept moves past text if it comes next.
func (s *Scanner) Accept(text string) bool {
	found := strings.HasPrefix(s.Rest(), text)
	if found {
		s.Offset += len(text)
	}
	return found
}

// While moves past the bytes that belong, and returns them.
func (s *Scanner) While(belongs func(byte) bool) string {
	start := s.Offset
	for !s.Done() && belongs(s.File.Text[s.Offset]) {
		s.Offset++
	}
	return s.Since(start)
}

// Since returns the text from an offset to here.
func (s *Scanner) Since(start int) string { return s.File.Text[start:s.Offset] }

// Span returns the span from an offset to here.
func (s *Scanner) Span(start int) source.Span { return s.File.Span(start, s.Offset) }

// Errorf reports an error in the text from an offset to here.
func (s *Scanner) Errorf(start int, format string, args ...any) *diag.Diagnostic {
	return s.Diagnostics.Errorf(s.Span(start), format, args...)
}

// IsSpace reports whether c is a space, a tab or part of a line ending.
func IsSpace(c byte) bool { return c == ' ' || c == '\t' || c == '\n' || c == '\r' }

// IsDigit reports whether c is a decimal digit.
func IsDigit(c byte) bool { return '0' <= c && c <= '9' }

// IsHexDigit reports whether c is a hexadecimal digit.
func IsHexDigit(c byte) bool { return IsDigit(c) || 'a' <= c|0x20 && c|0x20 <= 'f' }

// IsLetter reports whether c is an ASCII letter.
func IsLetter(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' }

// StartsName reports whether c is a letter or an underscore.
func StartsName(c byte) bool { return IsLetter(c) || c == '_' }

// InName reports whether c is a letter, a digit or an underscore.
func InName(c byte) bool { return StartsName(c) || IsDigit(c) }

// Digits reads digits, and underscores that stand between two of them. It returns the digits alone.
func (s *Scanner) Digits(isDigit func(byte) bool) string {
	digits := s.While(isDigit)
	start := s.Offset - len(digits)
	for digits != "" && s.Peek(0) == '_' && isDigit(s.Peek(1)) {
		s.Offset++
		s.While(isDigit)
	}
	return strings.ReplaceAll(s.Since(start), "_", "")
}

// Exponent reads the likes of e9 and E-3, if one comes next.
func (s *Scanner) Exponent() string {
	start, sign := s.Offset, 0
	if s.Peek(1) == '+' || s.Peek(1) == '-' {
		sign = 1
	}
	if s.Peek(0)|0x20 == 'e' && IsDigit(s.Peek(1+sign)) {
		s.Offset += 1 + sign
		s.While(IsDigit)
	}
	return s.Since(start)
}

// SkipLine moves to the end of the line, before its newline.
func (s *Scanner) SkipLine() { s.While(func(c byte) bool { return c != '\n' }) }

// BlockComment moves past a /* comment */ if one comes next. Comments nest.
func (s *Scanner) BlockComment() bool {
	start := s.Offset
	if !s.Accept("/*") {
		return false
	}
	for depth := 1; depth > 0; {
		switch {
		case s.Done():
			s.Diagnostics.Errorf(s.File.Span(start, start+2), "this comment is never closed").Hint("comments nest: each `/*` needs its own `*/`")
			return true
		case s.Accept("/*"):
			depth++
		case s.Accept("*/"):
			depth--
		default:
			s.Offset++
		}
	}
	return true
}

// Rune reads one character; ok is false if the bytes are not UTF-8.
func (s *Scanner) Rune() (r rune, ok bool) {
	r, size := utf8.DecodeRuneInString(s.Rest())
	if s.Offset += size; r == utf8.RuneError && size == 1 {
		s.Errorf(s.Offset-1, "the byte 0x%02X is not UTF-8", s.File.Text[s.Offset-1]).Hint("the file may be in a legacy encoding such as Windows-1252; save it as UTF-8")
		return r, false
	}
	return r, true
}

// Unexpected reports the next character as one that starts no token.
func (s *Scanner) Unexpected() {
	start := s.Offset
	if r, ok := s.Rune(); ok {
		s.Errorf(start, "unexpected character %s", strconv.QuoteRune(r))
	}
}

// Escape reads \n, \t, \r, \0, \\, \', \", \xNN or \u{N…}. isByte is true for \xNN.
func (s *Scanner) Escape() (r rune, isByte bool) {
	const names, meanings = `ntr0\'"`, "\n\t\r\x00\\'\""
	start := s.Offset
	s.Offset++
	switch i := strings.IndexByte(names, s.Peek(0)); {
	case i >= 0:
		s.Offset++
		return rune(meanings[i]), false
	case s.Accept("x"):
		if IsHexDigit(s.Peek(0)) && IsHexDigit(s.Peek(1)) {
			s.Offset += 2
			n, _ := strconv.ParseUint(s.Since(s.Offset-2), 16, 8)
			return rune(n), true
		}
		s.Errorf(start, `the escape \x needs two hexadecimal digits`)
	case s.Accept("u{"):
		n, err := strconv.ParseUint(s.While(IsHexDigit), 16, 21)
		if s.Accept("}") && err == nil && utf8.ValidRune(rune(n)) {
			return rune(n), false
		}
		s.Errorf(start, `the escape \u{…} needs a Unicode code point in hexadecimal`)
	default:
		if !s.Done() && s.Peek(0) != '\n' {
			s.Rune()
		}
		s.Errorf(start, "unknown escape `%s`", s.Since(start)).Hint(`the escapes are \n \t \r \0 \\ \' \" \xNN and \u{N}`)
	}
	return utf8.RuneError, false
}

// quoted reads from a quote to its partner on the same line, offering each character to add.
func (s *Scanner) quoted(what string, add func(r rune, isByte bool)) (closed bool) {
	start, quote := s.Offset, s.Rest()[:1]
	for s.Offset++; !s.Accept(quote); {
		switch {
		case s.Done() || s.Peek(0) == '\n':
			s.Errorf(start, "this %s is not closed on its line", what)
			return false
		case s.Peek(0) == '\\':
			add(s.Escape())
		default:
			r, _ := s.Rune()
			add(r, false)
		}
	}
	return true
}

// StringLiteral reads a string that stays on one line, with the escapes of Escape.
func (s *Scanner) StringLiteral() string {
	var text []byte
	s.quoted("string", func(r rune, isByte bool) {
		if isByte {
			text = append(text, byte(r))
		} else {
			text = utf8.AppendRune(text, r)
		}
	})
	return string(text)
}

// CharLiteral reads one quoted code point, with the escapes of Escape.
func (s *Scanner) CharLiteral() (char rune) {
	start, count := s.Offset, 0
	if s.quoted("character literal", func(r rune, _ bool) { char, count = r, count+1 }) && count != 1 {
		s.Errorf(start, "a character literal holds exactly one character, not %d", count).Hint("a string goes in double quotes")
	}
	return char
}
