package syntax

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"sx/frontend"
	"sx/frontend/diag"
	"sx/frontend/scan"
	"sx/frontend/source"
)

// maxDepth bounds the nesting of blocks, arrays and types.
const maxDepth = 1000

// parser works on the text itself, as the tokens of a type depend on being in one.
type parser struct {
	scan.Scanner
	depth int
}

// Parse returns the items at the top level of a file. They are of use only if it reports no error.
func Parse(file *source.File, diagnostics *diag.List) (items []*Item) {
	p := &parser{Scanner: scan.Scanner{File: file, Diagnostics: diagnostics}}
	frontend.Attempt(func() { items, _ = p.sequence(0, "") })
	return items
}

func (p *parser) failf(start int, format string, args ...any) {
	p.Errorf(start, format, args...)
	panic(frontend.Abandoned{})
}

func (p *parser) descend(start int) {
	if p.depth++; p.depth > maxDepth {
		p.failf(start, "this is nested more than %d levels deep", maxDepth)
	}
}

func (p *parser) skipBlanks() {
	for {
		lineStart := p.Offset == 0
		lineStart = strings.Contains(p.While(scan.IsSpace), "\n") || lineStart
		if !p.Accept("//") && !(lineStart && p.Accept("#")) {
			return
		}
		p.SkipLine()
	}
}

func (p *parser) atBoundary() bool {
	return p.Done() || scan.IsSpace(p.Peek(0)) || strings.IndexByte("{}[]()", p.Peek(0)) >= 0 || strings.HasPrefix(p.Rest(), "//")
}

// sequence reads items up to the closer of the bracket at opened; an array's may end in `:T`.
func (p *parser) sequence(opened int, closer string) (items []*Item, element *Type) {
	p.descend(opened)
	defer func() { p.depth-- }()
	for p.skipBlanks(); closer == "" && !p.Done() || closer != "" && !p.Accept(closer); p.skipBlanks() {
		switch start := p.Offset; {
		case p.Done():
			p.Offset = opened + 1
			p.failf(opened, "this `%s` is never closed", p.Since(opened))
		case p.Diagnostics.ErrorCount() > diag.MaxShown:
			panic(frontend.Abandoned{})
		case element != nil:
			p.failf(start, "the element type must be the last thing in an array")
		case closer == "]" && p.Peek(0) == ':' && p.Peek(1) != ':':
			p.Offset++
			element = p.typeExpr()
		default:
			it := p.item()
			it.Span = p.Span(start)
			reportOmitted(items, it, p.Diagnostics)
			items = attach(items, it)
		}
	}
	return items, element
}

// attach appends it, and moves into it the items before that are its prefix.
func attach(items []*Item, it *Item) []*Item {
	prefix := Prefixes[it.Text]
	if it.Kind != Word || prefix == nil {
		return append(items, it)
	}
	rest := len(items) - len(prefix.kinds)
	if rest >= 0 && slices.EqualFunc(items[rest:], prefix.kinds, func(before *Item, kind Kind) bool { return before.Kind == kind }) {
		it.Items, items = slices.Clone(items[rest:]), items[:rest]
	}
	return append(items, it)
}

