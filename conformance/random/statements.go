package random

import (
	"fmt"
	"slices"
	"strings"
)

func (g *generator) depth() int { return pick(g, 1, 1, 2, 2, 3) }

// statements writes n of them, and then shows some of what they declared.
func (g *generator) statements(n int) {
	outer := len(g.locals)
	for range n {
		g.statement()
	}
	for _, v := range g.locals[outer:] {
		if !g.oneIn(4) {
			g.observe(v.name, v.typ)
		}
	}
}

// some writes the inside of a block.
func (g *generator) some() { g.statements(g.between(1, 3)) }

func (g *generator) statement() {
	nest := when(g.indent < deepestBlock && g.affords(60) && g.Len() < 3000, 1)
	actions := []func(){
		g.declareLocal, g.assign, g.update, g.swap, g.declareReference, g.redirect, g.callStatement, g.show, g.leave, g.punBytes,
		g.branch, g.loop, g.match, g.unwrap, g.deferred, g.declareClosure, g.lend, g.crowd,
	}
	actions[g.choose(
		10, 10, 10, 2, 4, 2, 4, 3, when(g.indent > 1, 4), 2,
		8*nest, 9*nest, 4*nest, 2*nest, 2*nest, 2*nest, nest, when(g.indent < 3, nest),
	)]()
}

func (g *generator) declareLocal() {
	v := variable{name: g.name("v"), typ: g.common()}
	if g.oneIn(8) {
		g.line("%s: %s;", v.name, v.typ)
	} else {
		g.line("%s: %s = %s;", v.name, v.typ, g.expression(v.typ, g.depth()))
	}
	g.bind(v)
}

func (g *generator) declareReference() {
	v := variable{name: g.name("r"), typ: g.referenceType()}
	g.line("%s: %s = %s;", v.name, v.typ, g.expression(v.typ, 1))
	g.bind(v)
}

// redirect points a local reference at something else that will outlive it.
func (g *generator) redirect() {
	all := g.locals
	var references []int
	for i, v := range all {
		if v.typ.refers() && !v.readOnly {
			references = append(references, i)
		}
	}
	if len(references) == 0 {
		g.declareReference()
		return
	}
	i := pick(g, references...)
	g.locals = slices.Clone(all[:i+1])
	g.line("%s = %s;", all[i].name, g.expression(all[i].typ, 1))
	g.locals = all
}

// lend lets the address of a local escape to the global pointer, for the length of a block.
func (g *generator) lend() {
	shared := g.globals[len(g.globals)-1]
	g.block("", func() {
		local, saved := g.name("lent"), g.name("saved")
		g.line("%s: %s = %s;", local, shared.typ.elem, g.expression(shared.typ.elem, 1))
		g.line("%s := %s;", saved, shared.name)
		g.line("defer %s = %s;", shared.name, saved)
		g.line("%s = @%s;", shared.name, local)
		g.bind(variable{name: local, typ: shared.typ.elem})
		g.pinReferences() // an older one would keep the address past the block
		g.some()
		g.observe(local, shared.typ.elem)
	})
}

func (g *generator) assign() {
	t := g.common()
	g.line("%s = %s;", g.place(t, writing, 1), g.expression(t, g.depth()))
}

func (g *generator) update() {
	t := g.number()
	target := g.place(t, writing, 1)
	switch g.choose(6, when(t.kind == integer, 3), when(t.kind == integer, 1), when(t.kind == integer, 1)) {
	case 0:
		g.line("%s %s= %s;", target, pick(g, "+", "+", "-", "*"), g.operand(t, g.depth()))
	case 1:
		g.line("%s %s= %s;", target, pick(g, "&", "|", "^", "^"), g.operand(t, g.depth()))
	case 2:
		g.line("%s %s= %s;", target, pick(g, "<<", ">>"), g.shiftCount(t, 1))
	default:
		g.line("%s %s= %s;", target, pick(g, "/", "%"), g.divisor(t, 1))
	}
}

// swap rotates some places, which makes cycles of moves on the edges of loops.
func (g *generator) swap() {
	t := g.common()
	places := make([]string, g.between(2, 4))
	for i := range places {
		places[i] = g.place(t, writing, 0)
	}
	g.line("%s = %s, %s;", strings.Join(places, ", "), strings.Join(places[1:], ", "), places[0])
}

// punBytes reads or writes part of an integer through a pointer of another type.
func (g *generator) punBytes() {
	whole, part := g.integer(), g.machineInteger()
	if whole.bits < part.bits || whole.bits&(whole.bits-1) != 0 {
		g.assign()
		return
	}
	parts := g.name("parts")
	g.line("%s := cast([*]%s) @%s;", parts, part, g.place(whole, addressing, 1))
	for range g.between(1, 3) {
		x := fmt.Sprintf("%s[%d]", parts, g.IntN(whole.bits/part.bits))
		if g.oneIn(2) {
			g.observe(x, part)
		} else {
			g.line("%s = %s;", x, g.expression(part, 1))
		}
	}
}

