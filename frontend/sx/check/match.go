package check

import (
	"slices"

	"sx/frontend/source"
	"sx/frontend/sx/syntax"
	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
)

// A matching is a match that is being checked. It becomes a Switch if every pattern has a tag,
// and otherwise a chain of Ifs.
type matching struct {
	*body
	syntax  *syntax.Match
	subject operand                // a leaf
	arms    []*arm                 // without the default
	rest    *arm                   // the default, or nil
	taken   map[string]source.Span // the patterns so far, by a key for their value
	tags    int                    // how many of those are integers or variants
	kind    typed.Expr             // of a subject that is a Type: its TypeKind, once a category has needed it
	before  sequence
	failed  bool
}

type arm struct {
	syntax   *syntax.Arm
	patterns []pattern
	body     typed.Expr
}

func (b *body) match(e *syntax.Match, want *types.Type) typed.Expr {
	m := &matching{body: b, syntax: e, taken: map[string]source.Span{}}
	var arms []*syntax.Arm
	for _, s := range b.conditions.Active(e.Arms) {
		if a, ok := s.(*syntax.Arm); ok {
			arms = append(arms, a)
		}
	}
	subject := m.checkSubject(arms)
	m.subject = operand{b.once(&m.before, subject), e.Subject, e.Subject.Span()}
	for _, a := range arms {
		m.addArm(a)
	}
	if chosen, known := m.decided(); known {
		if chosen == nil {
			return m.nothingMatches(want)
		}
		return b.then(m.before, m.checkArm(chosen, want))
	}
	m.checkArms(b.variableIn(subject), want)
	if m.failed {
		return invalid
	}
	return b.then(m.before, m.build(want))
}

func (m *matching) checkSubject(arms []*syntax.Arm) typed.Expr {
	e := m.syntax.Subject
	x := m.settled(e)
	if x.Type().Kind == types.KindPointer && x.Type().Elem.Kind == types.KindEnum && usesVariants(arms, "") {
		x = deref(x)
	}
	if slices.Contains(m.memberNames(x.Type()), "some") || slices.Contains(m.memberNames(x.Type()), "none") {
		return x
	}
	if usesVariants(arms, "some") || usesVariants(arms, "none") {
		x = m.declaredOptional(x)
	}
	if x.Type().Kind == types.KindUnion {
		m.errorf(e.Span(), "the union %s has no tag to match on", x.Type()).Hint("an enum with payloads has one")
		return invalid
	}
	return x
}

// usesVariants reports whether a pattern is `.name`, or any variant if name is empty.
func usesVariants(arms []*syntax.Arm, name string) bool {
	for _, a := range arms {
		for _, p := range a.Patterns {
			if v, ok := p.(*syntax.EnumLit); ok && (name == "" || v.Name.Name == name) {
				return true
			}
		}
	}
	return false
}

func (m *matching) addArm(s *syntax.Arm) {
	a := &arm{syntax: s}
	if len(s.Patterns) == 0 {
		if m.rest != nil {
			m.errorf(s.Span(), "a match can have only one `else`").Note(m.rest.syntax.Span(), "the first is here")
		}
		m.rest = a
		return
	}
	for _, e := range s.Patterns {
		p := m.pattern(e)
		m.failed = m.failed || bad(p.test)
		a.patterns = append(a.patterns, p)
	}
	m.arms = append(m.arms, a)
}

// decided finds the arm that a constant subject selects in generic code, where the others need not
// make sense. The arm is nil if none matches.
func (m *matching) decided() (chosen *arm, known bool) {
	if m.origin == nil || !typed.IsConstant(m.subject.value) {
		return nil, false
	}
	for _, a := range m.arms {
		for _, p := range a.patterns {
			if holds, known := m.decidedInGeneric(p.test, m.syntax.Subject); !known || holds {
				return a, known
			}
		}
	}
	return m.rest, true
}

func (m *matching) nothingMatches(want *types.Type) typed.Expr {
	if want != types.Void {
		return m.fail(m.subject.span, "this match gives a value, but has no case for %s", spellConstant(m.subject.value))
	}
	return m.statements(nil, m.syntax.Span().Start)
}

func (m *matching) allArms() []*arm {
	if m.rest == nil {
		return m.arms
	}
	return append(slices.Clip(m.arms), m.rest)
}

// checkArms checks every body. Variable is the subject, if that is one.
func (m *matching) checkArms(variable *symbol, want *types.Type) {
	start, hint := m.narrowed, want
	var end confluence
	for _, a := range m.allArms() {
		if m.narrowed = start; variable != nil && len(a.patterns) == 1 && a.patterns[0].variant == someVariant {
			m.narrowed = start.with(variable)
		}
		if a.body = m.checkArm(a, hint); hint == nil {
			hint = hintFromBranch(a.body)
		}
		end.after(a.body, m.narrowed)
	}
	if m.rest == nil && len(m.missing()) > 0 {
		end.add(start)
	}
	m.narrowed = end.facts
}

