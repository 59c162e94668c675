package syntax

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"sx/frontend/scan"
)

const tabWidth = 4

// line is the tokens of one statement or header, which brackets may have spread over several lines
// of the file. The last token is an End.
type line struct {
	indent int
	tokens []Token
}

type lexer struct {
	scan.Scanner
	tokens []Token
	open   []int // the brackets that are not yet closed, as indexes into tokens
}

// line reads the next line that is not blank. At the end of the file its indent is -1.
func (l *lexer) line() line {
	for !l.Done() {
		margin := l.While(isBlank)
		l.tokens = nil
		if l.restOfLine(); len(l.tokens) == 0 {
			continue
		}
		for len(l.open) > 0 && !l.Done() && !l.startsStatement() {
			l.restOfLine()
		}
		l.abandonBrackets()
		end := l.tokens[len(l.tokens)-1].Span
		end.Start = end.End
		return line{len(margin) + (tabWidth-1)*strings.Count(margin, "\t"), append(l.tokens, Token{Kind: End, Span: end})}
	}
	return line{indent: -1, tokens: []Token{{Kind: End}}}
}

func isBlank(c byte) bool { return c != '\n' && scan.IsSpace(c) }

// startsStatement reports whether the coming line cannot be part of an expression: it starts with
// a statement's keyword, or is an assignment.
func (l *lexer) startsStatement() bool {
	ahead := l.Scanner
	ahead.While(isBlank)
	word := name(&ahead)
	ahead.While(isBlank)
	return keywords[word].startsStatement || word != "" && ahead.Peek(0) == '=' && ahead.Peek(1) != '='
}

func (l *lexer) abandonBrackets() {
	if len(l.open) > 0 && !anyInvalid(l.tokens) {
		bracket := &l.tokens[l.open[len(l.open)-1]]
		l.Diagnostics.Errorf(bracket.Span, "this '%s' is never closed", bracket.Text)
		bracket.Kind = Invalid
	}
	l.open = l.open[:0]
}

// restOfLine reads tokens up to and past the next newline, or up to a malformed one: what follows
// that would only bring more errors.
func (l *lexer) restOfLine() {
	for l.While(isBlank); !l.Done() && l.Peek(0) != '\n' && l.Peek(0) != '#'; l.While(isBlank) {
		start := l.Offset
		kind, text := l.token()
		t := Token{kind, text, l.Span(start)}
		if t.is("(") || t.is("[") {
			l.open = append(l.open, len(l.tokens))
		} else if (t.is(")") || t.is("]")) && len(l.open) > 0 {
			l.open = l.open[:len(l.open)-1]
		}
		if l.tokens = append(l.tokens, t); kind == Invalid {
			l.open = l.open[:0]
			break
		}
	}
	l.SkipLine()
	l.Accept("\n")
}

func (l *lexer) token() (Kind, string) {
	start := l.Offset
	if scan.IsDigit(l.Peek(0)) {
		return l.number()
	}
	if l.Peek(0) == '"' {
		return l.text()
	}
	if word := name(&l.Scanner); word != "" {
		if keyword, ok := keywords[word]; ok {
			return keyword.kind, word
		}
		return Identifier, word
	}
	for _, habit := range habits {
		if l.Accept(habit.spelling) {
			l.Errorf(start, "XE has no `%s`", habit.spelling).Hint("%s", habit.hint)
			return Invalid, ""
		}
	}
	for _, symbol := range symbols {
		if l.Accept(symbol) {
			return Symbol, symbol
		}
	}
	if l.Accept("!") {
		l.Errorf(start, "XE has no `!`").Hint("write `not`")
	} else {
		l.Unexpected()
	}
	return Invalid, ""
}

// name reads letters of any script, digits and underscores.
func name(s *scan.Scanner) string {
	start := s.Offset
	for {
		r, size := utf8.DecodeRuneInString(s.Rest())
		if r != '_' && !unicode.IsLetter(r) && (s.Offset == start || !unicode.IsDigit(r)) {
			return s.Since(start)
		}
		s.Offset += size
	}
}

func (l *lexer) number() (Kind, string) {
	start := l.Offset
	if l.While(scan.IsDigit); l.Accept(".") {
		l.While(scan.IsDigit)
	}
	digits := l.Since(start)
	// A keyword may follow at once, as in `repeat 3times`.
	if suffix := name(&l.Scanner); suffix != "" && keywords[suffix].kind == Invalid {
		l.Errorf(start, "'%s' is not a number", l.Since(start)).Hint("a number is digits and perhaps a point: no exponent, base or `_`")
		return Invalid, ""
	}
	l.Offset = start + len(digits)
	return Number, digits
}

var escapes = map[rune]rune{'n': '\n', 't': '\t', 'r': '\r'}

func (l *lexer) text() (Kind, string) {
	start := l.Offset
	var value strings.Builder
	for l.Offset++; !l.Accept(`"`); {
		escaped := l.Accept(`\`)
		if l.Done() || l.Peek(0) == '\n' {
			l.Errorf(start, "this text is not closed on its line").Hint(`end it with a "; a line break within it is \n`)
			return Invalid, ""
		}
		r, ok := l.Rune()
		if !ok {
			return Invalid, ""
		}
		if escaped && escapes[r] != 0 {
			r = escapes[r]
		}
		value.WriteRune(r)
	}
	return Text, value.String()
}
