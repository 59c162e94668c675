package syntax

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// A lexeme is one token of the input. It holds no pointer, so a whole file of them is cheap.
type lexeme struct {
	start, end uint32 // offsets in the text
	kind       Token
	startsLine bool
}

// A lexer finds where tokens begin and end. The values of literals are left to the parser.
type lexer struct {
	*input
	tokens     []lexeme
	comments   []Comment
	openBraces int // the count of `{` less that of `}`
	searched   int // how far the search for the end of an unclosed string went, so that it is not repeated
}

// Tables derived from spellings.
var (
	wordByte [256]bool
	// keywords is indexed by the first two letters, in which all keywords differ.
	keywords [32][32]Token
	// symbols[t][c] is the token spelled as t and then c; the row of tokEOF holds the single characters.
	symbols [firstKeyword][256]Token
)

func init() {
	for c := range utf8.RuneSelf {
		wordByte[c] = c == '_' || isDigit(byte(c)) || 'a' <= c|' ' && c|' ' <= 'z'
	}
	for t := firstKeyword; t <= lastKeyword; t++ {
		keywords[spellings[t][0]%32][spellings[t][1]%32] = t
	}
	for t := Add; t < firstKeyword; t++ {
		last := len(spellings[t]) - 1
		if last == 0 {
			symbols[tokEOF][spellings[t][0]] = t
		} else if prefix := spelled(spellings[t][:last], Add, firstKeyword-1); prefix != tokInvalid {
			symbols[prefix][spellings[t][last]] = t
		}
	}
}

// spelled returns the token from first to last that is written as text, or tokInvalid.
func spelled(text string, first, last Token) Token {
	for t := first; t <= last; t++ {
		if spellings[t] == text {
			return t
		}
	}
	return tokInvalid
}

func isDigit(c byte) bool { return c-'0' < 10 }

// at returns the byte at an offset, or 0 past the end.
func (l *lexer) at(i int) byte {
	if i < len(l.text) {
		return l.text[i]
	}
	return 0
}

// scan fills tokens, which then end with tokEOF. Blanks, ASCII words and symbols are most of
// any file, and are handled in the loop itself.
func (l *lexer) scan() {
	text, i, startsLine := l.text, 0, true
	if strings.HasPrefix(text, "#!") {
		i = l.comment(0, l.lineEnd(0))
	}
	for i < len(text) {
		c, start := text[i], i
		i++
		if c == ' ' {
			continue
		}
		kind := symbols[tokEOF][c]
		switch {
		case kind != tokEOF:
			for i < len(text) && symbols[kind][text[i]] != tokEOF {
				kind = symbols[kind][text[i]]
				i++
			}
			switch kind {
			case tokLBrace:
				l.openBraces++
			case tokRBrace:
				l.openBraces--
			case Sub:
				if strings.HasPrefix(text[i:], "--") {
					kind, i = tokUndefined, i+2
				}
			case NotEq:
				if l.at(i) == '=' && start > 0 && text[start-1] != ' ' { // `x!==y` unwraps x
					kind, i = Not, i-1
				}
			case Div:
				if l.at(i) == '/' {
					i = l.comment(start, l.lineEnd(i))
					continue
				}
				if l.at(i) == '*' {
					i = l.comment(start, l.blockCommentEnd(start))
					startsLine = startsLine || strings.Contains(text[start:i], "\n")
					continue
				}
			}
		case isDigit(c):
			kind, i = l.number(start)
		case wordByte[c]:
			for i < len(text) && wordByte[text[i]] {
				i++
			}
			kind = tokName
			if next := l.at(i); next >= utf8.RuneSelf && l.wordEnd(i) > i {
				i = l.wordEnd(i)
			} else if i-start > 1 {
				if keyword := keywords[c%32][text[start+1]%32]; keyword != tokEOF && spellings[keyword] == text[start:i] {
					kind = keyword
				}
			} else if c == 'b' && next == '"' {
				kind, i = l.quoted(tokBytes, i)
			}
		case c == '\n':
			for startsLine = true; strings.HasPrefix(text[i:], "    "); {
				i += 4
			}
			continue
		case c == '\t', c == '\r', c == '\f', c == '\v':
			continue
		case c == '"':
			kind, i = l.quoted(tokString, start)
		case c == '\'':
			kind, i = l.character(start)
		case c == '#':
			kind, i = l.directive(start)
		default:
			kind, i = l.unusual(start)
		}
		l.tokens = append(l.tokens, lexeme{uint32(start), uint32(i), kind, startsLine})
		startsLine = false
		if i < len(text) && text[i] == ' ' {
			i++
		}
	}
	l.tokens = append(l.tokens, lexeme{uint32(i), uint32(i), tokEOF, true})
}

