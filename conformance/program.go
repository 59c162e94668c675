package conformance

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"time"

	"sx/conformance/tools"
	"sx/conformance/wasihost"
	"sx/ir/target"
)

// These limits only stop a program that has run away; no case comes near them.
const (
	timeLimit   = 2 * time.Minute
	outputLimit = 64 << 20
)

// An Outcome is what a program did.
type Outcome struct {
	Stdout, Stderr []byte
	Status         int
}

// Run runs an executable in an empty folder. A crash is an error, not an Outcome.
func (m *Machine) Run(ctx context.Context, executable, stdin []byte, args ...string) (Outcome, error) {
	outcome, err := m.attempt(ctx, executable, stdin, args)
	if m.Runner == "wine" && err == nil && tools.WineMayHaveFailed(outcome.Status, len(outcome.Stdout)+len(outcome.Stderr)) {
		return m.attempt(ctx, executable, stdin, args)
	}
	return outcome, err
}

func (m *Machine) attempt(ctx context.Context, executable, stdin []byte, args []string) (Outcome, error) {
	dir, err := os.MkdirTemp(m.scratch, "run-")
	if err != nil {
		return Outcome{}, err
	}
	defer os.RemoveAll(dir)
	program, err := m.Load(ctx, executable)
	if err != nil {
		return Outcome{}, err
	}
	defer program.Close()

	var stdout, stderr Output
	status, err := program.Run(ctx, timeLimit, wasihost.Process{
		Args: args, Dir: dir, Stdin: bytes.NewReader(stdin), Stdout: &stdout, Stderr: &stderr,
	})
	return Outcome{Stdout: stdout, Stderr: stderr, Status: status}, err
}

// A Program is an executable that is ready to run on a Machine, as a file or as a wasm module.
type Program struct {
	machine *Machine
	path    string
	module  *wasihost.Module
}

// Load prepares an executable for running. The caller closes the result.
func (m *Machine) Load(ctx context.Context, executable []byte) (*Program, error) {
	if m.Target.OS == target.WASI {
		stoppable, stop := context.WithCancel(ctx)
		defer stop()
		module, err := wasihost.Compile(stoppable, executable)
		return &Program{machine: m, path: "program.wasm", module: module}, err
	}
	dir, err := os.MkdirTemp(m.scratch, "program-")
	if err != nil {
		return nil, err
	}
	path := filepath.Join(dir, "program"+m.Target.Extension())
	return &Program{machine: m, path: path}, tools.WriteExecutable(path, executable)
}

// Close frees what Load made.
func (p *Program) Close() {
	if p.module != nil {
		p.module.Close()
	} else {
		os.RemoveAll(filepath.Dir(p.path))
	}
}

// Run runs the program for at most limit, and returns its exit status. It puts the program's name
// before process.Args and supplies the environment.
func (p *Program) Run(ctx context.Context, limit time.Duration, process wasihost.Process) (status int, err error) {
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	process.Args = slices.Concat(p.machine.prefix, []string{p.path}, process.Args)
	process.Env = p.machine.env
	if p.module != nil {
		status, err = p.module.Run(ctx, process)
	} else {
		status, err = runCommand(ctx, process)
	}
	if errors.Is(ctx.Err(), context.DeadlineExceeded) {
		err = fmt.Errorf("still running after %v", limit)
	}
	return status, err
}

func runCommand(ctx context.Context, p wasihost.Process) (status int, err error) {
	command := exec.CommandContext(ctx, p.Args[0], p.Args[1:]...)
	command.Dir, command.Env = p.Dir, p.Env
	command.Stdin, command.Stdout, command.Stderr = p.Stdin, p.Stdout, p.Stderr
	command.WaitDelay = 10 * time.Second // one of wine's helpers could keep the pipes open
	err = command.Run()
	if state := command.ProcessState; state != nil && state.Exited() {
		return state.ExitCode(), nil
	}
	return 0, err
}

// Output collects what a program writes, and refuses more than any test should.
type Output []byte

func (o *Output) Write(data []byte) (int, error) {
	if len(*o)+len(data) > outputLimit {
		return 0, io.ErrShortWrite
	}
	*o = append(*o, data...)
	return len(data), nil
}
