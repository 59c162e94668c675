package scan

import (
	"strconv"
	"strings"
	"unicode/utf8"
)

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
