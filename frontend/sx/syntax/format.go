package syntax

import (
	"strconv"
	"strings"

	"sx/frontend/diag"
	"sx/frontend/source"
)

// A Piece is a part of a format string: text, or a hole for a value.
type Piece struct {
	Span source.Span
	Text string // with escapes and doubled braces decoded; empty for a hole
	Hole bool
	X    Expr  // of `{X}`; nil for `{}`, which takes the next argument
	Spec *Spec // nil if the hole has no specifier
}

// A Spec is the `[0][width][.precision][kind]` after the colon of a hole.
type Spec struct {
	Span      source.Span
	Zero      bool
	Width     int
	Precision int  // -1 if there is none
	Kind      byte // 'd', 'x', 'X', 'b', 'o', or 0 if there is none
}

// The limits of a specifier.
const (
	maxWidth     = 1 << 20
	maxPrecision = 20
)

const hintBraces = "in a format string, `{{` and `}}` are plain braces"

// A formatString is the value of a literal, with what its bytes were before decoding.
type formatString struct {
	text    string
	origin  []source.Pos // of each byte, and of the end
	escaped []bool       // an escaped brace is never the edge of a hole
	errors  *diag.List
}

// ParseFormat splits the format string of `print` into text and holes. No two texts are adjacent.
// A hole with an error has a Bad as its expression.
func ParseFormat(lit *StringLit, errors *diag.List) []Piece {
	f := decodeFormat(lit, errors)
	partners := f.partners()
	var pieces []Piece
	var text []byte
	textStart := 0
	endText := func(end int) {
		if len(text) > 0 {
			pieces, text = append(pieces, Piece{Span: f.span(textStart, end), Text: string(text)}), text[:0]
		}
	}
	for i := 0; i < len(f.text); i++ {
		switch brace := f.brace(i); {
		case brace != 0 && f.brace(i+1) == brace:
			text = append(text, brace)
			i++
		case brace == '{' && partners[i] != 0:
			endText(i)
			pieces = append(pieces, f.hole(i, partners[i]))
			i = partners[i]
			textStart = i + 1
		default:
			text = append(text, f.text[i])
		}
	}
	endText(len(f.text))
	return pieces
}

func decodeFormat(lit *StringLit, errors *diag.List) *formatString {
	from, to := lit.content()
	size := len(lit.Value)
	f := &formatString{lit.Value, make([]source.Pos, 0, size+1), make([]bool, 0, size), errors}
	for i := from; i < to; {
		value, length := lit.Text[i:i+1], 1
		if value == `\` && lit.Kind != Heredoc {
			value, length, _ = escape(lit.Text[i:to])
		}
		for range len(value) {
			f.origin, f.escaped = append(f.origin, lit.span.Start+source.Pos(i)), append(f.escaped, length > 1)
		}
		i += length
	}
	f.origin = append(f.origin, lit.span.Start+source.Pos(to))
	return f
}

func (f *formatString) span(from, to int) source.Span {
	return source.Span{Start: f.origin[from], End: f.origin[to]}
}

// brace returns the unescaped brace at an offset, or 0.
func (f *formatString) brace(i int) byte {
	if i < len(f.text) && (f.text[i] == '{' || f.text[i] == '}') && !f.escaped[i] {
		return f.text[i]
	}
	return 0
}

// partners returns, at the offset of each `{`, that of its `}`; or 0 if it has none.
// Quotes hide no brace: in `{ \"name\": \"{}\",` they are text around a hole.
func (f *formatString) partners() []int {
	partners := make([]int, len(f.text))
	var open []int
	for i := range len(f.text) {
		if brace := f.brace(i); brace == '{' {
			open = append(open, i)
		} else if brace == '}' && len(open) > 0 {
			partners[open[len(open)-1]], open = i, open[:len(open)-1]
		}
	}
	return partners
}

// hole = "{" [ expression ] [ ":" specifier ] "}".
func (f *formatString) hole(open, closing int) Piece {
	piece := Piece{Span: f.span(open, closing+1), Hole: true}
	var problems diag.List
	colon := open + 1 + specifierStart(f.text[open+1:closing])
	if colon > open+1 {
		piece.X = f.expression(open+1, colon, &problems)
	}
	if colon < closing {
		piece.Spec = f.specifier(colon+1, closing, &problems)
	}
	if problems.HasErrors() {
		f.errors.Add(problems.Diagnostics()[0]).Hint(hintBraces)
		piece.X, piece.Spec = &Bad{expr{piece.Span}}, nil
	}
	return piece
}

// specifierStart returns the offset of the first colon outside brackets and quotes, or the length of the hole.
func specifierStart(hole string) int {
	depth, quote := 0, byte(0)
	for i := 0; i < len(hole); i++ {
		switch c := hole[i]; {
		case quote != 0 && c == '\\':
			i++
		case quote != 0:
			if c == quote {
				quote = 0
			}
		case c == '"', c == '\'':
			quote = c
		case c == '(', c == '[', c == '{':
			depth++
		case c == ')', c == ']', c == '}':
			depth--
		case c == ':' && depth == 0:
			return i
		}
	}
	return len(hole)
}

func (f *formatString) expression(from, to int, errors *diag.List) Expr {
	p := newParser(input{text: f.text[from:to], origin: f.origin[from : to+1], errors: errors})
	defer p.finish()
	p.place = inBrackets
	x := p.expression()
	if p.tok.kind != tokEOF {
		p.expected("`}` after the expression")
	}
	return x
}

// specifier = [ "0" ] [ digits ] [ "." digits | "d" | "x" | "X" | "b" | "o" ].
func (f *formatString) specifier(from, to int, errors *diag.List) *Spec {
	rest := f.text[from:to]
	spec := &Spec{Span: f.span(from, to), Zero: strings.HasPrefix(rest, "0"), Precision: -1}
	spec.Width, rest = leadingNumber(rest)
	if len(rest) > 1 && rest[0] == '.' && isDigit(rest[1]) {
		spec.Precision, rest = leadingNumber(rest[1:])
	} else if len(rest) == 1 && strings.Contains("dxXbo", rest) {
		spec.Kind, rest = rest[0], ""
	}
	switch {
	case rest != "":
		errors.Errorf(spec.Span, "invalid format specifier `%s`", abridged(f.text[from:to])).
			Hint("an integer takes `[0][width][d|x|X|b|o]`, as in `{:04X}`; a float `[0][width][.precision]`, as in `{:8.2}`")
	case spec.Width > maxWidth:
		errors.Errorf(spec.Span, "the width of a value can be at most %d", maxWidth)
	case spec.Precision > maxPrecision:
		errors.Errorf(spec.Span, "the precision of a float can be at most %d", maxPrecision)
	}
	return spec
}

// leadingNumber splits off the digits that text starts with. None are 0, and too many the largest int.
func leadingNumber(text string) (n int, rest string) {
	rest = strings.TrimLeft(text, "0123456789")
	n, _ = strconv.Atoi(text[:len(text)-len(rest)])
	return n, rest
}