// wordEnd returns the end of the letters and digits, of any script, that start at i.
func (l *lexer) wordEnd(i int) int {
	for i < len(l.text) {
		r, size := utf8.DecodeRuneInString(l.text[i:])
		if r != '_' && !unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mn, unicode.Mc) {
			break
		}
		i += size
	}
	return i
}

func (l *lexer) comment(start, end int) int {
	l.comments = append(l.comments, Comment{l.span(start, end), l.text[start:end]})
	return end
}

func (l *lexer) blockCommentEnd(start int) int {
	depth := 0
	for i := start; i+1 < len(l.text); i++ {
		switch l.text[i : i+2] {
		case "/*":
			depth++
			i++
		case "*/":
			depth--
			i++
			if depth == 0 {
				return i + 1
			}
		}
	}
	l.errorAt(start, start+2, "this comment is never closed").Hint("comments nest: every `/*` needs its own `*/`")
	l.tokens = append(l.tokens, lexeme{uint32(start), uint32(len(l.text)), tokInvalid, false})
	return len(l.text)
}

// number takes any letters along with the digits, so that `12ab` is one mistake.
// A point belongs to it only before a digit, which leaves `40.add` and `1..4` alone.
func (l *lexer) number(start int) (Token, int) {
	i := start
	for isDigit(l.at(i)) {
		i++
	}
	if next := l.at(i); next != '.' && !wordByte[next] {
		return tokInt, i
	}
	skipWord := func() {
		for wordByte[l.at(i)] {
			i++
		}
	}
	skipWord()
	if numberBase(l.text[start:i]) != 10 || l.followsDot(start) {
		return tokInt, i
	}
	kind := tokInt
	if l.at(i) == '.' && isDigit(l.at(i+1)) {
		kind = tokFloat
		i++
		skipWord()
	}
	if sign := l.at(i); l.text[i-1]|' ' == 'e' && (sign == '+' || sign == '-') && isDigit(l.at(i+1)) {
		i++
		skipWord()
	}
	if rest := strings.TrimLeftFunc(l.text[start:i], isDigitOrUnderscore); rest != "" && rest[0]|' ' == 'e' {
		kind = tokFloat
	}
	return kind, i
}

func isDigitOrUnderscore(r rune) bool { return '0' <= r && r <= '9' || r == '_' }

// followsDot reports whether digits at an offset are a tuple index, as both are in `t.0.1`.
func (l *lexer) followsDot(offset int) bool {
	if len(l.tokens) == 0 {
		return false
	}
	last := l.tokens[len(l.tokens)-1]
	return int(last.end) == offset && (last.kind == tokDot || last.kind == tokQuestionDot)
}

// closingQuote returns the offset of the first unescaped quote of the kind at open, or -1.
func (l *lexer) closingQuote(open int, acrossLines bool) int {
	for i := open + 1; i < len(l.text) && (acrossLines || l.text[i] != '\n'); i++ {
		switch l.text[i] {
		case l.text[open]:
			return i
		case '\\':
			i++
		}
	}
	return -1
}

