package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"syscall"

	"sx"
	"sx/conformance/wasihost"
	"sx/ir/target"
)

// statusTrap is the status of a wasm program that trapped: that of a native one that aborted.
const statusTrap exitStatus = 134

type runCommand struct {
	programArgument
	buildFlags
	watchFlag
	args []string // the program's own
}

func (runCommand) Help() string {
	return `Everything after the file goes to the program, as do stdin and the environment, and sx exits
with the program's status. A wasi program runs inside sx and may use the current folder.

Examples:
  sx run tool.sx -v input.txt
  sx run -os wasi tool.sx`
}

func (c *runCommand) Run() error {
	options, err := c.options()
	if err != nil {
		return err
	}
	t := options.Target
	if t.OS != target.WASI && !isHost(t) {
		return usageErrorf("a %s program cannot run on this machine; `sx build` writes it to a file", t)
	}
	if t.CPU > nativeLevel() {
		return usageErrorf("this machine cannot run code for -cpu %s", c.CPU)
	}
	var input interruptibleInput
	return c.buildThen(c.programArgument, options, func(ctx context.Context, entry string, result *sx.Result) error {
		args := append([]string{programName(entry) + t.Extension()}, c.args...)
		switch {
		case t.OS != target.WASI:
			return runNative(ctx, result.Output, args)
		case c.Watch:
			input.ctx = ctx
			return runWasm(ctx, result.Output, args, &input)
		}
		return runWasm(ctx, result.Output, args, os.Stdin)
	})
}

func isHost(t target.Target) bool {
	host, ok := target.Host()
	return ok && t.OS == host.OS && t.Arch == host.Arch
}

func runWasm(ctx context.Context, module []byte, args []string, stdin io.Reader) error {
	status, err := wasihost.Run(ctx, module, wasihost.Process{
		Args: args, Env: os.Environ(), Dir: ".", Stdin: stdin, Stdout: os.Stdout, Stderr: os.Stderr,
	})
	if err != nil && ctx.Err() == nil {
		fmt.Fprintf(os.Stderr, "sx: %s stopped: %v\n", args[0], err)
		return statusTrap
	}
	return exitStatus(status)
}

func runNative(ctx context.Context, executable []byte, args []string) error {
	// sx outlives the program, to remove its file and pass on its status.
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGQUIT)
	defer signal.Stop(signals)

	scratch, err := os.MkdirTemp("", "sx-run-")
	if err != nil {
		return fmt.Errorf("cannot make a folder for the program: %w", err)
	}
	defer os.RemoveAll(scratch)
	path := filepath.Join(scratch, args[0])
	if err := os.WriteFile(path, executable, 0o700); err != nil {
		return err
	}

	program := exec.CommandContext(ctx, path)
	program.Args, program.Stdin, program.Stdout, program.Stderr = args, os.Stdin, os.Stdout, os.Stderr
	if err := program.Start(); err != nil {
		return fmt.Errorf("cannot start the program: %w", err)
	}
	go func() {
		for s := range signals {
			_ = program.Process.Signal(s) // it may have ended already
		}
	}()
	if err := program.Wait(); program.ProcessState == nil {
		return err
	}

	ending, ok := program.ProcessState.Sys().(syscall.WaitStatus)
	if !ok || !ending.Signaled() {
		return exitStatus(program.ProcessState.ExitCode())
	}
	// Like a shell, say nothing of the two signals that are an ordinary way to end.
	if s := ending.Signal(); s != syscall.SIGINT && s != syscall.SIGPIPE && ctx.Err() == nil {
		fmt.Fprintf(os.Stderr, "sx: %s stopped: %v\n", args[0], s)
	}
	return signalStatus(ending.Signal())
}
