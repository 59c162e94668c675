package random

import (
	"fmt"
	"strings"
)

// A kernel is a tight loop over slices: what vectorisers, unrollers and the recognisers of fills and
// copies take. It runs several times, on stretches of buffers that may overlap.

// kernelSlack is how far past its count a kernel may reach in each slice.
const kernelSlack = 8

func (g *generator) kernel() {
	t := g.machineInteger()
	if g.oneIn(4) {
		t = pick(g, f32, f64)
	}
	total := t
	if t.kind == integer && g.oneIn(3) {
		total = g.machineInteger()
	}
	longest := pick(g, 9, 19, 37, 37, 70)
	size := 3 * (longest + kernelSlack)

	name := g.topName("kernel")
	params := fmt.Sprintf("d: []%[1]s, a: []%[1]s, b: []%[1]s, n: s64, k: %[1]s", t)
	g.define(fmt.Sprintf("%s :: (%s) -> %s%s", name, params, total, pick(g, "", " #inline", " #inline", " #cold")), newBody(nil, 0), func() {
		g.line("r: %s = %s;", total, g.literal(total))
		for range pick(g, 1, 1, 2) {
			if g.oneIn(5) {
				g.vectorLoop(t, total)
			} else {
				g.kernelLoop(t, total, "")
			}
		}
		g.line("r")
	})

	buffers := []string{g.buffer(t, size)}
	if g.oneIn(2) {
		buffers = append(buffers, g.buffer(t, size))
	}
	for range g.between(2, 3) {
		n := pick(g, longest, g.IntN(longest), g.IntN(longest), min(longest, 1<<g.IntN(7)))
		stretch := func(third int) string {
			start := third * size / 3
			if g.oneIn(2) {
				start = size/3 + pick(g, 0, 0, 1, -1, 2, -3, 4, -4, 7, -8, 15, 16)
			}
			return fmt.Sprintf("%s[%s..%d]", buffers[third%len(buffers)], g.perhapsHidden(start), start+n+kernelSlack)
		}
		g.observe(fmt.Sprintf("%s(%s, %s, %s, %s, %s)", name, stretch(1), stretch(0), stretch(2), g.perhapsHidden(n), g.literal(t)), total)
	}
	for _, buffer := range buffers {
		g.block("for "+buffer+": (e)", func() { g.observe("e", t) })
	}
}

// buffer declares an array, global or local, and fills it with noise.
func (g *generator) buffer(t *typ, size int) string {
	name := g.topName("buffer")
	pick(g, g.declare, g.line)("%s: [%d]%s;", name, size, t)
	g.line("for 0..%d: (i) { %s[i] = cast(%s) (((i + %d) * 0x2545_f491_4f6c_dd1d) >> %d); }", size, name, t, g.IntN(1000), pick(g, 0, 23, 52, 60))
	return name
}

func (g *generator) perhapsHidden(n int) string {
	return fmt.Sprintf(pick(g, "%d", "hide(%d)"), n)
}

// vectorLoop carries a vector across the turns of a loop, beside the work on slices.
func (g *generator) vectorLoop(t, total *typ) {
	lanes := make([]string, 128/t.bits)
	for i := range lanes {
		lanes[i] = fmt.Sprintf("b[%d]", i%kernelSlack)
	}
	g.block("", func() {
		g.line("by: Vector(%d, %s) = .[%s];", len(lanes), t, strings.Join(lanes, ", "))
		g.line("v := by;")
		g.kernelLoop(t, total, pick(g, "v += by;", "v += by;", "v -= by;", "v = v * by + by;", "v += by; by += v;", "v[1] += a[i];"))
		g.line("r += cast(%s) (v[0] + v[1] - v[%d]);", total, len(lanes)-1)
	})
}

