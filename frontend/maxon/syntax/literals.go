package syntax

import (
	"errors"
	"strconv"

	"sx/frontend/scan"
)

func (p *parser) literal() *Node {
	if kind := p.peek().kind; kind == integerToken || kind == floatToken {
		return p.number("")
	}
	t := p.next()
	n := &Node{Kind: Bool, Span: t.span}
	switch {
	case t.kind == quotedToken:
		n.Kind, n.Text = Char, p.character(t)
	case t.kind == bytesToken:
		n.Kind, n.Text = Bytes, t.text
	case len(t.pieces) == 1:
		n.Kind, n.Text = Text, t.pieces[0].text
	case t.kind == stringToken:
		n.Kind, n.List = Template, p.template(t)
	case t.is("true"):
		n.Int = 1
	}
	return n
}

func (p *parser) atNegativeNumber() bool {
	kind := p.ahead(1).kind
	return p.at("-") && (kind == integerToken || kind == floatToken) && !p.ahead(2).is(".")
}

func (p *parser) negativeNumber() *Node {
	start := p.next().span
	n := p.number("-")
	n.Span = p.since(start)
	return n
}

var bases = map[string]int{"0x": 16, "0b": 2, "0o": 8}

func (p *parser) number(sign string) *Node {
	t := p.next()
	n := &Node{Kind: Int, Span: t.span}
	var err error
	if base := bases[t.text[:min(2, len(t.text))]]; base != 0 {
		var bits uint64
		bits, err = strconv.ParseUint(t.text[2:], base, 64)
		if n.Int = int64(bits); sign != "" {
			n.Int = -n.Int
		}
	} else if t.kind == integerToken {
		n.Int, err = strconv.ParseInt(sign+t.text, 10, 64)
	} else {
		n.Kind = Float
		n.Float, err = strconv.ParseFloat(sign+t.text, 64)
	}
	if errors.Is(err, strconv.ErrRange) {
		p.Diagnostics.Errorf(t.span, "this number does not fit in 64 bits")
	} else if err != nil {
		p.Diagnostics.Errorf(t.span, "`%s` is not a number in its base", t.text)
	}
	return n
}

func (p *parser) character(t token) string {
	l := lexer{Scanner: scan.Scanner{File: p.file, Diagnostics: p.Diagnostics, Offset: p.file.Offset(t.span.Start) + 1}}
	reported := p.Diagnostics.ErrorCount()
	var text []byte
	for end := l.Offset + len(t.text); l.Offset < end; {
		text = l.appendCharacter(text, false)
	}
	if p.Diagnostics.ErrorCount() == reported && !isOneCluster(string(text)) {
		p.Diagnostics.Errorf(t.span, "a character literal holds exactly one character").Hint("a string goes in double quotes")
	}
	return string(text)
}

func (p *parser) template(t token) (parts []*Node) {
	for _, piece := range t.pieces {
		if piece.tokens != nil {
			inner := *p
			inner.tokens, inner.index = piece.tokens, 0
			x := inner.expression()
			if inner.peek().kind != endOfInput {
				inner.expected("`}`")
			}
			parts = append(parts, &Node{Kind: Hole, Span: x.Span, X: x, Text: piece.text})
		} else if piece.text != "" {
			parts = append(parts, &Node{Kind: Text, Span: t.span, Text: piece.text})
		}
	}
	return parts
}
