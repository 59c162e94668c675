package link_test

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"sx/conformance/loader"
	"sx/conformance/tools"
	"sx/ir/target"
	"sx/link"
	"sx/link/linktest"
	"sx/link/object"
)

var (
	linuxX64, linuxARM64     = linktest.Native[0], linktest.Native[1]
	windowsX64, windowsARM64 = linktest.Native[2], linktest.Native[3]
	macX64, macARM64         = linktest.Native[4], linktest.Native[5]

	testLoader *loader.Loader
)

func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "sx-loader")
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	defer os.RemoveAll(dir)
	testLoader = loader.New(dir)
	m.Run()
}

func forEach(t *testing.T, targets []target.Target, test func(*testing.T, target.Target)) {
	for _, each := range targets {
		t.Run(each.String(), func(t *testing.T) { test(t, each) })
	}
}

func mustLink(t *testing.T, o *object.Object, options link.Options) []byte {
	t.Helper()
	file, err := link.Link(o, options)
	if err != nil {
		t.Fatal(err)
	}
	return file
}

func wantError(t *testing.T, o *object.Object, options link.Options, text string) {
	t.Helper()
	if _, err := link.Link(o, options); err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got error %v, want one with %q", err, text)
	}
}

func wantText(t *testing.T, got string, wants ...string) {
	t.Helper()
	for _, want := range wants {
		if !strings.Contains(got, want) {
			t.Errorf("%q is not in:\n%s", want, got)
		}
	}
}

func save(t *testing.T, dir, name string, contents []byte) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := tools.WriteExecutable(path, contents); err != nil {
		t.Fatal(err)
	}
	return path
}

// tool runs an outside program, which must succeed with no warning, and returns its output.
func tool(t *testing.T, name string, args ...string) string {
	t.Helper()
	var warnings strings.Builder
	command := exec.Command(tools.Need(t, name), args...)
	command.Stderr = &warnings
	output, err := command.Output()
	if err != nil || warnings.Len() > 0 {
		t.Fatalf("%s %v: %v\n%s", name, args, err, &warnings)
	}
	return string(output)
}

// inspect runs an outside program on an executable.
func inspect(t *testing.T, file []byte, name string, args ...string) string {
	t.Helper()
	return tool(t, name, append(args, save(t, t.TempDir(), "program", file))...)
}

func isHost(on target.Target) bool {
	host, ok := target.Host()
	return ok && host == on
}

// launcher returns the words that go before a program to run it on this machine.
func launcher(t *testing.T, on target.Target) (command []string) {
	var err error
	switch {
	case loader.Handles(on) && !isHost(on):
		command, err = testLoader.Command(on)
	case on.OS == target.Linux:
		command, err = tools.Emulator(on.Arch)
	case !isHost(on):
		return []string{tools.Need(t, "wine")}
	}
	if missing, ok := errors.AsType[*tools.MissingError](err); ok {
		tools.Missing(t, missing.Tool)
	} else if err != nil {
		t.Fatal(err)
	}
	if on.OS == target.Linux && !isHost(on) {
		tools.Need(t, tools.GCC(on.Arch)) // its C library comes with it
	}
	return command
}

// wantRun runs an executable in dir, where it also finds its libraries.
func wantRun(t *testing.T, on target.Target, dir string, file []byte, wantOutput string, wantStatus int) {
	t.Helper()
	words := append(launcher(t, on), save(t, dir, "program"+on.Extension(), file))
	stdout, stderr, state := runOnce(t, words, dir)
	if filepath.Base(words[0]) == "wine" && tools.WineMayHaveFailed(state.ExitCode(), len(stdout)+len(stderr)) {
		stdout, stderr, state = runOnce(t, words, dir)
	}
	if output := strings.ReplaceAll(stdout, "\r\n", "\n"); output != wantOutput || state.ExitCode() != wantStatus {
		t.Errorf("got %q and %v, want %q and status %d\n%s", output, state, wantOutput, wantStatus, stderr)
	}
}

func runOnce(t *testing.T, words []string, libraries string) (output, complaints string, state *os.ProcessState) {
	command := exec.Command(words[0], words[1:]...)
	command.Env = append(os.Environ(), "WINEDEBUG=-all", "LD_LIBRARY_PATH="+libraries)
	// Files, not pipes: wine's server would hold a pipe open.
	stdout, stderr := scratchFile(t), scratchFile(t)
	command.Stdout, command.Stderr = stdout, stderr
	if err := command.Run(); command.ProcessState == nil {
		t.Fatal(err)
	}
	return contents(t, stdout), contents(t, stderr), command.ProcessState
}

func scratchFile(t *testing.T) *os.File {
	f, err := os.CreateTemp(t.TempDir(), "")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { f.Close() })
	return f
}

func contents(t *testing.T, f *os.File) string {
	text, err := os.ReadFile(f.Name())
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// must unwraps the result of reading back our own output.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
