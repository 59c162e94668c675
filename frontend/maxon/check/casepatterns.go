package check

import (
	"slices"
	"strings"

	"sx/frontend/maxon/syntax"
	"sx/frontend/maxon/typed"
	"sx/ir"
)

// casePatterns match an enum, a union, or the errors of a try block. The key is an index into options.
type casePatterns struct {
	*body
	subject             *typed.Node
	types               []*typed.Type
	options             []option
	writable, qualified bool // whether bindings can be assigned, and whether a case may name its type
}

type option struct {
	typed.Case
	owner   *typed.Type
	covered bool
}

func (b *body) newCasePatterns(matched, subject *typed.Node) *casePatterns {
	p := &casePatterns{body: b, subject: subject, types: []*typed.Type{subject.Type}}
	if subject.Type.Kind == typed.Errors {
		p.types = subject.Type.Args
	}
	p.writable = matched.Kind <= typed.Field && b.letBehind(matched) == nil
	p.qualified = len(p.types) > 1 || b.origins[matched] != nil && b.origins[matched].caught
	for _, t := range p.types {
		if t.Kind == typed.Enum || t.Kind == typed.Union {
			for _, c := range b.cases(t) {
				p.options = append(p.options, option{Case: c, owner: t})
			}
		}
	}
	return p
}

// as returns the subject as one of its types.
func (p *casePatterns) as(t *typed.Type) *typed.Node {
	if p.subject.Type == t {
		return p.subject
	}
	return p.field(p.subject, typed.PayloadField, t)
}

func (p *casePatterns) key() (key *typed.Node) {
	first := int64(0)
	for _, t := range p.types {
		own := p.binary(ir.Add, p.ordinal(p.as(t)), p.intConstant(first))
		if key != nil {
			own = p.choose(p.integer, p.binary(ir.Eq, p.field(p.subject, typed.TagField, p.integer), p.intConstant(t.Tag)), own, key)
		}
		key, first = own, first+int64(len(t.Cases))
	}
	return key
}

// find returns the option that a pattern names, or -1 after reporting why there is none.
func (p *casePatterns) find(n *syntax.Node) int {
	name := n.Name.Text
	if n.Kind == syntax.Text || n.Kind == syntax.Char {
		name = n.Text
	} else if n.Kind == syntax.Bool {
		name = p.source(n)
	} else if n.Kind != syntax.Pattern {
		p.errorf(n.Span, "expected a case of `%s`", p.subject.Type)
		return -1
	}
	var owner *typed.Type
	if n.X != nil {
		if !p.qualified {
			p.errorf(n.Span, "a pattern names its case bare: write `%s`", name)
		}
		owner = p.complete(p.typePath(p.in, []syntax.Ident{{Text: n.X.Text, Span: n.X.Span}}), n.X.Span)
	}
	found := -1
	for i, o := range p.options {
		if o.Name != name || owner != nil && o.owner != owner {
			continue
		}
		if found >= 0 && p.options[found].owner != o.owner {
			p.errorf(n.Span, "`%s` is a case of both `%s` and `%s`", name, p.options[found].owner, o.owner).Hint("write `%s.%s`", o.owner, name)
		}
		found = i
	}
	if found < 0 {
		var names []string
		for _, o := range p.options {
			names = append(names, o.Name)
		}
		p.errorf(n.Span, "`%s` has no case `%s`", p.subject.Type, p.source(n)).Suggest(name, names)
	}
	return found
}

// span returns the options that a pattern covers, from first up to but not including end.
func (p *casePatterns) span(n *syntax.Node) (first, end int) {
	if n.Kind != syntax.Range {
		first = p.find(n)
		return max(first, 0), first + 1
	}
	if first, end = p.find(n.X), p.find(n.Y); first < 0 || end < 0 {
		return 0, 0
	}
	if n.Text == "to" {
		end++
	}
	if end <= first {
		p.errorf(n.Span, "this range of cases is empty")
	}
	return first, end
}

// binding is a name in an arm's patterns, with the value that it has under each that binds it.
type binding struct {
	name   syntax.Ident
	values []*typed.Node
	keys   []int64
}

func (p *casePatterns) arm(n *syntax.Node) (keys []int64, declarations []*typed.Node) {
	var bindings []*binding
	for _, pattern := range n.List {
		first, end := p.span(pattern)
		for i := first; i < end; i++ {
			if p.options[i].covered {
				p.errorf(pattern.Span, "the case `%s` is covered twice", p.options[i].Name)
			}
			p.options[i].covered, keys = true, append(keys, int64(i))
		}
		if pattern.Kind != syntax.Pattern || pattern.List == nil {
			continue
		}
		for i, x := range p.payload(pattern, first, first < end) {
			name := pattern.List[i].Name
			k := slices.IndexFunc(bindings, func(b *binding) bool { return b.name.Text == name.Text })
			if k < 0 {
				k, bindings = len(bindings), append(bindings, &binding{name: name})
			}
			bindings[k].values, bindings[k].keys = append(bindings[k].values, x), append(bindings[k].keys, int64(first))
		}
	}
	for _, binding := range bindings {
		if binding.name.Text != "_" {
			declarations = append(declarations, p.declareBinding(binding, len(n.List)))
		}
	}
	return keys, declarations
}

// payload returns a value for each name in a pattern.
func (p *casePatterns) payload(pattern *syntax.Node, index int, found bool) (values []*typed.Node) {
	if found && len(p.options[index].Payload) != len(pattern.List) {
		found = false
		p.errorf(pattern.Span, "`%s` carries %s, not %d", pattern.Name.Text, plural(len(p.options[index].Payload), "value"), len(pattern.List))
	}
	for i := range pattern.List {
		x := p.bad()
		if found {
			x = p.field(p.as(p.options[index].owner), typed.PayloadField+i, p.options[index].Payload[i])
		}
		values = append(values, x)
	}
	return values
}

func (p *casePatterns) declareBinding(b *binding, alternatives int) *typed.Node {
	x := b.values[0]
	if len(b.values) != alternatives || len(slices.Compact(slices.Clone(b.keys))) != alternatives {
		p.errorf(b.name.Span, "`%s` must be bound once in each pattern of its arm", b.name.Text)
	}
	for i, other := range b.values[1:] {
		if other.Type != x.Type {
			p.errorf(b.name.Span, "`%s` is bound both to `%s` and to `%s`", b.name.Text, x.Type, other.Type)
		}
		x = p.choose(x.Type, p.binary(ir.Eq, p.key(), p.intConstant(b.keys[1+i])), other, x)
	}
	l := p.bind(&typed.Var{Name: b.name.Text, Type: x.Type}, b.name, bindingRole)
	if p.writable && x.Kind == typed.Field {
		l.payload = x
	}
	return p.declaration(l.Var, x)
}

func (p *casePatterns) finish(match, fallback *syntax.Node) *typed.Node {
	var missing []string
	for _, o := range p.options {
		if !o.covered {
			missing = append(missing, "`"+o.Name+"`")
		}
	}
	const advice = "list every case, or end with `default throws …` or `default panic(…)`"
	switch {
	case fallback != nil && fallback.Text != "":
		p.errorf(fallback.Span, "in a match on `%s`, `default` can only throw or panic", p.subject.Type).Hint(advice)
	case fallback == nil && missing != nil:
		p.errorf(match.Span, "this match does not cover %s", strings.Join(missing, ", ")).Hint(advice)
	}
	return p.key()
}
