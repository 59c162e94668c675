package random

import (
	"fmt"
	"strings"
)

// A hazard is a check that only just holds, for every x of its type. In a risky program it may be
// off by one, and then the error's text, its place and all earlier output must be the same in every
// build: an optimiser that proves too much, or moves a check, shows here.
//
// In the texts, a is an array or a slice of N elements and b is a slice of fewer. SLIP is 0 or 1;
// SIGNED is nothing or a guard that the slip leaves out.
var hazards = []string{
	"if x >= 0 and x < N + SLIP { use(a[x]); }",
	"if cast(s64) x >= 0 - SLIP and x < N { use(a[x]); }",
	"if x < 0 or x > N - 1 + SLIP { return; } use(a[x]);",
	"if 0 < x <= N + SLIP { use(a[x - 1]); }",
	"if SIGNED x < N { use(a[x]); }",
	"if SIGNED x + 1 < N and x < 100 { use(a[x + 1]); }",
	"y := cast(u8) x; if y + 2 < N and y < 254 + SLIP { use(a[y]); }",
	"y := cast(s8) x; if y >= 0 and y + 1 < N and y <= 126 + SLIP { use(a[y]); }",
	"if cast(u64) x < cast(u64) (N + SLIP) { use(a[x]); }",
	"if cast(u8) x < N and cast(s64) x >= 0 - 300 * SLIP and cast(u64) x >> 8 <= 0 + SLIP { use(a[x]); }",
	"use(a[cast(s64) x & (N - 1 + SLIP)]);",
	"use(a[cast(u64) x % cast(u64) (N + SLIP)]);",
	"if SIGNED true { use(a[cast(s64) (x % 100) % N]); }",
	"use(a[cast(s64) (cast(u8) x >> 6) + N - 4 + SLIP]);",
	"use(a[cast(s64) cast(u8) x * (N + SLIP) / 256]);",
	"use(a[min(max(cast(s64) x, 0), N - 1 + SLIP)]);",
	"use(a[max(min(cast(s64) x, N - 1), 0 - SLIP)]);",
	"use(a[if x > 2 then N - 1 + SLIP else 0]);",
	"y := cast(s64) x; if y < N and y > 0 - N { use(a[abs(y) + SLIP]); }",
	"if x >= 0 and x < b.len + SLIP { use(a[x]); use(b[x]); }",
	"if x >= 0 and x < b.len { use(b[x]); b = b[SLIP..]; use(b[x]); }",
	"if x >= 0 and x < N - 2 + SLIP { use(a[x]); report(1); use(a[x + 1]); report(2); use(a[x + 2]); }",
	"if x >= 1 - SLIP and x < N { use(a[x]); report(1); use(a[cast(s64) x - 1]); }",
	"if x >= 0 and x <= N + SLIP { use(a[x..].len); }",
	"if x >= 0 and x <= 3 + SLIP { use(a[x..3].len); }",
	"if x >= 0 and x < N - 1 { c := a[x..cast(s64) x + 2]; use(c[1 + SLIP]); }",

	"for 0..N + SLIP: (i) { use(a[i]); }",
	"for 0..=N - 1 + SLIP: (i) { a[i] += 3; }",
	"for 0..N - 1 + SLIP: (i) { a[i] = a[i + 1]; }",
	"for 1 - SLIP..N: (i) { a[i] ^= a[i - 1]; }",
	"for 0..b.len + SLIP: (i) { a[i] += b[i]; }",
	"for 0..b.len + SLIP: (i) { report(i); use(b[i]); }",
	"for 0..min(cast(s64) cast(s8) x, N + SLIP): (i) { a[i] = 7; }",
	"for max(cast(s64) cast(s8) x, 0 - SLIP)..N: (i) { use(a[i]); }",
	"for 0..N: (i) { for i..N: (j) { use(a[j - i + SLIP]); } }",
	"for 0..N: (i) { use(a[N - 1 - i + SLIP]); }",
	"for 0..(N + 1) / 2 + SLIP: (i) { use(a[2 * i]); }",
	"i := N - 1; while i >= 0 - SLIP { use(a[i]); i -= 1; }",
	"i := N + SLIP; while i > 0 { i -= 1; use(a[i]); }",
	"i := cast(s64) x & 1; while i < N - 1 + SLIP { use(a[i] + a[i + 1]); i += 2; }",
	"i: u8 = 0; while i != N + SLIP { use(a[i]); i += 1; }",
	"i: s8 = 1; while i < N { use(a[i]); i += 1; if i == 3 { i += 124 + SLIP; } }",
	"i := 0; j := N - 1 + SLIP; while i < j { a[i], a[j] = a[j], a[i]; i += 1; j -= 1; }",
	"low := 0; high := N + SLIP; while low < high { m := (low + high) / 2; if cast(s64) a[m] < cast(s64) x { low = m + 1; } else { high = m; } }",
	"for 0..b.len: (i) { if i == 1 { b.len -= SLIP; } use(b[i]); }",
	"for 0..N + 5: (i) { if i == N + SLIP { break; } use(a[i]); }",

	// What would fail must not be moved to where it runs.
	"for 0..hide(SLIP): (i) { report(i); use(a[x]); }",
	"for 0..4: (i) { report(i); if i == 4 - SLIP { use(b[x]); } }",
	"for 0..3: (i) { use(i); if x != 0 + SLIP { use(100 / x); } }",
	"for 0..hide(SLIP): (i) { report(i); use(100 % x); }",
	"for 0..3 + SLIP: (i) { report(i); use(cast(s64) x / (3 - i)); }",
	"use(if x != 0 + SLIP then 100 / x else 0);",
	"unused := 7 / ((x & 3) | (1 - SLIP));",
	"unused := a[cast(s64) (x & 3) + N - 4 + SLIP];",
	"o: ?s64 = if x > 2 then cast(s64) x else null; for 0..2: (i) { report(i); if x > 2 - SLIP { use(o!); } }",
}

