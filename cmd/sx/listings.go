package main

import (
	"errors"
	"os"

	"sx"
)

// listingFlags are those of the commands that print what a program has become at some stage.
type listingFlags struct {
	programArgument
	buildFlags
}

type irCommand struct{ listingFlags }

func (c *irCommand) Run() error { return c.print(sx.IR) }

type disasmCommand struct{ listingFlags }

func (c *disasmCommand) Run() error {
	err := c.print(sx.Disassemble)
	if errors.Is(err, sx.ErrNoDisassembly) {
		return usageError{err}
	}
	return err
}

func (f listingFlags) print(stage func(string, sx.Options) *sx.Result) error {
	options, err := f.options()
	if err != nil {
		return err
	}
	options.CompileOutput = os.Stderr // stdout holds the listing alone
	result, err := f.compile(stage, options)
	if err != nil {
		return err
	}
	_, err = os.Stdout.Write(result.Output)
	return err
}
