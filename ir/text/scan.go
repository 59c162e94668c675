package text

import (
	"fmt"
	"strconv"
	"strings"
)

// scanner splits the text into words, quoted strings, line ends and punctuation.
// A token is its text; "" is the end.
type scanner struct {
	rest  string
	token string
	line  int
}

// syntaxError is the panic that carries a fault out of the parser.
type syntaxError struct{ error }

func (s *scanner) failf(format string, args ...any) {
	panic(syntaxError{fmt.Errorf("line %d: %s", s.line, fmt.Sprintf(format, args...))})
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func isWordByte(c byte) bool {
	return isDigit(c) || 'a' <= c|0x20 && c|0x20 <= 'z' || c == '_' || c == '.'
}

// next returns the current token and moves on.
func (s *scanner) next() string {
	token := s.token
	if token == "\n" {
		s.line++
	}
	s.rest = strings.TrimLeft(s.rest, " \t\r")
	if strings.HasPrefix(s.rest, "//") {
		s.rest = s.rest[strings.IndexByte(s.rest+"\n", '\n'):]
	}
	length := s.tokenLength()
	s.token, s.rest = s.rest[:length], s.rest[length:]
	return token
}

func (s *scanner) tokenLength() int {
	text := s.rest
	switch {
	case text == "":
		return 0
	case strings.HasPrefix(text, "->") || strings.HasPrefix(text, "=>"):
		return 2
	case text[0] == '"':
		quoted, err := strconv.QuotedPrefix(text)
		if err != nil {
			s.failf("malformed string")
		}
		return len(quoted)
	}
	isSign := func(c byte) bool { return c == '+' || c == '-' }
	isNumber := isDigit(text[0]) || isSign(text[0])
	if !isNumber && !isWordByte(text[0]) {
		return 1
	}
	n := 1
	for n < len(text) && (isWordByte(text[n]) || isNumber && isSign(text[n]) && text[n-1] == 'e') {
		n++
	}
	return n
}

func (s *scanner) accept(token string) bool {
	if s.token != token {
		return false
	}
	s.next()
	return true
}

func (s *scanner) expect(token string) {
	if !s.accept(token) {
		s.failf("expected %q, found %q", token, s.token)
	}
}

// atSigned reports whether the token is a number with a sign, as offsets are written.
func (s *scanner) atSigned() bool {
	return len(s.token) > 1 && (s.token[0] == '+' || s.token[0] == '-') && isDigit(s.token[1])
}

func (s *scanner) integer() int64 {
	n, err := strconv.ParseInt(s.token, 0, 64)
	if err != nil {
		unsigned, err := strconv.ParseUint(s.token, 0, 64)
		if err != nil {
			s.failf("expected an integer, found %q", s.token)
		}
		n = int64(unsigned)
	}
	s.next()
	return n
}

// labelled reads a word and the integer after it.
func (s *scanner) labelled(label string) int64 {
	s.expect(label)
	return s.integer()
}

func (s *scanner) quoted() string {
	text, err := strconv.Unquote(s.token)
	if err != nil {
		s.failf("expected a string, found %q", s.token)
	}
	s.next()
	return text
}

// list reads items separated by commas, up to and including the closing token.
func (s *scanner) list(closing string, item func()) {
	for first := true; !s.accept(closing); first = false {
		if !first {
			s.expect(",")
		}
		item()
	}
}

func (s *scanner) skipLineEnds() {
	for s.accept("\n") {
	}
}
