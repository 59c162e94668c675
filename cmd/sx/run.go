package main

import (
	"context"
	"fmt"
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
	entry, result, err := c.compile(sx.Build, options)
	if err != nil {
		return err
	}
	args := append([]string{programName(entry) + t.Extension()}, c.args...)
	if t.OS == target.WASI {
		return runWasm(result.Output, args)
	}
	return runNative(result.Output, args)
}

func isHost(t target.Target) bool {
	host, ok := target.Host()
	return ok && t.OS == host.OS && t.Arch == host.Arch
}

func runWasm(module []byte, args []string) error {
	status, err := wasihost.Run(context.Background(), module, wasihost.Process{
		Args: args, Env: os.Environ(), Dir: ".", Stdin: os.Stdin, Stdout: os.Stdout, Stderr: os.Stderr,
	})
	if err != nil {
		fmt.Fprintf(os.Stderr, "sx: %s stopped: %v\n", args[0], err)
		return statusTrap
	}
	return exitStatus(status)
}

func runNative(executable []byte, args []string) error {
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

	program := &exec.Cmd{Path: path, Args: args, Stdin: os.Stdin, Stdout: os.Stdout, Stderr: os.Stderr}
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
	if s := ending.Signal(); s != syscall.SIGINT && s != syscall.SIGPIPE {
		fmt.Fprintf(os.Stderr, "sx: %s stopped: %v\n", args[0], s)
	}
	return signalStatus(ending.Signal())
}
