package types

import (
	"fmt"
	"strings"
)

// maxNameLength cuts off a name: a tuple of tuples doubles its spelling at every level.
const maxNameLength = 1000

// String spells t as a program would.
func (t *Type) String() string {
	if t.name != "" {
		return t.name
	}
	var b strings.Builder
	t.spell(&b)
	return b.String()
}

func (t *Type) spell(b *strings.Builder) {
	if b.Len() > maxNameLength {
		b.WriteString("…")
		return
	}
	switch t.Kind {
	case KindPointer, KindManyPointer, KindOptional, KindSlice, KindArray:
		b.WriteString(t.prefix())
		t.Elem.spell(b)
	case KindVector:
		fmt.Fprintf(b, "Vector(%d, %s)", t.Len, t.Elem)
	case KindTuple:
		spellList(b, t.fields)
	case KindFunc, KindClosure:
		if t.Kind == KindClosure {
			b.WriteString("Closure")
		}
		params := make([]Field, len(t.Params))
		for i, p := range t.Params {
			params[i].Type = p
		}
		if t.Variadic {
			params = append(params, Field{Type: &Type{name: "..Any"}})
		}
		spellList(b, params)
		b.WriteString(" -> ")
		t.Result.spell(b)
	default:
		b.WriteString(t.name)
	}
}

func (t *Type) prefix() string {
	switch {
	case t.Kind == KindPointer:
		return "*"
	case t.Kind == KindManyPointer:
		return "[*]"
	case t.Kind == KindOptional:
		return "?"
	case t.Kind == KindArray:
		return fmt.Sprintf("[%d]", t.Len)
	case t.Sentinel:
		return "[:0]"
	}
	return "[]"
}

func spellList(b *strings.Builder, fields []Field) {
	b.WriteByte('(')
	for i, f := range fields {
		if i > 0 {
			b.WriteString(", ")
		}
		if f.Name != "" {
			b.WriteString(f.Name + ": ")
		}
		f.Type.spell(b)
	}
	b.WriteByte(')')
}
