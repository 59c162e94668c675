package random

import "fmt"

// repeat writes a loop that turns at most so many times.
func (g *generator) repeat(header string, turns int, inside func()) {
	outer, wasInLoop := g.turns, g.inLoop
	g.turns, g.inLoop = outer*max(turns, 1), true
	g.block(header, inside)
	g.turns, g.inLoop = outer, wasInLoop
}

func (g *generator) loop() {
	turns := pick(g, 1, 2, 3, 4, 5, 7, 8, 12, 17)
	if !g.affords(40 * turns) {
		turns = 2
	}
	switch g.choose(4, 3, 4, 1, 1) {
	case 0:
		g.rangeLoop(turns)
	case 1:
		g.elementLoop()
	case 2:
		g.countedLoop(turns)
	case 3:
		g.endlessLoop(turns)
	default:
		g.shrinkingLoop()
	}
}

// bound is at most n: a constant, or only known at run time.
func (g *generator) bound(n int) string {
	switch g.choose(2, 1, 1) {
	case 0:
		return fmt.Sprint(n)
	case 1:
		return fmt.Sprintf("hide(%d)", n)
	}
	return g.below(n+1, 1)
}

func (g *generator) rangeLoop(turns int) {
	i := variable{g.name("i"), s64, true}
	low := pick(g, 0, 0, 0, 1, 2, -2)
	g.repeat(fmt.Sprintf("for %d%s%s: (%s)", low, pick(g, "..", "..", "..="), g.bound(turns), i.name), turns+3, func() {
		g.bind(i)
		g.some()
	})
}

func (g *generator) elementLoop() {
	t := g.typeOfKind(array)
	over := g.expression(sliceOf(t.elem), 1)
	if g.oneIn(2) {
		over = g.place(t, reading, 1)
	}
	element, index := variable{g.name("e"), t.elem, true}, variable{g.name("i"), s64, true}
	g.repeat(fmt.Sprintf("for %s: (%s, %s)", over, element.name, index.name), longestSlice, func() {
		g.bind(index)
		g.bind(element)
		g.some()
	})
}

// countedLoop steps a counter of any width, up or down, often to the very end of its type.
func (g *generator) countedLoop(turns int) {
	t, step := g.machineInteger(), pick(g, 1, 1, 1, 2, 3, 4)
	if g.oneIn(2) {
		t = s64
	}
	span := step * turns
	base := pick(g, "0", "0", "0", "5", t.name+".min", fmt.Sprintf("%s.max - %d", t, span+step))
	far := fmt.Sprintf("cast(%s) %s", t, g.bound(span))
	low, high := fmt.Sprintf("cast(%s) (%s)", t, base), fmt.Sprintf("(%s + %s)", base, far)

	i, end := variable{g.name("i"), t, true}, g.name("end")
	var start, limit, relation, advance string
	switch g.choose(4, 3, 1) {
	case 0:
		start, limit, relation, advance = low, high, pick(g, "<", "<", "<="), "+"
	case 1:
		start, limit, relation, advance = high+" + "+fmt.Sprint(step), low+" + "+fmt.Sprint(step), pick(g, ">", ">="), "-"
	default:
		start = fmt.Sprintf("%s.max - %d", t, g.IntN(5)) // wraps on its way
		limit, relation, advance = fmt.Sprintf("cast(%s) (%s) + %d", t, start, span), "!=", "+"
	}
	g.line("%s: %s = %s;", i.name, t, start)
	g.line("%s: %s = %s;", end, t, limit)
	g.bind(i)
	g.repeat(fmt.Sprintf("while %s %s %s", i.name, relation, end), turns+1, func() {
		advance = fmt.Sprintf("%s %s= %d;", i.name, advance, step)
		switch g.choose(1, 1, 2) {
		case 0:
			g.line("%s", advance)
			g.some()
		case 1:
			g.line("defer %s", advance)
			g.some()
		default:
			g.inLoop = false // a continue would skip the step
			g.some()
			g.line("%s", advance)
		}
	})
}

func (g *generator) endlessLoop(turns int) {
	fuel := variable{g.name("fuel"), s64, true}
	g.line("%s := %s;", fuel.name, g.bound(turns))
	g.bind(fuel)
	g.repeat("while "+pick(g, "true", g.condition(1)), turns+1, func() {
		g.inLoop = false
		g.statements(g.IntN(2))
		g.line("if %s <= 0 { break; }", fuel.name)
		g.line("%s -= 1;", fuel.name)
		g.inLoop = true
		g.some()
	})
}

// shrinkingLoop consumes a slice from one end.
func (g *generator) shrinkingLoop() {
	t, rest := sliceOf(g.typeOfKind(array).elem), g.name("rest")
	g.line("%s: %s = %s;", rest, t, g.expression(t, 1))
	g.repeat(fmt.Sprintf("while %s.len > 0", rest), longestSlice, func() {
		element := variable{name: g.name("e"), typ: t.elem}
		if g.oneIn(2) {
			g.line("%[1]s := %[2]s[0]; %[2]s = %[2]s[1..];", element.name, rest)
		} else {
			g.line("%[1]s := %[2]s[%[2]s.len - 1]; %[2]s.len -= 1;", element.name, rest)
		}
		g.bind(element)
		g.some()
	})
}