func (l *lexer) quoted(kind Token, open int) (Token, int) {
	if quote := l.closingQuote(open, false); quote >= 0 {
		return kind, quote + 1
	}
	// A string may span lines, so one that lacks its quote runs on to the start of the next string.
	// That shows in what follows the supposed end: text, where the grammar needs punctuation.
	if open >= l.searched {
		quote := l.closingQuote(open, true)
		if next := l.at(quote + 1); quote >= 0 && (next <= ' ' || strings.IndexByte(";,.:)]}[=!<>|?+/", next) >= 0) {
			return kind, quote + 1
		}
		if l.searched = quote; quote < 0 {
			l.searched = len(l.text)
		}
	}
	l.errorAt(open, open+1, "this string is never closed").Hint("end it with `\"`; a quote inside it is written `\\\"`")
	return tokInvalid, l.lineEnd(open)
}

func (l *lexer) character(open int) (Token, int) {
	if quote := l.closingQuote(open, false); quote >= 0 {
		return tokChar, quote + 1
	}
	l.errorAt(open, open+1, "this character literal is never closed").Hint("end it with `'`; the quote itself is `'\\''`")
	return tokInvalid, l.lineEnd(open)
}

func (l *lexer) directive(start int) (Token, int) {
	end := l.wordEnd(start + 1)
	word := l.text[start:end]
	if word == "#string" {
		return l.heredoc(start, end)
	}
	if kind := spelled(word, firstDirective, lastDirective); kind != tokInvalid {
		return kind, end
	}
	d := l.errorAt(start, end, "unknown directive `%s`", abridged(word))
	if hint, ok := foreignDirectives[word]; ok {
		d.Hint("%s", hint)
		return tokInvalid, l.lineEnd(end)
	}
	d.Suggest(word, Directives())
	return tokInvalid, end
}

// heredoc = "#string" NAME newline { line } NAME, with the last NAME at the start of a line.
func (l *lexer) heredoc(start, afterDirective int) (Token, int) {
	lineEnd := l.lineEnd(afterDirective)
	header := strings.TrimLeft(l.text[afterDirective:lineEnd], " \t")
	nameStart := lineEnd - len(header)
	nameEnd := l.wordEnd(nameStart)
	delimiter := l.text[nameStart:nameEnd]
	if delimiter == "" {
		l.errorAt(start, afterDirective, "`#string` needs a word that marks the end of the text").
			Hint("write `#string END`, then the lines, then `END` at the start of a line")
		return tokInvalid, lineEnd
	}
	if rest := strings.TrimSpace(l.text[nameEnd:lineEnd]); rest != "" && !strings.HasPrefix(rest, "//") {
		l.errorAt(nameEnd, lineEnd, "the text of a `#string` starts on the line after its delimiter")
	}
	for i := lineEnd + 1; i < len(l.text); i = l.lineEnd(i) + 1 {
		if strings.HasPrefix(l.text[i:], delimiter) && l.wordEnd(i) == i+len(delimiter) {
			return tokHeredoc, i + len(delimiter)
		}
	}
	l.errorAt(start, nameEnd, "this `#string` is never closed").
		Hint("end it with `%s` at the very start of a line", abridged(delimiter))
	return tokInvalid, len(l.text)
}

// unusual handles a name that starts outside ASCII, and every character that starts no token.
func (l *lexer) unusual(start int) (Token, int) {
	r, size := utf8.DecodeRuneInString(l.text[start:])
	end := start + size
	switch {
	case unicode.IsLetter(r):
		return tokName, l.wordEnd(start)
	case r == utf8.RuneError && size == 1:
		l.invalidUTF8(start)
	case unicode.IsPrint(r):
		d := l.errorAt(start, end, "unexpected character `%c` (%U)", r, r)
		if strings.ContainsRune("`“”„‘’", r) {
			d.Hint("strings are written in plain double quotes: \"text\"")
		}
	default:
		l.errorAt(start, end, "unexpected invisible character %U", r).Hint("delete it, or put a plain space there")
	}
	return tokInvalid, end
}

func (in *input) invalidUTF8(offset int) {
	in.errorAt(offset, offset+1, "invalid UTF-8: byte 0x%02X", in.text[offset]).
		Hint("the file may be in another encoding, such as Latin-1; save it as UTF-8")
}
