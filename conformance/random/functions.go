package random

import (
	"fmt"
	"slices"
)

// closureCost is what any closure may cost, as a caller does not know which one it has.
const closureCost = 60

type function struct {
	name    string
	pointer string // a global that holds it, if there is one
	params  []field
	result  *typ
	cost    int
	depth   int // if it recurses, the most that its first argument may be
}

func (g *generator) declareFunction() {
	f := &function{name: g.topName("f")}
	if !g.oneIn(5) {
		f.result = g.common()
	}
	if g.oneIn(4) {
		f.depth = g.between(1, 5)
		f.params = []field{{g.name("depth"), s64}}
	}
	favourite := g.number()
	for range pick(g, 0, 1, 2, 2, 3, 4, 6, 9, 14, 20) {
		types := []func() *typ{g.common, g.referenceType, g.closureType, func() *typ { return favourite }}
		f.params = append(f.params, field{g.name("a"), types[g.choose(8, 4, 1, 4)]()})
	}

	b := newBody(f.result, functionCost/(1+f.depth))
	b.canReturn = true
	g.define(f.name+" :: "+signature(f.params, f.result)+pick(g, "", "", "", " #inline", " #cold", " #cold"), b, func() {
		for i, p := range f.params {
			g.bind(variable{p.name, p.typ, i == 0 && f.depth > 0})
		}
		g.statements(pick(g, 0, 1, 2, 3, 4, 6))
		for _, p := range f.params {
			if g.oneIn(2) {
				g.observe(p.name, p.typ)
			}
		}
		if f.depth > 0 {
			g.recurse(f)
		} else if f.result != nil {
			g.returnStatement()
		}
	})
	f.cost = b.cost * (1 + f.depth)
	if g.oneIn(4) {
		f.pointer = g.topName("pointer")
		g.declare("%s := %s;", f.pointer, f.name)
	}
	g.functions = append(g.functions, f)
}

func signature(params []field, result *typ) string {
	s := "(" + list(len(params), func(i int) string { return params[i].name + ": " + params[i].typ.name }) + ")"
	if result != nil {
		s += " -> " + result.name
	}
	return s
}

// recurse ends f with a call of itself: a tail call, or one whose result is accumulated.
func (g *generator) recurse(f *function) {
	depth := f.params[0].name
	g.block("if "+depth+" <= 0", g.returnStatement)
	call := fmt.Sprintf("%s(%s)", f.name, list(len(f.params), func(i int) string {
		if i == 0 {
			return depth + " - 1"
		}
		return g.expression(f.params[i].typ, g.IntN(2))
	}))
	switch t := f.result; {
	case t == nil:
		g.line("%s;", call)
	case !t.isNumber() || g.oneIn(2):
		g.line("return %s;", call)
	case g.oneIn(2):
		g.line("return %s %s %s;", call, pick(g, "+", "*", "-"), g.expression(t, 1))
	default:
		g.line("return %s %s %s;", g.expression(t, 1), pick(g, "+", "*", "-"), call)
	}
}

func (g *generator) call(f *function, depth int) string {
	g.spend(f.cost)
	callee := f.name
	if f.pointer != "" && g.oneIn(2) {
		callee = f.pointer
	}
	return fmt.Sprintf("%s(%s)", callee, list(len(f.params), func(i int) string {
		if i == 0 && f.depth > 0 {
			return g.bound(f.depth)
		}
		return g.expression(f.params[i].typ, depth-when(len(f.params) > 4, 1))
	}))
}

// callFor calls a function or a closure that gives a t, if there is one that is cheap enough.
func (g *generator) callFor(t *typ, depth int) (call string, found bool) {
	if !g.affords(closureCost) {
		return "", false
	}
	if v, found := g.variableOfKind(closure); found && v.typ.elem.is(t) {
		return g.call(&function{name: v.name, params: v.typ.fields, cost: closureCost}, depth), true
	}
	for _, i := range g.Perm(len(g.functions)) {
		if f := g.functions[i]; f.result != nil && f.result.is(t) && g.affords(f.cost) {
			return g.call(f, depth), true
		}
	}
	return "", false
}

func (g *generator) callStatement() {
	affordable := slices.DeleteFunc(slices.Clone(g.functions), func(f *function) bool { return !g.affords(f.cost) })
	if len(affordable) == 0 {
		g.update()
		return
	}
	g.callAndObserve(pick(g, affordable...))
}

func (g *generator) callAndObserve(f *function) {
	if call := g.call(f, 1); f.result == nil {
		g.line("%s;", call)
	} else {
		g.observe(call, f.result)
	}
}

func (g *generator) closureType() *typ {
	t := &typ{kind: closure, elem: g.common()}
	for range g.IntN(4) {
		t.fields = append(t.fields, field{typ: g.common()})
	}
	t.name = fmt.Sprintf("Closure(%s) -> %s", list(len(t.fields), func(i int) string { return t.fields[i].typ.name }), t.elem)
	return t
}

// inClosure makes the parameters of a closure of type t, and has write see them beside the locals.
func (g *generator) inClosure(t *typ, write func(signature string)) {
	locals, outer, turns, cost, budget := g.locals, g.exits, g.turns, g.cost, g.budget
	g.exits, g.turns, g.cost, g.budget = exits{canReturn: true, result: t.elem}, 1, 0, closureCost
	params := slices.Clone(t.fields)
	for i := range params {
		params[i].name = g.bind(variable{name: g.name("a"), typ: params[i].typ})
	}
	g.pinReferences() // the environment outlives the call
	write(signature(params, t.elem))
	g.locals, g.exits, g.turns, g.cost, g.budget = locals, outer, turns, cost, budget
}

func (g *generator) closureValue(t *typ) (value string) {
	if v, found := g.variableWhere(func(v variable) bool { return v.typ.is(t) }); found {
		return v.name
	}
	g.inClosure(t, func(signature string) {
		g.budget = 0
		value = fmt.Sprintf("closure(%s => %s)", signature, g.expression(t.elem, 2))
	})
	return value
}

func (g *generator) declareClosure() {
	v := variable{g.name("c"), g.closureType(), true}
	g.inClosure(v.typ, func(signature string) {
		g.enclose(fmt.Sprintf("%s := closure(%s {", v.name, signature), "});", func() {
			g.some()
			g.returnStatement()
		})
	})
	g.bind(v)
	for range g.between(1, 2) {
		g.callAndObserve(&function{name: v.name, params: v.typ.fields, result: v.typ.elem, cost: closureCost})
	}
}
