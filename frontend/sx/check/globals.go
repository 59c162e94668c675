package check

import (
	"slices"

	"sx/frontend/sx/typed"
	"sx/frontend/sx/types"
)

// progress is how far the checking of a body or an initial value has come.
type progress uint8

const (
	untouched progress = iota
	underway
	finished
)

// A dependent is a function or a global, as a node of the graph of what refers to what.
type dependent struct {
	needs    []dependency
	function *instance // one of these two, or neither for a passing expression
	global   *global
	prepared bool // see prepare
	faulty   bool // see damage
}

// A dependency is weak if only the address is taken, so that the target need not be ready.
type dependency struct {
	on   *dependent
	weak bool
}

func (b *body) dependOn(on *dependent, weak bool) {
	b.dependent.needs = append(b.dependent.needs, dependency{on, weak})
}

// A global is a top-level variable, or a constant that needs storage.
type global struct {
	typed.Global
	dependent
	symbol      *symbol
	initialiser *typed.Func // computes the first value; nil until that has been checked
	state       progress
}

func (b *body) newGlobal(sym *symbol, t *types.Type, constant bool) *global {
	g := &global{symbol: sym}
	g.Global = typed.Global{Name: sym.name, At: sym.span.Start, Type: t, Constant: constant, Library: b.module.library}
	g.global = g
	b.globals[&g.Global] = g
	b.variables = append(b.variables, g)
	return g
}

func (b *body) constantGlobal(sym *symbol, value typed.Expr) typed.Expr {
	g := b.newGlobal(sym, value.Type(), true)
	g.Value, g.state, g.needs = value, finished, slices.Clip(b.dependent.needs)
	return g.ref()
}

func (g *global) ref() typed.Expr {
	if g.Type == types.Invalid {
		return invalid
	}
	return &typed.GlobalRef{Node: node(g.Type, g.At), Global: &g.Global}
}

// adopt makes an expression that b has checked the first value of g.
func (g *global) adopt(b *body, s staged) {
	g.initialiser, g.needs, g.faulty = b.wrap(s, g.Name), b.dependent.needs, s.faulty
	if typed.IsConstant(s.value) {
		g.Value, g.state = s.value, finished
	}
}

// checkInitialiser checks the first value of a variable with a declared type.
func (c *checker) checkInitialiser(g *global) {
	if g.initialiser != nil || g.state != untouched {
		return
	}
	g.state = underway
	d := g.symbol.pending
	b := c.newBody(d.env)
	b.outlives = true
	s := b.stage(func() typed.Expr {
		x := b.initialValue(d.value, g.Type, g.symbol.span)
		if _, undefined := x.(*typed.Undefined); undefined {
			return zero(g.Type)
		}
		return x
	})
	g.state = untouched
	g.adopt(b, s)
}

// completeGlobal settles whether g starts with static contents or is initialised before main.
func (c *checker) completeGlobal(g *global) {
	if c.checkInitialiser(g); g.state != untouched {
		return
	}
	g.state = underway
	switch {
	case g.faulty:
	case g.Library:
		// The library is checked on demand, after the order of initialisers has been fixed.
		g.Value = c.newBody(g.symbol.pending.env).evaluate(g.initialiser, g.needs, g.symbol.span)
	default:
		if g.Value, _ = c.execute(g.initialiser, g.needs, typed.Speculative); g.Value == nil {
			g.Initialiser = g.initialiser
		}
	}
	g.faulty = g.faulty || g.Value == invalid
	g.state = finished
}

// startupOrder sorts the globals that are initialised at run time so that each follows those it
// reads, and where it can, those it only refers to. Otherwise they keep their source order.
func (c *checker) startupOrder() (order []*typed.Global) {
	if c.Diagnostics.HasErrors() {
		return nil
	}
	var pending []*global
	for _, g := range c.variables {
		if g.Initialiser != nil {
			pending = append(pending, g)
		}
	}
	slices.SortStableFunc(pending, func(x, y *global) int { return int(x.At) - int(y.At) })
	for _, g := range c.sortGlobals(c.sortGlobals(pending, true), false) {
		order = append(order, &g.Global)
	}
	return order
}

// sortGlobals is a topological sort. A cycle is an error unless weak dependencies are followed.
func (c *checker) sortGlobals(globals []*global, followWeak bool) (sorted []*global) {
	state := map[*global]progress{}
	var path []*symbol
	var visit func(g *global)
	visit = func(g *global) {
		if state[g] == underway && !followWeak {
			c.reportRing(path[slices.Index(path, g.symbol):], "the first value of `%s` depends on itself")
		}
		if state[g] != untouched {
			return
		}
		state[g], path = underway, append(path, g.symbol)
		for _, other := range g.awaited(followWeak) {
			visit(other)
		}
		state[g], path = finished, path[:len(path)-1]
		sorted = append(sorted, g)
	}
	for _, g := range globals {
		visit(g)
	}
	return sorted
}

// awaited lists the globals with run-time initialisers that g's own reaches, through any functions.
func (g *global) awaited(followWeak bool) (list []*global) {
	seen := map[*dependent]bool{}
	for work := slices.Clone(g.needs); len(work) > 0; work = work[1:] {
		d := work[0]
		if seen[d.on] || d.weak && !followWeak {
			continue
		}
		seen[d.on] = true
		if other := d.on.global; other != nil && other.Initialiser != nil {
			list = append(list, other)
		} else {
			work = append(work, d.on.needs...)
		}
	}
	return list
}
