package check

import (
	"slices"
	"strings"

	"sx/frontend/maxon/syntax"
	"sx/frontend/maxon/typed"
)

// variableType is the type of a global, a static field or an instance field.
func (c *checker) variableType(e *entity) *typed.Type {
	switch {
	case e.typ != nil:
	case e.Type != nil:
		e.typ = c.typeOf(e.in, e.Type)
	case !c.enter(e):
		return c.invalid
	default:
		e.typ, e.resolving = c.initialValue(e).Result, false
	}
	return e.typ
}

// initialValue returns the function that computes a variable's initialiser, or nil if it has none.
func (c *checker) initialValue(e *entity) *typed.Func {
	if e.initial != nil || e.Body == nil {
		return e.initial
	}
	if e.Type == nil && !e.resolving {
		c.variableType(e)
		return e.initial
	}
	e.initial = &typed.Func{Name: e.Name.Text + ".initial", Result: e.typ}
	if e.Type != nil {
		e.initial.Result = c.variableType(e)
	}
	b := c.newBody(&function{Func: e.initial, in: e.in})
	b.setsGlobal = e.in.self == nil
	if b.define(e.Body); b.setsGlobal {
		c.globalOf(e).Type = e.initial.Result
	}
	return e.initial
}

func (c *checker) globalOf(e *entity) *typed.Global {
	if e.global == nil {
		e.global = &typed.Global{Name: e.Name.Text, Type: e.typ, Lazy: e.Static}
		if e.global.Init = c.initialValue(e); e.in.self == nil || !c.about(e.in.self).abstract {
			c.variables = append(c.variables, e)
		}
	}
	return e.global
}

// readGlobal reads a global or a static field. A `let` whose value is known is that constant.
func (b *body) readGlobal(e *entity) *typed.Node {
	x := b.node(typed.Static, b.variableType(e))
	if x.Type == b.invalid {
		return b.bad()
	}
	x.Global = b.globalOf(e)
	if returned := e.initial.Body; e.Keyword == "let" && returned != nil && returned.Args[0].Kind == typed.Const {
		x = b.constant(x.Type, returned.Args[0].Int)
	}
	b.origins[x] = &local{role: keywordRoles[e.Keyword], name: syntax.Ident{Text: e.Name.Text, Span: e.Name.Span}}
	return x
}

// orderGlobals lists each top-level variable after those that its initialiser can reach, through
// any calls, and reports one that can reach itself. Unless some initialiser calls a function value,
// making one reaches nothing, so the functions in a table may use that table.
func (c *checker) orderGlobals() {
	entities := map[*typed.Global]*entity{}
	throughValues := false
	for _, e := range c.variables {
		_, invokes := reachedFrom(e.global.Init, false)
		entities[e.global], throughValues = e, throughValues || invokes
	}
	done := map[*typed.Global]bool{}
	var path []*typed.Global
	var visit func(*typed.Global)
	visit = func(g *typed.Global) {
		if start := slices.Index(path, g); start >= 0 {
			var names []string
			for _, step := range append(path[start:], g) {
				names = append(names, step.Name)
			}
			c.errorf(entities[g].Name.Span, "`%s` is defined in terms of itself, in a cycle: %s", g.Name, strings.Join(names, " → "))
		}
		if done[g] {
			return
		}
		done[g], path = true, append(path, g)
		used, _ := reachedFrom(g.Init, throughValues)
		for _, needed := range used {
			visit(needed)
		}
		if path = path[:len(path)-1]; !g.Lazy {
			c.program.Globals = append(c.program.Globals, g)
		}
	}
	slices.SortStableFunc(c.variables, func(a, b *entity) int { return int(a.Name.Span.Start) - int(b.Name.Span.Start) })
	for _, e := range c.variables {
		visit(e.global)
	}
}

// reachedFrom lists the globals that start can touch, and reports whether it can call a function value.
func reachedFrom(start *typed.Func, throughValues bool) (used []*typed.Global, invokes bool) {
	seen := map[*typed.Func]bool{start: true}
	for queue := []*typed.Func{start}; len(queue) > 0; {
		pop(&queue).Body.Walk(func(n *typed.Node) {
			switch {
			case n.Global != nil:
				used = append(used, n.Global)
			case n.Kind == typed.Invoke:
				invokes = true
			case n.Func != nil && n.Func.Body != nil && !seen[n.Func] && (throughValues || n.Kind == typed.Call):
				seen[n.Func], queue = true, append(queue, n.Func)
			}
		})
	}
	return used, invokes
}
