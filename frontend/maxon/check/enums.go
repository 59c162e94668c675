package check

import (
	"slices"
	"strconv"

	"sx/frontend/maxon/syntax"
	"sx/frontend/maxon/typed"
	"sx/ir"
)

// cases returns the cases of an enum or union.
func (c *checker) cases(t *typed.Type) []typed.Case {
	about := c.about(t)
	if about.hasCases {
		return t.Cases
	}
	about.hasCases = true
	b := c.newBody(&function{Func: &typed.Func{}, in: about.decl.in})
	names := map[string]bool{}
	for _, d := range about.decl.Cases {
		if names[d.Name.Text] {
			c.errorf(d.Name.Span, "the case `%s` is declared twice", d.Name.Text)
		}
		names[d.Name.Text] = true
		t.Cases = append(t.Cases, typed.Case{Name: d.Name.Text})
	}
	for i, d := range about.decl.Cases {
		switch {
		case t.Kind == typed.Union && d.Body != nil:
			c.errorf(d.Body.Span, "a union's case has no raw value").Hint("raw values belong to an `enum`")
		case t.Kind == typed.Enum && d.Params != nil:
			c.errorf(d.Name.Span, "an enum's case carries no values").Hint("declare a `union`")
		}
		for _, param := range d.Params {
			t.Cases[i].Payload = append(t.Cases[i].Payload, c.typeOf(about.in, param.Type))
		}
	}
	if t.Kind == typed.Enum {
		b.rawValues(t, about.decl)
	}
	return t.Cases
}

var literalTypes = map[syntax.Kind]string{syntax.Int: "int", syntax.Float: "float", syntax.Text: "String", syntax.Char: "Character"}

// rawType is the type of an enum's raw values: the one it declares, or else that of its first case.
func (c *checker) rawType(t *typed.Type) *typed.Type {
	switch decl := c.about(t).decl; {
	case decl.Type != nil:
		return c.libraryType(decl.Type.Path[0].Text)
	case len(decl.Cases) > 0 && decl.Cases[0].Body != nil && literalTypes[decl.Cases[0].Body.Kind] != "":
		return c.libraryType(literalTypes[decl.Cases[0].Body.Kind])
	}
	return c.integer
}

func (b *body) rawValues(t *typed.Type, decl *entity) {
	raw, next := b.rawType(t), int64(0)
	seen := map[literalKey]string{}
	for i, d := range decl.Cases {
		b.at = d.Name.Span
		x := b.intConstant(next)
		if d.Body != nil {
			b.about(t).writtenRaw = true
			if literalTypes[d.Body.Kind] != "" {
				x = b.value(d.Body, nil)
			} else if x = b.limit(d.Body.X, d.Body.Name.Text); x == nil {
				x = b.fail(d.Body.Span, "raw values that are objects, functions or expressions are not supported; write a literal")
			}
		}
		if next = x.Int + 1; decl.Type != nil && d.Body != nil {
			x = b.promote(x, raw)
		}
		if x.Type != raw {
			b.errorf(d.Name.Span, "the raw values of `%s` are `%s`, but this one is `%s`", t, raw, x.Type)
		} else if other, taken := seen[keyOf(x)]; taken {
			b.errorf(d.Name.Span, "`%s` has the same raw value as `%s`", d.Name.Text, other)
		}
		seen[keyOf(x)], t.Cases[i].Raw = d.Name.Text, x
	}
}

// literalKey is equal for two literals of one type that are equal.
type literalKey struct {
	bits int64
	text string
}

func keyOf(literal *typed.Node) literalKey {
	if literal.Kind == typed.Call { // a long character
		literal = literal.Args[0]
	}
	return literalKey{literal.Int, literal.Text}
}

func (c *checker) ordinalOf(t *typed.Type, name string) int {
	if t.Kind != typed.Enum && t.Kind != typed.Union {
		return -1
	}
	return slices.IndexFunc(c.cases(t), func(option typed.Case) bool { return option.Name == name })
}

