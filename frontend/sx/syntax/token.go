package syntax

// A Token is a kind of word or symbol. In the tree it names an operator.
type Token uint8

// The tokens; spellings gives the text of each.
const (
	tokEOF     Token = iota
	tokInvalid       // text that the lexer has already reported
	tokName
	tokInt
	tokFloat
	tokChar
	tokString
	tokBytes
	tokHeredoc

	Add
	Sub
	Mul
	Div
	Rem
	BitAnd
	BitOr
	BitXor
	Shl
	Shr

	Eq
	NotEq
	Less
	LessEq
	Greater
	GreaterEq

	Coalesce
	Not
	BitNot
	AddressOf

	// The compound assignments follow the order of Add to Shr.
	Set
	tokAddSet
	tokSubSet
	tokMulSet
	tokDivSet
	tokRemSet
	tokAndSet
	tokOrSet
	tokXorSet
	tokShlSet
	tokShrSet

	tokPipe
	tokAmpAmp // `&&` and `||` are not sx; they are tokens so that an error can say what is
	tokBarBar
	tokLParen
	tokRParen
	tokLBracket
	tokRBracket
	tokLBrace
	tokRBrace
	tokComma
	tokSemicolon
	tokColon
	tokColonColon
	tokDefine
	tokDot
	tokDotStar
	tokRange
	tokRangeInclusive
	tokQuestion
	tokQuestionDot
	tokArrow
	tokFatArrow
	tokDollar
	tokUndefined

	// Keywords.
	And
	Or
	In
	AutoCast
	tokBreak
	tokCase
	tokContinue
	tokDefer
	tokElse
	tokEnum
	tokFalse
	tokFor
	tokIf
	tokNull
	tokPush
	tokReturn
	tokStruct
	tokThen
	tokTrue
	tokUfcs
	tokUnion
	tokWhile

	// Directives.
	tokBuiltin
	tokCaller
	tokCold
	tokHashElse
	tokHashEndif
	tokHashIf
	tokError
	tokForeign
	tokImport
	tokInline
	tokInsert
	tokLibrary
	tokRun
	tokUsing

	tokenCount
)

const (
	firstKeyword, lastKeyword     = And, tokWhile
	firstDirective, lastDirective = tokBuiltin, tokUsing
)

var spellings = [tokenCount]string{
	tokEOF: "the end of the file", tokInvalid: "invalid text", tokName: "a name",
	tokInt: "a number", tokFloat: "a number", tokChar: "a character",
	tokString: "a string", tokBytes: "a byte string", tokHeredoc: "a string",

	Add: "+", Sub: "-", Mul: "*", Div: "/", Rem: "%", BitAnd: "&", BitOr: "|", BitXor: "^", Shl: "<<", Shr: ">>",
	Eq: "==", NotEq: "!=", Less: "<", LessEq: "<=", Greater: ">", GreaterEq: ">=",
	Coalesce: "??", Not: "!", BitNot: "~", AddressOf: "@",

	Set: "=", tokAddSet: "+=", tokSubSet: "-=", tokMulSet: "*=", tokDivSet: "/=", tokRemSet: "%=",
	tokAndSet: "&=", tokOrSet: "|=", tokXorSet: "^=", tokShlSet: "<<=", tokShrSet: ">>=",

	tokPipe: "|>", tokAmpAmp: "&&", tokBarBar: "||",
	tokLParen: "(", tokRParen: ")", tokLBracket: "[", tokRBracket: "]", tokLBrace: "{", tokRBrace: "}",
	tokComma: ",", tokSemicolon: ";", tokColon: ":", tokColonColon: "::", tokDefine: ":=",
	tokDot: ".", tokDotStar: ".*", tokRange: "..", tokRangeInclusive: "..=", tokQuestion: "?", tokQuestionDot: "?.",
	tokArrow: "->", tokFatArrow: "=>", tokDollar: "$", tokUndefined: "---",

	And: "and", Or: "or", In: "in", AutoCast: "xx", tokBreak: "break", tokCase: "case", tokContinue: "continue",
	tokDefer: "defer", tokElse: "else", tokEnum: "enum", tokFalse: "false", tokFor: "for", tokIf: "if",
	tokNull: "null", tokPush: "push", tokReturn: "return", tokStruct: "struct", tokThen: "then", tokTrue: "true",
	tokUfcs: "ufcs", tokUnion: "union", tokWhile: "while",

	tokBuiltin: "#builtin", tokCaller: "#caller", tokCold: "#cold", tokHashElse: "#else", tokHashEndif: "#endif",
	tokHashIf: "#if", tokError: "#error", tokForeign: "#foreign", tokImport: "#import", tokInline: "#inline",
	tokInsert: "#insert", tokLibrary: "#library", tokRun: "#run", tokUsing: "#using",
}

// String returns the token as it is written.
func (t Token) String() string { return spellings[t] }

// IsComparison reports whether t is one of == != < <= > >=.
func (t Token) IsComparison() bool { return Eq <= t && t <= GreaterEq }

func (t Token) isKeyword() bool    { return firstKeyword <= t && t <= lastKeyword }
func (t Token) isAssignment() bool { return Set <= t && t <= tokShrSet }

// isWord reports whether t can name a field or a variant.
func (t Token) isWord() bool { return t == tokName || t.isKeyword() }

// Keywords returns the reserved words.
func Keywords() []string { return append([]string(nil), spellings[firstKeyword:lastKeyword+1]...) }

// Directives returns the words that start with `#`.
func Directives() []string {
	return append([]string{"#string"}, spellings[firstDirective:lastDirective+1]...)
}