// checkArm checks a body. In a match that gives a value, `break` means what it does outside.
func (m *matching) checkArm(a *arm, want *types.Type) (x typed.Expr) {
	if m.subject.typ() == types.Meta {
		m.typeArm = &typeArm{matching: m, arm: a, outer: m.typeArm}
		defer func() { m.typeArm = m.typeArm.outer }()
	}
	s := a.syntax
	check := func() {
		x = m.withBinding(s.Capture, m.capture(a), s.Span(), func() typed.Expr { return m.scoped(s.Body, s.Span(), want) })
	}
	if want != types.Void {
		check()
		return x
	}
	start, exit := m.narrowed, m.statements(nil, s.Span().Start)
	if !m.jumpable(exit, check) {
		return x
	}
	exit.Stmts, m.narrowed = sequence{x}, start.surviving(s, source.NoPos)
	return exit
}

func (m *matching) build(want *types.Type) typed.Expr {
	e := m.syntax
	givesValue := slices.ContainsFunc(m.arms, func(a *arm) bool { return hasValue(a.body.Type()) })
	continues := slices.ContainsFunc(m.arms, func(a *arm) bool { return a.body.Type() == types.Void })
	switch missing := m.missing(); {
	case m.rest != nil:
	case slices.ContainsFunc(m.arms, func(a *arm) bool { return bad(a.body) }):
		return invalid
	case len(missing) > 0 && givesValue:
		return m.fail(source.Span{Start: e.Span().Start, End: m.subject.span.End}, "this match gives a value, so it also needs %s", listed(missing))
	case len(missing) > 0 || continues && !givesValue:
		m.rest = &arm{body: m.statements(nil, e.Span().Start)}
	case m.subject.typ().Kind == types.KindEnum:
		// `xx` can make a value that is no variant.
		m.rest = &arm{body: m.callCore("fail", e.Span(), m.string("a match has no case for its value"), location(e.Span().Start))}
	default:
		m.arms, m.rest = m.arms[:len(m.arms)-1], m.arms[len(m.arms)-1]
	}
	if len(m.arms) == 0 {
		return m.rest.body
	}
	branches := make([]branch, 0, len(m.arms)+1)
	selection, slots := m.selection()
	for i, a := range m.allArms() {
		span := e.Span()
		if a.syntax != nil {
			if span = a.syntax.Span(); len(a.syntax.Body) > 0 {
				span = tailSpan(a.syntax.Body[len(a.syntax.Body)-1])
			}
		}
		branches = append(branches, branch{slots[i], span})
	}
	return m.join(selection.root, selection.heads, branches, want)
}

// A selection is the nodes that choose an arm.
type selection struct {
	root  typed.Expr
	heads []*typed.Node
}

// selection builds the choice among the arms, and returns where each one's body is kept.
func (m *matching) selection() (s selection, slots []*typed.Expr) {
	at := m.syntax.Span().Start
	untagged := func(a *arm) bool {
		return slices.ContainsFunc(a.patterns, func(p pattern) bool { return p.tag == nil })
	}
	if slices.ContainsFunc(m.arms, untagged) {
		return m.chainOfTests()
	}
	result := &typed.Switch{Node: node(types.Void, at), X: m.subject.value, Cases: make([]typed.Case, len(m.arms)), Default: m.rest.body}
	if t := m.subject.typ(); t.Kind == types.KindEnum {
		result.X = m.tagOf(result.X)
	} else if t == types.Bool {
		result.X = m.renumber(result.X, types.U8)
	}
	seen := map[uint64]bool{} // an instance of generic code may repeat a value
	for i, a := range m.arms {
		c := &result.Cases[i]
		for _, p := range a.patterns {
			if !seen[p.tag.Value] {
				seen[p.tag.Value], c.Values = true, append(c.Values, p.tag.Value)
			}
		}
		c.Body, slots = a.body, append(slots, &c.Body)
	}
	return selection{result, []*typed.Node{&result.Node}}, append(slots, &result.Default)
}

func (m *matching) chainOfTests() (s selection, slots []*typed.Expr) {
	at := m.syntax.Span().Start
	next := &s.root
	for _, a := range m.arms {
		link := &typed.If{Node: node(types.Void, at), Cond: m.boolean(false), Then: a.body}
		for _, p := range a.patterns {
			link.Cond = m.operate(typed.OrElse, link.Cond, p.test, at)
		}
		*next, next = link, &link.Else
		s.heads, slots = append(s.heads, &link.Node), append(slots, &link.Then)
	}
	*next = m.rest.body
	return s, append(slots, next)
}
