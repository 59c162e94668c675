package syntax

import (
	"math/big"
	"math/bits"
	"strconv"
	"strings"
	"unicode/utf8"
)

// maxNumberLength keeps exact arithmetic on literals cheap. Any f64 can be written out in fewer digits.
const maxNumberLength = 2000

var baseNames = map[uint64]string{2: "binary", 8: "octal", 10: "decimal", 16: "hexadecimal"}

func numberBase(text string) uint64 {
	if len(text) > 1 && text[0] == '0' {
		switch text[1] | ' ' {
		case 'x':
			return 16
		case 'o':
			return 8
		case 'b':
			return 2
		}
	}
	return 10
}

// digitValue returns the value of a hexadecimal digit, or 16.
func digitValue(c byte) uint64 {
	if isDigit(c) {
		return uint64(c - '0')
	}
	if c |= ' '; 'a' <= c && c <= 'f' {
		return uint64(c-'a') + 10
	}
	return 16
}

// integer = digits | "0x" digits | "0o" digits | "0b" digits, with "_" anywhere among them.
func (p *parser) integer() Expr {
	text := p.spelling()
	base, digits := numberBase(text), text
	if base != 10 {
		digits = strings.TrimLeft(text[2:], "_")
	}
	switch {
	case digits == "":
		return p.badLiteral("`%s` needs at least one digit", abridged(text))
	case len(text) > maxNumberLength:
		return p.badLiteral("this number has more than %d digits", maxNumberLength)
	}
	var value, overflow uint64
	for i := range len(digits) {
		if digits[i] == '_' {
			continue
		}
		digit := digitValue(digits[i])
		if digit >= base {
			return p.badNumber(digits[i:], base)
		}
		high, low := bits.Mul64(value, base)
		sum, carry := bits.Add64(low, digit, 0)
		value, overflow = sum, overflow|high|carry
	}
	lit := p.ints.New()
	lit.span, lit.Text, lit.Value = p.take(), text, value
	if overflow != 0 {
		lit.Value = 0
		lit.Big, _ = new(big.Int).SetString(strings.ReplaceAll(digits, "_", ""), int(base))
	}
	return lit
}

// float = digits [ "." digits ] [ ("e" | "E") [ "+" | "-" ] digits ].
func (p *parser) float() Expr {
	const maxExponent = 9999
	text := p.spelling()
	if len(text) > maxNumberLength {
		return p.badLiteral("this number has more than %d digits", maxNumberLength)
	}
	rest := strings.TrimLeft(text, "0123456789_.")
	if rest != "" && rest[0]|' ' == 'e' {
		signless := strings.TrimLeft(rest[1:], "+-")
		rest = strings.TrimLeftFunc(signless, isDigitOrUnderscore)
		digits := strings.ReplaceAll(strings.TrimSuffix(signless, rest), "_", "")
		if digits == "" {
			return p.badLiteral("the exponent of `%s` has no digits", abridged(text))
		}
		if exponent, err := strconv.Atoi(digits); err != nil || exponent > maxExponent {
			return p.badLiteral("the exponent of `%s` is out of range", abridged(text))
		}
	}
	if rest != "" {
		return p.badNumber(rest, 10)
	}
	return &FloatLit{expr{p.take()}, text}
}

// badNumber reports the current token, a number that goes wrong where rest begins.
func (p *parser) badNumber(rest string, base uint64) Expr {
	d := p.errorHere("`%c` is not a digit of a %s number", rest[0], baseNames[base])
	if strings.IndexByte("fisul", rest[0]|' ') >= 0 {
		d.Hint("a number takes no suffix: its type comes from where it is used, or from `cast(T)`")
	}
	return &Bad{expr{p.take()}}
}

func (p *parser) badLiteral(format string, args ...any) Expr {
	p.errorHere(format, args...)
	return &Bad{expr{p.take()}}
}

// character = "'" ( code point | escape ) "'".
func (p *parser) character() Expr {
	text := p.spelling()
	value := p.unescape(int(p.tok.start)+1, int(p.tok.end)-1)
	r, size := utf8.DecodeRuneInString(value)
	switch {
	case value == "":
		return p.badLiteral("a character literal cannot be empty")
	case size < len(value):
		p.errorHere("a character literal holds one code point").Hint("a string is written in double quotes")
		return &Bad{expr{p.take()}}
	case size == 1:
		r = rune(value[0]) // '\xFF' is a byte, and no UTF-8
	}
	return &IntLit{expr: expr{p.take()}, Text: text, Value: uint64(r)}
}