func (g *generator) show() {
	if g.turns == 1 && g.oneIn(4) {
		g.line("report(%d);", g.IntN(100))
		return
	}
	t := g.number()
	g.observe(g.expression(t, 3), t)
}

// leave is a break, a continue or a return that may be taken.
func (g *generator) leave() {
	switch g.choose(1, when(g.inLoop, 6), when(g.canReturn, 3)) {
	case 0:
		g.show()
	case 1:
		g.line("if %s then %s;", g.condition(1), pick(g, "break", "continue"))
	default:
		g.block("if "+g.condition(1), g.returnStatement)
	}
}

func (g *generator) returnStatement() {
	if g.result == nil {
		g.line("return;")
	} else {
		g.line("return %s;", g.expression(g.result, g.depth()))
	}
}

func (g *generator) branch() {
	condition := g.condition(g.depth() - 1)
	g.block("if "+condition, g.some)
	for g.oneIn(5) {
		g.block("else if "+g.condition(1), g.some)
	}
	if g.oneIn(2) {
		g.block("else", g.some)
	}
	if g.oneIn(6) {
		g.block("if "+pick(g, "", "!")+condition, g.update) // invites jump threading
	}
}

func (g *generator) match() {
	arm := func() { g.statements(1) }
	if t := g.typeOfKind(enum); t != nil && g.oneIn(2) {
		g.matchVariants(t)
		return
	}
	subject, patterns := g.subject()
	g.block("if "+subject+" ==", func() {
		for len(patterns) > 0 {
			n := min(len(patterns), pick(g, 1, 1, 1, 2, 3))
			g.block("case "+strings.Join(patterns[:n], ", ")+":", pick(g, arm, g.update, g.update))
			patterns = patterns[n:]
		}
		if g.oneIn(2) {
			g.block("else:", arm)
		}
	})
}

// subject returns something to match, and distinct patterns: dense, sparse or strings.
func (g *generator) subject() (subject string, patterns []string) {
	add := func(pattern string) {
		if !slices.Contains(patterns, pattern) {
			patterns = append(patterns, pattern)
		}
	}
	n := g.between(2, 10)
	switch g.choose(4, 2, when(g.typeOfKind(text) != nil, 2)) {
	case 0:
		t := g.machineInteger()
		first := pick(g, 0, 0, 1, 100, when(t.signed, -4))
		for range 2 * n {
			add(fmt.Sprint(first + g.IntN(n)))
		}
		return fmt.Sprintf("cast(%s) (%s + %d)", t, g.below(n+2, 1), first-1), patterns
	case 1:
		t := g.integer()
		for range n {
			add(g.literal(t))
		}
		return g.expression(t, 1), patterns
	}
	for range n {
		add(pick(g, words...))
	}
	return g.place(stringType, reading, 1), patterns
}

func (g *generator) matchVariants(t *typ) {
	g.block("if "+g.place(t, reading, 1)+" ==", func() {
		variants := g.Perm(len(t.fields))[g.IntN(2):]
		for _, i := range variants {
			variant := t.fields[i]
			if variant.typ == nil {
				g.block("case ."+variant.name+":", g.update)
				continue
			}
			payload := variable{g.name("payload"), variant.typ, true}
			g.block(fmt.Sprintf("case .%s: (%s)", variant.name, payload.name), func() {
				g.observe(g.bind(payload), payload.typ)
				g.statements(1)
			})
		}
		if len(variants) < len(t.fields) {
			g.block("else:", g.update)
		}
	})
}

func (g *generator) unwrap() {
	t := g.typeOfKind(optional)
	if t == nil {
		g.branch()
		return
	}
	inner := variable{g.name("some"), t.elem, true}
	header := fmt.Sprintf("if %s := %s", inner.name, g.place(t, reading, 1))
	if g.oneIn(2) {
		g.line("%s: %s = %s;", inner.name, t, g.expression(t, 2))
		header = fmt.Sprintf("if %s != null", inner.name)
	}
	g.block(header, func() {
		g.observe(g.bind(inner), inner.typ)
		g.some()
	})
	if g.oneIn(2) {
		g.block("else", g.some)
	}
}

func (g *generator) deferred() {
	outer := g.exits
	g.exits = exits{}
	g.block("defer", func() { g.statements(1) })
	g.exits = outer
}

// crowd keeps more values alive than there are registers, across whatever comes between.
func (g *generator) crowd() {
	g.block("", func() {
		outer, types := len(g.locals), []*typ{g.number(), g.number()}
		for range g.between(10, 34) {
			v := variable{name: g.name("live"), typ: pick(g, types...)}
			g.line("%s: %s = %s;", v.name, v.typ, g.expression(v.typ, 1))
			g.bind(v)
		}
		live := slices.Clone(g.locals[outer:])
		g.repeat(fmt.Sprintf("for 0..hide(%d): (_)", g.between(1, 3)), 3, func() {
			for _, v := range live {
				if other := pick(g, live...); g.oneIn(2) {
					g.line("%s %s= cast(%s) %s;", v.name, pick(g, "+", "-"), v.typ, other.name)
				}
			}
			g.some()
		})
		for _, v := range live {
			g.observe(v.name, v.typ)
		}
	})
}
