package conformance

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"

	"sx"
	"sx/frontend/diag"
	"sx/ir/target"
)

// Verify checks the case optimised and then not, and returns the first thing that is not as expected.
func (m *Machine) Verify(ctx context.Context, c Case) error {
	if err := m.VerifyBuild(ctx, c, true); err != nil || len(c.ErrorLines) > 0 {
		return err
	}
	if err := m.VerifyBuild(ctx, c, false); err != nil {
		return fmt.Errorf("with -O0: %w", err)
	}
	return nil
}

// A Verdict is how one case fared.
type Verdict struct {
	Case    Case
	Skipped bool // it is for other targets
	Err     error
}

// VerifyAll verifies cases on every processor, and yields the verdicts as they come, until ctx ends.
func (m *Machine) VerifyAll(ctx context.Context, cases []Case) iter.Seq[Verdict] {
	return func(yield func(Verdict) bool) {
		ctx, cancel := context.WithCancel(ctx)
		defer cancel()
		waiting := make(chan Case, len(cases))
		for _, c := range cases {
			waiting <- c
		}
		close(waiting)

		verdicts := make(chan Verdict)
		var workers sync.WaitGroup
		for range runtime.GOMAXPROCS(0) {
			workers.Go(func() {
				for c := range waiting {
					if !c.IsFor(m.Target) {
						verdicts <- Verdict{Case: c, Skipped: true}
					} else if ctx.Err() == nil {
						verdicts <- Verdict{Case: c, Err: m.Verify(ctx, c)}
					}
				}
			})
		}
		go func() {
			workers.Wait()
			close(verdicts)
		}()
		for verdict := range verdicts {
			if ctx.Err() == nil && !yield(verdict) {
				cancel()
			}
		}
	}
}

// VerifyBuild builds the case one way, with the compiler's checks of its own work on, and runs it.
func (m *Machine) VerifyBuild(ctx context.Context, c Case, optimise bool) error {
	options := sx.Options{Target: m.Target, Optimise: optimise, Checked: true, Verify: true, CompileOutput: io.Discard}
	result := sx.Build(c.Entry, options)
	if len(c.ErrorLines) > 0 {
		return c.compareErrors(result)
	}
	if result.Err != nil {
		return fmt.Errorf("the build failed: %w", result.Err)
	}
	if result.Failed() {
		return fmt.Errorf("the build failed:\n%s", diag.Text(result.Files, result.Diagnostics))
	}
	outcome, err := m.Run(ctx, result.Output, c.Stdin)
	if err != nil {
		return err
	}
	if m.Target.OS == target.Windows && !bytes.Contains(c.Stdout, []byte("\r")) {
		outcome.Stdout = bytes.ReplaceAll(outcome.Stdout, []byte("\r\n"), []byte("\n")) // C's stdio writes CRLF
	}
	return c.compareOutcome(outcome)
}

func (c Case) compareErrors(result *sx.Result) error {
	if result.Err != nil {
		return fmt.Errorf("want an error in the program, got: %w", result.Err)
	}
	if !result.Failed() {
		return errors.New("the build succeeded, but must fail")
	}
	report := diag.Text(result.Files, result.Diagnostics)
	for _, line := range c.ErrorLines {
		if !strings.Contains(report, fmt.Sprintf("%s:%d:", filepath.Base(c.Entry), line)) {
			return fmt.Errorf("no error at line %d:\n%s", line, report)
		}
	}
	return c.compareStderr(report)
}

func (c Case) compareOutcome(got Outcome) error {
	if got.Status != c.Status {
		return fmt.Errorf("exit status %d, want %d; stderr: %.300q", got.Status, c.Status, got.Stderr)
	}
	if !bytes.Equal(got.Stdout, c.Stdout) {
		return firstDifference(string(got.Stdout), string(c.Stdout))
	}
	return c.compareStderr(string(got.Stderr))
}

func (c Case) compareStderr(stderr string) error {
	for _, text := range c.Stderr {
		if !strings.Contains(stderr, text) {
			return fmt.Errorf("stderr lacks %q:\n%s", text, stderr)
		}
	}
	return nil
}

// firstDifference describes where two texts that are not equal part.
func firstDifference(got, want string) error {
	// The extra element differs from any line, so the shorter text ends the search.
	gotLines := append(slices.Collect(strings.Lines(got)), "")
	wantLines := append(slices.Collect(strings.Lines(want)), "")
	i := 0
	for gotLines[i] == wantLines[i] {
		i++
	}
	return fmt.Errorf("stdout line %d is %.200q, want %.200q", i+1, gotLines[i], wantLines[i])
}
