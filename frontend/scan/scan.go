// Package scan has what the lexers of several languages share: a cursor over a file, and the
// reading of names, numbers, comments and quoted text. What the tokens are is each lexer's business.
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
