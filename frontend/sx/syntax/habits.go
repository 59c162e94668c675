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
		return "a choice of two values is `if condition then a else b`, and `x!` unwraps an optional"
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
	case p.atWord("as"):
		return "a conversion is written `cast(Type) value`"
	case last.kind == tokName && p.textOf(last) == "not":
		return hintNot
	case kind == tokLBrace && last.kind == tokName && p.peek(-2) != tokColon && !p.tok.startsLine && p.place < inHeader:
		return "a struct literal has a dot before its brace: `Point.{ x = 1 }`"
	case kind == tokLBrace && last.kind == tokRParen && first.kind == tokName && p.tokens[p.itemStart+1].kind == tokLParen:
		return hintFunction
	case kind == tokName && !p.tok.startsLine && p.index == p.itemStart+1:
		return p.typeFirstHint()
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
