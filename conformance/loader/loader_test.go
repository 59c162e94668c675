package loader

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"sx/conformance/tools"
	"sx/ir/target"
	"sx/link"
	"sx/link/linktest"
	"sx/link/object"
)

// Package link's tests run sound programs through the loader. These show that it holds a program
// to its platform's rules, and not to those of Linux.
func TestPlatformRules(t *testing.T) {
	macX64 := target.Target{OS: target.MacOS, Arch: target.X64}
	mac := target.Target{OS: target.MacOS, Arch: target.ARM64}
	windows := target.Target{OS: target.Windows, Arch: target.ARM64}
	const (
		writeX18    = 0xd2800012 // mov x18, #0
		dropPage    = 0xd14007ff // sub sp, sp, #4096
		touchStack  = 0xf90003ff // str xzr, [sp]
		sevenInX1   = 0xd28000e1 // mov x1, #7
		nineInX9    = 0xd2800129 // mov x9, #9
		pushX9      = 0xf81f0fe9 // str x9, [sp, #-16]!
		refusedCode = 125
	)
	misaligned := linktest.Begin(macX64)
	misaligned.X64(0x50) // push rax

	l := New(t.TempDir())
	for _, test := range []struct {
		name    string
		program *object.Object
		output  string
		status  int
	}{
		{"Apple variadics are on the stack", printing(mac, sevenInX1, nineInX9, pushX9), "<9>", 3},
		{"Windows variadics are in registers", printing(windows, sevenInX1, nineInX9, pushX9), "<7>", 3},
		{"x18 on macOS", printing(mac, writeX18), "changed x18", refusedCode},
		{"x18 on Windows", printing(windows, writeX18), "changed x18", refusedCode},
		{"probed stack", printing(windows, sevenInX1, dropPage, touchStack, dropPage, touchStack, dropPage, touchStack, dropPage, touchStack), "<7>", 3},
		{"unprobed stack", printing(windows, dropPage, dropPage, dropPage, dropPage, touchStack), "a probe is missing", refusedCode},
		{"misaligned stack", misaligned.Exit(&object.Object{Target: macX64}), "not aligned", refusedCode},
		{"unknown import", linktest.Calling(macX64, "c", "unheard_of"), "no shim for _unheard_of", refusedCode},
		{"import of the wrong library", linktest.Calling(windows, "c", "GetLastError"), "no shim for GetLastError", refusedCode},
	} {
		t.Run(test.name, func(t *testing.T) {
			if output, status := run(t, l, test.program); !strings.Contains(output, test.output) || status != test.status {
				t.Errorf("got %q and status %d, want %q and %d", output, status, test.output, test.status)
			}
		})
	}
}

// printing returns an arm64 program that runs the instructions and then calls printf("<%d>").
func printing(on target.Target, instructions ...uint32) *object.Object {
	o := &object.Object{Target: on}
	f := linktest.Begin(on)
	f.ARM64At(linktest.Text(o, "<%d>"), 0, 0x91000120) // add x0, x9, format
	for _, instruction := range instructions {
		f.ARM64(instruction)
	}
	f.Call(on, linktest.Import(o, "c", "printf"))
	return f.Exit(o)
}

func run(t *testing.T, l *Loader, o *object.Object) (output string, status int) {
	words, err := l.Command(o.Target)
	if missing, ok := errors.AsType[*tools.MissingError](err); ok {
		tools.Missing(t, missing.Tool)
	} else if err != nil {
		t.Fatal(err)
	}
	file, err := link.Link(o, link.Options{})
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "program")
	if err := os.WriteFile(path, file, 0o666); err != nil {
		t.Fatal(err)
	}
	command := exec.Command(words[0], append(words[1:], path)...)
	text, err := command.CombinedOutput()
	if command.ProcessState == nil {
		t.Fatal(err)
	}
	return string(text), command.ProcessState.ExitCode()
}
