package syntax

import "sx/frontend/diag"

// Hints for what people who know C, Go, Rust or Python write before they know sx.

const (
	hintFunction = "a function is declared as `name :: (a: s64) -> s64 { ... }`"
	hintVariable = "a variable is declared as `name := value;` or `name: Type = value;`"
	hintConstant = "a constant is declared as `NAME :: value;`"
	hintType     = "a type is declared as `Name :: struct { ... }`, `Name :: enum { ... }` or `Name :: Other;`"
	hintImport   = "a module is imported with `#import \"path.sx\";`"
	hintMatch    = "a match is written `if value == { case 1: ... else: ... }`"
	hintLoop     = "loops are written `for 0..n: (i) { }`, `for items: (item) { }` or `while condition { }`"
	hintElseIf   = "write `else if`"
	hintNot      = "logical not is `!`"
	hintChoice   = "a choice of two values is `if condition then a else b`"
	hintCast     = "a conversion is written `cast(Type) value`"
	hintPointer  = "a pointer type is `*T`, and what `p` points to is `p.*`"
	hintFailure  = "there are no exceptions: return an optional or an enum, and test it with `if`"
)

// foreignWords start a statement in other languages. In sx they are names like any other.
var foreignWords = map[string]string{
	"fn": hintFunction, "func": hintFunction, "function": hintFunction, "def": hintFunction,
	"let": hintVariable, "var": hintVariable, "auto": hintVariable, "mut": hintVariable,
	"const": hintConstant, "static": hintVariable,
	"type": hintType, "typedef": hintType, "class": hintType,
	"import": hintImport, "use": hintImport, "include": hintImport,
	"switch": hintMatch, "match": hintMatch,
	"loop": hintLoop, "do": hintLoop, "foreach": hintLoop,
	"elif": hintElseIf, "elseif": hintElseIf, "not": hintNot,
	"pub":     "declarations are public unless they are marked `private`",
	"package": "a file needs no package clause",
	"impl":    "methods are declared inside their struct",
}

// foreignOperators stand before or between operands in other languages.
var foreignOperators = map[string]string{
	"not": hintNot, "as": hintCast, "ifx": hintChoice, "try": hintFailure, "catch": hintFailure, "throw": hintFailure,
	"orelse": "the default for a null optional follows `??`",
	"new":    "allocate with `alloc_slice(T, count)` or `malloc(size_of(T))`",
}

var foreignDirectives = map[string]string{
	"#":        "a comment starts with `//`",
	"#include": hintImport,
	"#load":    hintImport,
	"#define":  hintConstant,
	"#ifdef":   "conditions are written `#if os(Linux)`",
	"#elif":    "put a second `#if`, with its own `#endif`, inside the `#else`",
}

// habit returns a hint if the code around tok, which the grammar did not expect, looks like another language.
func (p *parser) habit() string {
	last, first := p.ahead(-1), p.tokens[p.itemStart]
	if hint, ok := foreignWords[p.textOf(first)]; ok && p.index > p.itemStart {
		if second := p.tokens[p.itemStart+1].kind; second < Add || second == tokLBrace || second == tokStruct || p.tok.kind == tokLBrace {
			return hint
		}
	}
	if hint := p.borrowedNotation(); hint != "" {
		return hint
	}
	switch kind := p.tok.kind; {
	case kind == Add && (last.kind == Add || p.peek(1) == Add):
		return "there is no `++`; write `x += 1`"
	case last.kind == Sub && p.peek(-2) == Sub:
		return "there is no `--`; write `x -= 1`"
	case kind == Set && (last.kind == Eq || last.kind == NotEq):
		return "the comparisons are `==` and `!=`"
	case kind == Set && p.place >= inHeader:
		return "`==` compares, and `:=` binds the value of an optional"
	case kind == Set && last.kind == tokName && (p.peek(-2) == tokLParen || p.peek(-2) == tokComma):
		return "arguments are passed by position, and `==` compares"
	case kind == BitAnd:
		return "the address of x is `@x`, and a pointer type is `*T`"
	case kind == tokQuestion:
		return hintChoice + ", and `x!` unwraps an optional"
	case kind == tokArrow && p.peek(1) == tokName && last.kind == tokName:
		return "`.` reaches a field through a pointer too"
	case kind == tokColonColon && p.peek(1) == tokName:
		return "a member of a module or a type is reached with `.`"
	case kind == tokDefine:
		return "`:=` declares a new name; assign to anything else with `=`"
	case kind == tokRange, kind == tokRangeInclusive:
		return "a range can stand only after `for`, or in `[ ]` to take a slice"
	case kind == tokFatArrow && first.kind == tokCase:
		return "an arm is written `case pattern: statements`"
	case kind == tokElse && p.peek(1) != tokColon:
		return "an `else` directly follows the body of its `if`, with no `;` between"
	case last.kind == tokString && last.end == p.tok.start:
		return "a quote inside a string is written `\\\"`, within `{ }` too"
	case kind == tokLBrace && last.kind == tokName && p.peek(-2) != tokColon && !p.tok.startsLine && p.place < inHeader:
		return "a struct literal has a dot before its brace: `Point.{ x = 1 }`"
	case kind == tokLBrace && last.kind == tokRParen && first.kind == tokName && p.tokens[p.itemStart+1].kind == tokLParen:
		return hintFunction
	case kind == tokName && !p.tok.startsLine && p.index == p.itemStart+1:
		return p.typeFirstHint()
	}
	return ""
}

