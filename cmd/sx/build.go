package main

import (
	"cmp"
	"context"
	"os"

	"golang.org/x/term"

	"sx"
	"sx/frontend/diag"
)

type buildCommand struct {
	programArgument
	Output string `name:"o" placeholder:"OUT" help:"The file to write. Default: in the current folder, named after the source."`
	buildFlags
	watchFlag
}

func (buildCommand) Help() string {
	return `Examples:
  sx build
  sx build -os linux -arch arm64
  sx build tool.sx -os windows -o dist/tool.exe`
}

func (c *buildCommand) Run() error {
	options, err := c.options()
	if err != nil {
		return err
	}
	return c.buildThen(c.programArgument, options, func(_ context.Context, entry string, result *sx.Result) error {
		output := cmp.Or(c.Output, programName(entry)+options.Target.Extension())
		if err := checkOutput(output, result.Files); err != nil {
			return err
		}
		return writeExecutable(output, result.Output)
	})
}

type checkCommand struct {
	programArgument
	JSON bool `name:"json" help:"Write the diagnostics to stdout, as a JSON array."`
	targetFlags
}

func (c *checkCommand) Run() error {
	t, err := c.target()
	if err != nil {
		return err
	}
	options := sx.Options{Target: t, Checked: true, CompileOutput: os.Stdout}
	if !c.JSON {
		_, err := c.compile(sx.Check, options)
		return err
	}

	entry, err := sx.FindEntry(c.Path)
	if err != nil {
		return err
	}
	options.CompileOutput = os.Stderr // stdout holds the JSON alone
	result := sx.Check(entry, options)
	return cmp.Or(diag.RenderJSON(os.Stdout, result.Files, result.Diagnostics), failure(result))
}

type irCommand struct {
	programArgument
	buildFlags
}

func (c *irCommand) Run() error {
	options, err := c.options()
	if err != nil {
		return err
	}
	options.CompileOutput = os.Stderr // stdout holds the IR alone
	result, err := c.compile(sx.IR, options)
	if err != nil {
		return err
	}
	_, err = os.Stdout.Write(result.Output)
	return err
}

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
