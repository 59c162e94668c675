package stack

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

// item is one thing in a sequence of words.
type item struct {
	kind itemKind
	span source.Span
	text string // a word, a name or a string's value

	number    scan.Number
	char      rune
	typ       *typeExpr   // of a number or an array; the name of a struct with its variables
	items     []*item     // of a block or an array; what stands before a word and belongs to it
	ins, outs []*typeExpr // of a signature
}

type itemKind byte

// The last three can belong to a word, and are the letters of prefixes.
const (
	wordItem itemKind = iota
	numberItem
	charItem
	stringItem
	arrayItem
	fieldItem // name:

	blockItem      itemKind = 'b'
	signatureItem  itemKind = 's'
	identifierItem itemKind = 'n' // ::name
)

// prefixes says what each word takes from directly before it.
var prefixes = map[string]string{
	"const": "n", "get": "n", "set": "n", "fn": "sbn", "struct": "sbn",
	"if": "bb", "while": "bb", "assert": "bb",
	"for": "b", "eval": "b", "map": "b", "filter": "b", "reduce": "b", "each": "b",
}

// typeExpr is a name with its arguments. [T] is read as ArrayOf<T>.
type typeExpr struct {
	span source.Span
	name string
	args []*typeExpr
}

const arrayOf = "ArrayOf"

// parser works on the text itself, as the tokens of a type depend on being in one.
type parser struct {
	scan.Scanner
	depth int
}

func parse(file *source.File, diagnostics *diag.List) (items []*item) {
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
func (p *parser) sequence(opened int, closer string) (items []*item, element *typeExpr) {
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
			it.span = p.Span(start)
			reportOmitted(items, it, p.Diagnostics)
			items = attach(items, it)
		}
	}
	return items, element
}

// attach appends it, and moves into it the items before that are its prefix.
func attach(items []*item, it *item) []*item {
	prefix := prefixes[it.text]
	rest := len(items) - len(prefix)
	matches := func(before *item, kind byte) bool { return before.kind == itemKind(kind) }
	if it.kind == wordItem && prefix != "" && rest >= 0 && slices.EqualFunc(items[rest:], []byte(prefix), matches) {
		it.items, items = slices.Clone(items[rest:]), items[:rest]
	}
	return append(items, it)
}

func (p *parser) item() *item {
	start, it := p.Offset, new(item)
	switch c := p.Peek(0); {
	case p.Accept("{"):
		it.kind = blockItem
		it.items, _ = p.sequence(start, "}")
		return it
	case p.Accept("["):
		it.kind = arrayItem
		it.items, it.typ = p.sequence(start, "]")
		return it
	case p.Accept("("):
		it.kind, it.ins, it.outs = signatureItem, p.types("--"), p.types(")")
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
	case it.kind == fieldItem && p.File.Text[end] == ':':
		p.Errorf(start, "%s", leftOut("`"+whole+"`", "modules"))
	case it.kind == numberItem:
		p.Errorf(start, "`%s` is not a number", whole).Hint("numbers look like `12`, `0xFF:u8` and `1.0e-3`, and white space separates words")
	default:
		p.Errorf(start, "`%s` is not a word, a name or a literal", whole).Hint("white space separates words")
	}
	return it
}

// Longer operators come before those that they start with.
var operators = strings.Fields("== != <= >= < > + - * / % ^")

func (p *parser) token(it *item) {
	switch c := p.Peek(0); {
	case c == '"':
		it.kind, it.text = stringItem, p.StringLiteral()
	case c == '\'':
		it.kind, it.char = charItem, p.CharLiteral()
	case scan.IsDigit(c) || c == '-' && scan.IsDigit(p.Peek(1)):
		p.number(it)
	case scan.StartsName(p.Peek(2)) && p.Accept("::"):
		it.kind, it.typ = identifierItem, p.typeExpr()
		it.text = it.typ.name
	case scan.StartsName(c):
		if it.text = p.While(scan.InName); p.Accept(":") {
			it.kind = fieldItem
		}
	default:
		if i := slices.IndexFunc(operators, p.Accept); i >= 0 {
			it.text = operators[i]
		}
	}
}

var bases = map[byte]int{'x': 16, 'b': 2, 'o': 8}

// number = ["-"] ( ("0x" | "0b" | "0o") digits | digits ["." digits [exponent]] ) [":" type]
func (p *parser) number(it *item) {
	start := p.Offset
	negative := p.Accept("-")
	if base := bases[p.Peek(1)]; base != 0 && p.Peek(0) == '0' {
		p.Offset += 2
		it.number = scan.Number{Digits: p.Digits(scan.IsHexDigit), Base: base}
		if _, err := strconv.ParseUint(it.number.Digits, base, 64); errors.Is(err, strconv.ErrSyntax) {
			p.Errorf(start, "`%s` is not a number in base %d", p.Since(start), base)
		}
	} else if it.number = p.Decimal(); it.number.Float {
		it.number.Digits += p.Exponent()
	}
	it.kind, it.number.Negative = numberItem, negative
	if scan.StartsName(p.Peek(1)) && p.Accept(":") {
		it.typ = p.typeExpr()
	}
}

// types reads types, with white space or commas between them, up to and including end.
func (p *parser) types(end string) (list []*typeExpr) {
	for p.skipBlanks(); !p.Accept(end); p.skipBlanks() {
		if p.Peek(0) != '[' && !scan.StartsName(p.Peek(0)) {
			if strings.IndexByte("*&", p.Peek(0)) >= 0 {
				p.failf(p.Offset, "%s", leftOut("this type", "pointers"))
			}
			p.failf(p.Offset, "expected a type or `%s`", end)
		}
		list = append(list, p.typeExpr())
		p.Accept(",")
	}
	return list
}

// type = name ["<" type… ">"] | "[" type "]"
func (p *parser) typeExpr() *typeExpr {
	start, t := p.Offset, new(typeExpr)
	p.descend(start)
	defer func() { p.depth-- }()
	if p.Accept("[") {
		t.name, t.args = arrayOf, p.types("]")
	} else if t.name = p.While(scan.InName); t.name == "" {
		p.failf(start, "expected a type")
	} else if p.Accept("<") {
		t.args = p.types(">")
	}
	t.span = p.Span(start)
	return t
}
