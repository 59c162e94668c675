package check

import (
	"sx/frontend/esque/syntax"
	"sx/frontend/esque/typed"
	"sx/frontend/scan"
	"sx/frontend/source"
)

// literal is a number whose bits have to wait until its type is final.
type literal struct {
	term   *typed.Term
	number scan.Number
	span   source.Span
}

func (b *body) literal(e *syntax.Literal, negative bool, hint *typed.Scalar) *typed.Term {
	switch {
	case e.Token.Kind == syntax.StringToken:
		return &typed.Term{Kind: typed.Text, Type: typed.Plain(typed.String), Text: e.Token.Text}
	case e.Token.Kind == syntax.SymbolToken:
		return truth(e.Token.Is("true"))
	}
	t := &typed.Term{Type: typed.Plain(typed.ScalarNamed(e.Token.Suffix))}
	if t.Type.Of == nil {
		if t.Type.Of = typed.OpenLike(typed.I32); e.Token.Number.Float {
			t.Type.Of = typed.OpenLike(typed.F32)
		}
		if hint != nil {
			typed.Unify(t.Type, typed.Plain(hint))
		}
	}
	number := e.Token.Number
	number.Negative = negative
	b.literals = append(b.literals, literal{t, number, e.Span()})
	return t
}

func truth(holds bool) *typed.Term {
	if holds {
		return &typed.Term{Type: boolType, Bits: 1}
	}
	return &typed.Term{Type: boolType}
}

func (b *body) encode(l literal) {
	s := l.term.Type.Elem()
	bits, fits := l.number.Encode(s.Number)
	if l.term.Bits = bits; !fits {
		d := b.errorf(l.span, "this literal does not fit in %s", s.Name)
		if !s.Float {
			d.Hint("%s holds %d to %d; a suffix such as `_i64` chooses another type", s.Name, s.Min(), s.Max())
		}
	}
}