func (g *generator) hazard() {
	index, elem, n := g.machineInteger(), g.machineInteger(), pick(g, 4, 5, 8, 9, 16, 23)
	whole, length, passed := pointerTo(arrayOf(elem, n)), fmt.Sprint(n), "@"
	if g.oneIn(2) {
		whole, length, passed = sliceOf(elem), "a.len", ""
	}
	slip, signed := "0", "x >= 0 and"
	if g.risky && g.oneIn(2) {
		slip, signed = "1", ""
	}
	if length == "a.len" {
		index = pick(g, index, s64)
	}
	if index.name == "u64" {
		index = s64 // which a length can be compared with
	}
	name, data := g.topName("hazard"), g.name("data")
	fill := strings.NewReplacer("SLIP", slip, "SIGNED", signed, "N", length)
	g.define(fmt.Sprintf("%s :: (a: %s, b: %s, x: %s)%s", name, whole, sliceOf(elem), index, pick(g, "", " #inline", " #cold")), newBody(nil, 0), func() {
		g.line("%s", fill.Replace(pick(g, hazards...)))
	})

	g.line("%s: %s = %s;", data, arrayOf(elem, n), g.literal(arrayOf(elem, n)))
	call := func(x string) {
		g.line("%s(%s%s, %s[..%s], cast(%s) %s);", name, passed, data, data, g.perhapsHidden(n-1), index, x)
	}
	g.block(fmt.Sprintf("for %d..%d: (x)", pick(g, 0, -2), n+2), func() { call("x") })
	for range 2 {
		call(fmt.Sprintf(pick(g, "%d", "hide(%d)"), pick[int64](g, -1, 127, 128, 254, 255, 256, 257, -255, 1<<31-1, 1<<31, 1<<32, 1<<63-1, -1<<63)))
	}
	g.block("for "+data+": (e)", func() { g.observe("e", elem) })
}
