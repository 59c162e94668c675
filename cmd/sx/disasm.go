package main

import (
	"os"

	"sx"
	"sx/ir/target"
)

type disasmCommand struct {
	programArgument
	buildFlags
}

func (c *disasmCommand) Run() error {
	options, err := c.options()
	if err != nil {
		return err
	}
	if options.Target.Arch == target.Wasm32 {
		return usageError{sx.ErrNoDisassembly}
	}
	options.CompileOutput = os.Stderr // stdout holds the listing alone
	result, err := c.compile(sx.Disassemble, options)
	if err != nil {
		return err
	}
	_, err = os.Stdout.Write(result.Output)
	return err
}
