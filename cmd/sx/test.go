package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"

	"sx"
	"sx/conformance"
	"sx/conformance/wasihost"
	"sx/frontend/source"
)

type testCommand struct {
	Path    string        `arg:"" optional:"" default:"." placeholder:"FILE|DIR" help:"An sx file, or a folder to search for files with tests. Default: the current folder."`
	Filter  string        `name:"filter" placeholder:"TEXT" help:"Run only the tests whose names contain this."`
	Verbose bool          `name:"v" help:"Show the output of tests that pass, too."`
	Timeout time.Duration `name:"timeout" default:"2m" placeholder:"TIME" help:"Fail a test that runs for longer, as in 30s. Default: 2m."`
	buildFlags
}

func (testCommand) Help() string {
	return `A test is a top-level function named test_* with no parameters. Each runs in a process of its
own, and fails by a runtime error, a crash or an exit status other than 0. A target other than
this machine's and wasi needs qemu or wine.

Examples:
  sx test
  sx test parser.sx -filter number -os wasi`
}

// A testRun is one `sx test` in progress.
type testRun struct {
	*testCommand
	options        sx.Options
	machine        *conformance.Machine
	passed, failed int
	unbuilt        int // files with errors
}

func (c *testCommand) Run() error {
	options, err := c.options()
	if err != nil {
		return err
	}
	if c.Timeout <= 0 {
		return usageErrorf("-timeout must be above zero")
	}
	files, err := findTestFiles(c.Path)
	if err != nil {
		return err
	}

	ctx, stop := untilInterrupt()
	defer stop()
	scratch, err := os.MkdirTemp("", "sx-test-")
	if err != nil {
		return fmt.Errorf("cannot make a folder for the tests: %w", err)
	}
	defer os.RemoveAll(scratch)
	machine, err := conformance.StartMachine(options.Target, scratch)
	if err != nil {
		return fmt.Errorf("cannot run tests for %s: %w", options.Target, err)
	}
	defer machine.Close()

	run := testRun{testCommand: c, options: options, machine: machine}
	for _, file := range files {
		if err := run.file(ctx, file); err != nil {
			return err
		}
	}
	return run.summarise()
}

// findTestFiles returns path itself, or the files below it that seem to declare a test.
func findTestFiles(path string) (files []string, err error) {
	if info, err := os.Stat(path); err == nil && !info.IsDir() {
		if !isSX(path) {
			return nil, fmt.Errorf("cannot test %s: its name does not end in .sx", path)
		}
		return []string{path}, nil
	}
	declaresTest := regexp.MustCompile(`\btest_\w*\s*::`)
	files, err = sxFiles(path)
	return slices.DeleteFunc(files, func(name string) bool {
		// A file that cannot be read stays, so that its build says why.
		file, err := source.NewSet().Load(name)
		return err == nil && !declaresTest.MatchString(file.Text)
	}), err
}

func (r *testRun) file(ctx context.Context, path string) error {
	names, result := sx.BuildTests(path, r.options)
	switch status := report(showDiagnostics(result)); status {
	case statusFault:
		r.unbuilt++
		return nil
	case statusInternal:
		return status
	}
	program, err := r.machine.Load(ctx, result.Output)
	if err != nil {
		return err
	}
	defer program.Close()

	for index, name := range names {
		if !strings.Contains(name, r.Filter) {
			continue
		}
		output, failure := r.test(ctx, program, index)
		if ctx.Err() != nil {
			return signalStatus(syscall.SIGINT)
		}
		if failure == nil {
			r.passed++
			fmt.Printf("ok    %s: %s\n", path, name)
		} else {
			r.failed++
			fmt.Printf("FAIL  %s: %s (%v)\n", path, name, failure)
		}
		if failure != nil || r.Verbose {
			for line := range strings.Lines(output) {
				fmt.Printf("      %s\n", strings.TrimRight(line, "\r\n"))
			}
		}
	}
	return nil
}

// test runs one test, and returns its stdout and stderr in the order they were written.
func (r *testRun) test(ctx context.Context, program *conformance.Program, index int) (output string, failure error) {
	var both conformance.Output
	status, err := program.Run(ctx, r.Timeout, wasihost.Process{
		Args: []string{strconv.Itoa(index)}, Dir: ".", Stdin: strings.NewReader(""), Stdout: &both, Stderr: &both,
	})
	if err != nil {
		cause, _, _ := strings.Cut(err.Error(), "\n")
		return string(both), errors.New(cause)
	}
	if status != 0 {
		return string(both), exitStatus(status)
	}
	return string(both), nil
}

func (r *testRun) summarise() error {
	if r.passed+r.failed+r.unbuilt == 0 {
		if r.Filter != "" {
			return fmt.Errorf("no test in %s has a name that contains %q", r.Path, r.Filter)
		}
		return fmt.Errorf("there are no tests in %s; a test is a top-level function named test_*", r.Path)
	}
	fmt.Printf("%d passed, %d failed", r.passed, r.failed)
	if r.unbuilt > 0 {
		fmt.Printf(", %d of the files did not compile", r.unbuilt)
	}
	fmt.Println()
	if r.failed+r.unbuilt > 0 {
		return statusFault
	}
	return nil
}