// string = [ "b" ] '"' { code point | escape } '"' | heredoc.
func (p *parser) string() *StringLit {
	lit := &StringLit{Text: p.spelling()}
	switch p.tok.kind {
	case tokBytes:
		lit.Kind = Bytes
	case tokHeredoc:
		lit.Kind = Heredoc
	}
	from, to := lit.content()
	from, to = from+int(p.tok.start), to+int(p.tok.start)
	if lit.Kind == Heredoc {
		p.checkEncoding(from, to)
		lit.Value = p.text[from:to]
	} else {
		lit.Value = p.unescape(from, to)
	}
	lit.span = p.take()
	return lit
}

// content returns the offsets in Text of what lies between the quotes or delimiters.
func (s *StringLit) content() (from, to int) {
	if s.Kind == Heredoc {
		return strings.IndexByte(s.Text, '\n') + 1, strings.LastIndexByte(s.Text, '\n') + 1
	}
	return strings.IndexByte(s.Text, '"') + 1, max(len(s.Text)-1, 0)
}

func (in *input) checkEncoding(from, to int) {
	if utf8.ValidString(in.text[from:to]) {
		return
	}
	for i, r := range in.text[from:to] {
		if r == utf8.RuneError && !strings.HasPrefix(in.text[from+i:], string(utf8.RuneError)) {
			in.invalidUTF8(from + i)
			return
		}
	}
}

// unescape returns the value of the quoted text between two offsets.
func (in *input) unescape(from, to int) string {
	in.checkEncoding(from, to)
	if !strings.Contains(in.text[from:to], `\`) {
		return in.text[from:to]
	}
	value := make([]byte, 0, to-from)
	for i := from; i < to; {
		if in.text[i] != '\\' {
			value = append(value, in.text[i])
			i++
			continue
		}
		decoded, length, problem := escape(in.text[i:to])
		if problem != "" {
			in.errorAt(i, i+length, "invalid escape `%s`", strings.TrimSpace(in.text[i:i+length])).Hint("%s", problem)
		}
		value = append(value, decoded...)
		i += length
	}
	return string(value)
}

// escape decodes the escape that text starts with. If it is wrong, problem says how to write it.
func escape(text string) (value string, length int, problem string) {
	const letters, meanings = `ntr0\"'{}`, "\n\t\r\x00\\\"'{}"
	letter, size := utf8.DecodeRuneInString(text[1:])
	if i := strings.IndexRune(letters, letter); i >= 0 {
		return meanings[i : i+1], 2, ""
	}
	switch {
	case letter == 'x':
		code, count := hexDigits(text[2:], 2)
		if count < 2 {
			return "", 2 + count, "`\\x` takes two hexadecimal digits, as in `\\x1B`"
		}
		return string([]byte{byte(code)}), 4, ""
	case strings.HasPrefix(text, `\u{`):
		code, count := hexDigits(text[3:], 8)
		if count == 0 || !strings.HasPrefix(text[3+count:], "}") {
			return "", 3 + count, "`\\u{` takes hexadecimal digits and a closing brace, as in `\\u{1F600}`"
		}
		return codePoint(code, 4+count)
	case letter == 'u':
		code, count := hexDigits(text[2:], 4)
		if count < 4 {
			return "", 2 + count, "`\\u` takes four hexadecimal digits, as in `\\u00E9`, or any number in braces"
		}
		return codePoint(code, 6)
	}
	return "", 1 + size, `the escapes are \n \t \r \0 \" \' \{ \} \xNN \uXXXX \u{X}, and \\ for a backslash`
}

func hexDigits(text string, limit int) (code uint64, count int) {
	for ; count < min(limit, len(text)) && digitValue(text[count]) < 16; count++ {
		code = code<<4 | digitValue(text[count])
	}
	return code, count
}

func codePoint(code uint64, length int) (string, int, string) {
	if !utf8.ValidRune(rune(code)) {
		return "", length, "a code point is at most 10FFFF, and not a surrogate (D800 to DFFF)"
	}
	return string(rune(code)), length, ""
}
