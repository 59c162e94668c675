package stack

import (
	"slices"
	"strings"

	"sx/frontend"
	"sx/ir"
)

// word is one form of a built-in word that takes no block.
//
// Its stack effect is a letter for each operand, a space, and one for the result if it has one:
//
//	T  any type      N  a number      I  an integer      F  a float     O  a number or a char
//	A  an array      E  A's element   U  an array of numbers
//	s  String        b  bool          c  char            l  i64         S  [String]   L  [i64]
//	x  any integer   ?  a condition   v  a number, bool or char
//
// The operands marked T, N, I, F, O, A or U all have one type, which is also T as a result.
type word struct {
	form   string
	gives  string // names the type of the result, in place of a letter
	core   bool   // no definition may hide it
	effect bool   // it does I/O, so it is no part of a constant
	// keeps has a bit for each operand whose references emit deals with, or that is only lent.
	// Those of the others are released after it.
	keeps uint
	emit  func(*operation) []ir.Value
}

const keepsAll = ^uint(0)

// These have no name, or are checked by code of their own.
var (
	structWord = &word{keeps: keepsAll, emit: (*operation).makeStruct}
	getWord    = &word{keeps: keepsAll, emit: (*operation).get}
	setWord    = &word{keeps: keepsAll, emit: (*operation).set}
	arrayWord  = &word{keeps: keepsAll, emit: (*operation).makeArray}
	roomWord   = &word{effect: true, emit: (*operation).emptyArray}
	lengthWord = &word{keeps: 1, emit: (*operation).length}
	itemWord   = &word{keeps: 1, emit: (*operation).item}
	appendWord = &word{form: "AE T", keeps: 3, emit: (*operation).append}
	assertWord = &word{effect: true, emit: (*operation).assert}
)

// words lists the forms of each word; the first that fits is taken.
var words = map[string][]*word{}

func init() {
	add := func(name string, w word) { words[name] = append(words[name], &w) }
	for name, op := range map[string]ir.Op{"+": ir.Add, "-": ir.Sub, "*": ir.Mul, "/": ir.DivS, "%": ir.RemS} {
		add(name, word{form: "NN T", core: true, emit: arithmetic(op)})
	}
	for name, op := range map[string]ir.Op{"bitand": ir.And, "bitor": ir.Or, "bitxor": ir.Xor} {
		add(name, word{form: "II T", core: true, emit: arithmetic(op)})
	}
	for _, name := range []string{"<", "<=", ">", ">="} {
		add(name, word{form: "OO b", core: true, emit: ordering(name)})
		add(name, word{form: "ss b", core: true, emit: ordering(name)})
	}
	add("bitnot", word{form: "I T", core: true, emit: arithmetic(ir.Not)})
	add("shl", word{form: "Ix T", core: true, emit: arithmetic(ir.Shl)})
	add("shr", word{form: "Ix T", core: true, emit: arithmetic(ir.ShrS)})
	add("^", word{form: "NN T", core: true, emit: (*operation).power})
	add("==", word{form: "TT b", core: true, emit: equality(ir.Ne)})
	add("!=", word{form: "TT b", core: true, emit: equality(ir.Eq)})
	add("and", word{form: "?? b", core: true, emit: logic(ir.And)})
	add("or", word{form: "?? b", core: true, emit: logic(ir.Or)})
	add("not", word{form: "? b", core: true, emit: logic(ir.Eq)})
	add("print", word{form: "T", core: true, effect: true, emit: (*operation).print})
	add("input", word{form: "s s", core: true, effect: true, emit: failing("input")})

	add("abs", word{form: "N T", emit: (*operation).abs})
	add("min", word{form: "NN T", emit: extreme(0, 1)})
	add("max", word{form: "NN T", emit: extreme(1, 0)})
	for name, op := range map[string]ir.Op{"sqrt": ir.FSqrt, "floor": ir.FFloor, "ceil": ir.FCeil} {
		add(name, word{form: "F T", emit: func(o *operation) []ir.Value { return one(o.Unary(op, o.scalar(0))) }})
	}
	for _, name := range []string{"round", "sin", "cos", "ln", "log"} {
		add(name, word{form: "F T", emit: func(o *operation) []ir.Value { return one(o.inF64("float_" + name)) }})
	}
	for _, name := range strings.Fields("i8 i16 i32 i64 u8 u16 u32 u64 f32 f64") {
		add("to_"+name, word{form: "v", gives: name, emit: (*operation).cast})
		add("to_"+name, word{form: "s", gives: name, emit: (*operation).parse})
	}
	add("parse", word{form: "s l", emit: (*operation).parse})
	add("to_str", word{form: "T s", emit: (*operation).toText})
	add("to_char", word{form: "x c", emit: failing("code_point")})

	add("length", word{form: "A l", emit: (*operation).length})
	add("length", word{form: "s l", emit: (*operation).length})
	add("at", word{form: "Ax E", emit: (*operation).at})
	add("at", word{form: "sx c", emit: failing("character_at")})
	add("concat", word{form: "AA T", keeps: 1, emit: onArray("concat_arrays")})
	add("concat", word{form: "ss s", keeps: 1, emit: calling("append_text")})
	add("reverse", word{form: "A T", keeps: 1, emit: onArray("reverse_array")})
	add("reverse", word{form: "s s", emit: calling("reverse_text")})
	add("slice", word{form: "Axx T", emit: (*operation).slice})
	add("substr", word{form: "sxx s", emit: failing("substring")})
	add("sum", word{form: "U E", emit: (*operation).sum})
	add("split", word{form: "ss S", emit: calling("split_text")})
	add("join", word{form: "Ss s", emit: calling("join_array")})
	add("trim", word{form: "s s", emit: calling("trim_text")})
	add("starts_with", word{form: "ss b", emit: calling("text_starts_with")})
	add("ends_with", word{form: "ss b", emit: calling("text_ends_with")})
	add("append", *appendWord)
	add("put", word{form: "AxE T", keeps: 5, emit: (*operation).put})
	add("range", word{form: "xx L", emit: calling("range_array")})
}