// kernelLoop writes a loop of steps. The statement extra, if there is one, follows them on each turn.
func (g *generator) kernelLoop(t, total *typ, extra string) {
	inside := func() {
		for range pick(g, 1, 1, 1, 2) {
			g.kernelStep(t, total)
		}
		if extra != "" {
			g.line("%s", extra)
		}
	}
	stepped := func(start, condition, step string) {
		g.block("", func() {
			g.line("i := %s;", start)
			g.block("while "+condition, func() {
				inside()
				g.line("%s;", step)
			})
		})
	}
	switch g.choose(8, 2, 2, 2, 2, 1, 1, 1, when(t.kind == float, 12), 1) {
	case 0:
		g.block("for 0..n: (i)", inside)
	case 1:
		g.block(fmt.Sprintf("for %d..=n: (i)", g.IntN(3)), inside)
	case 2:
		g.block("for "+pick(g, "a", "d")+"[..n]: (_, i)", inside)
	case 3:
		stepped("0", pick(g, "i < n", "i != n", "i + 4 < d.len"), "i += 1")
	case 4:
		stepped(pick(g, "n - 1", "cast(s32) n"), pick(g, "i >= 0", "i > 0"), pick(g, "i -= 1", "i -= 1", "i -= 3"))
	case 5:
		stepped("0", "i < n", "i += "+pick(g, "2", "3", "4", "n / 8 + 1"))
	case 6:
		stepped(fmt.Sprintf("cast(%s) 0", pick(g, "s32", "u32", "u8")), "i < n", "i += 1")
	case 7:
		g.block(fmt.Sprintf("for 0..%d: (i)", g.between(1, 5)), inside)
	case 8:
		g.block(pick(g, "for 0..n: (i)", "for 1..=n: (i)"), func() { g.window(t) })
	default:
		g.block("for 0..n / 4: (row)", func() {
			g.block("for 0..4: (column)", func() {
				g.line("i := %s;", pick(g, "row * 4 + column", "column * (n / 4) + row"))
				inside()
			})
		})
	}
}

// window sums a few neighbouring floats in an inner loop.
func (g *generator) window(t *typ) {
	g.line("sum: %s = %s;", t, pick(g, "0", "k", "d[i]", "a[i + 1]", "d[0]"))
	g.block(fmt.Sprintf("for 0..%s: (j)", pick(g, "n / 16 + 1", "n % 8", "n % 8", "i % 8")), func() {
		g.line("sum += %s * %s;", pick(g, "a[j]", "a[7 - j]", "k"), pick(g, "b[i + j]", "d[i + j]", "d[i + 7 - j]"))
	})
	g.line(pick(g, "%[1]s = sum;", "%[1]s += sum;", "r += sum; %[1]s = r;", "%[1]s = sum; b[i] = k;"), g.element("d"))
}

// kernelStep may use the indexes from i to i + 4.
func (g *generator) kernelStep(t, total *typ) {
	lane := func() string { return g.lane(t, g.IntN(3)) }
	widened := fmt.Sprintf("cast(%s) %s", total, lane())
	isInteger := t.kind == integer
	switch g.choose(8, 3, 3, 4, 5, 2, 1, 1, 1, 1, 1, 2, 2, when(isInteger, 2), 3, 4, 2, when(isInteger, 6), 3, 2, when(isInteger, 1)) {
	case 0:
		g.line("%s = %s;", g.element("d"), lane())
	case 1:
		g.line("d[i] %s= %s;", pick(g, "+", "-", "*"), lane())
	case 2:
		g.line("d[i] = %s;", pick(g, "k", "0", g.literal(t)))
	case 3:
		g.line("%s = %s;", g.element("d"), g.element(pick(g, "a", "a", "d")))
	case 4:
		g.line("r %s= %s;", g.laneOperator(total), widened)
	case 5:
		g.line(pick(g, "r = min(r, %s);", "r = max(r, %s);", "if %[1]s > r { r = %[1]s; }", "r = r * 3 + %s;"), widened)
	case 6:
		g.line("if %s %s k { r += 1; }", lane(), g.relation())
	case 7:
		g.line("if a[i] %s %s { d[i] = %s; }", g.relation(), lane(), lane())
	case 8:
		g.line("if a[i] %s k { r = cast(%s) i; break; }", g.relation(), total)
	case 9:
		g.line("r += %s; d[i] = cast(%s) r;", widened, t)
	case 10:
		g.line("d[i], b[i] = b[i], d[i];")
	case 11:
		g.line("%s %s= %s;", pick(g, "d[0]", "d[n]", "b[1]"), g.laneOperator(t), lane())
	case 12:
		g.line("d[i + 1] = d[i] %s %s;", g.laneOperator(t), lane())
	case 13:
		g.line("r ^= %s;", g.assembled(total))
	case 14:
		same := pick(g, "k "+g.relation()+" "+g.literal(t), "n > 8", "(n & 1) == 1", "i == 1", "i != 2")
		g.block("if "+same, func() { g.kernelStep(t, total) })
		if g.oneIn(2) {
			g.block("else", func() { g.kernelStep(t, total) })
		}
	case 15:
		target := g.element("d")
		g.block(fmt.Sprintf("if a[i] %s %s", g.relation(), pick(g, "k", lane())), func() { g.line("%s = %s;", target, lane()) })
		g.block("else", func() { g.line("%s = %s;", pick(g, target, target, g.element("d"), "b[i]"), pick(g, "k", lane())) })
	case 16:
		extreme := func() string { return pick(g, "min", "min", "max") }
		g.line("d[i + %d] = %s(%s(d[i] + k, %s), %s);", pick(g, 1, 1, 2), extreme(), extreme(), lane(), lane())
	case 17:
		g.block("", func() {
			g.line("truth := cast(%s) (%s %s %s);", total, pick(g, "r", "r", "r", "cast("+total.name+") k"), pick(g, "<", ">", g.relation()), widened)
			g.line("x := cast(%s) %s;", total, g.lane(t, 0))
			g.line("r = %s;", pick(g, "if truth < x then x else truth", "min(truth, x)", "max(truth, x)", "r + truth", "max(r, truth)", "truth + x"))
		})
	case 18:
		g.line(pick(g, "r += r + %s;", "r = %s - r;", "r = max(r, %s) + 1;", "r = min(r + %s, r);", "if r < %[1]s { r += %[1]s; }",
			"d[i] = cast("+t.name+") r; r += %s;"), widened)
	case 19:
		// On the turns that skip the store, its address is outside the slice, and may be below zero.
		turn := g.between(1, 4)
		g.line("r += cast(%s) %s;", total, pick(g, "d[0]", "d[1]", "a[0]"))
		g.line(pick(g, "if i >= %[1]d { d[i - %[1]d] = %[2]s; }", "if i == %[1]d { d.ptr[(cast(s64) i - %[1]d) * 3_000_000] = %[2]s; }"), turn, lane())
	default:
		g.scatter(t)
	}
}

