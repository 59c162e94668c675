package main

import (
	"io"
	"os"

	"sx/cmd/sx/lsp"
)

type lspCommand struct {
	Stdio bool `help:"Has no effect; some editors pass it to every server."`
	targetFlags
}

func (c *lspCommand) Run() error {
	t, err := c.target()
	if err != nil {
		return err
	}
	return lsp.Serve(struct {
		io.ReadCloser
		io.Writer
	}{os.Stdin, os.Stdout}, t)
}
