package random

import (
	"fmt"
	"strconv"
	"strings"
)

// expression returns a value of type t, with operators nested up to depth. A number or a bool has
// its type wherever it stands, and can follow a prefix operator; any other value must stand where
// its type is expected.
func (g *generator) expression(t *typ, depth int) string {
	g.spend(1)
	switch {
	case t.refers():
		return g.reference(t, depth)
	case t.kind == closure:
		return g.closureValue(t)
	case depth <= 0:
		return g.leaf(t)
	}
	depth--
	switch g.choose(24, 6, 3, 3, 1, 2, 1) {
	case 1:
		if x := g.place(t, reading, depth); x != "" {
			return x
		}
	case 2:
		if call, ok := g.callFor(t, depth); ok {
			return call
		}
	case 3:
		return fmt.Sprintf("(if %s then %s else %s)", g.condition(depth), g.expression(t, depth), g.expression(t, depth))
	case 4:
		return g.matchValue(t, depth)
	case 5:
		if o := g.typeOfKind(optional); o != nil && o.elem.is(t) {
			return fmt.Sprintf("(%s ?? %s)", g.place(o, reading, depth), g.expression(t, depth))
		}
	case 6:
		return g.leaf(t)
	}
	switch t.kind {
	case integer:
		return g.integerOperation(t, depth)
	case float:
		return g.floatOperation(t, depth)
	case boolean:
		return g.condition(depth)
	case vector:
		return g.vectorOperation(t, depth)
	}
	return g.compose(t, func(part *typ) string { return g.expression(part, depth-1) })
}

func (g *generator) leaf(t *typ) string {
	if !g.oneIn(8) {
		if x := g.place(t, reading, 0); x != "" {
			return x
		}
		if t.kind == integer {
			return fmt.Sprintf("cast(%s) %s", t, g.place(g.integer(), reading, 0))
		}
	}
	if t.isNumber() {
		return fmt.Sprintf("cast(%s) %s", t, g.literal(t))
	}
	return g.literal(t)
}

// literal returns a constant that must stand where its type is expected.
func (g *generator) literal(t *typ) string {
	switch t.kind {
	case integer:
		return g.integerLiteral(t)
	case float:
		return pick(g, "0.0", "1.0", "-1.0", "2.0", "0.5", "-0.25", "0.1", "3.0", "255.5", "-128.75", "1e9", "4294967296.0", "-1e19", "1e30", "1e-30")
	case boolean:
		return strconv.FormatBool(g.oneIn(2))
	}
	return g.compose(t, g.literal)
}

// compose builds an aggregate from its parts.
func (g *generator) compose(t *typ, part func(*typ) string) string {
	switch t.kind {
	case record:
		if !g.oneIn(3) {
			var named []string
			for _, i := range g.Perm(len(t.fields))[when(g.oneIn(3), 1):] {
				named = append(named, t.fields[i].name+" = "+part(t.fields[i].typ))
			}
			return fmt.Sprintf("%s.{ %s }", t, strings.Join(named, ", "))
		}
		return fmt.Sprintf("%s.{ %s }", t, list(len(t.fields), func(i int) string { return part(t.fields[i].typ) }))
	case tuple:
		return "(" + list(len(t.fields), func(i int) string { return part(t.fields[i].typ) }) + ")"
	case array, vector:
		return ".[" + list(t.length, func(int) string { return part(t.elem) }) + "]"
	case enum:
		variant := pick(g, t.fields...)
		if variant.typ == nil {
			return fmt.Sprintf("%s.%s", t, variant.name)
		}
		return fmt.Sprintf("%s.%s(%s)", t, variant.name, part(variant.typ))
	case optional:
		if g.oneIn(3) {
			return "null"
		}
		return part(t.elem)
	}
	return pick(g, words...)
}

var words = []string{`""`, `"a"`, `"ab"`, `"abc"`, `"abd"`, `"eight by"`, `"a longer text, of 29 letters."`}

func (g *generator) condition(depth int) string {
	switch g.choose(12, when(depth > 0, 4), when(depth > 0, 1), 2, 2, 1, 2, 1) {
	case 1:
		return fmt.Sprintf("(%s %s %s)", g.condition(depth-1), pick(g, "and", "or"), g.condition(depth-1))
	case 2:
		return "!" + g.condition(depth-1)
	case 3:
		t := g.integer()
		return fmt.Sprintf("(%s %s %s %s %s)", g.operand(t, 0), pick(g, "<", "<="), g.expression(t, depth), pick(g, "<", "<="), g.operand(t, 0))
	case 4:
		t := g.integer()
		return fmt.Sprintf("((%s & %s) %s 0)", g.expression(t, depth), g.operand(t, 0), pick(g, "==", "!="))
	case 5:
		t := g.integer()
		return fmt.Sprintf("(%s in (%s, %s, %s))", g.expression(t, depth), g.operand(t, 0), g.operand(t, 0), g.operand(t, 0))
	case 6:
		t := g.value()
		g.spend(t.scalars())
		return fmt.Sprintf("(%s %s %s)", g.place(t, reading, depth), pick(g, "==", "!="), g.place(t, reading, depth))
	case 7:
		return g.place(boolType, reading, depth)
	}
	t := g.number()
	return fmt.Sprintf("(%s %s %s)", g.expression(t, depth), g.relation(), g.operand(t, depth))
}

func (g *generator) relation() string { return pick(g, "<", "<=", ">", ">=", "==", "!=") }

// matchValue is a dense match whose arms are mostly constants, as makes a table.
func (g *generator) matchValue(t *typ, depth int) string {
	n := g.between(2, 8)
	if !t.isNumber() {
		n = 2
	}
	constants := !g.oneIn(3)
	arm := func() string {
		if constants && t.isNumber() {
			return fmt.Sprintf("cast(%s) %s", t, g.literal(t))
		}
		return g.expression(t, depth-1)
	}
	var arms strings.Builder
	first := g.IntN(3)
	for i := range n {
		if i == 0 || !g.oneIn(6) {
			fmt.Fprintf(&arms, " case %d: { %s; }", first+i, arm())
		}
	}
	return fmt.Sprintf("(if %s == {%s else: { %s; } })", g.below(n+3, depth), &arms, arm())
}

func (g *generator) vectorOperation(t *typ, depth int) string {
	x := g.place(t, reading, depth)
	operator := pick(g, "+", "-", "*")
	if t.elem.kind == float && g.oneIn(5) {
		operator = "/"
	}
	switch g.choose(4, 3, 2, 1, 1, 2) {
	case 0:
		return fmt.Sprintf("(%s %s %s)", x, operator, g.place(t, reading, depth))
	case 1:
		return fmt.Sprintf("(%s %s %s)", x, operator, g.vectorOperation(t, 0))
	case 2:
		return fmt.Sprintf("(%s %s %s)", x, operator, g.operand(t.elem, depth))
	case 3:
		return "-" + x
	case 4:
		return fmt.Sprintf("(%s / %s)", x, g.divisor(t.elem, depth))
	}
	return g.compose(t, func(lane *typ) string { return g.expression(lane, depth-1) })
}
