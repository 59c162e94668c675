package main

import (
	"cmp"
	"context"

	"sx"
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