// borrowedNotation is the part of habit that knows a form by the few tokens up to tok.
func (p *parser) borrowedNotation() string {
	// after reports whether these tokens come just before tok.
	after := func(kinds ...Token) bool {
		for i, kind := range kinds {
			if p.peek(i-len(kinds)) != kind {
				return false
			}
		}
		return true
	}
	word := func(n int) string { return p.textOf(p.ahead(n)) }
	kind, first := p.tok.kind, p.tokens[p.itemStart].kind
	switch {
	case kind == tokName && foreignOperators[word(0)] != "":
		return foreignOperators[word(0)]
	case after(tokName) && foreignOperators[word(-1)] != "":
		return foreignOperators[word(-1)]
	case kind == tokLBrace && after(tokName, BitOr) && first == tokFor:
		return hintLoop
	case kind == tokLBrace && after(BitOr, tokName, BitOr):
		return "the value of an optional is bound with `if value := optional { }`"
	case (kind == tokReturn || kind == tokBreak || kind == tokContinue) && after(Coalesce):
		return "a jump stands in a block here: `value ?? { " + word(0) + "; }`"
	case kind == tokQuestion && after(tokDot):
		return "`x!` unwraps an optional"
	case kind == BitXor, kind == Shl, after(BitXor) && (kind == Set || kind == tokSemicolon):
		return hintPointer
	case after(Mul, Mul) && (kind == tokInt || kind == tokFloat):
		return "there is no `**`; `pow` is in \"modules/math.sx\""
	case kind == tokComma && after(tokLParen, tokName) && word(-3) == "cast", kind == tokLParen && after(tokDot),
		kind == tokName && after(tokLParen, tokName, tokRParen) && p.peek(-4) != tokName && !p.peek(-4).isKeyword():
		return hintCast
	case kind == tokLBrace && after(tokRBracket, tokName):
		return "an array literal is `.[1, 2, 3]`, or `s32.[1, 2, 3]` with the type of its elements"
	case kind == Set && (after(tokLBrace, tokDot, tokName) || after(tokComma, tokDot, tokName)):
		return "a field of a struct literal has no dot: `.{ x = 1 }`"
	case kind == tokRange && after(tokLBracket) && p.peek(1) == tokRBracket:
		return "an array that grows is a `List(T)`"
	case kind == tokRange && (after(tokLParen) || after(tokComma)):
		return "a slice alone is passed as all of the variadic arguments, with no `..`"
	case kind == tokDot && after(tokRange):
		return "a variadic parameter has two dots: `args: ..Any`"
	case kind == tokColon && after(tokCase):
		return "the default arm of a match is `else:`"
	case first == tokCase && p.atRange():
		return "a pattern is one constant: list several with commas, or test `low <= x <= high` with `if`"
	case (kind == tokWhile || kind == tokFor) && after(tokName, tokColon):
		return "loops have no labels; to leave several, set a flag or `return`"
	case kind == tokColon && after(tokLParen, tokName) && p.peek(-3) == tokName && p.peek(-4) == tokColonColon,
		kind == tokColon && after(tokRParen), kind == tokName && after(tokColonColon, tokLParen, tokName):
		return hintFunction
	case kind == tokComma && after(tokArrow, tokName):
		return "several results are a tuple: `-> (s64, bool)`"
	}
	return ""
}

// typeFirstHint is for a statement that starts with two words, such as `int x` or `retrun x`.
func (p *parser) typeFirstHint() string {
	first := p.ahead(-1)
	switch {
	case first.kind == tokStruct, first.kind == tokUnion, first.kind == tokEnum:
		return hintType
	case first.kind != tokName:
		return ""
	}
	if keyword, ok := diag.Closest(p.textOf(first), Keywords()); ok && len(keyword) > 3 {
		return "did you mean `" + keyword + "`?"
	}
	if p.peek(1) == tokLParen {
		return hintFunction
	}
	return hintVariable
}