func (g *generator) element(of string) string {
	if g.oneIn(5) {
		return fmt.Sprintf("%s[i + %d]", of, g.between(1, 4))
	}
	return of + "[i]"
}

func (g *generator) laneOperator(t *typ) string {
	if t.kind == float {
		return pick(g, "+", "+", "-", "*", "/")
	}
	return pick(g, "+", g.ringOperator())
}

// lane is an expression that can be computed for several i at once.
func (g *generator) lane(t *typ, depth int) string {
	if depth == 0 {
		if g.oneIn(12) {
			return pick(g, "cast("+t.name+") i", "d[0]", "a[n]")
		}
		return g.element(pick(g, "a", "a", "b", "d"))
	}
	x, y := g.lane(t, depth-1), pick(g, g.lane(t, depth-1), g.lane(t, 0), "k", g.literal(t))
	switch g.choose(8, when(t.kind == integer, 3), 2, 1, 1, 1, when(t.kind == integer, 1), when(t.kind == float, 1)) {
	case 0:
		return fmt.Sprintf("(%s %s %s)", x, g.laneOperator(t), y)
	case 1:
		return fmt.Sprintf("(%s %s %s)", x, pick(g, "<<", ">>"), pick(g, "k", "1", fmt.Sprint(g.IntN(t.bits+2))))
	case 2:
		return fmt.Sprintf("%s(%s, %s)", pick(g, "min", "max"), x, y)
	case 3:
		return fmt.Sprintf(pick(g, "(-%s)", "abs(%s)"), x)
	case 4:
		return fmt.Sprintf("(if %s %s %s then %s else %s)", x, g.relation(), y, g.lane(t, 0), pick(g, "k", g.lane(t, 0)))
	case 5:
		other := pick(g, g.machineInteger(), g.machineInteger(), f32, f64)
		return fmt.Sprintf("cast(%s) ((cast(%s) %s + cast(%s) %s) / 2)", t, other, x, other, g.lane(t, 0))
	case 6:
		return fmt.Sprintf("(%s %s %d)", x, pick(g, "/", "%"), pick(g, 3, 7, 26, 100, 127))
	}
	return "sqrt(" + x + ")"
}

// assembled joins neighbouring elements into one integer, in either order.
func (g *generator) assembled(t *typ) string {
	parts := make([]string, pick(g, 2, 4))
	bigEndian := g.oneIn(2)
	for i := range parts {
		at := i
		if bigEndian {
			at = len(parts) - 1 - i
		}
		parts[i] = fmt.Sprintf("(cast(%s) %sa[i + %d] << %d)", t, pick(g, "", "cast(u8) ", "cast(u8) "), at, 8*i)
	}
	return strings.Join(parts, " | ")
}

// scatter splits an integer over neighbouring elements.
func (g *generator) scatter(t *typ) {
	n := pick(g, 2, 4)
	order := pick(g, []int{0, 1, 2, 3}, []int{n - 1, n - 2, 1, 0})
	g.block("", func() {
		g.line("word := cast(u64) r * 0x0123_4567_89ab_cdef + cast(u64) i;")
		for i := range n {
			g.line("d[i + %d] = cast(%s) (word >> %d);", order[i], t, i*t.bits%64)
		}
	})
}
