package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// compiler is the path of the real binary, which every test starts as a user would.
var compiler string

func TestMain(m *testing.M) { os.Exit(runTests(m)) }

func runTests(m *testing.M) int {
	dir, err := os.MkdirTemp("", "sx-test-")
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		return 1
	}
	defer os.RemoveAll(dir)
	compiler = filepath.Join(dir, "sx.exe") // Windows needs the ending, and the others ignore it
	build := exec.Command("go", "build", "-o", compiler, ".")
	build.Env = append(os.Environ(), "CGO_ENABLED=0") // as a release is built
	if output, err := build.CombinedOutput(); err != nil {
		fmt.Fprintf(os.Stderr, "building sx: %v\n%s", err, output)
		return 1
	}
	return m.Run()
}

// A project is a folder in which commands run, with an empty environment unless env is set.
type project struct {
	*testing.T
	dir   string
	stdin string
	env   []string
}

// newProject makes a folder named greeter from pairs of a path and its contents.
func newProject(t *testing.T, files ...string) *project {
	p := &project{T: t, dir: filepath.Join(t.TempDir(), "greeter"), env: []string{}}
	p.write("README", "")
	for i := 0; i < len(files); i += 2 {
		p.write(files[i], files[i+1])
	}
	return p
}

func (p *project) path(name string) string { return filepath.Join(p.dir, name) }

func (p *project) write(name, text string) {
	p.Helper()
	if err := errors.Join(os.MkdirAll(filepath.Dir(p.path(name)), 0o777), os.WriteFile(p.path(name), []byte(text), 0o666)); err != nil {
		p.Fatal(err)
	}
}

func (p *project) read(name string) string {
	p.Helper()
	data, err := os.ReadFile(p.path(name))
	if err != nil {
		p.Fatal(err)
	}
	return string(data)
}

func (p *project) listing() string {
	p.Helper()
	entries, err := os.ReadDir(p.dir)
	if err != nil {
		p.Fatal(err)
	}
	return fmt.Sprint(entries)
}

func (p *project) command(program string, args ...string) *exec.Cmd {
	command := exec.Command(program, args...)
	command.Dir, command.Env = p.dir, p.env
	return command
}

// run runs a program, and fails the test unless it ends with the status.
func (p *project) run(status exitStatus, program string, args ...string) (stdout, stderr string) {
	p.Helper()
	var out, errs strings.Builder
	command := p.command(program, args...)
	command.Stdin, command.Stdout, command.Stderr = strings.NewReader(p.stdin), &out, &errs
	err := command.Run()
	if command.ProcessState.ExitCode() != int(status) {
		p.Fatalf("%v: %v, want %v\n%s%s", args, err, status, &out, &errs)
	}
	return out.String(), errs.String()
}

// sx runs the compiler with arguments that are separated by spaces.
func (p *project) sx(status exitStatus, args string) (stdout, stderr string) {
	p.Helper()
	return p.run(status, compiler, strings.Fields(args)...)
}

func (p *project) expect(got, want string) {
	p.Helper()
	if got != want {
		p.Errorf("got %q, want %q", got, want)
	}
}

func (p *project) expectWithin(text string, parts ...string) {
	p.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			p.Errorf("%q is not in:\n%s", part, text)
		}
	}
}