func (p *parser) item() *Item {
	start, it := p.Offset, new(Item)
	switch c := p.Peek(0); {
	case p.Accept("{"):
		it.Kind = Block
		it.Items, _ = p.sequence(start, "}")
		return it
	case p.Accept("["):
		it.Kind = Array
		it.Items, it.Type = p.sequence(start, "]")
		return it
	case p.Accept("("):
		it.Kind, it.Ins, it.Outs = Signature, p.types("--"), p.types(")")
		return it
	case p.atBoundary():
		p.Offset++
		p.failf(start, "this `%c` closes nothing", c)
	}

	reported := p.Diagnostics.ErrorCount()
	p.token(it)
	end := p.Offset
	for !p.atBoundary() && p.Diagnostics.ErrorCount() == reported {
		p.Rune()
	}
	switch whole := p.Since(start); {
	case p.Diagnostics.ErrorCount() > reported:
		p.SkipLine()
	case p.Offset == end:
	case p.File.Text[end] == '#':
		p.Errorf(start, "`#` is only for directives, at the start of a line")
	case it.Kind == Field && p.File.Text[end] == ':':
		p.Errorf(start, "%s", LeftOut("`"+whole+"`", "modules"))
	case it.Kind == Number:
		p.Errorf(start, "`%s` is not a number", whole).
			Hint("numbers look like `12`, `0xFF:u8` and `1.0e-3`, and white space separates words")
	default:
		p.Errorf(start, "`%s` is not a word, a name or a literal", whole).Hint("white space separates words")
	}
	return it
}

// Longer operators come before those that they start with.
var operators = strings.Fields("== != <= >= < > + - * / % ^")

func (p *parser) token(it *Item) {
	switch c := p.Peek(0); {
	case c == '"':
		it.Kind, it.Text = String, p.StringLiteral()
	case c == '\'':
		it.Kind, it.Char = Char, p.CharLiteral()
	case scan.IsDigit(c) || c == '-' && scan.IsDigit(p.Peek(1)):
		p.number(it)
	case scan.StartsName(p.Peek(2)) && p.Accept("::"):
		it.Kind, it.Type = Identifier, p.typeExpr()
		it.Text = it.Type.Name
	case scan.StartsName(c):
		if it.Text = p.While(scan.InName); p.Accept(":") {
			it.Kind = Field
		}
	default:
		if i := slices.IndexFunc(operators, p.Accept); i >= 0 {
			it.Text = operators[i]
		}
	}
}

var bases = map[byte]int{'x': 16, 'b': 2, 'o': 8}

// number = ["-"] ( ("0x" | "0b" | "0o") digits | digits ["." digits [exponent]] ) [":" type]
func (p *parser) number(it *Item) {
	start := p.Offset
	negative := p.Accept("-")
	if base := bases[p.Peek(1)]; base != 0 && p.Peek(0) == '0' {
		p.Offset += 2
		it.Number = scan.Number{Digits: p.Digits(scan.IsHexDigit), Base: base}
		if _, err := strconv.ParseUint(it.Number.Digits, base, 64); errors.Is(err, strconv.ErrSyntax) {
			p.Errorf(start, "`%s` is not a number in base %d", p.Since(start), base)
		}
	} else if it.Number = p.Decimal(); it.Number.Float {
		it.Number.Digits += p.Exponent()
	}
	it.Kind, it.Number.Negative = Number, negative
	if scan.StartsName(p.Peek(1)) && p.Accept(":") {
		it.Type = p.typeExpr()
	}
}

// types reads types, with white space or commas between them, up to and including end.
func (p *parser) types(end string) (list []*Type) {
	for p.skipBlanks(); !p.Accept(end); p.skipBlanks() {
		if p.Peek(0) != '[' && !scan.StartsName(p.Peek(0)) {
			if strings.IndexByte("*&", p.Peek(0)) >= 0 {
				p.failf(p.Offset, "%s", LeftOut("this type", "pointers"))
			}
			p.failf(p.Offset, "expected a type or `%s`", end)
		}
		list = append(list, p.typeExpr())
		p.Accept(",")
	}
	return list
}

// type = name ["<" type… ">"] | "[" type "]"
func (p *parser) typeExpr() *Type {
	start, t := p.Offset, new(Type)
	p.descend(start)
	defer func() { p.depth-- }()
	if p.Accept("[") {
		t.Name, t.Args = ArrayOf, p.types("]")
	} else if t.Name = p.While(scan.InName); t.Name == "" {
		p.failf(start, "expected a type")
	} else if p.Accept("<") {
		t.Args = p.types(">")
	}
	t.Span = p.Span(start)
	return t
}
