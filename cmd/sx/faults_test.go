package main

import (
	"errors"
	"os"
	"syscall"
	"testing"

	"sx/conformance/tools"
)

// A limit on the size of files fails a write part of the way through, as a full disk does.
func TestFullDiskKeepsEarlierOutput(t *testing.T) {
	p := newProject(t, "main.sx", greeting, "out", "earlier")
	before := p.listing()
	p.expectWithin(p.sxUnder("ulimit -f 1", statusFault, "build -o out"), "cannot write out: file too large")
	p.expect(p.listing()+p.read("out"), before+"earlier")

	_, stderr := p.sx(statusFault, "build -o /dev/full")
	p.expectWithin(stderr, "no space left")
	p.expectWithin(p.sxUnder("exec >/dev/full", 101, "run"), "cannot write to standard output")
}

func TestReadOnlyFolderKeepsEarlierOutput(t *testing.T) {
	needLinux(t)
	p := newProject(t, "main.sx", hello, "out", "earlier")
	if err := os.Chmod(p.dir, 0o555); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = os.Chmod(p.dir, 0o755) })

	words := []string{compiler, "build", "-o", "out"}
	if os.Geteuid() == 0 {
		// Permissions bind root only once it gives up the right to override them.
		words = append([]string{tools.Need(t, "setpriv"), "--bounding-set=-dac_override", "--inh-caps=-dac_override"}, words...)
	}
	_, stderr := p.run(statusFault, words[0], words[1:]...)
	p.expectWithin(stderr, "cannot write out: permission denied")
	p.expect(p.read("out"), "earlier")
}

func TestInterruptedBuildKeepsEarlierOutput(t *testing.T) {
	needLinux(t)
	p := newProject(t, "main.sx", "wait :: () { while true { print(\"compiling\\n\"); } }\n#run wait();\n"+hello, "out", "earlier")
	before := p.listing()
	command, _, _ := startAndAwait(p, []string{"build", "-o", "out"})
	if err := command.Process.Signal(syscall.SIGTERM); err != nil || command.Wait() == nil {
		t.Errorf("the build was not stopped: %v", err)
	}
	p.expect(p.listing()+p.read("out"), before+"earlier")
}

func TestInterruptedWriteKeepsEarlierOutput(t *testing.T) {
	p := newProject(t, "out", "earlier")
	before := p.listing()
	interrupts := make(chan os.Signal, 1)
	interrupts <- syscall.SIGINT
	if err := replaceUnless(interrupts, p.path("out"), []byte("later"), 0o666); !errors.Is(err, signalStatus(syscall.SIGINT)) {
		t.Errorf("got %v", err)
	}
	p.expect(p.listing()+p.read("out"), before+"earlier")
}

func TestExhaustedMemoryIsReported(t *testing.T) {
	p := newProject(t, "main.sx", `main :: () { list: List(*void); while true { list.append(malloc(100)); } }`)
	p.sx(statusSuccess, "build")
	needLinux(t)
	_, stderr := p.run(101, "/bin/sh", "-c", "ulimit -v 50000 && exec ./greeter")
	p.expect(stderr, "Runtime error: out of memory\n    in main at main.sx:1\n")
}
