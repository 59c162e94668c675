// Command fuzz looks for wrong code with random programs, for longer than the tests do. It leaves
// each failure in a folder, as it was found and reduced. docs/testing.md describes its use.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"sx/conformance"
	"sx/conformance/compare"
	"sx/conformance/random"
	"sx/ir/target"
)

var (
	first    = flag.Uint64("seed", 1, "the first seed")
	count    = flag.Uint64("n", 10_000, "how many programs to try")
	duration = flag.Duration("time", 0, "go on for this long, however many programs that is")
	batch    = flag.Int("batch", 8, "programs in one executable; only the last may end in a runtime error")
	targets  = flag.String("targets", "linux-x64,linux-arm64,wasi-wasm32", "the targets, or `all`")
	folder   = flag.String("o", "fuzz-failures", "the `folder` for failures")
	patience = flag.Duration("reduce", time.Minute, "how long to spend on reducing a failure")
	limit    = flag.Int("failures", 5, "stop after this many failures")
	show     = flag.Bool("print", false, "print the source of the first executable, and run nothing")
)

func main() {
	flag.Usage = func() {
		fmt.Fprintln(os.Stderr, "usage: fuzz [flags] [FILE.sx...]\nWith files, it compares and reduces those and makes no programs.")
		flag.PrintDefaults()
	}
	flag.Parse()
	if *batch < 1 {
		flag.Usage()
		os.Exit(2)
	}
	if *show {
		fmt.Print(random.Source(*first, *batch))
		return
	}
	debug.SetGCPercent(1000) // little outlives a build, so the heap stays small
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "fuzz:", err)
		os.Exit(1)
	}
}

func run() error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	scratch, err := os.MkdirTemp("", "sx-fuzz-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)

	c := campaign{scratch: scratch, started: time.Now()}
	for _, name := range targetNames() {
		i := slices.IndexFunc(target.All, func(t target.Target) bool { return t.String() == name })
		if i < 0 {
			return fmt.Errorf("there is no target %s", name)
		}
		machine, err := conformance.StartMachine(target.All[i], scratch)
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		defer machine.Close()
		c.builds = append(c.builds, compare.Builds(machine)...)
	}

	if flag.NArg() > 0 {
		err = c.tryFiles(ctx, flag.Args())
	} else {
		err = c.trySeeds(ctx)
	}
	c.summarise()
	if err == nil && c.failures > 0 {
		err = errors.New("the failures are in " + *folder)
	}
	return err
}

func targetNames() (names []string) {
	if *targets != "all" {
		return strings.Split(*targets, ",")
	}
	for _, t := range target.All {
		names = append(names, t.String())
	}
	return names
}
