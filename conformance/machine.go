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
	"runtime"
	"slices"
	"syscall"
	"time"

	"sx/conformance/loader"
	"sx/conformance/wasihost"
	"sx/ir/target"
)

// These limits only stop a program that has run away; no case comes near them.
const (
	timeLimit   = 2 * time.Minute
	outputLimit = 64 << 20
)

// A Machine runs executables for one target. Goroutines may share one.
type Machine struct {
	Target target.Target
	Runner string // what runs them, in a word or two

	scratch string
	prefix  []string // the command that starts an executable, before its path
	env     []string
	stop    func()
}

// An Outcome is what a program did.
type Outcome struct {
	Stdout, Stderr []byte
	Status         int
}

// ErrOtherHost says that nothing could be installed to run a target on this host.
var ErrOtherHost = errors.New("this host has no way to run it")

// A MissingError names a tool that would let this host run a target.
type MissingError = loader.MissingError

// StartMachine finds a way to run t's executables, with its files below the folder scratch.
// If there is none, the error is ErrOtherHost or a *MissingError.
func StartMachine(t target.Target, scratch string) (m *Machine, err error) {
	m = &Machine{Target: t, scratch: scratch, env: os.Environ(), stop: func() {}}
	host, knownHost := target.Host()
	switch {
	case t.OS == target.WASI:
		m.Runner = "wazero"
	case knownHost && t.OS == host.OS && t.Arch == host.Arch:
		m.Runner = "native"
	case runtime.GOOS != "linux":
		err = ErrOtherHost
	case t.OS == target.Linux:
		m.Runner = "qemu"
		m.prefix, err = qemuCommand(t.Arch)
	case loader.Handles(t):
		m.Runner = "test loader"
		m.prefix, err = loader.New(scratch).Command(t)
	case t.Arch == host.Arch:
		m.Runner = "wine"
		err = m.startWine()
	default:
		err = ErrOtherHost
	}
	if err != nil {
		return nil, err
	}
	return m, nil
}

// Close ends whatever StartMachine started.
func (m *Machine) Close() { m.stop() }

func qemuCommand(arch target.Arch) ([]string, error) {
	name := map[target.Arch]string{target.X64: "x86_64", target.ARM64: "aarch64"}[arch]
	qemu, err := exec.LookPath("qemu-" + name)
	if err != nil {
		return nil, &MissingError{Tool: "qemu-" + name}
	}
	// Debian's cross packages put the C library here; a static program does not look.
	return []string{qemu, "-L", "/usr/" + name + "-linux-gnu"}, nil
}

// startWine leaves a Windows shell waiting for input. While it lives, wine's server and services
// stay up, and a program starts in a small part of the time that they take.
func (m *Machine) startWine() error {
	wine, err := exec.LookPath("wine")
	if err != nil {
		return &MissingError{Tool: "wine"}
	}
	m.prefix = []string{wine}
	// The overrides keep wine from offering to install .NET and a browser, or opening a debugger.
	m.env = append(m.env, "WINEDEBUG=-all", "WINEDLLOVERRIDES=mscoree,mshtml,winedbg.exe=", "LC_ALL=C.UTF-8")

	shell := exec.Command(wine, "cmd")
	shell.Env = m.env
	input, inputErr := shell.StdinPipe()
	output, outputErr := shell.StdoutPipe()
	if err := errors.Join(inputErr, outputErr, shell.Start()); err != nil {
		return fmt.Errorf("wine does not start: %w", err)
	}
	m.stop = func() {
		_, _ = io.WriteString(input, "exit\r\n") // it may have ended already
		input.Close()
		_ = shell.Wait()
	}
	if _, err := output.Read(make([]byte, 1)); err != nil {
		m.stop()
		return errors.New("wine does not start: `wine cmd` ended without a word")
	}
	return nil
}

// Run runs an executable in an empty folder of its own. A crash is an error, not an Outcome.
func (m *Machine) Run(ctx context.Context, executable, stdin []byte, args ...string) (Outcome, error) {
	dir, err := os.MkdirTemp(m.scratch, "run-")
	if err != nil {
		return Outcome{}, err
	}
	defer os.RemoveAll(dir)
	ctx, cancel := context.WithTimeout(ctx, timeLimit)
	defer cancel()

	var stdout, stderr limitedBuffer
	process := wasihost.Process{
		Args: append([]string{"program" + m.Target.Extension()}, args...), Env: m.env, Dir: dir,
		Stdin: bytes.NewReader(stdin), Stdout: &stdout, Stderr: &stderr,
	}
	run := m.runFile
	if m.Target.OS == target.WASI {
		run = wasihost.Run
	}
	status, err := run(ctx, executable, process)
	if errors.Is(ctx.Err(), context.DeadlineExceeded) {
		err = fmt.Errorf("the program was still running after %v", timeLimit)
	}
	return Outcome{Stdout: stdout.data, Stderr: stderr.data, Status: status}, err
}

func (m *Machine) runFile(ctx context.Context, executable []byte, p wasihost.Process) (status int, err error) {
	// A process that another goroutine forked during the write would hold the file open,
	// and Linux refuses to run a file that is open for writing.
	path := filepath.Join(p.Dir, p.Args[0])
	syscall.ForkLock.RLock()
	err = os.WriteFile(path, executable, 0o700)
	syscall.ForkLock.RUnlock()
	if err != nil {
		return 0, err
	}

	words := slices.Concat(m.prefix, []string{path}, p.Args[1:])
	command := exec.CommandContext(ctx, words[0], words[1:]...)
	command.Dir, command.Env = p.Dir, p.Env
	command.Stdin, command.Stdout, command.Stderr = p.Stdin, p.Stdout, p.Stderr
	command.WaitDelay = 10 * time.Second // one of wine's helpers could keep the pipes open
	err = command.Run()
	if state := command.ProcessState; state != nil && state.Exited() {
		return state.ExitCode(), nil
	}
	return 0, err
}

type limitedBuffer struct{ data []byte }

func (b *limitedBuffer) Write(data []byte) (int, error) {
	if len(b.data)+len(data) > outputLimit {
		return 0, io.ErrShortWrite
	}
	b.data = append(b.data, data...)
	return len(data), nil
}
