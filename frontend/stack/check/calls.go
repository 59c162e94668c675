package check

import (
	"slices"

	"sx/frontend"
	"sx/frontend/stack/syntax"
	"sx/frontend/stack/typed"
)

// arguments pops a value for each of some written types, and finds the types of their variables.
// Open numbers have a say only where nothing else has, and floats before integers.
func (b *body) arguments(params []*syntax.Type, bound bindings) []*typed.Cell {
	args := b.pop(len(params))
	for _, chosen := range []func(*typed.Cell) bool{
		func(c *typed.Cell) bool { return c.Type != nil },
		func(c *typed.Cell) bool { return c.Type == nil && c.Written.Number.Float },
		func(c *typed.Cell) bool { return c.Type == nil },
	} {
		for i, arg := range args {
			if chosen(arg) {
				b.bind(params[i], b.usualType(arg), bound)
			}
		}
	}
	for _, variable := range b.variablesOf(params) {
		switch t := bound[variable.Name]; {
		case t == nil:
			b.rejectf("`%s` cannot take (%s): that gives no type to `%s`", b.at.Text, b.describe(args), variable.Name)
		case traits[variable.Name] && t.Kind != typed.Number:
			b.rejectf("`%s` needs a number for `%s`, not %s", b.at.Text, variable.Name, t)
		}
	}
	return b.conform(args, b.resolveAll(params, bound), "`"+b.at.Text+"` needs")
}

func (b *body) call(f *function) {
	bound := bindings{}
	args := b.arguments(f.signature.Ins, bound)
	callee := b.instantiate(f, bound, b.at.Span)
	b.push(b.emit(&typed.Step{Kind: typed.CallStep, Callee: callee, In: args, Out: cellsOf(callee.Gives)}).Out...)
}

// construct builds a struct from its fields. Its type arguments are inferred, unless given.
func (b *body) construct(decl *typed.StructDecl, given []*typed.Type) {
	bound := bindings{}
	for i, arg := range given {
		bound[decl.Variables[i]] = arg
	}
	fields := b.arguments(decl.Types, bound)
	var args []*typed.Type
	for _, variable := range decl.Variables {
		if args = append(args, bound[variable]); bound[variable] == nil {
			b.rejectf("no field of `%s` gives a type to `%s`", decl.Name.Text, variable)
		}
	}
	b.push(b.apply(typed.StructWord, b.structType(decl, args, b.at.Span), fields...))
}

// field is `get` or `set`.
func (b *body) field(name *syntax.Item) {
	w, count := typed.Word(b.at.Text), 1
	if w == "set" {
		count = 2
	}
	args := b.pop(count)
	t := b.usualType(args[0])
	if t.Kind != typed.Struct {
		b.rejectf("`%s` needs a struct, not %s", b.at.Text, t)
	}
	requireFields(t)
	index := slices.Index(t.Decl.Fields, name.Text)
	if index < 0 {
		b.errorf(b.at.Span, "%s has no field `%s`", t, name.Text).Suggest(name.Text, t.Decl.Fields)
		panic(frontend.Abandoned{})
	}
	if w == "get" {
		t = t.Fields[index]
	} else {
		args = b.conform(args, []*typed.Type{t, t.Fields[index]}, "`set` needs")
	}
	b.push(b.apply(w, t, args...))
	b.current.Steps[len(b.current.Steps)-1].Field = index
}
