package main

import (
	"bufio"
	"errors"
	"io"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
)

func nativelyAndInWasm(t *testing.T, test func(t *testing.T, run []string)) {
	t.Run("native", func(t *testing.T) { test(t, []string{"run", "main.sx"}) })
	t.Run("wasm", func(t *testing.T) { test(t, []string{"run", "-os", "wasi", "main.sx"}) })
}

func TestRunPassesEverythingOn(t *testing.T) {
	const program = `
#import "modules/process.sx";
main :: () -> s32 {
    print("{} {} {} {}\n", args()[1..], read_line(), read_file("note"), get_env("COLOUR"));
    eprint("done\n");
    200
}`
	nativelyAndInWasm(t, func(t *testing.T, run []string) {
		p := newProject(t, "main.sx", program, "note", "noted")
		p.stdin, p.env = "typed\n", []string{"COLOUR=teal"}
		before := p.listing()
		stdout, stderr := p.run(200, compiler, append(run, "-os", "two words", "--help", "é")...)
		p.expect(stdout, "[-os, two words, --help, é] typed noted teal\n")
		p.expect(stderr, "done\n")
		p.expect(p.listing(), before)
	})
}

func TestRunRefusesOtherTargets(t *testing.T) {
	needLinux(t)
	p := newProject(t, "main.sx", hello)
	_, stderr := p.sx(statusUsage, "run -os windows main.sx")
	p.expectWithin(stderr, "cannot run on this machine")
}

func TestStreamsKeepProgramOrder(t *testing.T) {
	nativelyAndInWasm(t, func(t *testing.T, run []string) {
		p := newProject(t, "main.sx", `main :: () { print("a"); eprint("b"); print("c"); panic("d"); }`)
		output, _ := p.command(compiler, run...).CombinedOutput()
		firstLine, _, _ := strings.Cut(string(output), "\n") // natively, the callers follow
		p.expect(firstLine, "abcRuntime error: d at main.sx:1:51")
	})
}

// startAndAwait starts sx and returns once the program has written a first line.
func startAndAwait(p *project, run []string) (command *exec.Cmd, stdout io.Closer, stderr *strings.Builder) {
	command, stderr = p.command(compiler, run...), &strings.Builder{}
	command.Stderr = stderr
	_, stdinErr := command.StdinPipe()
	output, stdoutErr := command.StdoutPipe()
	if err := errors.Join(stdinErr, stdoutErr, command.Start()); err != nil {
		p.Fatal(err)
	}
	if _, err := bufio.NewReader(output).ReadString('\n'); err != nil {
		p.Fatalf("no first line: %v", err)
	}
	return command, output, stderr
}

func TestClosedPipeEndsQuietly(t *testing.T) {
	nativelyAndInWasm(t, func(t *testing.T, run []string) {
		p := newProject(t, "main.sx", `main :: () { while true { print("again\n"); } }`)
		command, stdout, stderr := startAndAwait(p, run)
		stdout.Close()
		if command.Wait() == nil {
			t.Error("the program reported success")
		}
		p.expect(stderr.String(), "")
	})
}

// The first line arrives only because reading stdin flushes stdout.
func TestSignalReachesProgram(t *testing.T) {
	needLinux(t)
	p := newProject(t, "main.sx", `main :: () { print("ready\n"); read_line(); }`)
	scratch := t.TempDir()
	p.env = []string{"TMPDIR=" + scratch}
	command, _, _ := startAndAwait(p, []string{"run"})
	if err := command.Process.Signal(syscall.SIGTERM); err != nil {
		t.Fatal(err)
	}
	err := command.Wait()
	if want := signalStatus(syscall.SIGTERM); command.ProcessState.ExitCode() != int(want) {
		t.Errorf("got %v, want %v", err, want)
	}
	if left, err := os.ReadDir(scratch); err != nil || len(left) > 0 {
		t.Errorf("left behind %v, error %v", left, err)
	}
}