// caseValue makes a case of an enum or union.
func (b *body) caseValue(t *typed.Type, ordinal int, payload ...*typed.Node) *typed.Node {
	if t.Kind == typed.Enum {
		return b.constant(t, int64(ordinal))
	}
	b.cases(t.Plain)
	return b.node(typed.New, t, append([]*typed.Node{b.intConstant(int64(ordinal))}, payload...)...)
}

// caseNamed is the meaning of a case: a value, or if it carries values the function that makes one.
func (b *body) caseNamed(t *typed.Type, ordinal int) meaning {
	if t.Cases[ordinal].Payload == nil {
		return meaning{value: b.caseValue(t, ordinal)}
	}
	return meaning{functions: []*function{b.caseMaker(t, ordinal)}}
}

func (c *checker) caseMaker(t *typed.Type, ordinal int) *function {
	option := t.Cases[ordinal]
	fn := c.generated(t, "case "+strconv.Itoa(ordinal), t, option.Payload, func(b *body, args []*typed.Node) *typed.Node {
		return b.caseValue(t, ordinal, args...)
	})
	fn.Name, fn.decl = option.Name, c.about(t).decl.Cases[ordinal]
	return fn
}

// caseList checks allCases and allCaseNames; it gives nil for any other name. Of a union, the library
// alone can ask for allCases, and gets those that carry nothing.
func (b *body) caseList(t *typed.Type, name string) *typed.Node {
	element := t
	if name == "allCaseNames" {
		element = b.text
	} else if name != "allCases" || t.Kind == typed.Union && !b.in.file.Library {
		return nil
	}
	array := b.libraryType("Array", element)
	return b.call(b.generated(t, name, array, nil, func(b *body, _ []*typed.Node) *typed.Node {
		var items []*typed.Node
		for i, option := range b.cases(t) {
			if element == b.text {
				items = append(items, b.textConstant(option.Name))
			} else if option.Payload == nil {
				items = append(items, b.caseValue(t, i))
			}
		}
		return b.arrayOf(array, items)
	}))
}

var caseProperties = []string{"name", "ordinal", "rawValue"}

// caseProperty checks one of caseProperties; it gives nil for anything else.
func (b *body) caseProperty(x *typed.Node, name string) *typed.Node {
	switch kind := x.Type.Kind; {
	case kind != typed.Enum && kind != typed.Union:
		return nil
	case name == "ordinal":
		return b.ordinal(x)
	case name == "name":
		return b.byCase(x, name, b.text, func(b *body, option typed.Case) *typed.Node { return b.textConstant(option.Name) })
	case name == "rawValue" && kind == typed.Enum:
		return b.rawValue(x)
	}
	return nil
}

func (b *body) ordinal(x *typed.Node) *typed.Node {
	if x.Type.Kind == typed.Union {
		return b.field(x, typed.TagField, b.integer)
	}
	return b.retype(x, b.integer)
}

func (b *body) rawValue(x *typed.Node) *typed.Node {
	cases, raw := b.cases(x.Type), b.rawType(x.Type)
	if slices.ContainsFunc(cases, func(option typed.Case) bool { return option.Raw == nil || option.Raw.Type != raw }) {
		return b.bad()
	}
	if x.Kind == typed.Const {
		known := *cases[x.Int].Raw
		return &known
	}
	consecutive := raw == b.integer && len(cases) > 0
	for i, option := range cases {
		consecutive = consecutive && option.Raw.Int == cases[0].Raw.Int+int64(i)
	}
	if consecutive {
		return b.binary(ir.Add, b.ordinal(x), b.intConstant(cases[0].Raw.Int))
	}
	return b.byCase(x, "rawValue", raw, func(_ *body, option typed.Case) *typed.Node { return option.Raw })
}

// byCase calls a function, made once for the type of x, that gives a value for each case.
func (b *body) byCase(x *typed.Node, name string, result *typed.Type, value func(*body, typed.Case) *typed.Node) *typed.Node {
	t := x.Type
	return b.call(b.generated(t, name, result, []*typed.Type{t}, func(b *body, args []*typed.Node) *typed.Node {
		choice := b.node(typed.Switch, result, b.ordinal(args[0]))
		for i, option := range b.cases(t) {
			addArm(choice, value(b, option), int64(i))
		}
		return choice
	}), x)
}
