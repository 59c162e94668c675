package main

import (
	"bufio"
	"errors"
	"os"
	"slices"
	"strings"
	"syscall"
	"testing"
)

// startWatching starts sx, and returns a function that waits for a line of its output to contain a text.
func startWatching(p *project, args ...string) (await func(text string)) {
	needLinux(p.T)
	output, writer, pipeErr := os.Pipe()
	command := p.command(compiler, args...)
	command.Stdout, command.Stderr = writer, writer
	_, stdinErr := command.StdinPipe()
	if err := errors.Join(pipeErr, stdinErr, command.Start(), writer.Close()); err != nil {
		p.Fatal(err)
	}
	p.Cleanup(func() {
		defer output.Close()
		err := errors.Join(command.Process.Signal(os.Interrupt), command.Wait())
		if want := signalStatus(syscall.SIGINT); command.ProcessState.ExitCode() != int(want) {
			p.Errorf("after an interrupt: %v, want %v", err, want)
		}
	})
	lines := bufio.NewScanner(output)
	return func(text string) {
		p.Helper()
		for lines.Scan() {
			if strings.Contains(lines.Text(), text) {
				return
			}
		}
		p.Fatalf("sx ended before writing %q", text)
	}
}

// save replaces a file in one step, so that a build never sees half of it.
func (p *project) save(name, text string) {
	p.write("saving", text)
	if err := os.Rename(p.path("saving"), p.path(name)); err != nil {
		p.Fatal(err)
	}
}

func TestBuildWatchFollowsImports(t *testing.T) {
	p := newProject(t, "main.sx", `#import "lib/word.sx"; main :: () { out(WORD); }`, "lib/note", "")
	await := startWatching(p, "build", "-watch")
	await("status 1")
	for _, word := range []string{"one", "two"} {
		p.save("lib/word.sx", `WORD :: "`+word+`";`)
		await("status 0")
		stdout, _ := p.run(statusSuccess, p.path("greeter"))
		p.expect(stdout, word)
	}
}

func TestRunWatchRestartsProgram(t *testing.T) {
	nativelyAndInWasm(t, func(t *testing.T, run []string) {
		p := newProject(t, "main.sx", `main :: () { print("waits\n"); read_line(); }`)
		await := startWatching(p, slices.Insert(run, 1, "-watch")...)
		await("waits")
		p.save("main.sx", `main :: () { eprint("spins\n"); while true { out(""); } }`)
		await("spins")
		p.save("main.sx", `main :: () -> s32 { 9 }`)
		await("status 9")
	})
}
