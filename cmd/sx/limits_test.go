package main

import (
	"fmt"
	"os"
	"strings"
	"testing"
)

// sxUnder runs the compiler after a shell command that sets its limits.
func (p *project) sxUnder(limits string, status exitStatus, args string) (stderr string) {
	p.Helper()
	needLinux(p.T)
	_, stderr = p.run(status, "/bin/sh", "-c", limits+` && exec "$0" `+args, compiler)
	return stderr
}

// caps allow 60 seconds of processor time, which load on the machine does not use up, and 2 GiB.
const caps = "ulimit -t 60 && ulimit -d 2097152"

// numbered joins count copies of a text, in which %[1]d is the copy's number and %[2]d the next.
func numbered(count int, text string) string {
	var joined strings.Builder
	for i := range count {
		fmt.Fprintf(&joined, text, i, i+1)
	}
	return joined.String()
}

// Each program is just past one of the limits in docs/language.md.
func TestLimits(t *testing.T) {
	inMain := func(body string) string { return "main :: () {\n" + body + "\n}" }
	nested := func(open, inner, close string, depth int) string {
		return strings.Repeat(open, depth) + inner + strings.Repeat(close, depth)
	}
	tests := []struct{ name, program, message string }{
		{"parentheses", inMain("_ := " + nested("(", "1", ")", 20_001) + ";"), "nested too deeply"},
		{"blocks", inMain(nested("{", "", "}", 20_001)), "nested too deeply"},
		{"operators", inMain("_ := 1" + strings.Repeat(" + 1", 20_001) + ";"), "nested too deeply"},
		{"digits", inMain("_ := " + strings.Repeat("1", 2001) + ";"), "more than 2000 digits"},
		{"exponent", inMain("_ := 1e10000;"), "exponent"},
		{"constant", "BIG :: (1 << 4095) * 2;\n" + inMain(""), "more than 4096 bits"},
		{"shift", "BIG :: 0 << 4097;\n" + inMain(""), "0 to 4096 bits"},
		{"array", "big: [1 << 31]u8;\n" + inMain(""), "0 to 2147483647 elements"},
		{"type", "big: [1 << 30]u16;\n" + inMain(""), "at most 2147483647 bytes"},
		{"tuple", inMain("_ := (1,) * 4097;"), "at most 4096 elements"},
		{"inner tuples", inMain("t0 := 1;\n" + numbered(12, "t%[2]d := (t%[1]d, t%[1]d);\n") + "_ := t12 < t12;"), "at most 4096 elements"},
		{"lanes", "wide: Vector(257, u8);\n" + inMain(""), "1 to 256 lanes"},
		{"width", inMain(`print("{:1048577}", 1);`), "at most 1048576"},
		{"precision", inMain(`print("{:.21}", 1.5);`), "at most 20"},
		{"declarations", numbered(10_001, "C%[1]d :: C%[2]d;\n") + "C10001 :: 1;\n" + inMain(""), "more than 10000 declarations"},
		{"generic depth", numbered(201, "f%[1]d :: (x: $T) { f%[2]d(x); }\n") + "f201 :: (x: s64) {}\n" + inMain("f0(1);"), "more than 200 deep"},
		{"generic type", "f :: (x: $T) {}\n" + inMain("x: "+strings.Repeat("*", 101)+"u8; f(x);"), "more than 100 deep"},
		{"instances", "f :: ($N: s64) {}\n" + inMain(numbered(50_001, "f(%[1]d); // not %[2]d\n")), "more than 50000 generic instances"},
		{"defaults", "g :: (x: s64 = { f :: () { g(); } args().len }) {}\n" + inMain("g();"), "more than 50000 generic instances"},
		{"evaluations", "same :: (x: $T) -> T { x }\nG :: struct ($T: { f :: () { g: G(u8); } n: same(u8); Type }) {}\n" + inMain("g: G(u8);"), "more than 50000 generic instances"},
		{"default fields", "S17 :: struct { n: u8 = 1; }\n" + numbered(17, "S%[1]d :: struct { a, b: S%[2]d; }\n") + inMain("s: S0;"), "more than 100000 default values"},
		{"default arguments", "f40 :: () => args().len;\n" + numbered(40, "f%[1]d :: (n: s64 = f%[2]d() + f%[2]d()) -> s64 { n }\n") + inMain(""), "more than 100000 default values"},
		{"frame", inMain("x: [(1 << 30) + 1]u8 = ---; out(x[0..]);"), "main.sx:1:1: error: cannot compile `main`: its local variables take"},
		{"insert", numbered(65, "S%[1]d :: \"#insert S%[2]d;\";\n") + "S65 :: \"\";\n" + inMain("#insert S0;"), "more than 64 deep"},
		{"steps", "spin :: () { while true {} }\n#run spin();\n" + inMain(""), "more than 400000000 steps"},
		{"calls", "sum :: (n: s64) -> s64 { if n == 0 then 0 else n + sum(n - 1) }\n#run sum(50_001);\n" + inMain(""), "more than 50000 deep"},
		{"memory", "fill :: () { for 0..513: (_) { memset(malloc(1 << 20), 1, 1 << 20); } }\n#run fill();\n" + inMain(""), "more than 512 MiB"},
		{"errors", inMain(numbered(51, "missing%[1]d(%[2]d);\n")), "the first 50 of 51 errors"},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			t.Parallel()
			p := newProject(t, "main.sx", test.program)
			stderr := p.sxUnder(caps, statusFault, "build")
			if len(stderr) > 20_000 {
				t.Fatalf("the report has %d bytes, and starts:\n%.1000s", len(stderr), stderr)
			}
			p.expectWithin(stderr, "main.sx:", test.message)
		})
	}

	t.Run("file size", func(t *testing.T) {
		p := newProject(t, "main.sx", hello)
		if err := os.Truncate(p.path("main.sx"), 256<<20+1); err != nil {
			t.Fatal(err)
		}
		p.expectWithin(p.sxUnder(caps, statusFault, "build"), "larger than 256 MiB")
	})
}
