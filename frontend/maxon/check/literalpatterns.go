package check

import (
	"cmp"
	"slices"

	"sx/frontend/maxon/syntax"
	"sx/frontend/maxon/typed"
)

// literalPatterns match a number, a bool, a character or a string. If each is one constant the key is
// the subject itself; otherwise it is the number of the first arm whose test holds.
type literalPatterns struct {
	*body
	subject *typed.Node
	direct  bool
	tests   []*typed.Node
	seen    map[[2]literalKey]bool
}

func (b *body) newLiteralPatterns(subject *typed.Node, match *syntax.Node) *literalPatterns {
	t := subject.Type
	if !t.IsNumber() && t != b.boolean && t != b.character && t != b.text {
		subject = b.fail(match.X.Span, "`%s` cannot be matched", t)
	}
	p := &literalPatterns{body: b, subject: subject, direct: t != b.float && t != b.text, seen: map[[2]literalKey]bool{}}
	for _, arm := range match.List {
		for _, pattern := range arm.List {
			p.direct = p.direct && pattern.Kind != syntax.Range && len(pattern.Text) <= maxPackedBytes
		}
	}
	return p
}

// point checks a literal, or the name of a constant.
func (p *literalPatterns) point(n *syntax.Node) *typed.Node {
	var x *typed.Node
	switch {
	case n.Kind != syntax.Pattern:
		x = p.asCodePoint(p.value(n, nil), n, p.subject.Type)
	case n.X != nil:
		x = p.value(&syntax.Node{Kind: syntax.Member, Span: n.Span, X: n.X, Name: n.Name}, nil)
	default:
		x = p.value(&syntax.Node{Kind: syntax.Name, Span: n.Span, Text: n.Name.Text}, nil)
	}
	if x.Kind != typed.Const && x.Kind != typed.Text && n.Kind != syntax.Char || n.List != nil {
		return p.fail(n.Span, "a pattern must be a literal")
	}
	return p.convert(x, p.subject.Type, n.Span)
}

func (p *literalPatterns) arm(n *syntax.Node) (keys []int64, _ []*typed.Node) {
	test := p.constant(p.boolean, 0)
	for _, pattern := range n.List {
		if p.subject.Type == p.invalid {
			for _, name := range pattern.List {
				p.bind(&typed.Var{Name: name.Name.Text, Type: p.invalid}, name.Name, varRole)
			}
			continue
		}
		var fits *typed.Node
		var key [2]literalKey
		if pattern.Kind == syntax.Range {
			fits, key = p.between(pattern)
		} else {
			x := p.point(pattern)
			if x.Type == p.invalid {
				continue
			}
			fits, key, keys = p.equal(p.subject, x), [2]literalKey{keyOf(x), keyOf(x)}, append(keys, x.Int)
		}
		if p.seen[key] {
			p.errorf(pattern.Span, "this pattern is repeated")
		}
		p.seen[key], test = true, p.either(test, fits)
	}
	if p.tests = append(p.tests, test); !p.direct {
		return []int64{int64(len(p.tests) - 1)}, nil
	}
	return keys, nil
}

func (p *literalPatterns) between(n *syntax.Node) (fits *typed.Node, key [2]literalKey) {
	fits, key = p.constant(p.boolean, 1), [2]literalKey{{text: "min"}, {text: "max"}}
	if t := p.subject.Type; !t.IsNumber() && t != p.character {
		return p.fail(n.Span, "a range cannot match `%s`", t), key
	}
	isOpen := func(end *syntax.Node, name string) bool {
		return end.Kind == syntax.Pattern && end.X == nil && end.Name.Text == name
	}
	var low *typed.Node
	if !isOpen(n.X, "min") {
		low = p.point(n.X)
		fits, key[0] = p.comparison(">=", p.subject, low), keyOf(low)
	}
	if !isOpen(n.Y, "max") {
		high, operator := p.point(n.Y), "<="
		if key[1] = keyOf(high); n.Text == "upto" {
			operator, key[1].text = "<", n.Text
		}
		if fits = p.both(fits, p.comparison(operator, p.subject, high)); low != nil && isEmptyRange(low, high, n.Text == "to") {
			p.errorf(n.Span, "this range is empty")
		}
	}
	return fits, key
}

func isEmptyRange(low, high *typed.Node, inclusive bool) bool {
	order := cmp.Compare(low.Int, high.Int)
	switch {
	case low.Kind != typed.Const || high.Kind != typed.Const || low.Type != high.Type || !low.Type.HasValues():
		return false
	case low.Type.Kind == typed.Float:
		order = cmp.Compare(floatOf(low), floatOf(high))
	case low.Type.Kind == typed.Character:
		order = cmp.Compare(uint64(low.Int), uint64(high.Int))
	}
	return order > 0 || order == 0 && !inclusive
}

func (p *literalPatterns) finish(match, fallback *syntax.Node) *typed.Node {
	if t := p.subject.Type; fallback == nil && (t != p.boolean || len(p.seen) < 2) {
		p.errorf(match.Span, "a match on `%s` needs a `default` arm", t)
	}
	if p.direct {
		return p.subject
	}
	key := p.intConstant(-1)
	for i, test := range slices.Backward(p.tests) {
		key = p.choose(p.integer, test, p.intConstant(int64(i)), key)
	}
	return key
}
