// Bench measures sx against its peers and prints the tables of docs/performance.md. Every figure
// is a ratio of two measurements from the same run. Run it from the top of the repository:
//
//	go run ./conformance/bench [-n RUNS] [SECTION…] [PROGRAM…]
//
// With no section named it runs them all. It needs Linux, gcc, clang, tcc, Node, Python, qemu,
// wasi-libc and the gcc for aarch64.
package main

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
)

const home = "conformance/bench"

// bench is one run of the benchmarks.
type bench struct {
	sx       string // the compiler
	scratch  string
	runs     int
	cpuTime  bool
	chart    string
	programs []string // those to measure; all, if empty
}

type section struct {
	name string
	run  func(*bench) error
}

var sections = []section{
	{"native", native.run},
	{"wasm", wasm.run},
	{"arm64", arm64.run},
	{"esque", esque.run},
	{"xe", xe.run},
	{"maxon", maxon.run},
	{"build", (*bench).buildTimes},
}

func main() {
	b := new(bench)
	flag.StringVar(&b.sx, "sx", "", "the compiler to measure; by default it is built from this tree")
	flag.IntVar(&b.runs, "n", 7, "take the best of this many runs")
	flag.BoolVar(&b.cpuTime, "cpu-time", false, "measure processor time, which is steadier on a busy machine")
	flag.StringVar(&b.chart, "chart", "", "draw the native ratios in this SVG file")
	flag.Parse()
	if err := b.run(flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func (b *bench) run(words []string) (err error) {
	var chosen []section
	for _, word := range words {
		if i := slices.IndexFunc(sections, func(s section) bool { return s.name == word }); i >= 0 {
			chosen = append(chosen, sections[i])
		} else {
			b.programs = append(b.programs, word)
		}
	}
	if chosen == nil {
		chosen = sections
	}
	if b.scratch, err = os.MkdirTemp("", "sx-bench"); err != nil {
		return err
	}
	defer os.RemoveAll(b.scratch)
	if b.sx == "" {
		b.sx = b.path("sx")
		if _, err := execute("env", "CGO_ENABLED=0", "go", "build", "-o", b.sx, "./cmd/sx"); err != nil {
			return err
		}
	}
	for _, s := range chosen {
		if err := s.run(b); err != nil {
			return fmt.Errorf("%s: %w", s.name, err)
		}
	}
	return nil
}

func (b *bench) path(name string) string { return filepath.Join(b.scratch, name) }
