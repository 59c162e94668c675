package main

import (
	"cmp"
	"os"

	"sx"
	"sx/frontend/diag"
)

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
