package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"strconv"
	"strings"
)

const baseLines = 20_000

// cost is the best time of a build, in seconds, and its peak memory in MiB.
type cost struct{ time, memory float64 }

// builds measures a series of builds, and keeps the first error.
type builds struct {
	*bench
	err error
}

func (b *builds) execute(command ...string) (o outcome) {
	if b.err == nil {
		o, b.err = execute(command...)
	}
	return o
}

func (b *builds) write(name, text string) string {
	if b.err == nil {
		b.err = os.WriteFile(b.path(name), []byte(text), 0o666)
	}
	return b.path(name)
}

// measure builds source into the file "built". A slow compiler gets fewer runs.
func (b *builds) measure(source string, compiler ...string) cost {
	const patience = 20 // seconds
	command := append(compiler, "-o", b.path("built"), source)
	// GNU time reports the memory: a child of this process would start out with ours.
	report := strings.Fields("0 " + b.execute(append([]string{"time", "-f", "%M"}, command...)...).stderr)
	kibibytes, _ := strconv.ParseFloat(report[len(report)-1], 64)
	c := cost{math.Inf(1), kibibytes / 1024}
	for run, spent := 0, 0.0; run < b.runs && spent < patience; run++ {
		seconds := b.seconds(b.execute(command...))
		c.time, spent = min(c.time, seconds), spent+seconds
	}
	return c
}

func (b *builds) generate(lines int) string {
	folder := b.path(strconv.Itoa(lines))
	b.execute("python3", home+"/testdata/generate", strconv.Itoa(lines), folder)
	return folder + "/big"
}

func (b *bench) buildTimes() error {
	m := &builds{bench: b}
	m.againstPeers()
	m.growth()
	m.helloWorld()
	return m.err
}

func (b *builds) againstPeers() {
	source := b.generate(baseLines)
	printHeading(fmt.Sprintf("Building a generated program of %d lines", baseLines), "Compiler", "Time", "Memory", "Speed against gcc -O2", "Time against tcc")
	gcc := b.measure(source+".c", "gcc", "-O2")
	want := b.execute(b.path("built")).stdout
	tcc := b.measure(source+".c", "tcc")
	show := func(name string, c cost) {
		if b.execute(b.path("built")).stdout != want && b.err == nil {
			b.err = fmt.Errorf("the program that %s built gave the wrong output", name)
		}
		printRow(name, fmt.Sprintf("%.3f s", c.time), fmt.Sprintf("%.0f MiB", c.memory), fmt.Sprintf("%.1f", gcc.time/c.time), fmt.Sprintf("%.1f", c.time/tcc.time))
	}
	show("gcc -O2", gcc)
	show("tcc", tcc)
	show("sx", b.measure(source+".sx", b.sx, "build"))
	show("sx -O0", b.measure(source+".sx", b.sx, "build", "-O0"))
}

func (b *builds) growth() {
	printHeading("Building ten times the source", "Program", "Time", "Memory", "Growth in time", "Growth in memory")
	compare := func(name, small, large string) {
		from, to := b.measure(small, b.sx, "build"), b.measure(large, b.sx, "build")
		printRow(name, fmt.Sprintf("%.3f s", to.time), fmt.Sprintf("%.0f MiB", to.memory), fmt.Sprintf("%.1f", to.time/from.time), fmt.Sprintf("%.1f", to.memory/from.memory))
	}
	compare(fmt.Sprintf("%d lines in many functions", 10*baseLines), b.generate(baseLines)+".sx", b.generate(10*baseLines)+".sx")
	compare(fmt.Sprintf("%d lines in one function", 10*baseLines), b.write("long.sx", longFunction(baseLines)), b.write("longer.sx", longFunction(10*baseLines)))
}

func (b *builds) helloWorld() {
	c := b.measure(b.write("hello.sx", `main :: () { print("hello\n"); }`), b.sx, "build")
	if info, err := os.Stat(b.path("built")); err == nil {
		fmt.Printf("\nHello world builds in %.1f ms, to %d bytes.\n", 1000*c.time, info.Size())
	}
}

// longFunction is a program whose main has the given number of lines: arithmetic, branches, loops,
// calls and array accesses on variables that live throughout.
func longFunction(lines int) string {
	const variables = 20
	random := rand.New(rand.NewPCG(1, 2))
	templates := []string{
		"%s = (%s * 31 + %s) & 0xFFFFF;",
		"if %s < %s { %s += 7; }",
		"table[%s & 63] ^= %s - %s;",
		"%s = table[%s & 63] + %s %% 1009;",
		"for 0..%s & 3: (i) { %s += table[i] ^ %s; }",
		"%s = mix(%s, %s);",
		"{ t := %s >> 2; %s ^= t + %s; }",
	}
	var source strings.Builder
	source.WriteString("table : [64]s64;\nmix :: (a: s64, b: s64) -> s64 { (a ^ b) * 5 & 0xFFFF }\nmain :: () {\n")
	for i := range variables {
		fmt.Fprintf(&source, "v%d := args().len + %d;\n", i, i)
	}
	variable := func() string { return "v" + strconv.Itoa(random.IntN(variables)) }
	for range lines {
		fmt.Fprintf(&source, templates[random.IntN(len(templates))]+"\n", variable(), variable(), variable())
	}
	source.WriteString("print(\"{v0} {v1} {}\\n\", table);\n}\n")
	return source.String()
}
