package check

import (
	"slices"

	"sx/frontend"
	"sx/frontend/diag"
	"sx/frontend/source"
	"sx/frontend/stack/syntax"
	"sx/frontend/stack/typed"
)

// claim checks that a definition may have a name, which first already has if it is not zero.
func (c *checker) claim(name *syntax.Item, first source.Span) {
	switch {
	case isCore(name.Text):
		c.failf(name.Span, "`%s` is a built-in word, and cannot be defined", name.Text)
	case first != source.Span{}:
		c.errorf(name.Span, "`%s` is already defined", name.Text).Note(first, "this is the other definition")
		panic(frontend.Abandoned{})
	}
}

// define enters a function or struct, and returns what is left to do once all have been entered.
func (c *checker) define(it *syntax.Item) (complete func()) {
	signature, block, name := it.Items[0], it.Items[1], it.Items[2]
	c.claim(name, c.defined[name.Text])
	c.defined[name.Text] = name.Span
	if it.Text == "struct" {
		return c.defineStruct(signature, block, name)
	}
	c.plainName(name)
	f := &function{declared: it, signature: signature, block: block}
	c.functions[name.Text] = f
	return func() {
		if f.generic = len(c.variablesOf(signature.Ins)) > 0; !f.generic {
			c.instantiate(f, nil, source.Span{})
		}
	}
}

func (c *checker) plainName(name *syntax.Item) string {
	if name.Type.Args != nil {
		c.failf(name.Span, "only the name of a struct lists type variables")
	}
	return name.Text
}

func (c *checker) defineStruct(signature, block, name *syntax.Item) (complete func()) {
	decl := &typed.StructDecl{Name: name, Types: signature.Ins}
	for _, field := range block.Items {
		switch {
		case field.Kind != syntax.Field:
			c.failf(field.Span, "expected the name of a field, as in `x:`")
		case slices.Contains(decl.Fields, field.Text):
			c.failf(field.Span, "the field `%s` is already defined", field.Text)
		}
		decl.Fields = append(decl.Fields, field.Text)
	}
	switch {
	case c.named[name.Text] != nil || name.Text == syntax.ArrayOf:
		c.failf(name.Span, "`%s` is a built-in type", name.Text)
	case len(signature.Outs) > 0:
		c.failf(signature.Span, "a struct's signature has the types of its fields, and nothing after `--`")
	case len(decl.Fields) != len(decl.Types):
		c.failf(block.Span, "the struct has %s but %s", diag.Count(len(decl.Types), "type"), diag.Count(len(decl.Fields), "field"))
	}
	for _, variable := range name.Type.Args {
		decl.Variables = append(decl.Variables, variable.Name)
	}
	c.structs[name.Text] = decl
	return func() {
		for _, variable := range name.Type.Args {
			if !c.isVariable(variable.Name) || variable.Args != nil {
				c.failf(variable.Span, "a type variable is a capital letter, alone or before digits")
			}
		}
		for _, variable := range c.variablesOf(decl.Types) {
			if !slices.Contains(decl.Variables, variable.Name) {
				c.failf(variable.Span, "the struct must list its type variable: `::%s<%s>`", name.Text, variable.Name)
			}
		}
		if len(decl.Variables) == 0 {
			c.structType(decl, nil, name.Span)
		}
	}
}

// instantiate returns the instance of f for some types. Its body is checked later.
func (c *checker) instantiate(f *function, bound bindings, at source.Span) *typed.Instance {
	takes := c.resolveAll(f.signature.Ins, bound)
	if i := slices.IndexFunc(f.instances, func(in *typed.Instance) bool { return slices.Equal(in.Takes, takes) }); i >= 0 {
		return f.instances[i]
	}
	in := &typed.Instance{Name: f.declared.Items[2].Text, Pos: f.signature.Span.Start, Takes: takes, Gives: c.resolveAll(f.signature.Outs, bound)}
	u := &use{Instance: in, function: f, bound: bound}
	if f.generic {
		c.countInstance(at)
		in.Name, u.caller, u.calledAt = in.Name+"("+spell(takes)+")", c.current, at
	}
	f.instances, c.queue = append(f.instances, in), append(c.queue, u)
	return in
}
