package main

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strings"
	"syscall"
	"text/tabwriter"

	"sx/conformance"
	"sx/ir/target"
)

type conformanceCommand struct {
	Names []string `arg:"" optional:"" placeholder:"NAME..." help:"Run only the cases whose names contain one of these."`
	OS    string   `name:"os" placeholder:"OS" help:"Run only this system's target. Default: every target."`
	Arch  string   `name:"arch" placeholder:"ARCH" help:"Run only this machine's target."`
}

func (conformanceCommand) Help() string {
	return `Each case is built twice, optimised and with -O0. wasm runs inside sx and this machine's own
target natively; the others run under qemu or wine where those are installed.

Examples:
  sx conformance
  sx conformance -os wasi sx/library`
}

// A tally is one row of the closing table.
type tally struct {
	target                  target.Target
	runner                  string
	passed, failed, skipped int
	unavailable             error // why no case ran
}

func (c *conformanceCommand) Run() error {
	targets := target.All
	if c.OS != "" || c.Arch != "" {
		t, err := targetFlags{c.OS, c.Arch}.target()
		if err != nil {
			return err
		}
		targets = []target.Target{t}
	}

	ctx, stop := untilInterrupt()
	defer stop()
	scratch, err := os.MkdirTemp("", "sx-conformance-")
	if err != nil {
		return fmt.Errorf("cannot make a folder for the cases: %w", err)
	}
	defer os.RemoveAll(scratch)
	cases, err := conformance.Unpack(scratch)
	if err != nil {
		return err
	}
	if cases = slices.DeleteFunc(cases, c.leavesOut); len(cases) == 0 {
		return usageErrorf("no case has a name that contains %s", strings.Join(c.Names, " or "))
	}

	var tallies []tally
	for _, t := range targets {
		tallies = append(tallies, runTarget(ctx, t, cases, scratch))
		if ctx.Err() != nil {
			return signalStatus(syscall.SIGINT)
		}
	}
	return summarise(tallies)
}

func (c *conformanceCommand) leavesOut(candidate conformance.Case) bool {
	named := func(name string) bool { return strings.Contains(candidate.Name, name) }
	return len(c.Names) > 0 && !slices.ContainsFunc(c.Names, named)
}

func runTarget(ctx context.Context, t target.Target, cases []conformance.Case, scratch string) tally {
	machine, err := conformance.StartMachine(t, scratch)
	if err != nil {
		return tally{target: t, runner: "none", skipped: len(cases), unavailable: err}
	}
	defer machine.Close()

	// A terminal has one line of progress, which is rewritten; a log has one for each target.
	const clearLine = "\r\x1b[K"
	live := isTerminal(os.Stderr)
	if !live {
		fmt.Fprintf(os.Stderr, "%s: running %d cases\n", t, len(cases))
	}
	row := tally{target: t, runner: machine.Runner}
	for verdict := range machine.VerifyAll(ctx, cases) {
		if live {
			fmt.Fprint(os.Stderr, clearLine)
		}
		switch {
		case verdict.Skipped:
			row.skipped++
		case verdict.Err != nil:
			row.failed++
			fmt.Printf("FAIL %s on %s: %v\n", verdict.Case.Name, t, verdict.Err)
		default:
			row.passed++
		}
		if done := row.passed + row.failed + row.skipped; live && done < len(cases) {
			fmt.Fprintf(os.Stderr, "%s: %d of %d", t, done, len(cases))
		}
	}
	return row
}

func summarise(tallies []tally) error {
	w := tabwriter.NewWriter(os.Stdout, 0, 0, 3, ' ', 0)
	fmt.Fprint(w, "\nTarget\tRunner\tPassed\tFailed\tSkipped\n")
	var passed, failed int
	var notes []string
	for _, row := range tallies {
		fmt.Fprintf(w, "%s\t%s\t%d\t%d\t%d\n", row.target, row.runner, row.passed, row.failed, row.skipped)
		passed, failed = passed+row.passed, failed+row.failed
		if row.unavailable != nil {
			notes = append(notes, fmt.Sprintf("  %s: every case, as %v\n", row.target, row.unavailable))
		} else if row.skipped > 0 {
			notes = append(notes, fmt.Sprintf("  %s: %d written for other targets\n", row.target, row.skipped))
		}
	}
	if len(notes) > 0 {
		fmt.Fprintf(w, "\nSkipped:\n%s", strings.Join(notes, ""))
	}
	if err := w.Flush(); err != nil {
		return err
	}
	if failed > 0 || passed == 0 {
		return statusFault
	}
	return nil
}
