// Package random writes sx programs from seeds. A program is well defined: it reads nothing
// uninitialised, keeps no pointer past its target's life, shows no address and no bits of a NaN, and
// ends soon. So it must print the same checksums however it is built; package compare sees that it does.
package random

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// Everything that a program computes ends up in one sum.
const prelude = `sum: u64 = 1;
mix :: (x: u64) { sum = (sum ^ x) * 0x9e37_79b9_7f4a_7c15; sum ^= sum >> 29; }
mix_float :: (x: f64) #cold { mix(if x == x then (cast(*u64) @x).* else 1); }
use :: (x: $T) { mix(cast(u64) x); }
report :: (label: s64) #cold { print("{}: {}\n", label, sum); }
hide :: (x: s64) -> s64 #cold { x + cast(s64) (sum == 0) }
`

// Source returns one file that runs the programs of count seeds, from first on. A runtime error
// would hide the programs after it, so only the last takes risks.
func Source(first uint64, count int) string {
	var file, calls strings.Builder
	file.WriteString(prelude)
	for i := range count {
		seed := first + uint64(i)
		g := &generator{Rand: rand.New(rand.NewPCG(seed, 0x5eed)), prefix: fmt.Sprintf("p%d_", seed), risky: i == count-1}
		g.program(seed)
		fmt.Fprintf(&file, "\n// Seed %d\n%s", seed, &g.top)
		fmt.Fprintf(&calls, "    %smain();\n", g.prefix)
	}
	return file.String() + "\nmain :: () {\n" + calls.String() + "}\n"
}

// generator writes one program.
type generator struct {
	*rand.Rand
	prefix string // of its top-level names
	risky  bool   // it may break a bound on purpose
	taste  [61]int
	names  int
	top    strings.Builder

	integers, floats, values []*typ // values is every type that a global or a field can have
	globals                  []variable
	functions                []*function
	mixers                   map[string]string // by the name of a type
	*body                                      // of the function being written
}

func (g *generator) program(seed uint64) {
	for i := range g.taste {
		g.taste[i] = pick(g, 1, 2, 2, 2, 2, 6)
	}
	g.mixers = map[string]string{}
	g.declareTypes()
	g.declareGlobals()
	for range g.between(2, 4) {
		g.declareFunction()
	}
	g.define(g.prefix+"main :: ()", newBody(nil, programCost), func() {
		for _, f := range g.functions {
			g.callAndObserve(f)
		}
		g.statements(g.between(2, 5))
		for range g.between(1, 2) {
			g.kernel()
		}
		for _, v := range g.globals {
			g.observe(v.name, v.typ)
		}
		g.line("report(%d);", seed)
		for range g.between(1, 2) {
			g.hazard()
		}
		g.line("report(%d);", seed)
	})
}

func (g *generator) declareGlobals() {
	for _, t := range g.values {
		v := variable{name: g.topName("g"), typ: t}
		if g.oneIn(6) {
			g.declare("%s: %s;", v.name, t)
		} else {
			g.declare("%s: %s = %s;", v.name, t, g.literal(t))
		}
		g.globals = append(g.globals, v)
	}
	table := variable{name: g.topName("table"), typ: arrayOf(g.integer(), g.between(2, 9)), readOnly: true}
	g.declare("%s : %s : %s;", table.name, table.typ, g.literal(table.typ))
	target := pick(g, g.globals...)
	shared := variable{name: g.topName("shared"), typ: pointerTo(target.typ)}
	g.declare("%s: %s = @%s;", shared.name, shared.typ, target.name)
	g.globals = append(g.globals, table, shared)
}

func (g *generator) declare(format string, args ...any) { fmt.Fprintf(&g.top, format+"\n", args...) }

func (g *generator) name(stem string) string {
	g.names++
	return fmt.Sprintf("%s_%d", stem, g.names)
}

func (g *generator) topName(stem string) string { return g.prefix + g.name(stem) }

func (g *generator) oneIn(n int) bool { return g.IntN(n) == 0 }

func (g *generator) between(low, high int) int { return low + g.IntN(high-low+1) }

func pick[T any](g *generator, from ...T) T { return from[g.IntN(len(from))] }

// choose returns an index, by its weight and the program's taste. Programs that overdo a few
// things find more than programs that all do a little of everything.
func (g *generator) choose(weights ...int) int {
	total := 0
	for i := range weights {
		weights[i] *= g.taste[(i+7*len(weights))%len(g.taste)]
		total += weights[i]
	}
	i := 0
	for left := g.IntN(total); left >= weights[i]; i++ {
		left -= weights[i]
	}
	return i
}

// when is a weight that counts only under a condition.
func when(condition bool, weight int) int {
	if condition {
		return weight
	}
	return 0
}

// list joins n items with commas.
func list(n int, item func(i int) string) string {
	items := make([]string, n)
	for i := range items {
		items[i] = item(i)
	}
	return strings.Join(items, ", ")
}
