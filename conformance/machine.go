package conformance

import (
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"runtime"

	"sx/conformance/loader"
	"sx/conformance/tools"
	"sx/ir/target"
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

// ErrOtherHost says that nothing could be installed to run a target on this host.
var ErrOtherHost = errors.New("this host has no way to run it")

// StartMachine finds a way to run t's executables, with its files below the folder scratch.
// If there is none, the error is ErrOtherHost or a *tools.MissingError.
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
		m.prefix, err = tools.Emulator(t.Arch)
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

// startWine leaves a Windows shell waiting for input. While it lives, wine's server and services
// stay up, and a program starts in a small part of the time that they take.
func (m *Machine) startWine() error {
	wine, err := tools.Find("wine")
	if err != nil {
		return err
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
