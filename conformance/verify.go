package conformance

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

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
	if err := FirstDifference(got.Stdout, c.Stdout); err != nil {
		return fmt.Errorf("stdout %w", err)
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

// FirstDifference describes the line at which two texts part. It is nil if they are equal.
func FirstDifference(got, want []byte) error {
	if bytes.Equal(got, want) {
		return nil
	}
	// The extra element differs from any line, so the shorter text ends the search.
	lines := func(text []byte) []string { return append(slices.Collect(strings.Lines(string(text))), "") }
	gotLines, wantLines, i := lines(got), lines(want), 0
	for gotLines[i] == wantLines[i] {
		i++
	}
	return fmt.Errorf("line %d is %.200q, want %.200q", i+1, gotLines[i], wantLines[i])
}
