package check

import (
	"strconv"

	"sx/frontend/sx/syntax"
	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
)

// A pattern is one of those after a `case`.
type pattern struct {
	test     typed.Expr  // whether the subject matches
	tag      *typed.Int  // what a Switch would compare, or nil
	variant  int         // the index of an enum's variant, someVariant, or -1
	category string      // of a Type
	exact    *types.Type // the one Type that it matches
}

// someVariant stands for the `.some` of an optional.
const someVariant = -2

func (m *matching) pattern(e syntax.Expr) pattern {
	t, at := m.subject.typ(), e.Span().Start
	p := pattern{test: invalid, variant: -1}
	if name, ok := e.(*syntax.Ident); t == types.Invalid {
		return p
	} else if ok && t == types.Meta && isCategory(name.Name) {
		return m.categoryPattern(name)
	}
	if name := optionalPattern(e); name != "" && t.Kind == types.KindOptional {
		if p.test, p.variant = isPresent(m.subject.value), someVariant; name == ".none" {
			p.test, p.variant = m.operateOn(typed.Not, p.test), -1
		}
		m.claim(name, e)
		return p
	}
	if call, ok := e.(*syntax.Call); ok && m.bindsInParentheses(call) {
		return p
	}
	x := m.patternValue(e)
	p.test = m.equal(at, m.subject, operand{x, e, e.Span()})
	switch x := x.(type) {
	case *typed.Int:
		p.tag = m.integer(x.T.Numeric(), x.Value)
	case *typed.TypeValue:
		p.exact = x.Value
		m.claim(instanceKey([]typed.Expr{x}), e)
	case *typed.String:
		m.claim(strconv.Quote(x.Value), e)
	}
	if enum, index, ok := bareVariant(x); ok {
		p.tag, p.variant = m.integer(enum.Tag(), uint64(enum.Members()[index].Value)), index
	}
	if p.tag != nil {
		if _, taken := m.taken[tagKey(p.tag.Value)]; !taken {
			m.tags++
		}
		m.claim(tagKey(p.tag.Value), e)
	}
	if t.Kind == types.KindOptional {
		p.tag = nil
	}
	return p
}

// bindsInParentheses reports the error in `case .variant(name):`, where the name is meant to be new.
func (m *matching) bindsInParentheses(e *syntax.Call) bool {
	variant, ok := e.Callee.(*syntax.EnumLit)
	if !ok || len(e.Args) != 1 {
		return false
	}
	name, ok := e.Args[0].(*syntax.Ident)
	if !ok || m.lookup(name.Name) != nil {
		return false
	}
	m.errorf(e.Span(), "a payload is captured after the colon").Hint("write `case .%s: (%s) { … }`", variant.Name.Name, name.Name)
	m.words[name.Name] = true // its uses are the same mistake
	return true
}

func tagKey(tag uint64) string { return strconv.FormatUint(tag, 10) }

// optionalPattern is ".some", ".none" or empty.
func optionalPattern(e syntax.Expr) string {
	switch e := e.(type) {
	case *syntax.Null:
		return ".none"
	case *syntax.EnumLit:
		if e.Name.Name == "some" || e.Name.Name == "none" {
			return "." + e.Name.Name
		}
	}
	return ""
}

// patternValue is a constant of the subject's type, or a bare variant.
func (m *matching) patternValue(e syntax.Expr) typed.Expr {
	t := m.subject.typ()
	if t == types.Meta {
		return typeValue(m.typeExpr(e))
	} else if t.Kind == types.KindOptional {
		t = t.Elem
	}
	var variant typed.Expr
	x := m.compileTime(e.Span(), func() typed.Expr {
		x := m.entity(e, t)
		if enum, _, isBare := bareVariant(x); isBare && enum == t {
			variant = x
			return zero(t)
		}
		return m.convert(m.value(x, t, e.Span()), t, e.Span())
	})
	if variant != nil {
		return variant
	}
	return x
}

// claim reports a pattern that an earlier one has made unreachable.
func (m *matching) claim(key string, e syntax.Expr) {
	if earlier, taken := m.taken[key]; taken && m.origin == nil {
		m.errorf(e.Span(), "this case is already covered").Note(earlier, "it is covered here")
	}
	m.taken[key] = e.Span()
}

// capture is the payload that an arm binds.
func (m *matching) capture(a *arm) typed.Expr {
	name, enum := a.syntax.Capture, m.subject.value
	if name == nil || m.failed || bad(enum) {
		return invalid
	}
	if enum.Type().Kind == types.KindOptional {
		enum = payload(enum)
	}
	var payloads []typed.Expr
	for _, p := range a.patterns {
		if p.variant == someVariant {
			payloads = append(payloads, payload(m.subject.value))
		} else if p.variant >= 0 && enum.Type().Members()[p.variant].Type != nil {
			payloads = append(payloads, m.field(enum, p.variant))
		}
	}
	if len(payloads) == 0 || len(payloads) < len(a.patterns) {
		return m.fail(name.Span(), "there is no payload here for `%s` to capture", name.Name)
	}
	for _, other := range payloads {
		if bad(other) {
			return invalid
		}
		if other.Type() != payloads[0].Type() {
			return m.fail(name.Span(), "`%s` cannot capture both %s and %s", name.Name, payloads[0].Type(), other.Type())
		}
	}
	return payloads[0]
}

// missing lists the cases that no pattern covers.
func (m *matching) missing() []string { return m.missingOf(m.subject.typ()) }

func (m *matching) missingOf(t *types.Type) (cases []string) {
	need := func(key, spelling string) {
		if _, taken := m.taken[key]; !taken {
			cases = append(cases, "`"+spelling+"`")
		}
	}
	switch {
	case t.Kind == types.KindEnum && !t.Flags:
		for _, v := range t.Members() {
			need(tagKey(uint64(v.Value)), "."+v.Name)
		}
	case t.Kind == types.KindOptional:
		if t.Elem.Kind == types.KindOptional || len(m.missingOf(t.Elem)) > 0 {
			need(".some", ".some")
		}
		need(".none", ".none")
	case t == types.Bool:
		need(tagKey(1), "true")
		need(tagKey(0), "false")
	case t.Kind != types.KindInt || t.Bits > 16 || m.tags < 1<<t.Bits:
		return []string{"`else`"}
	}
	return cases
}
