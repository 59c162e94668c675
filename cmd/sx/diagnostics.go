package main

import (
	"os"

	"golang.org/x/term"

	"sx"
	"sx/frontend/diag"
)

// compile takes the program as far through the pipeline as stage goes, and shows the diagnostics.
func (p programArgument) compile(stage func(string, sx.Options) *sx.Result, options sx.Options) (*sx.Result, error) {
	entry, err := sx.FindEntry(p.Path)
	if err != nil {
		return nil, err
	}
	result := stage(entry, options)
	return result, showDiagnostics(result)
}

// showDiagnostics writes them to stderr, and returns an error if the compilation failed.
func showDiagnostics(result *sx.Result) error {
	if len(result.Diagnostics) > 0 {
		// If stderr cannot be written there is nowhere to say so; the status still tells.
		_ = diag.Render(os.Stderr, result.Files, result.Diagnostics, wantsColour(os.Stderr))
	}
	return failure(result)
}

// failure returns what is left to report of a result whose diagnostics have been shown.
func failure(result *sx.Result) error {
	if result.Err == nil && result.Failed() {
		return statusFault
	}
	return result.Err
}

func isTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) && os.Getenv("TERM") != "dumb" }

func wantsColour(f *os.File) bool { return isTerminal(f) && os.Getenv("NO_COLOR") == "" }
