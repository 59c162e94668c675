package syntax

import "sx/frontend/source"

type tokenKind uint8

const (
	endOfInput tokenKind = iota
	lineBreak
	nameToken
	keywordToken
	symbolToken
	directiveToken
	integerToken
	floatToken
	quotedToken // a label or a character: only the parser can tell
	stringToken
	bytesToken
)

type token struct {
	kind   tokenKind
	span   source.Span
	text   string  // as written; of a number, without underscores; of a byte string, its value
	pieces []piece // of a string
}

// piece is a run of text in a string, or if it has tokens an expression and its format specifier.
type piece struct {
	text   string
	tokens []token
}

// is reports whether t is the given word or symbol.
func (t token) is(text string) bool {
	return t.text == text && (t.kind == keywordToken || t.kind == symbolToken || t.kind == nameToken)
}

func (t token) isWord() bool { return t.kind == nameToken || t.kind == keywordToken }

func (t token) opens() bool { return t.is("(") || t.is("[") || t.is("{") }

func (t token) closes() bool { return t.is(")") || t.is("]") || t.is("}") }

func (t token) String() string {
	switch t.kind {
	case endOfInput:
		return "nothing more"
	case lineBreak:
		return "the end of the line"
	case stringToken, bytesToken:
		return "a string"
	case quotedToken:
		return "`'" + t.text + "'`"
	case keywordToken:
		return "the keyword `" + t.text + "`"
	}
	return "`" + t.text + "`"
}

// joinLines drops the line breaks that end no statement.
func joinLines(tokens []token) []token {
	kept := tokens[:0]
	for _, t := range tokens {
		last := len(kept) - 1
		switch {
		case t.kind == lineBreak && (last < 0 || kept[last].kind == lineBreak || kept[last].opens() || kept[last].is(",")):
		case t.closes() && last >= 0 && kept[last].kind == lineBreak:
			kept[last] = t
		default:
			kept = append(kept, t)
		}
	}
	return kept
}

// startsOperand reports whether t is a word that starts an operand, and so cannot follow one.
func (t token) startsOperand() bool {
	return t.kind == nameToken && !t.is("mod") || t.is("self") || t.is("Self") || t.is("try")
}