var letterNames = strings.NewReplacer(
	"T", "any ", "N", "number ", "I", "integer ", "F", "float ", "O", "number-or-char ", "A", "array ", "E", "element ",
	"U", "array-of-numbers ", "s", "String ", "S", "[String] ", "x", "integer ", "?", "condition ", "v", "number-bool-or-char ")

func (b *body) builtin(forms []*word) {
	var wanted []string
	for _, w := range forms {
		operands, result, _ := strings.Cut(w.form, " ")
		args, shared := b.fit(operands, b.peek(len(operands)))
		if args == nil {
			wanted = append(wanted, "("+strings.TrimSpace(letterNames.Replace(operands))+")")
			continue
		}
		b.pop(len(args))
		t := b.named[w.gives]
		if result != "" {
			t = b.letterType(result[0], shared)
		}
		if c := b.apply(w, t, args...); c != nil {
			b.push(c)
		}
		return
	}
	operands, _, _ := strings.Cut(forms[0].form, " ")
	found := b.typesOf(b.peek(len(operands)))
	if len(operands) == 2 && operands[0] == operands[1] && isShared(operands[0]) && admits(operands[0], found[0]) && admits(operands[0], found[1]) {
		d := b.errorf(b.at.span, "`%s` needs two operands of one type, not %s and %s", b.at.text, found[0], found[1])
		if found[0].kind == numberKind && found[1].kind == numberKind {
			d.Hint("nothing converts implicitly; use `to_%s` or `to_%s`", found[0], found[1])
		}
		panic(frontend.Abandoned{})
	}
	b.rejectf("`%s` needs %s, not (%s)", b.at.text, strings.Join(wanted, " or "), abridged(spell(found)))
}

// isShared reports whether a letter is one of those whose operands all have one type.
func isShared(letter byte) bool { return strings.IndexByte("TNIFOAU", letter) >= 0 }

// letterType is the one type that a letter stands for, or nil.
func (b *body) letterType(letter byte, shared *typ) *typ {
	if isShared(letter) {
		return shared
	}
	switch letter {
	case 'E':
		return shared.element
	case 'S':
		return b.text.arrayType()
	case 'L':
		return b.i64.arrayType()
	}
	return map[byte]*typ{'s': b.text, 'b': b.boolean, 'c': b.char, 'l': b.i64}[letter]
}

// fit returns the operands with their types settled if they suit the letters, else nil.
func (b *body) fit(letters string, operands []*cell) (args []*cell, shared *typ) {
	var sharing []*cell
	for i, operand := range operands {
		if isShared(letters[i]) {
			sharing = append(sharing, operand)
		}
	}
	if shared = b.commonType(sharing...); letters == "F" && operands[0].typ == nil {
		shared = b.f64
	}
	args = slices.Clone(operands)
	for i := range args {
		t := b.letterType(letters[i], shared)
		if t == nil {
			t = b.usualType(args[i])
		}
		if args[i] = b.typed(args[i], t); args[i].typ != t || !admits(letters[i], t) {
			return nil, nil
		}
	}
	return args, shared
}

func admits(letter byte, t *typ) bool {
	switch letter {
	case 'N':
		return t.kind == numberKind
	case 'I', 'x':
		return t.isInteger()
	case 'F':
		return t.Float
	case 'O':
		return t.kind == numberKind || t.kind == charKind
	case 'A':
		return t.kind == arrayKind
	case 'U':
		return t.kind == arrayKind && t.element.kind == numberKind
	case '?':
		return t.kind <= boolKind
	case 'v':
		return t.kind <= charKind
	}
	return true
}
