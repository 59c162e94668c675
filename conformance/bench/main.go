// Bench times the programs in folder programs against their twins in C, and prints the ratios.
// A twin has the same algorithm, layout and integer widths; both must print the program's .out.
//
//	go run ./conformance/bench [-unchecked] [-n RUNS] [-cc COMPILER] [NAME...]
package main

import (
	"bytes"
	"embed"
	"errors"
	"flag"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"sx"
	"sx/conformance"
	"sx/frontend/diag"
	"sx/ir/target"
)

//go:embed programs
var programs embed.FS

// These give C the arithmetic of sx: integers wrap, and floats are never fused.
var cFlags = []string{"-O2", "-fwrapv", "-ffp-contract=off", "-fno-math-errno"}

var (
	unchecked = flag.Bool("unchecked", false, "build without range checks, which the C lacks too")
	runs      = flag.Int("n", 3, "take the best of this many `runs`")
	cc        = flag.String("cc", "gcc", "the C `compiler`")
)

func main() {
	flag.Parse()
	if err := compare(flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func compare(names []string) error {
	scratch, err := os.MkdirTemp("", "sx-bench-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	if err := os.CopyFS(scratch, programs); err != nil {
		return err
	}
	cases, err := conformance.Load(filepath.Join(scratch, "programs"))
	if err != nil {
		return err
	}
	cases = slices.DeleteFunc(cases, func(c conformance.Case) bool { return len(names) > 0 && !slices.Contains(names, c.Name) })
	if len(cases) < len(names) {
		return fmt.Errorf("not every one of %s is a benchmark", strings.Join(names, ", "))
	}
	if *runs < 1 {
		return errors.New("-n must be at least 1")
	}

	fmt.Printf("%-14s%9s%9s%8s\n", "", "sx", *cc, "ratio")
	sumOfLogs := 0.0
	for _, c := range cases {
		ours, theirs, err := measure(c, scratch)
		if err != nil {
			return fmt.Errorf("%s: %w", c.Name, err)
		}
		fmt.Printf("%-14s%8.3fs%8.3fs%8.2f\n", c.Name, ours, theirs, ours/theirs)
		sumOfLogs += math.Log(ours / theirs)
	}
	fmt.Printf("%-32s%8.2f\n", "geometric mean", math.Exp(sumOfLogs/float64(len(cases))))
	return nil
}

// measure returns the best seconds of a program and of its twin. They take turns, so that a
// change in the machine's load falls on both.
func measure(c conformance.Case, scratch string) (ours, theirs float64, err error) {
	host, err := target.Parse("", "")
	if err != nil {
		return 0, 0, err
	}
	program := filepath.Join(scratch, "program"+host.Extension())
	twin := filepath.Join(scratch, "twin"+host.Extension())
	if err := errors.Join(buildProgram(c.Entry, host, program), buildTwin(c.Entry, twin)); err != nil {
		return 0, 0, err
	}
	defer os.Remove(program)

	best := []float64{math.Inf(1), math.Inf(1)}
	for range *runs {
		for i, path := range []string{program, twin} {
			start := time.Now()
			output, err := exec.Command(path).Output()
			best[i] = min(best[i], time.Since(start).Seconds())
			if err != nil {
				return 0, 0, fmt.Errorf("the %s failed: %w", filepath.Base(path), err)
			}
			if !bytes.Equal(output, c.Stdout) {
				return 0, 0, fmt.Errorf("the %s printed the wrong result", filepath.Base(path))
			}
		}
	}
	return best[0], best[1], nil
}

func buildProgram(entry string, host target.Target, output string) error {
	result := sx.Build(entry, sx.Options{Target: host, Optimise: true, Checked: !*unchecked, CompileOutput: os.Stderr})
	if result.Failed() {
		return errors.Join(result.Err, errors.New(diag.Text(result.Files, result.Diagnostics)))
	}
	return os.WriteFile(output, result.Output, 0o700)
}

func buildTwin(entry, output string) error {
	source := strings.TrimSuffix(entry, filepath.Ext(entry)) + ".c"
	build := exec.Command(*cc, append(slices.Clone(cFlags), "-o", output, source, "-lm")...)
	build.Stderr = os.Stderr
	return build.Run()
}
