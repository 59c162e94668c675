package check

import (
	"slices"
	"strings"

	"sx/frontend"
	"sx/frontend/stack/typed"
)

// A form is one stack effect of some built-in words that take no block.
type form struct {
	words string
	takes []*operand
	gives result // nil if they leave nothing
}

// operand says what may stand in one place. All the shared operands of a form have one type.
type operand struct {
	name   string
	shared bool
	admits func(*typed.Type) bool
}

func ofKind(kinds ...typed.Kind) func(*typed.Type) bool {
	return func(t *typed.Type) bool { return slices.Contains(kinds, t.Kind) }
}

func arrayOfKind(kind typed.Kind) func(*typed.Type) bool {
	return func(t *typed.Type) bool { return t.Kind == typed.Array && t.Element.Kind == kind }
}

func admitsAll(*typed.Type) bool { return true }

var (
	anything    = &operand{"any", true, admitsAll}
	number      = &operand{"number", true, ofKind(typed.Number)}
	integer     = &operand{"integer", true, (*typed.Type).IsInteger}
	float       = &operand{"float", true, func(t *typed.Type) bool { return t.Float }}
	ordered     = &operand{"number-or-char", true, ofKind(typed.Number, typed.Char)}
	array       = &operand{"array", true, ofKind(typed.Array)}
	numbers     = &operand{"array-of-numbers", true, arrayOfKind(typed.Number)}
	element     = &operand{"element", false, admitsAll} // of the shared array
	anyInteger  = &operand{"integer", false, (*typed.Type).IsInteger}
	condition   = &operand{"condition", false, ofKind(typed.Number, typed.Bool)}
	convertible = &operand{"number-bool-or-char", false, ofKind(typed.Number, typed.Bool, typed.Char)}
	text        = &operand{"String", false, ofKind(typed.String)}
	texts       = &operand{"[String]", false, arrayOfKind(typed.String)}
)

func takes(operands ...*operand) []*operand { return operands }

// A result gives the type of what a word leaves, from that of its shared operands.
type result func(b *body, shared *typed.Type) *typed.Type

func same(_ *body, shared *typed.Type) *typed.Type       { return shared }
func itsElement(_ *body, shared *typed.Type) *typed.Type { return shared.Element }

// namedByWord is the type that follows `to_`.
func namedByWord(b *body, _ *typed.Type) *typed.Type {
	return b.named[strings.TrimPrefix(b.at.Text, "to_")]
}

func a(name string) result {
	return func(b *body, _ *typed.Type) *typed.Type { return b.named[name] }
}

func anArrayOf(name string) result {
	return func(b *body, _ *typed.Type) *typed.Type { return b.named[name].ArrayType() }
}

// No definition may hide a core word.
var coreForms = byWord([]form{
	{"+ - * / % ^", takes(number, number), same},
	{"bitand bitor bitxor", takes(integer, integer), same},
	{"bitnot", takes(integer), same},
	{"shl shr", takes(integer, anyInteger), same},
	{"== !=", takes(anything, anything), a("bool")},
	{"< <= > >=", takes(ordered, ordered), a("bool")},
	{"< <= > >=", takes(text, text), a("bool")},
	{"and or", takes(condition, condition), a("bool")},
	{"not", takes(condition), a("bool")},
	{"print", takes(anything), nil},
	{"input", takes(text), a("String")},
})

const conversions = "to_i8 to_i16 to_i32 to_i64 to_u8 to_u16 to_u32 to_u64 to_f32 to_f64"

var libraryForms = byWord([]form{
	{"abs", takes(number), same},
	{"min max", takes(number, number), same},
	{"sqrt floor ceil round sin cos ln log", takes(float), same},

	{conversions, takes(convertible), namedByWord},
	{conversions, takes(text), namedByWord},
	{"parse", takes(text), a("i64")},
	{"to_str", takes(anything), a("String")},
	{"to_char", takes(anyInteger), a("char")},

	{"length", takes(array), a("i64")},
	{"at", takes(array, anyInteger), itsElement},
	{"concat", takes(array, array), same},
	{"reverse", takes(array), same},
	{"slice", takes(array, anyInteger, anyInteger), same},
	{"sum", takes(numbers), itsElement},
	{"append", takes(array, element), same},
	{"put", takes(array, anyInteger, element), same},
	{"range", takes(anyInteger, anyInteger), anArrayOf("i64")},

	{"length", takes(text), a("i64")},
	{"at", takes(text, anyInteger), a("char")},
	{"concat", takes(text, text), a("String")},
	{"reverse trim", takes(text), a("String")},
	{"substr", takes(text, anyInteger, anyInteger), a("String")},
	{"split", takes(text, text), anArrayOf("String")},
	{"join", takes(texts, text), a("String")},
	{"starts_with ends_with", takes(text, text), a("bool")},
})

func byWord(forms []form) map[string][]form {
	found := map[string][]form{}
	for _, f := range forms {
		for word := range strings.FieldsSeq(f.words) {
			found[word] = append(found[word], f)
		}
	}
	return found
}

// builtin runs the first of a word's forms that fits.
func (b *body) builtin(forms []form) {
	for _, f := range forms {
		args, shared := b.fit(f, b.peek(len(f.takes)))
		if args == nil {
			continue
		}
		b.pop(len(args))
		w := typed.Word(b.at.Text)
		if f.words == conversions {
			w = typed.ConvertWord
		}
		if f.gives == nil {
			b.apply(w, nil, args...)
		} else {
			b.push(b.apply(w, f.gives(b, shared), args...))
		}
		return
	}
	b.rejectOperands(forms)
}

// fit returns the operands with their types settled if they suit a form, else nil.
func (b *body) fit(f form, operands []*typed.Cell) (args []*typed.Cell, shared *typed.Type) {
	var sharing []*typed.Cell
	for i, wanted := range f.takes {
		if wanted.shared {
			sharing = append(sharing, operands[i])
		}
	}
	if shared = b.commonType(sharing...); f.takes[0] == float && operands[0].Type == nil {
		shared = b.f64
	}
	for i, wanted := range f.takes {
		t := b.usualType(operands[i])
		if wanted.shared {
			t = shared
		} else if wanted == element {
			t = shared.Element
		}
		if args = append(args, b.typed(operands[i], t)); args[i].Type != t || !wanted.admits(t) {
			return nil, nil
		}
	}
	return args, shared
}

func (b *body) rejectOperands(forms []form) {
	takes := forms[0].takes
	found := b.typesOf(b.peek(len(takes)))
	if both := takes[0]; len(takes) == 2 && takes[1] == both && both.shared && both.admits(found[0]) && both.admits(found[1]) {
		d := b.errorf(b.at.Span, "`%s` needs two operands of one type, not %s and %s", b.at.Text, found[0], found[1])
		if found[0].Kind == typed.Number && found[1].Kind == typed.Number {
			d.Hint("nothing converts implicitly; use `to_%s` or `to_%s`", found[0], found[1])
		}
		panic(frontend.Abandoned{})
	}
	var wanted []string
	for _, f := range forms {
		var names []string
		for _, operand := range f.takes {
			names = append(names, operand.name)
		}
		wanted = append(wanted, "("+strings.Join(names, " ")+")")
	}
	b.rejectf("`%s` needs %s, not (%s)", b.at.Text, strings.Join(wanted, " or "), spell(found))
}
